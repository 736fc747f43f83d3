use bufr_runtime::typed::binding::Correction;

/// The rows of Table D that WMO corrected in place. A type reads the earlier element as today's.
pub fn corrections() -> Vec<Correction> {
    let row = |line: &str| {
        let mut descriptors = line.split(',').map(|cell| cell.parse().ok());
        let mut next = || descriptors.next()?;
        Some(Correction { sequence: next()?, earlier: next()?, now: next()? })
    };
    include_str!(concat!(env!("BUNDLED_DATA"), "/corrections.csv"))
        .lines()
        .filter_map(row)
        .collect()
}
