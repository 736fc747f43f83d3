//! The faults of kinds that show only beside the other rows and the tables.

use super::{Function, Kind, KindColumn, KindRow, ValueType};
use crate::selector::{
    Alternative, Key, Qualifier, Selector, Wanted, check_qualifier, default_name, elements_named,
    words,
};
use crate::units::{self, Conversion, Unit};
use crate::{Descriptor, Diagnostic, Diagnostics, ElementKind, Tables};

/// What a table has for columns of its own.
const RESERVED: [&str; 6] = ["file", "message", "subset", "item", "timestamp", "header"];

/// Checks the rows of `kind` for which `is_new` holds.
pub fn check(kind: &Kind, tables: &Tables, is_new: &dyn Fn(&KindRow) -> bool) -> Diagnostics {
    let mut diagnostics = Diagnostics::default();
    if kind.all_rows().all(is_new) {
        diagnostics.extend(check_whole(kind));
    }
    let alternatives = kind.all_rows().flat_map(KindRow::selectors).flat_map(Selector::paths);
    let named: Vec<_> =
        alternatives.filter_map(Alternative::plain_descriptor).filter(|it| it.f() == 3).collect();
    for row in kind.all_rows().filter(|row| is_new(row)) {
        let faults =
            row.selectors().filter_map(|selector| check_selector(selector, tables, &named, row));
        diagnostics.extend(faults.take(1));
    }
    for column in kind.columns() {
        for row in column.ways.iter().filter(|row| is_new(row)) {
            let fault = check_way(column, row, tables).err();
            diagnostics.extend(
                fault.map(|(cause, hint)| Diagnostic::error(&row.origin, cause).with_hint(hint)),
            );
        }
    }
    diagnostics
}

fn check_whole(kind: &Kind) -> Vec<Diagnostic> {
    let (name, origin) = (kind.name(), kind.origin());
    if ["self", "time", "kind", "kind_struct", "option", "tables"].contains(&name) {
        let error =
            Diagnostic::error(&origin, format!("{name} cannot be the name of a kind's struct"));
        return vec![error.with_hint("choose another name")];
    }
    if kind.message_rows().is_empty() {
        let bundled = crate::Catalog::new().kinds();
        let advice = crate::text::did_you_mean(name, bundled.iter().map(Kind::name));
        let error = Diagnostic::error(
            &origin,
            format!("the kind {name} does not say which messages it is for{advice}"),
        );
        return vec![
            error.with_hint("add a row with `(messages)` under Column, and conditions under When"),
        ];
    }
    let lacking =
        ["time", "latitude", "longitude"].into_iter().filter(|it| kind.column(it).is_err());
    let warning = |column| {
        Diagnostic::warning(&origin, format!("the kind {name} has no column {column}"))
            .with_hint("filters by time and area need time, latitude and longitude")
    };
    lacking.map(warning).collect()
}

fn check_selector(
    selector: &Selector,
    tables: &Tables,
    named: &[Descriptor],
    row: &KindRow,
) -> Option<Diagnostic> {
    let likely = || {
        let qualifiers = tables.elements().filter(|it| (1..=9).contains(&it.descriptor.x()));
        qualifiers.filter_map(|it| default_name(tables, it.descriptor)).collect()
    };
    let steps = || selector.paths().flat_map(|alternative| &alternative.steps);
    let qualifiers = || steps().flat_map(|step| &step.qualifiers);
    let fault = |it| check_qualifier(tables, it, likely).err().or_else(|| bad_value(tables, it));
    if let Some(cause) = qualifiers().find_map(fault) {
        return Some(Diagnostic::error(&row.origin, cause));
    }
    // A local descriptor, and a mnemonic in capitals, may come from tables that are not here.
    let is_unknown = |it: Descriptor| match it.f() {
        0 => !it.is_local() && tables.element(it).is_none(),
        3 => !it.is_local() && tables.sequence(it).is_none(),
        _ => false,
    };
    for key in steps().map(|step| &step.key).chain(qualifiers().map(|qualifier| &qualifier.key)) {
        if let &Key::Descriptor(descriptor) = key
            && is_unknown(descriptor)
        {
            let warning =
                Diagnostic::warning(&row.origin, format!("unknown descriptor {descriptor}"));
            return Some(warning.with_hint("the row serves only messages whose tables have it"));
        }
    }
    let alone = selector.paths().filter(|it| it.steps.len() == 1).map(|it| &it.last().key);
    let mut names = alone.filter(|key| key.may_be_field_name());
    let is_field_in = |sequences: &[Descriptor], key| has_field(tables, sequences, key);
    // The sequences that the kind names are the likeliest, and far quicker to search than all.
    let name = names.find(|key| {
        !is_field_in(named, key)
            && elements_named(tables, key).is_empty()
            && !is_field_in(&tables.sequences().map(|it| it.descriptor).collect::<Vec<_>>(), key)
    })?;
    let elements = tables.elements().map(|it| words(&it.name)).collect::<Vec<_>>();
    let advice = crate::text::did_you_mean(&name.to_string(), elements.iter().map(String::as_str));
    let warning = Diagnostic::warning(
        &row.origin,
        format!("`{name}` is the name of no element or field{advice}"),
    );
    Some(warning.with_hint(
        "`bufr tables search` finds an element, and `bufr tables show` lists a sequence's fields",
    ))
}

/// Why no element of a qualifier's name can have its values. The row would never match.
fn bad_value(tables: &Tables, qualifier: &Qualifier) -> Option<String> {
    let key = &qualifier.key;
    let meanings = || {
        qualifier.values.iter().filter_map(|it| match it {
            Wanted::Meaning(text) => Some(text),
            _ => None,
        })
    };
    let no_value =
        |text: &String| format!("{key} has no value \"{}\"", crate::text::printable(text));
    if qualifier.is_period() {
        return meanings().next().map(no_value);
    }
    // A file's own tables may give these another meaning.
    let named = elements_named(tables, key);
    if key.is_mnemonic() || named.iter().any(|it| it.is_local()) {
        return None;
    }
    let fault = |descriptor: Descriptor| {
        let element = tables.element(descriptor)?;
        if element.kind == ElementKind::Text {
            return Some(format!("{key} is text, and qualifiers are numbers"));
        }
        if let Some(Err(why)) = qualifier.unit.as_ref().map(|it| Conversion::of(element, it, false))
        {
            return Some(format!("{key} {why}"));
        }
        let table = tables.code_table(descriptor).filter(|_| element.kind == ElementKind::Code);
        let entries = table.map_or(&[][..], |table| &table.entries);
        meanings()
            .find(|text| entries.iter().all(|it| words(&it.meaning) != words(text)))
            .map(no_value)
    };
    named.into_iter().map(fault).collect::<Option<Vec<_>>>()?.pop()
}

fn has_field(tables: &Tables, sequences: &[Descriptor], key: &Key) -> bool {
    let mut modeller = crate::model::Modeller::new(tables);
    sequences.iter().for_each(|&sequence| drop(modeller.sequence(sequence)));
    let mut fields = modeller.model().records.iter().flat_map(|record| &record.fields);
    matches!(key, Key::Name { words, .. } if fields.any(|it| it.name.trim_matches('_') == words))
}

fn check_way(column: &KindColumn, row: &KindRow, tables: &Tables) -> Result<(), (String, String)> {
    let (name, own) = (column.name(), &column.value_type);
    if RESERVED.contains(&name) {
        return Err((
            format!("a table has a column {name} of its own"),
            "choose another name".into(),
        ));
    }
    if row.value_type.as_ref().is_some_and(|it| !is_same_type(it, own)) {
        let first = &column.ways[0];
        let cause = format!("{name} has the unit `{}` at {}", first.cells[2], first.origin);
        return Err((
            cause,
            "leave Unit empty in later rows: values are converted to that of the first".into(),
        ));
    }
    if let &ValueType::Code(element) = own
        && !tables
            .element(element)
            .is_some_and(|it| matches!(it.kind, ElementKind::Code | ElementKind::Flags))
    {
        return Err((
            format!("{element} is not a code or flag table"),
            "give the descriptor of one".into(),
        ));
    }
    let Some(source) = &row.source else { return Ok(()) };
    let (gives, is_fit) = match source.function {
        Function::Value => ("no time", *own != ValueType::Time),
        Function::Time | Function::LaunchTime | Function::HeaderTime => {
            ("a time", *own == ValueType::Time)
        }
        Function::WmoId | Function::WigosId | Function::Section2Id => {
            ("text", *own == ValueType::Text)
        }
        Function::Recode => ("a figure", matches!(own, ValueType::Code(_) | ValueType::Integer)),
        _ => ("a quantity", matches!(own, ValueType::Number(_))),
    };
    if !is_fit {
        let cause = format!(
            "`{}` gives {gives}, and {name} has the unit `{}`",
            row.source_text(),
            column.ways[0].cells[2]
        );
        return Err((
            cause,
            "a column's first row has a unit, or `text`, `time`, `integer` or `code FXY`".into(),
        ));
    }
    if let &ValueType::Code(table) = own {
        // The struct's field is a `u32`.
        let width = tables.element(table).map_or(0, |it| it.width.min(32));
        if let Some((_, figure)) = source.figures.iter().find(|it| it.1 >> width != 0) {
            let hint = format!("its figures are from 0 to {}", (1_u64 << width) - 1);
            return Err((format!("{figure} cannot be a figure of {table}"), hint));
        }
    }
    for (at, selector) in source.arguments.iter().enumerate() {
        let unit = source.function.unit_of_argument(at, column.unit());
        let is_own_value = source.function == Function::Value;
        for element in selector.paths().filter_map(|it| element_of(it, tables)) {
            let descriptor = element.descriptor;
            let fault = match (unit, own) {
                (Some(unit), _) => {
                    Conversion::of(element, unit, false).err().map(|why| match Unit::named(unit) {
                        None if element.kind == ElementKind::Number => {
                            format!("is in {}, and {}", element.unit, units::unknown(unit))
                        }
                        _ => why,
                    })
                }
                (None, ValueType::Text) => None,
                _ if element.kind == ElementKind::Text => Some("is text".into()),
                (None, ValueType::Integer) if is_own_value && element.scale > 0 => {
                    Some("has decimal places".into())
                }
                (None, &ValueType::Code(table))
                    if is_own_value && table != descriptor && !descriptor.is_local() =>
                {
                    Some(format!("has other figures than {table}"))
                }
                _ => None,
            };
            if let Some(fault) = fault {
                let cause = format!("{descriptor} ({}) {fault}", element.name);
                return Err((
                    cause,
                    format!("the column {name} has the unit `{}`", column.ways[0].cells[2]),
                ));
            }
        }
    }
    Ok(())
}

fn is_same_type(own: &ValueType, other: &ValueType) -> bool {
    match (own, other) {
        (ValueType::Number(own), ValueType::Number(other)) => units::are_same(own, other),
        _ => own == other,
    }
}

/// The element at the end of a selector, if that is plain without a template.
fn element_of<'a>(alternative: &Alternative, tables: &'a Tables) -> Option<&'a crate::Element> {
    match &alternative.last().key {
        &Key::Descriptor(descriptor) => tables.element(descriptor),
        key if key.is_mnemonic() => None,
        key => match elements_named(tables, key)[..] {
            [only] => tables.element(only),
            _ => None,
        },
    }
}

impl Function {
    /// The unit that an argument is read in, for a column in `own`; `None` for as it is.
    pub fn unit_of_argument(self, argument: usize, own: &str) -> Option<&str> {
        match self {
            Self::Time | Self::HeaderTime => Some("s"),
            Self::Direction => Some("m/s"),
            Self::BandScaled if argument > 0 => None,
            _ => Some(own).filter(|unit| !unit.is_empty()),
        }
    }
}
