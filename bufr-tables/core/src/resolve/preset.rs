//! The value that a row's note dictates: a figure, a quantity in some unit, or bits of a flag table.

use bufr_runtime::Decimal;
use bufr_runtime::layout::{Kind, Leaf, Role};

use super::annotation::{Annotation, after_assignment, read_annotation, unconditional};
use crate::text::{Number, Words, is_dash, parse_number};
use crate::units::{self, Conversion, Unit};
use crate::{Element, Tables};

/// Why a note that dictates a value has no effect, and what to do about it.
pub struct Refusal {
    pub cause: String,
    pub hint: String,
}

fn refuse<T>(cause: impl Into<String>, hint: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal { cause: cause.into(), hint: hint.into() })
}

/// Gives `leaf` the value that `note` dictates, if it can hold it exactly.
pub fn apply(tables: &Tables, note: &str, leaf: &mut Leaf) -> Result<(), Refusal> {
    if note.is_empty() || leaf.role != Role::Element || leaf.depends_on_data() {
        return Ok(());
    }
    let (Some(note), Some(element)) = (unconditional(note), tables.element(leaf.descriptor)) else {
        return Ok(());
    };
    if read_annotation(note) == Annotation::Cancels {
        return Ok(());
    }
    let value = match (leaf.kind, written_number(note)?) {
        (Kind::Flags, None) => match listed_bits(note) {
            Some(bits) => flags(leaf, &bits)?,
            None => return Ok(()),
        },
        (_, None) => return Ok(()),
        (Kind::Text, _) => {
            return refuse("text has no default", "remove the note, or start it with `e.g.`");
        }
        (Kind::Flags, Some((number, words))) => flag_by_meaning(tables, leaf, number, words)?,
        (Kind::Code, Some((number, _))) => stored(leaf, number, Conversion::NONE, "")?,
        (Kind::Number, Some((number, words))) => {
            stored(leaf, number, conversion(element, words)?, &element.unit)?
        }
    };
    match leaf.with_preset(value) {
        Some(dictated) => *leaf = dictated,
        None => return refuse("it has over nine digits", "remove the note"),
    }
    Ok(())
}

/// The number after `=` or `Set to`, and the words after that. A range or a list is none.
pub(crate) fn written_number(note: &str) -> Result<Option<(Decimal, &str)>, Refusal> {
    let Some(value) = after_assignment(note).filter(|value| !value.contains('=')) else {
        return Ok(None);
    };
    let (number, rest) = value.split_at(number_length(value));
    let starts_with_digit =
        |text: &str| text.trim_start().starts_with(|c: char| c.is_ascii_digit());
    let is_joiner = |c: char| is_dash(c) || matches!(c, ',' | '/' | '.' | ';' | '…');
    let next = rest.trim_start();
    let is_range = next.starts_with("to ")
        || next.starts_with(',') && starts_with_digit(&next[1..])
        || rest.starts_with(is_joiner) && starts_with_digit(rest.trim_start_matches(is_joiner));
    if number.is_empty() || is_range {
        return Ok(None);
    }
    let is_formula = next.strip_prefix(['x', '×', '*', '^', '·']).is_some_and(starts_with_digit);
    match parse_number(number) {
        Some(Number::Exact(number)) if !is_formula => {
            Ok(Some((number, next.trim_start_matches([',', ' ', '(', '[']))))
        }
        _ => refuse(
            "its number is not plain",
            "write digits, with a decimal point if need be: `= 85000`, `= 1.5`",
        ),
    }
}

/// The length of the number that `text` starts with, with its sign, groups of digits and exponent.
fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let unsigned = text.strip_prefix(|c| c == '+' || is_dash(c)).map_or(text, str::trim_start);
    let mut rest = unsigned.strip_prefix('.').unwrap_or(unsigned);
    if digits(rest) == 0 {
        return 0;
    }
    loop {
        rest = &rest[digits(rest)..];
        let group = rest.strip_prefix([' ', '\'']).filter(|it| digits(it) == 3);
        let exponent =
            rest.strip_prefix(['e', 'E']).map(|it| it.strip_prefix(['-', '+']).unwrap_or(it));
        match group.or(rest.strip_prefix(['.', ','])).or(exponent).filter(|it| digits(it) > 0) {
            Some(more) => rest = more,
            None => return text.len() - rest.len(),
        }
    }
}

/// From the unit that `words` start with, if they do, to the element's.
fn conversion(element: &Element, words: &str) -> Result<Conversion, Refusal> {
    const SHORT_WORDS: &str = "a an and as at but by for from in is of off on the top up via with";
    let words = words.split([',', ';', ')', ']']).next().unwrap_or_default();
    let words: Vec<_> = words.split(" (").next().unwrap_or_default().split_whitespace().collect();
    // `in` and `a` are units too, but not at the start of a phrase.
    let is_phrase = words.len() > 1 && SHORT_WORDS.split(' ').any(|it| it == words[0]);
    let Some(&first) = words.first().filter(|_| !is_phrase) else { return Ok(Conversion::NONE) };
    let is_physical = Unit::named(&element.unit).is_some();
    for length in (1..=words.len().min(4)).rev() {
        let unit = words[..length].join(" ");
        if units::are_same(&element.unit, &unit) {
            return Ok(Conversion::NONE);
        }
        if Unit::named(&unit).is_some() {
            match Conversion::of(element, &unit, false) {
                Ok(conversion) => return Ok(conversion.inverse()),
                Err(cause) if is_physical => {
                    return refuse(format!("the element {cause}"), in_own_unit(element));
                }
                Err(_) => {}
            }
        }
    }
    // Any other word describes the value, unless it is spelt as only units are.
    let is_symbol = first.contains(|c: char| c.is_ascii_digit() || "/°µμ".contains(c))
        || first.chars().count() <= 3 && first.starts_with(char::is_lowercase)
        || first.starts_with(char::is_lowercase)
            && (first.ends_with('s') || first.contains(char::is_uppercase));
    if is_symbol && !element.unit.eq_ignore_ascii_case("numeric") {
        return refuse(units::unknown(first), in_own_unit(element));
    }
    Ok(Conversion::NONE)
}

fn in_own_unit(element: &Element) -> String {
    format!("give the value in {}", element.unit)
}

/// The converted number, if the leaf holds just that.
fn stored(
    leaf: &Leaf,
    number: Decimal,
    conversion: Conversion,
    unit: &str,
) -> Result<Decimal, Refusal> {
    let shown =
        |value: Decimal| format!("{value} {unit}").replace("Numeric", "").trim_end().to_owned();
    // The value's digits at the leaf's scale, as a fraction.
    let fraction = || {
        let power = |scale: i16| 10_i128.checked_pow(scale.max(0).unsigned_abs().into());
        let (digits, one) =
            (power(-number.scale())?.checked_mul(number.digits().into())?, power(number.scale())?);
        let above = digits
            .checked_mul(conversion.multiplier.into())?
            .checked_add(one.checked_mul(conversion.addend.into())?)?;
        let below = one.checked_mul(conversion.divisor.into())?;
        Some((
            above.checked_mul(power(leaf.coding.scale)?)?,
            below.checked_mul(power(-leaf.coding.scale)?)?,
        ))
    };
    let value = fraction().and_then(|(above, below)| {
        let value = Decimal::new(above.div_euclid(below).try_into().ok()?, leaf.coding.scale);
        leaf.coding.raw_from_decimal(value).map(|_| (value, above % below == 0))
    });
    match value {
        Some((value, true)) => Ok(value),
        Some((_, false)) => refuse(
            format!("the element goes in steps of {}", shown(Decimal::new(1, leaf.coding.scale))),
            "give a whole number of steps, or take an element with finer ones",
        ),
        None => {
            let (least, greatest) = leaf.coding.range();
            let hint = "correct the value or its unit, or take an element with a wider range";
            refuse(format!("the element holds {least} to {}", shown(greatest)), hint)
        }
    }
}

/// The bits in `= bit 10`, `= bits 1 and 8`, `Bit 3 set` or `Bit 1 set to 1, bit 8 set to 1`.
fn listed_bits(note: &str) -> Option<Vec<u64>> {
    let assigned = after_assignment(note);
    let text = assigned.unwrap_or(note).to_lowercase();
    let is_stated = assigned.is_some() || text.contains(" set");
    if !is_stated
        || !text.starts_with("bit")
        || text.contains("set to 0")
        || text.contains("other")
        || text.contains("not ")
    {
        return None;
    }
    let text = text.replace("set to 1", "set");
    let words = text
        .split([' ', ',', '.', '+', '&'])
        .filter(|word| !["", "bit", "bits", "no", "and", "set"].contains(word));
    let bits: Vec<u64> = words.map_while(|word| word.parse().ok()).collect();
    Some(bits).filter(|bits| !bits.is_empty())
}

/// The value with these bits set. Bit 1 is the most significant.
fn flags(leaf: &Leaf, bits: &[u64]) -> Result<Decimal, Refusal> {
    let width = u64::from(leaf.coding.width);
    if let Some(bit) = bits.iter().find(|bit| !(1..=width).contains(bit)) {
        return refuse(
            format!("the element has no bit {bit}"),
            format!("its bits are 1 to {width}"),
        );
    }
    let value = bits.iter().fold(0_i64, |value, bit| value | 1 << (width - bit));
    stored(leaf, value.into(), Conversion::NONE, "")
}

/// A flag table's figure may be a bit's number or a value. The words after it tell which.
fn flag_by_meaning(
    tables: &Tables,
    leaf: &Leaf,
    number: Decimal,
    words: &str,
) -> Result<Decimal, Refusal> {
    let width = u64::from(leaf.coding.width);
    let figure = number.to_i64().and_then(|it| u64::try_from(it).ok());
    let words = Words::of(words);
    let names = |bit: u64| {
        let meaning = tables.code_table(leaf.descriptor).and_then(|table| table.meaning(bit));
        !words.is_empty() && meaning.is_some_and(|it| words.agree_with(&Words::of(it)))
    };
    match figure {
        Some(bit) if names(bit) && width > 1 => flags(leaf, &[bit]),
        Some(value)
            if value == 0
                || width == 1
                || value > width
                || value.is_power_of_two() && names(width - u64::from(value.ilog2())) =>
        {
            stored(leaf, number, Conversion::NONE, "")
        }
        _ => refuse(
            format!("{number} may be a bit's number or a value"),
            "write `= bit N`, or put the bit's meaning after its number",
        ),
    }
}

#[cfg(test)]
mod tests {
    use bufr_runtime::Coding;

    use super::*;
    use crate::ElementKind;

    /// The value, `none`, or why the note is refused.
    fn dictated(element: &str, note: &str) -> String {
        let tables = Tables::bundled();
        let element = tables.element(element.parse().unwrap()).unwrap();
        let kind = match element.kind {
            ElementKind::Code => Kind::Code,
            ElementKind::Flags => Kind::Flags,
            _ => Kind::Number,
        };
        let coding = Coding::new(element.width, element.scale, element.reference);
        let mut leaf = Leaf::new(element.descriptor, Role::Element, kind, coding);
        match apply(&tables, note, &mut leaf) {
            Ok(()) => leaf.preset_value().map_or("none".into(), |it| it.to_string()),
            Err(refusal) => refusal.cause,
        }
    }

    #[test]
    fn quantities_are_converted_to_the_elements_unit() {
        for (element, note, expected) in [
            ("007004", "= 850 hPa", "85000"),
            ("007004", "=850hPa", "85000"),
            ("007004", "= 85 000 Pa", "85000"),
            ("007004", "Set to 8.5e4", "85000"),
            ("012101", "= 20 °C", "293.15"),
            ("012101", "= − 40°F", "233.15"),
            ("007032", "= 10 cm", "0.1"),
            ("007032", "= 1,5 m above ground", "1.5"),
            ("007032", "= 2 in the screen", "2"),
            ("007032", "= 0 Surface", "0"),
            ("004025", "= –10", "-10"),
            ("004025", "= -6 (hours)", "-360"),
            ("004024", "Set to -1 (preceding hour)", "-1"),
            ("002153", "= 23.8 GHz", "23800000000"),
            ("011002", "= 36 km h-1", "10"),
            ("005042", "= 2 Second channel", "2"),
            ("007032", "= 1.5-2 m", "none"),
            ("007032", "= 2 m (if not known)", "none"),
            ("004025", "= -n minutes", "none"),
            ("004024", "= -10 minutes", "the element goes in steps of 1 h"),
            ("007004", "= 850 m", "the element is in Pa, which cannot be converted to m"),
            ("007004", "= 85000 hPa", "the element holds 0 to 163820 Pa"),
            ("007004", "= 85,000 Pa", "its number is not plain"),
            ("007004", "= 85 x 1000", "its number is not plain"),
            ("007032", "= 2 fathoms", "\"fathoms\" is not a unit"),
        ] {
            let found = dictated(element, note);
            let is_refusal = expected.contains(' ');
            assert!(
                found == expected || is_refusal && found.starts_with(expected),
                "{note}: {found}"
            );
        }
    }

    #[test]
    fn bits_count_from_the_most_significant() {
        // 008086 has 12 bits, and 008001 has 7.
        for (element, note, expected) in [
            ("008086", "= 10 Level of best fit", "4"),
            ("008086", "= 4 Level of best fit", "4"),
            ("008086", "= bit 10", "4"),
            ("008086", "= bits 1 and 8", "2064"),
            ("008086", "Bit 1 set to 1, bit 8 set to 1", "2064"),
            ("008086", "= 2064", "2064"),
            ("008001", "Bit 3 set for tropopause", "16"),
            ("008086", "Bit 1 set to 0 and other bits as appropriate", "none"),
            ("008086", "Bit 12 = Wind shear", "none"),
            ("008086", "= 4", "4 may be a bit's number or a value"),
            ("008086", "= bit 13", "the element has no bit 13"),
        ] {
            assert_eq!(dictated(element, note), expected, "{note}");
        }
    }
}
