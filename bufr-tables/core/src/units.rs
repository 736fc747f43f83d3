//! Units in their usual spellings, and exact conversions between them.

use bufr_runtime::Decimal;

use crate::text::{did_you_mean, printable};
use crate::{Element, ElementKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Quantity {
    Temperature,
    Pressure,
    Speed,
    Length,
    /// A mass of water per area, which is also a depth.
    Water,
    WaterRate,
    Geopotential,
    Duration,
    /// Months and years have no fixed length.
    CalendarDuration,
    Ratio,
    Angle,
    Frequency,
    Wavenumber,
    /// Per unit of wavenumber.
    Radiance,
}

/// One unit is `factor.0 / factor.1` of its quantity's base, counted from `zero` hundredths of
/// itself below nought.
#[derive(Debug)]
struct Definition {
    quantity: Quantity,
    factor: (i64, i64),
    zero: i64,
    /// The usual one first. Case, spaces and `*^()°` do not count.
    spellings: &'static str,
}

const fn unit(quantity: Quantity, factor: (i64, i64), spellings: &'static str) -> Definition {
    Definition { quantity, factor, zero: 0, spellings }
}

use Quantity::*;

const CELSIUS: &str = "degC,C,celsius,degree C,degrees C,degree celsius,degrees celsius,℃";
const FAHRENHEIT: &str = "degF,F,fahrenheit,degree F,degrees F,degrees fahrenheit,℉";
const METRE: &str = "m,meter,meters,metre,metres";
const CENTIMETRE: &str = "cm,centimeter,centimeters,centimetre,centimetres";
const MILLIMETRE: &str = "mm,millimeter,millimeters,millimetre,millimetres";
const INCH: &str = "in,inch,inches";
const DEGREE: &str = "deg,degree,degrees,degree true,degrees true,deg true,deg N,deg E,\
                      degree(N+S-),degree(E+W-),degrees_north,degrees_east";

/// A spelling may stand under several quantities.
static UNITS: [Definition; 53] = [
    unit(Temperature, (1, 1), "K,kelvin,degK,degree K,degrees K,degree kelvin,degrees kelvin"),
    Definition { zero: 27_315, ..unit(Temperature, (1, 1), CELSIUS) },
    Definition { zero: 45_967, ..unit(Temperature, (5, 9), FAHRENHEIT) },
    unit(Pressure, (1, 1), "Pa,pascal,pascals"),
    unit(Pressure, (100, 1), "hPa,hectopascal,hectopascals"),
    unit(Pressure, (100, 1), "mb,mbar,millibar,millibars"),
    unit(Pressure, (1000, 1), "kPa"),
    unit(Pressure, (3_386_389, 1000), "inHg,inches of mercury"),
    unit(Speed, (1, 1), "m/s,m s-1,mps,meters/second,metres/second,meter/second,meters per second"),
    unit(Speed, (1852, 3600), "kt,kts,kn,knot,knots"),
    unit(Speed, (1000, 3600), "km/h,km h-1,kph,kmh,km/hr"),
    unit(Speed, (44_704, 100_000), "mph,mi/h,miles per hour"),
    unit(Speed, (1, 100), "cm/s,cm s-1"),
    unit(Length, (1, 1), METRE),
    unit(Length, (1000, 1), "km,kilometer,kilometers,kilometre,kilometres"),
    unit(Length, (1, 100), CENTIMETRE),
    unit(Length, (1, 1000), MILLIMETRE),
    unit(Length, (1, 1_000_000), "um,µm,μm,micrometre,micrometres,micron,microns"),
    unit(Length, (3048, 10_000), "ft,foot,feet"),
    unit(Length, (254, 10_000), INCH),
    unit(Length, (1_609_344, 1000), "mi,mile,miles"),
    unit(Length, (1852, 1), "nmi,nautical mile,nautical miles"),
    unit(Length, (1, 1), "gpm"),
    unit(Geopotential, (1, 1), "m2 s-2,m2/s2,J/kg,(meters/second)**2"),
    unit(Geopotential, (980_665, 100_000), "gpm"),
    unit(Water, (1, 1), "kg m-2,kg/m2,kg/meter2,kg/m2 (or mm),l/m2"),
    unit(Water, (1, 1), MILLIMETRE),
    unit(Water, (10, 1), CENTIMETRE),
    unit(Water, (1000, 1), METRE),
    unit(Water, (254, 10), INCH),
    unit(WaterRate, (1, 1), "kg m-2 s-1,kg/(m2 s),kg/(meter2 second),kg/(m2 s) (or mm/s),mm/s"),
    unit(WaterRate, (1, 3600), "mm/h,mm h-1,mm/hr"),
    unit(WaterRate, (254, 36_000), "in/h,in/hr"),
    unit(Duration, (1, 1), "s,sec,second,seconds"),
    unit(Duration, (1, 1000), "ms,msec,millisecond,milliseconds"),
    unit(Duration, (60, 1), "min,minute,minutes"),
    unit(Duration, (3600, 1), "h,hr,hour,hours"),
    unit(Duration, (86_400, 1), "d,day,days"),
    unit(CalendarDuration, (1, 1), "mon,month,months"),
    unit(CalendarDuration, (12, 1), "a,yr,year,years"),
    unit(Ratio, (1, 1), "fraction,1"),
    unit(Ratio, (1, 100), "%,percent,per cent"),
    unit(Ratio, (1, 1000), "0/00,‰,per mille"),
    unit(Angle, (1, 1), DEGREE),
    unit(Frequency, (1, 1), "Hz"),
    unit(Frequency, (1000, 1), "kHz"),
    unit(Frequency, (1_000_000, 1), "MHz"),
    unit(Frequency, (1_000_000_000, 1), "GHz"),
    unit(Wavenumber, (1, 1), "m-1,/m,1/m"),
    unit(Wavenumber, (100, 1), "cm-1,/cm,1/cm"),
    unit(Radiance, (1, 1), "W m-2 sr-1 m"),
    unit(Radiance, (1, 100), "W m-2 sr-1 cm"),
    unit(Radiance, (1, 100_000), "mW m-2 sr-1 cm"),
];

/// Words in an element's name that make its values differences, which have no zero to shift.
const DIFFERENCES: &str = "accuracy anomaly bias change correction departure depression deviation \
                           difference differences error increment nedt noise precision range \
                           tendency uncertainty variation";

/// Words in an element's name that make a mass per area a depth of water.
const WATERS: &str = "precipitation precipitable rain rainfall water evaporation \
                      evapotranspiration snow runoff";

/// Words in an element's name that make a plain number a fraction.
const FRACTIONS: &str = "fraction ratio albedo emissivity reflectance probability";

/// A unit that others can be converted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit(u8);

impl Unit {
    pub fn named(text: &str) -> Option<Self> {
        let at = UNITS.iter().position(|unit| unit.is_spelt(text))?;
        Some(Self(at as u8))
    }

    /// Its usual spelling.
    pub fn name(self) -> &'static str {
        UNITS[usize::from(self.0)].name()
    }

    pub fn is_duration(self) -> bool {
        matches!(UNITS[usize::from(self.0)].quantity, Duration | CalendarDuration)
    }
}

impl Definition {
    fn name(&self) -> &'static str {
        self.spellings.split(',').next().unwrap_or_default()
    }

    fn is_spelt(&self, text: &str) -> bool {
        // A degree sign alone is a unit.
        let text = if text.trim() == "°" { "deg" } else { text };
        self.spellings.split(',').any(|own| significant(own).eq(significant(text)))
    }
}

fn significant(spelling: &str) -> impl Iterator<Item = char> {
    let kept = spelling.chars().filter(|it| !it.is_whitespace() && !"*^()°º.,·".contains(*it));
    kept.map(|it| match it {
        '⁻' | '−' => '-',
        '¹' => '1',
        '²' => '2',
        '³' => '3',
        other => other.to_ascii_lowercase(),
    })
}

/// Whether two spellings are of one unit.
pub fn are_same(own: &str, other: &str) -> bool {
    significant(own).eq(significant(other))
        || Unit::named(own).is_some_and(|unit| Some(unit) == Unit::named(other))
}

/// `(value × multiplier + addend) ÷ divisor`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conversion {
    pub multiplier: i64,
    pub addend: i64,
    pub divisor: i64,
}

impl Conversion {
    pub const NONE: Self = Self { multiplier: 1, addend: 0, divisor: 1 };

    /// From an element's unit to `wanted`. The element's name may tell that its values are
    /// differences; `is_difference` says so where it does not, as for a standard deviation.
    pub fn of(element: &Element, wanted: &str, is_difference: bool) -> Result<Self, String> {
        if element.kind != ElementKind::Number {
            let kind = if element.kind == ElementKind::Text { "text" } else { "a code or flags" };
            return Err(format!("is {kind}, and has no unit"));
        }
        Self::of_named(&element.name, &element.unit, wanted, is_difference)
    }

    /// The same for any quantity that has a name and a unit.
    pub fn of_named(
        name: &str,
        unit: &str,
        wanted: &str,
        is_difference: bool,
    ) -> Result<Self, String> {
        if significant(unit).eq(significant(wanted)) {
            return Ok(Self::NONE);
        }
        let name = name.to_lowercase();
        let mentions = |words: &str| {
            let mut own = name.split(|it: char| !it.is_alphanumeric());
            own.any(|own| words.split(' ').any(|word| word == own))
        };
        let is_fraction = unit.eq_ignore_ascii_case("numeric") && mentions(FRACTIONS);
        let own = if is_fraction { "fraction" } else { unit };
        let suits = |unit: &&Definition| match unit.quantity {
            Water | WaterRate => mentions(WATERS) && !mentions("depth height level"),
            _ => true,
        };
        let sources = || UNITS.iter().filter(suits).filter(|unit| unit.is_spelt(own));
        let like = |from: &'static Definition| {
            UNITS.iter().filter(move |to| to.quantity == from.quantity).map(move |to| (from, to))
        };
        if let Some((from, to)) = sources().flat_map(like).find(|(_, to)| to.is_spelt(wanted)) {
            return Ok(Self::between(from, to, is_difference || mentions(DIFFERENCES)));
        }
        let (own, wanted) = (printable(unit), printable(wanted));
        let names: Vec<_> = sources().flat_map(like).map(|(_, to)| to.name()).collect();
        Err(match &names[..] {
            [] | [_] => format!("is in {own}, which cannot be converted to {wanted}"),
            _ => format!(
                "is in {own}, which cannot be converted to {wanted}; choose from {}",
                names.join(", ")
            ),
        })
    }

    fn between(from: &Definition, to: &Definition, is_difference: bool) -> Self {
        let (up, down) = (from.factor.0 * to.factor.1, from.factor.1 * to.factor.0);
        let addend = if is_difference { 0 } else { from.zero * up - to.zero * down };
        let common = gcd(gcd(100 * up, 100 * down), addend.abs());
        Self {
            multiplier: 100 * up / common,
            addend: addend / common,
            divisor: 100 * down / common,
        }
    }

    /// The way back.
    pub fn inverse(self) -> Self {
        Self { multiplier: self.divisor, addend: -self.addend, divisor: self.multiplier }
    }

    /// The double nearest to the converted value: 284.15 K gives 11 °C, and not 10.999….
    #[inline(always)]
    pub fn apply(self, value: Decimal) -> f64 {
        if self == Self::NONE {
            return value.to_f64();
        }
        self.exactly(value).unwrap_or_else(|| self.roughly(value.to_f64()))
    }

    /// The same for a double, which is taken as the shortest decimal that gives it.
    pub fn apply_to_f64(self, value: f64) -> f64 {
        if self == Self::NONE {
            return value;
        }
        let exact = (0..=15).find_map(|scale| {
            let digits = (value * 10_f64.powi(scale.into())).round() as i64;
            Some(Decimal::new(digits, scale)).filter(|decimal| decimal.to_f64() == value)
        });
        exact.map_or_else(|| self.roughly(value), |decimal| self.apply(decimal))
    }

    /// One division of two exact operands rounds correctly.
    #[inline]
    fn exactly(self, value: Decimal) -> Option<f64> {
        let power = 10_i64.checked_pow(value.scale().unsigned_abs().into())?;
        let (digits, unit) = match value.scale() {
            ..0 => (value.digits().checked_mul(power)?, 1),
            _ => (value.digits(), power),
        };
        let above =
            digits.checked_mul(self.multiplier)?.checked_add(self.addend.checked_mul(unit)?)?;
        let below = self.divisor.checked_mul(unit)?;
        (above.unsigned_abs().max(below.unsigned_abs()) <= 1 << f64::MANTISSA_DIGITS)
            .then(|| above as f64 / below as f64)
    }

    fn roughly(self, value: f64) -> f64 {
        (value * self.multiplier as f64 + self.addend as f64) / self.divisor as f64
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Why `text` is no unit.
pub fn unknown(text: &str) -> String {
    let advice = did_you_mean(text, UNITS.iter().map(Definition::name));
    format!("\"{}\" is not a unit{advice}", printable(text))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Tables;

    fn converted(element: &str, value: &str, unit: &str) -> Result<f64, String> {
        let tables = Tables::bundled();
        let element = tables.element(element.parse().unwrap()).unwrap();
        Conversion::of(element, unit, false).map(|it| it.apply(value.parse().unwrap()))
    }

    #[test]
    fn conversions_are_exact_in_decimal() {
        for (element, value, unit, expected) in [
            ("012101", "284.15", "degC", 11.0),
            ("012101", "273.05", "°C", -0.1),
            ("012101", "310.15", "deg F", 98.6),
            ("010004", "101320", "hPa", 1013.2),
            ("010004", "101320", "MB", 1013.2),
            ("010004", "101591.67", "inHg", 30.0),
            ("011002", "46.3", "knots", 90.0),
            ("011002", "10", "km/h", 36.0),
            ("011002", "44.704", "mph", 100.0),
            ("011002", "3", "m s⁻¹", 3.0),
            ("007030", "304.8", "ft", 1000.0),
            ("020001", "12300", "km", 12.3),
            ("013013", "0.07", "cm", 7.0),
            ("013011", "4.2", "mm", 4.2),
            ("013011", "25.4", "in", 1.0),
            ("013055", "0.001", "mm/h", 3.6),
            ("004025", "-360", "h", -6.0),
            ("013003", "57", "fraction", 0.57),
            ("010003", "9806.65", "gpm", 1000.0),
            ("010009", "1500", "km", 1.5),
        ] {
            assert_eq!(converted(element, value, unit), Ok(expected), "{element} in {unit}");
        }
    }

    #[test]
    fn a_difference_of_temperatures_is_not_shifted() {
        assert_eq!(converted("012049", "5", "degC"), Ok(5.0));
        assert_eq!(converted("012049", "5", "degF"), Ok(9.0));
    }

    #[test]
    fn a_unit_of_another_quantity_is_refused_with_those_that_fit() {
        assert!(converted("012101", "1", "hPa").unwrap_err().ends_with("from K, degC, degF"));
        assert!(converted("013013", "1", "kg m-2").is_err(), "snow's depth is not its water");
        assert!(converted("015021", "1", "mm").is_err(), "not every mass is water");
        assert!(converted("020003", "1", "m").is_err());
        assert!(converted("004022", "1", "d").is_err());
    }

    #[test]
    fn doubles_convert_as_their_decimals_both_ways() {
        let conversion = Conversion::of_named("TOB", "DEG C", "K", false).unwrap();
        assert_eq!(conversion.apply_to_f64(12.3), 285.45);
        assert_eq!(conversion.inverse().apply_to_f64(285.45), 12.3);
    }
}
