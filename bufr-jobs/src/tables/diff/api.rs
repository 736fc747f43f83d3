//! Whether code written for the old types compiles with the new.

use std::collections::BTreeMap;

use bufr_tables::codegen::field_types;
use bufr_tables::model::Model;

use super::Verdict;

/// Fields by their path, each with its type.
pub type Fields = Vec<(String, String)>;

/// A new field breaks too: a struct's literals and patterns name all its fields.
pub fn compare_fields(owner: &str, old: &Fields, new: &Fields, verdict: &mut Verdict) {
    let by_path = |fields: &Fields| fields.iter().cloned().collect::<BTreeMap<_, _>>();
    let (old_types, new_types) = (by_path(old), by_path(new));
    // What is inside a field that has gone or come is not news.
    let has_parent = |path: &str, other: &BTreeMap<String, String>| {
        path.rsplit_once('.')
            .is_none_or(|(parent, _)| other.contains_key(parent.trim_end_matches("[]")))
    };
    for (path, was) in old {
        match new_types.get(path) {
            Some(is) if is != was => {
                verdict.breaks.push(format!("{owner}{path} was {was} and is {is}"))
            }
            None if has_parent(path, &new_types) => {
                verdict.breaks.push(format!("{owner}{path} is gone"))
            }
            _ => {}
        }
    }
    let added = new
        .iter()
        .filter(|(path, _)| !old_types.contains_key(path) && has_parent(path, &old_types));
    verdict
        .breaks
        .extend(added.map(|(path, _)| format!("{owner}{path} is new, so struct literals need it")));
}

pub fn compare_records(old: &Model, new: &Model, verdict: &mut Verdict) {
    let records = |model: &Model| -> BTreeMap<String, Fields> {
        let spell = field_types(model);
        let fields = |fields: &[bufr_tables::model::Field]| {
            fields.iter().map(|it| (it.name.clone(), spell(it))).collect()
        };
        model.records.iter().map(|record| (record.name.clone(), fields(&record.fields))).collect()
    };
    let (old, new) = (records(old), records(new));
    for (name, fields) in &old {
        match new.get(name) {
            Some(new_fields) => compare_fields(&format!("{name}."), fields, new_fields, verdict),
            None => verdict.breaks.push(format!("{name} is gone")),
        }
    }
    verdict.additions += new.keys().filter(|&name| !old.contains_key(name)).count();
}

/// Compares the code and flag types that both models have.
pub fn compare_codes(old: &Model, new: &Model, has_constants: bool, verdict: &mut Verdict) {
    for (old, new) in old.codes.iter().filter_map(|(fxy, old)| Some((old, new.codes.get(fxy)?))) {
        let name = format!("codes::{}", old.name);
        if old.name != new.name {
            verdict.breaks.push(format!("{name} is renamed {}", new.name));
        }
        if !has_constants {
            continue;
        }
        for (constant, was, _) in &old.constants {
            match new.constants.iter().find(|it| it.0 == *constant) {
                Some((_, is, _)) if is == was => {}
                Some((_, is, _)) => {
                    verdict.breaks.push(format!("{name}::{constant} was {was} and is {is}"))
                }
                None => verdict.breaks.push(format!("{name}::{constant} is gone")),
            }
        }
        let is_new = |constant: &String| old.constants.iter().all(|it| it.0 != *constant);
        verdict.additions += new.constants.iter().filter(|it| is_new(&it.0)).count();
    }
}
