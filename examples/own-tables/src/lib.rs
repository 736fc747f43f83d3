//! Types for an invented road weather report, generated from the CSV files in `tables/`.
//!
//! Add a row there, and the next `cargo build` has the new field or type.

bufr_typed::include_sequences!();

/// Whether any lane is frozen and has not been salted.
pub fn needs_salt(report: RoadWeather307192View<'_>) -> bool {
    report.lanes().iter().any(|lane| {
        lane.surface_state() == Some(codes::SurfaceState020192::BLACK_ICE)
            && !lane.treatment().is_some_and(|it| it.contains(codes::Treatment020193::SALTED))
    })
}

#[cfg(test)]
mod tests {
    use bufr_typed::{Decoder, Header, encode, messages};

    use super::codes::{SurfaceState020192, Treatment020193};
    use super::*;

    fn report(treatment: Treatment020193) -> RoadWeather307192 {
        let lane = Lane302192 {
            lane_number: Some(2),
            surface_temperature: Some(270.4),
            surface_state: Some(SurfaceState020192::BLACK_ICE),
            treatment: Some(treatment),
        };
        RoadWeather307192 { road_name: Some("E45".into()), lanes: vec![lane], ..Default::default() }
    }

    #[test]
    fn a_plain_decoder_reads_what_was_encoded() -> bufr_typed::Result<()> {
        let reports = [Treatment020193::GRITTED, Treatment020193::SALTED].map(report);
        let bytes = encode(&Header::new(), &reports)?;
        let message = messages(&bytes).next().unwrap()?;

        let mut decoder = Decoder::new();
        assert_eq!(decoder.decode::<D307192>(&message)?, reports);
        let needs: Vec<_> = decoder.view::<D307192>(&message)?.map(needs_salt).collect();
        assert_eq!(needs, [true, false]);
        Ok(())
    }

    #[test]
    fn the_tables_decide_the_bits() -> bufr_typed::Result<()> {
        let bytes = encode(&Header::new(), &report(Treatment020193::SALTED).lanes)?;
        // Lane 2 in 4 bits, 2704 - 2000 in 11, figure 3 in 3, and bit 1 of 4.
        let data = 2_u32 << 28 | 704 << 17 | 3 << 14 | 0b1000 << 10;
        assert!(bytes.ends_with(&[&data.to_be_bytes()[..3], b"7777"].concat()));
        Ok(())
    }
}
