//! The curves of a thermodynamic diagram. Temperatures are in °C and pressures in hPa.

const FREEZING: f64 = 273.15;
/// The gas constant and the heat capacity of dry air, in J/kg/K.
const GAS_CONSTANT: f64 = 287.04;
const HEAT_CAPACITY: f64 = 1005.7;
/// Of evaporation, in J/kg.
const LATENT_HEAT: f64 = 2.501e6;
/// The molar mass of water over that of dry air.
const MASS_RATIO: f64 = 0.622;
/// Magnus's formula for the saturation pressure over water, with Bolton's constants.
const MAGNUS: (f64, f64, f64) = (6.112, 17.67, 243.5);

/// The temperature of dry air that has `start` at 1000 hPa.
pub fn dry_adiabat(start: f64, pressure: f64) -> f64 {
    (start + FREEZING) * (pressure / 1000.0).powf(GAS_CONSTANT / HEAT_CAPACITY) - FREEZING
}

/// The same for saturated air that loses its condensate.
pub fn moist_adiabat(start: f64, pressure: f64) -> f64 {
    const STEPS: u32 = 24;
    let step = (pressure / 1000.0).ln() / f64::from(STEPS);
    (0..STEPS).map(f64::from).fold(start, |temperature, at| {
        let pressure = |steps: f64| 1000.0 * (steps * step).exp();
        let halfway = temperature + moist_slope(temperature, pressure(at)) * step / 2.0;
        temperature + moist_slope(halfway, pressure(at + 0.5)) * step
    })
}

/// The change of temperature with the logarithm of pressure.
fn moist_slope(temperature: f64, pressure: f64) -> f64 {
    let vapour = MAGNUS.0 * (MAGNUS.1 * temperature / (temperature + MAGNUS.2)).exp();
    let heat = LATENT_HEAT * MASS_RATIO * vapour / (pressure - vapour);
    let kelvins = temperature + FREEZING;
    (GAS_CONSTANT * kelvins + heat)
        / (HEAT_CAPACITY + heat * LATENT_HEAT * MASS_RATIO / (GAS_CONSTANT * kelvins * kelvins))
}

/// The dewpoint of air with this mixing ratio, in g/kg.
pub fn dewpoint(mixing_ratio: f64, pressure: f64) -> f64 {
    let vapour = pressure * mixing_ratio / (1000.0 * MASS_RATIO + mixing_ratio);
    let logarithm = (vapour / MAGNUS.0).ln();
    MAGNUS.2 * logarithm / (MAGNUS.1 - logarithm)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curves_pass_through_known_points() {
        assert!((dry_adiabat(26.85, 500.0) + 27.0).abs() < 0.1);
        assert!((moist_adiabat(20.0, 500.0) + 8.5).abs() < 0.3);
        // Very cold air has no vapour to speak of.
        assert!((moist_adiabat(-60.0, 300.0) - dry_adiabat(-60.0, 300.0)).abs() < 0.1);
        assert!((dewpoint(14.9, 1000.0) - 20.0).abs() < 0.1);
    }
}
