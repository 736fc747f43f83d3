//! Rows of kinds in a user's folder.

use bufr_typed::kinds::Surface;
use bufr_typed::tables::{Catalog, TableSource};
use bufr_typed::{Decoder, messages};

use crate::{header, message};

fn load(rows: &str, centre: Option<u16>) -> Result<(Catalog, String), String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("mine.csv"),
        format!("Kind,Column,Unit,Source,When\n{rows}\n"),
    )
    .unwrap();
    let (mut catalog, source) = (Catalog::new(), TableSource::add(folder.path()));
    let warnings = catalog.load(&centre.into_iter().fold(source, TableSource::for_centre));
    warnings.map(|it| (catalog, it.to_string())).map_err(|it| it.to_string())
}

#[test]
fn a_row_adds_a_column_or_a_fallback() {
    let (catalog, warnings) =
        load("surface,air_temperature,,012102\nsurface,ground,degC,012120", Some(74)).unwrap();
    assert_eq!(warnings, "");
    assert_eq!(catalog.kind("surface").unwrap().columns().last().unwrap().unit(), "degC");

    let mut decoder = Decoder::new().with_catalog(catalog);
    let found = [74, 98].map(|centre| {
        let bytes = message(&header(0).with_centre(centre), "301001 012102", "3 772 280");
        decoder.decode::<Surface>(&messages(&bytes).next().unwrap().unwrap()).unwrap()[0]
            .air_temperature
    });
    assert_eq!(found, [Some(280.0), None]);
}

#[test]
fn a_fault_is_told_with_its_line() {
    for (row, words) in [
        ("surface,t,hPa,012101", "cannot be converted to hPa"),
        ("surface,t,K,012101{sensor_hieght=2}", "did you mean sensor_height"),
        ("surface,t,K,012101{period=6}", "unit of time"),
        ("surface,t,K,012101[", "do not pair up"),
        ("surface,t,K,summ(012101)", "did you mean sum"),
        ("surface,t,K,speed(011003)", "takes 2 selectors"),
        ("surface,t,K,time()", "gives a time"),
        ("surface,t,K,001015", "is text"),
        ("surface,t,K,", "a selector is needed"),
        ("surface,Air Temp,K,012101", "lower-case words"),
        ("surface,subset,K,012101", "of its own"),
        ("surface,air_temperature,degC,012102", "has the unit `K`"),
        ("surface,t,K,012101,header.center=7", "did you mean header.centre"),
        ("surfce,t,K,012101", "did you mean surface"),
    ] {
        let error = load(row, None).map(drop).unwrap_err();
        assert!(error.contains(words) && error.contains("mine.csv:2"), "{row}: {error}");
    }
    for (row, words) in [
        ("surface,t,K,air_temprature", "did you mean"),
        ("surface,t,K,012149", "unknown descriptor"),
    ] {
        let (_, warnings) = load(row, None).unwrap();
        assert!(warnings.contains(words) && warnings.contains("mine.csv:2"), "{row}: {warnings}");
    }
}
