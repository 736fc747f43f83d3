//! Checks code and flag tables against their elements.

use std::ops::RangeInclusive;

use crate::bundled::Folder;
use crate::read::as_one;
use crate::{
    CodeEntry, CodeTable, Diagnostic, Diagnostics, Element, ElementKind, Severity, Tables,
};

impl Tables {
    /// The faults in the files of [`Tables::bundled`], which leaves faulty rows out.
    #[doc(hidden)]
    pub fn bundled_diagnostics() -> Diagnostics {
        let Some(folder) = Folder::base() else { return Diagnostics::default() };
        let (layer, mut diagnostics) = folder.read(Default::default());
        for (descriptor, table) in &layer.code_tables {
            let Some(element) = layer.elements.get(descriptor) else { continue };
            // WMO's own rows would raise warnings in every build.
            let faults = faults(element, table, &|_| false).into_iter();
            diagnostics.extend(faults.filter(|fault| fault.severity == Severity::Error));
        }
        diagnostics.sort();
        // Spares a build script from reading the files again.
        folder.cache(layer);
        diagnostics
    }
}

/// The figures that an element's bits can hold, or the numbers of those bits.
pub(super) fn figure_range(element: &Element) -> RangeInclusive<u64> {
    match element.kind {
        ElementKind::Flags if element.width == 1 => 0..=1,
        ElementKind::Flags => 1..=element.width.into(),
        _ => 0..=u64::MAX >> 64_u16.saturating_sub(element.width).min(63),
    }
}

/// The faults of a table's rows, passing over those that `is_known`.
pub(super) fn faults(
    element: &Element,
    table: &CodeTable,
    is_known: &dyn Fn(&CodeEntry) -> bool,
) -> Vec<Diagnostic> {
    let Element { descriptor, width, kind, .. } = *element;
    let mut rows = table.entries.iter().filter(|entry| !is_known(entry));
    if !matches!(kind, ElementKind::Code | ElementKind::Flags) {
        let message = format!("{descriptor} has a code table, but its unit is `{}`", element.unit);
        let hint = "make its unit `Code table` or `Flag table`; until then the table is not used";
        let warn = |row: &CodeEntry| Diagnostic::warning(&row.origin, message).with_hint(hint);
        return rows.next().map(warn).into_iter().collect();
    }

    let (mut faults, mut misfits) = (Vec::new(), Vec::new());
    let (lowest, all_ones) = figure_range(element).into_inner();
    for entry in rows {
        let (first, last) = entry.figures.clone().into_inner();
        let warning = |message| Diagnostic::warning(&entry.origin, message);
        // Figures that mean nothing lose nothing by not fitting.
        let is_harmless = entry.is_unassigned() || entry.is_missing();
        let misfit = |message| {
            if is_harmless { warning(message) } else { Diagnostic::error(&entry.origin, message) }
        };
        if entry.meaning.is_empty() {
            let message = format!("figure {first} of {descriptor} has no meaning");
            faults.push(warning(message).with_hint("fill in EntryName_en"));
        }
        if kind == ElementKind::Flags {
            if first < lowest || last > all_ones {
                let bit = if first < lowest { first } else { last };
                let message = format!("bit {bit} does not fit the {width} bits of {descriptor}");
                let hint = format!("bits are numbered from 1, the most significant, to {width}");
                misfits.push(misfit(message).with_hint(hint));
            } else if entry.is_missing() && last != all_ones {
                let message = format!("the missing value of {descriptor} is not all ones");
                faults
                    .push(warning(message).with_hint(format!("write `All {width}` as its figure")));
            }
        } else if last > all_ones {
            let message =
                format!("code figure {last} does not fit the {width} bits of {descriptor}");
            let needed = (u128::from(last) + u128::from(!entry.is_missing())).ilog2() + 1;
            let hint = format!("they hold 0 to {all_ones}; this figure needs {needed} bits");
            misfits.push(misfit(message).with_hint(hint));
        } else if entry.is_missing() && last != all_ones {
            let message =
                format!("the missing value of {descriptor} is {last}, which is not all ones");
            let hint = format!(
                "decoders take {all_ones} as missing in {width} bits, and {last} as a value"
            );
            faults.push(warning(message).with_hint(hint));
        } else if first == all_ones
            && width > 1
            && !entry.is_unassigned()
            && !mentions_missing(entry)
        {
            let message =
                format!("figure {last} of {descriptor} is all ones, and will read as missing");
            faults.push(warning(message).with_hint("use another figure, or widen the element"));
        }
    }
    // An element that is too narrow is one slip, however many figures it leaves out.
    let worst = misfits.iter().map(|it| it.severity).max();
    misfits.retain(|it| Some(it.severity) == worst);
    misfits.reverse();
    faults.extend(as_one(misfits));
    for origin in &table.headings {
        let warning =
            Diagnostic::warning(origin, "the row has no figure, and is taken for a heading");
        faults.push(warning.with_hint("fill in CodeFigure if it is an entry"));
    }
    if let Some((bits, origin)) = &table.all_bits
        && *bits != u64::from(width)
    {
        let message =
            format!("the missing value of {descriptor} is not all ones: it has {width} bits");
        faults.push(Diagnostic::warning(origin, message).with_hint(format!("write `All {width}`")));
    }
    faults
}

fn mentions_missing(entry: &CodeEntry) -> bool {
    entry.meaning.to_ascii_lowercase().contains("missing")
}

impl CodeEntry {
    pub(crate) fn is_missing(&self) -> bool {
        let meaning = self.meaning.trim_end_matches('.');
        ["missing value", "missing"].iter().any(|text| meaning.eq_ignore_ascii_case(text))
    }

    /// Whether the figures are yet to be given a meaning.
    pub(crate) fn is_unassigned(&self) -> bool {
        let meaning = self.meaning.to_ascii_lowercase();
        let starts = ["reserved", "not used", "not allocated", "for local use", "to be developed"];
        meaning.is_empty() || starts.iter().any(|start| meaning.starts_with(start))
    }
}
