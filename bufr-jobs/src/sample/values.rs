//! A value that is valid for its field, and that a reader would not be surprised by.

use bufr_runtime::layout::{Kind, Leaf, Role};
use bufr_tables::{CodeEntry, Element, Tables};
use bufr_typed::{Decimal, TypicalTime};
use fastrand::Rng;

/// Where nothing is known of a quantity, its values lie within so many steps of zero.
const USUAL_STEPS: u64 = 1000;

/// Words in the meaning of a figure that real data does not have.
const UNUSED: [&str; 5] = ["reserved", "missing", "not used", "cancel", "spare"];

#[derive(Clone)]
pub enum Value {
    Missing,
    Number(Decimal),
    Text(String),
}

impl Value {
    pub fn whole(number: i64) -> Self {
        Self::Number(number.into())
    }
}

/// `leaf` must have its reference in place.
pub fn plausible(tables: &Tables, leaf: &Leaf, time: TypicalTime, random: &mut Rng) -> Value {
    if let Some(preset) = leaf.preset_value() {
        return Value::Number(preset);
    }
    let element = tables.element(leaf.descriptor).filter(|_| leaf.role == Role::Element);
    let raw = match (leaf.role, leaf.kind) {
        (Role::NewReference, _) => {
            let most = leaf.digit_range().1.min(USUAL_STEPS.into()) as i64;
            return Value::whole(-random.i64(0..=most));
        }
        (_, Kind::Text) => return Value::Text(text(usize::from(leaf.coding.width / 8), random)),
        (Role::Associated, _) => random.u64(0..=1),
        (_, Kind::Code) => figure(&used_entries(tables, leaf), leaf.coding.max_raw(), random),
        (_, Kind::Flags) => flags(&used_entries(tables, leaf), leaf, random),
        (_, Kind::Number) => number(leaf, element.and_then(|it| usual_range(it, time)), random),
    };
    Value::Number(leaf.coding.decimal(raw))
}

fn text(octets: usize, random: &mut Rng) -> String {
    let prefix = if octets >= 10 { "SAMPLE " } else { "" };
    let length = (octets - prefix.len()).min(5);
    prefix.chars().chain((0..length).map(|_| random.uppercase())).collect()
}

fn used_entries<'a>(tables: &'a Tables, leaf: &Leaf) -> Vec<&'a CodeEntry> {
    let entries = tables.code_table(leaf.descriptor).map_or(&[][..], |table| &table.entries);
    let is_used = |entry: &&CodeEntry| {
        let meaning = entry.meaning.to_lowercase();
        !UNUSED.iter().any(|word| meaning.contains(word))
    };
    entries.iter().filter(is_used).collect()
}

fn pick<T: Copy>(items: &[T], random: &mut Rng) -> Option<T> {
    let last = items.len().checked_sub(1)?;
    Some(items[random.u64(0..=last as u64) as usize])
}

fn figure(entries: &[&CodeEntry], most: u64, random: &mut Rng) -> u64 {
    let figures: Vec<u64> =
        entries.iter().map(|it| *it.figures.start()).filter(|&it| it <= most).collect();
    pick(&figures, random).unwrap_or(0)
}

/// One or two named bits. The last is left clear, as it is set only in a missing value.
fn flags(entries: &[&CodeEntry], leaf: &Leaf, random: &mut Rng) -> u64 {
    let width = u64::from(leaf.coding.width);
    let numbers = entries.iter().map(|it| *it.figures.start()).filter(|it| (1..width).contains(it));
    let bits: Vec<u64> = numbers.map(|number| 1 << (width - number)).collect();
    pick(&bits, random).unwrap_or(0) | pick(&bits, random).unwrap_or(0)
}

/// A raw value within `usual` if the field can hold any such, else near zero.
fn number(leaf: &Leaf, usual: Option<(f64, f64)>, random: &mut Rng) -> u64 {
    let coding = leaf.coding;
    let (least, greatest) = (coding.decimal(0).to_f64(), coding.decimal(coding.max_raw()).to_f64());
    let raws = usual.and_then(|(low, high)| {
        coding.raw_from_f64(low.max(least)).zip(coding.raw_from_f64(high.min(greatest)))
    });
    let zero = coding.reference.min(0).unsigned_abs().min(coding.max_raw());
    let near_zero = (zero.saturating_sub(USUAL_STEPS), coding.max_raw().min(zero + USUAL_STEPS));
    let (low, high) = raws.filter(|(low, high)| low <= high).unwrap_or(near_zero);
    random.u64(low..=high)
}

fn usual_range(element: &Element, time: TypicalTime) -> Option<(f64, f64)> {
    let exactly = |value: u16| Some((value.into(), value.into()));
    match (element.descriptor.x(), element.descriptor.y()) {
        (4, 1) => return exactly(time.year()),
        (4, 2) => return exactly(time.month().into()),
        (4, 3) => return exactly(time.day().into()),
        (4, 4) => return exactly(time.hour().into()),
        (4, 5..=7) => return Some((0.0, 59.0)),
        (4, 43) => return Some((1.0, 365.0)),
        (1, 1) => return Some((1.0, 98.0)),
        (1, 2) => return Some((1.0, 998.0)),
        _ => {}
    }
    let name = element.name.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
    let is_small = has(&[
        "deviation",
        "difference",
        "change",
        "error",
        "uncertainty",
        "increment",
        "displacement",
        "accuracy of",
        "correction",
        "anomaly",
        "rms",
    ]);
    let unit = element.unit.to_lowercase();
    Some(match unit.as_str() {
        "pa" if is_small => (-500.0, 500.0),
        _ if is_small => (-5.0, 5.0),
        "k" if has(&["sea", "water"]) => (275.0, 300.0),
        "k" if has(&["dew", "bulb", "minimum", "brightness"]) => (245.0, 270.0),
        "k" => (270.0, 300.0),
        "c" => (-20.0, 30.0),
        "pa" if has(&["sea level"]) => (98_000.0, 104_000.0),
        "pa" => (20_000.0, 102_000.0),
        "%" => (0.0, 100.0),
        "m/s" | "m s-1" | "kt" => (-25.0, 25.0),
        "m" if has(&["wave"]) && has(&["height"]) => (0.0, 8.0),
        "m" if has(&["sensor", "snow"]) => (0.0, 3.0),
        "m" | "gpm" if has(&["height", "altitude", "elevation"]) => (0.0, 3000.0),
        "h" | "d" | "mon" | "a" => (-12.0, 12.0),
        "min" | "s" => (-60.0, 60.0),
        _ if unit.starts_with("deg") && has(&["latitude"]) => (-80.0, 80.0),
        _ if unit.starts_with("deg") && has(&["longitude"]) => (-179.0, 179.0),
        _ if unit.starts_with("deg") && has(&["direction", "azimuth", "bearing"]) => (1.0, 359.0),
        _ if unit.starts_with("deg") => (0.0, 80.0),
        _ => return None,
    })
}
