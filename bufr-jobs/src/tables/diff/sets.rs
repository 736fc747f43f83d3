//! Two whole sets of tables, entry by entry.

use std::collections::BTreeSet;
use std::io::{self, Write};

use bufr_tables::model::{Model, Modeller};
use bufr_tables::text::counted;
use bufr_tables::{CodeTable, Descriptor, Element, SequenceEntry, Tables, check};
use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::super::grid;
use super::{Verdict, api, changes, coding, wire};

type Rows = Vec<[String; 3]>;

/// Prints the differences, and gives the verdicts on the wire format and the Rust API.
pub fn compare(
    out: &mut dyn Write,
    old: &Tables,
    new: &Tables,
    has_constants: bool,
) -> io::Result<(Verdict, Verdict)> {
    let mut wire = Verdict::default();
    let mut changed = BTreeSet::new();
    let groups = [
        ("Elements", elements(old, new, &mut wire, &mut changed)),
        ("Sequences", sequences(old, new, &mut wire, &mut changed)),
        ("Code and flag tables", code_tables(old, new)),
    ];
    for (heading, rows) in groups.iter().filter(|(_, rows)| !rows.is_empty()) {
        writeln!(out, "{heading}")?;
        grid::write(out, rows)?;
        writeln!(out)?;
    }

    let users = check::users_of(old, changed.clone());
    let affected =
        changed.union(&users).filter(|&&it| old.sequence(it).and(new.sequence(it)).is_some());
    for &sequence in affected {
        let difference = wire::first_difference((old, sequence), (new, sequence));
        wire.breaks.extend(difference.map(|difference| format!("{sequence}: {difference}")));
    }

    let mut api = Verdict::default();
    let (old, new) = (model(old), model(new));
    api::compare_records(&old, &new, &mut api);
    api::compare_codes(&old, &new, has_constants, &mut api);
    let gone = old.codes.iter().filter(|(fxy, _)| !new.codes.contains_key(fxy));
    api.breaks.extend(gone.map(|(_, code)| format!("codes::{} is gone", code.name)));
    api.additions += new.codes.keys().filter(|fxy| !old.codes.contains_key(fxy)).count();
    Ok((wire, api))
}

fn model(tables: &Tables) -> Model {
    let mut modeller = Modeller::new(tables);
    for entry in tables.sequences() {
        // One that does not resolve has no type, which the comparison then shows.
        let _ = modeller.sequence(entry.descriptor);
    }
    tables.elements().for_each(|entry| modeller.code_table(entry.descriptor));
    modeller.finish()
}

fn row(sign: char, descriptor: Descriptor, name: &str, remark: String) -> [String; 3] {
    [format!("{sign} {descriptor}"), name.to_owned(), remark]
}

fn status(is_deprecated: bool) -> String {
    if is_deprecated { "deprecated" } else { "in use" }.to_owned()
}

fn elements(
    old: &Tables,
    new: &Tables,
    wire: &mut Verdict,
    changed: &mut BTreeSet<Descriptor>,
) -> Rows {
    let labels = ["width", "scale", "reference", "kind", "unit", "name", "status"];
    let properties = |it: &Element| {
        let (width, scale, reference) =
            (it.width.to_string(), it.scale.to_string(), it.reference.to_string());
        let kind = format!("{:?}", it.kind).to_lowercase();
        [
            width,
            scale,
            reference,
            kind,
            it.unit.clone(),
            format!("`{}`", it.name),
            status(it.deprecated),
        ]
    };
    let mut rows = Vec::new();
    for fxy in old.elements().chain(new.elements()).map(|it| it.descriptor).collect::<BTreeSet<_>>()
    {
        match (old.element(fxy), new.element(fxy)) {
            (Some(old), Some(new)) if properties(old) != properties(new) => {
                rows.push(row(
                    '~',
                    fxy,
                    &new.name,
                    changes(labels, &properties(old), &properties(new)).join(", "),
                ));
                if properties(old)[..4] != properties(new)[..4] {
                    wire.breaks.push(format!("{fxy} is stored differently"));
                    changed.insert(fxy);
                }
            }
            (Some(old), None) => {
                rows.push(row('-', fxy, &old.name, coding(old)));
                wire.breaks.push(format!("{fxy} is gone"));
                changed.insert(fxy);
            }
            (None, Some(new)) => {
                rows.push(row('+', fxy, &new.name, coding(new)));
                wire.additions += 1;
            }
            _ => {}
        }
    }
    rows
}

fn sequences(
    old: &Tables,
    new: &Tables,
    wire: &mut Verdict,
    changed: &mut BTreeSet<Descriptor>,
) -> Rows {
    let properties = |it: &SequenceEntry| [format!("`{}`", it.title), status(it.deprecated)];
    let mut rows = Vec::new();
    for fxy in
        old.sequences().chain(new.sequences()).map(|it| it.descriptor).collect::<BTreeSet<_>>()
    {
        match (old.sequence(fxy), new.sequence(fxy)) {
            (Some(old), Some(new)) => {
                let mut remarks = changes(["title", "status"], &properties(old), &properties(new));
                if let Some(edits) = edits(old, new) {
                    remarks.insert(0, edits);
                    changed.insert(fxy);
                }
                if !remarks.is_empty() {
                    rows.push(row('~', fxy, &new.title, remarks.join(", ")));
                }
            }
            (Some(old), None) => {
                rows.push(row('-', fxy, &old.title, counted(old.rows.len(), "row")));
                wire.breaks.push(format!("{fxy} is gone"));
                changed.insert(fxy);
            }
            (None, Some(new)) => {
                rows.push(row('+', fxy, &new.title, counted(new.rows.len(), "row")));
                wire.additions += 1;
            }
            (None, None) => {}
        }
    }
    rows
}

fn edits(old: &SequenceEntry, new: &SequenceEntry) -> Option<String> {
    let [old, new] =
        [old, new].map(|entry| Vec::from_iter(entry.rows.iter().map(|row| row.descriptor)));
    let steps = capture_diff_slices(Algorithm::Myers, &old, &new);
    let kept: usize =
        steps.iter().filter(|it| it.tag() == DiffTag::Equal).map(|it| it.old_range().len()).sum();
    (old != new).then(|| {
        format!("{} added and {} removed", counted(new.len() - kept, "row"), old.len() - kept)
    })
}

/// Single figures only: a range that shrinks just makes room for them.
fn code_tables(old: &Tables, new: &Tables) -> Rows {
    let (none, mut rows) = (CodeTable::default(), Vec::new());
    for fxy in new.elements().map(|it| it.descriptor).filter(|&it| old.element(it).is_some()) {
        let [old, new] = [old, new].map(|tables| tables.code_table(fxy).unwrap_or(&none));
        let entries = old.entries.iter().chain(&new.entries).map(|entry| &entry.figures);
        let figures: BTreeSet<_> =
            entries.filter(|it| it.start() == it.end()).map(|it| *it.start()).collect();
        for figure in figures {
            let [was, is] = [old, new].map(|table| {
                table.meaning(figure).filter(|it| !it.to_lowercase().starts_with("reserved"))
            });
            let (sign, meaning, remark) = match (was, is) {
                (Some(was), Some(is)) if was != is => ('~', is, format!("was `{was}`")),
                (Some(was), None) => ('-', was, String::new()),
                (None, Some(is)) => ('+', is, String::new()),
                _ => continue,
            };
            rows.push([format!("{sign} {fxy} {figure}"), meaning.to_owned(), remark]);
        }
    }
    rows
}
