//! A conversion of units agrees with plain arithmetic, and with the conversion back.
//!
//! An input is four lines: a quantity's name, its unit, the unit wanted, and a number.

#![no_main]

use bufr_tables::text::{Number, parse_number};
use bufr_tables::units::{self, Conversion, Unit};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| {
    let text = String::from_utf8_lossy(input);
    let [name, own, wanted, number] = text.splitn(4, '\n').collect::<Vec<_>>()[..] else { return };
    assert_eq!(units::are_same(own, wanted), units::are_same(wanted, own));
    match Unit::named(wanted) {
        Some(unit) => assert_eq!(Unit::named(unit.name()), Some(unit)),
        None => assert!(!units::unknown(wanted).contains(char::is_control)),
    }
    let conversion = match Conversion::of_named(name, own, wanted, false) {
        Ok(conversion) => conversion,
        Err(cause) => return assert!(!cause.contains(char::is_control), "{cause:?}"),
    };
    if let Ok(back) = Conversion::of_named(name, wanted, own, false) {
        assert_eq!(back, conversion.inverse());
    }
    assert_eq!(Conversion::of_named(name, own, wanted, true).unwrap().addend, 0);

    let Some(Number::Exact(decimal)) = parse_number(number) else { return };
    let Conversion { multiplier, addend, divisor } = conversion;
    let (factor, shift) = (multiplier as f64 / divisor as f64, addend as f64 / divisor as f64);
    let scaled = decimal.to_f64() * factor;
    if (1e-200..1e200).contains(&scaled.abs()) {
        for found in [conversion.apply(decimal), conversion.apply_to_f64(decimal.to_f64())] {
            let error = (found - (scaled + shift)).abs();
            assert!(error <= 1e-14 * (scaled.abs() + shift.abs()), "{decimal} gives {found}");
        }
    }
});
