use bufr_runtime::layout::{Kind, Leaf};

use crate::tables::CodeTable;

/// A code figure or a set of flags in words, which tell it from every other value.
///
/// A meaning that several figures share is followed by the figure, as in `Reserved (9)`. A figure
/// without a meaning is written as it is, and so is a flag table with no bit set.
pub fn words(table: Option<&CodeTable>, leaf: &Leaf, figure: u64) -> String {
    let meaning = |figure| table.and_then(|table| own_meaning(table, figure));
    if leaf.kind != Kind::Flags {
        return meaning(figure).unwrap_or_else(|| figure.to_string());
    }
    let width = u64::from(leaf.coding.width);
    if figure == 0 || figure >> width != 0 {
        return figure.to_string();
    }
    let name = |bit| {
        let is_clear = |it: &String| !it.contains('|') && it.parse::<f64>().is_err();
        meaning(bit).filter(is_clear).unwrap_or_else(|| format!("bit {bit}"))
    };
    let set = (1..=width).filter(|bit| figure >> (width - bit) & 1 == 1);
    set.map(name).collect::<Vec<_>>().join(" | ")
}

fn own_meaning(table: &CodeTable, figure: u64) -> Option<String> {
    let meaning = table.meaning(figure).map(str::trim).filter(|meaning| !meaning.is_empty())?;
    let mut alike =
        table.entries.iter().filter(|it| it.meaning.trim().eq_ignore_ascii_case(meaning));
    let is_shared = alike.any(|entry| entry.figures != (figure..=figure));
    let is_other_number = meaning.parse::<f64>().is_ok_and(|number| number != figure as f64);
    Some(if is_shared || is_other_number {
        format!("{meaning} ({figure})")
    } else {
        meaning.to_owned()
    })
}
