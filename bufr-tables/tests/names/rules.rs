//! The names that users' own tables get.

use bufr_runtime::Limits;
use bufr_tables::Tables;
use bufr_tables::model::Modeller;
use bufr_tables::resolve::resolve;

use crate::{B, C, amended, constants, fields_of, fxy, quoted, record, records_of, sequence};

#[test]
fn a_type_is_its_title_and_descriptor() {
    for (title, expected) in [
        ("Road weather", "RoadWeather363001"),
        ("(Sequence for the representation of data from kites)", "Kites363001"),
        ("BUFR template for AMDAR, version 7", "AmdarVersion7_363001"),
        ("Reporting stations", "ReportingStations363001"),
        ("Result", "Result363001"),
        ("Self", "Self363001"),
        ("D", "D363001"),
        ("3-hour summary", "Summary3Hour363001"),
        ("2024", "Sequence2024_363001"),
        ("Données météo \"d'été\"", "DonneesMeteoDete363001"),
        ("Погода", "Sequence363001"),
        ("", "Sequence363001"),
        (
            "Road weather from vehicles; the temperature is that of the surface under the wheels",
            "RoadWeatherFromVehicles363001",
        ),
    ] {
        let catalog = amended(&[&sequence("363001", title, &["007004"])]);
        assert_eq!(record(&catalog, "363001"), format!("{expected}: pressure"));
    }
}

#[test]
fn a_field_is_its_elements_name() {
    for (name, expected) in [
        ("Road surface temperature", "road_surface_temperature"),
        ("State of the road", "state_of_the_road"),
        ("Temperature (wet bulb)", "temperature_wet_bulb"),
        ("Height (high accuracy)", "height"),
        ("Runway visual range (RVR)", "runway_visual_range"),
        ("Land/sea mask", "land_sea_mask"),
        ("Soil pH in hPa", "soil_ph_in_hpa"),
        ("RoadTemperature", "road_temperature"),
        ("10 m wind speed", "wind_speed_10_m"),
        ("42", "value_42"),
        ("Driver's \"name\" */", "drivers_name"),
        ("Größe der Fläche, ÉTÉ", "grosse_der_flache_ete"),
        ("CO₂", "co2"),
        ("type", "type_"),
        ("Self", "self_"),
        ("crate", "crate_"),
        ("gen", "gen_"),
        ("Into", "into_"),
        ("Option", "option"),
        ("%?!", "element_063001"),
        ("温度", "element_063001"),
        (&"x".repeat(300), &"x".repeat(56)),
    ] {
        let catalog = amended(&[
            &format!("{B}063001,{},K,0,0,8\n", quoted(name)),
            &sequence("363001", "T", &["063001"]),
        ]);
        assert_eq!(record(&catalog, "363001"), format!("T363001: {expected}"));
    }
}

#[test]
fn a_repeated_element_is_named_by_what_qualifies_it() {
    for (rows, expected) in [
        (&["007004", "007004", "007004"][..], "pressure pressure_2 pressure_3"),
        (
            &["007004", "008021|= 27 First guess", "007004", "008021|= 4", "007004", "013003"],
            "pressure first_guess_significance first_guess_pressure forecast_significance \
             forecast_pressure relative_humidity",
        ),
        (
            &["008021|= 4 Forecast", "007004", "008021|Set to missing (cancel)", "007004"],
            "time_significance forecast_pressure time_significance_cancel pressure",
        ),
        (&["008021|= 4 Forecast", "007004", "007004"], "time_significance pressure pressure_2"),
        (
            &["008050|= 2 Temperature", "008020", "004003", "008020", "004003"],
            "missing_count_qualifier temperature_missing_count day missing_count day_2",
        ),
        (&["021062|Dry backscatter", "021062|Wet"], "dry_backscatter wet_backscatter"),
        (&["004024|Hours", "004024|Scale: 2"], "time_period time_period_2"),
        (&["007004||Inlet", "007004||Outlet data"], "inlet_pressure outlet_pressure"),
    ] {
        assert_eq!(fields_of(rows), expected);
    }
}

#[test]
fn a_number_does_not_take_another_fields_name() {
    let catalog = amended(&[
        &format!("{B}063001,Pressure 2,Pa,0,0,8\n063002,Type,Numeric,0,0,8\n"),
        &sequence("363001", "T", &["007004", "007004", "063001", "063002", "063002"]),
    ]);
    assert_eq!(record(&catalog, "363001"), "T363001: pressure pressure_3 pressure_2 type_ type_2");
}

#[test]
fn a_list_is_plural_and_its_item_singular() {
    for (rows, list, item) in [
        (&["101003", "013003"][..], "relative_humidities", None),
        (&["101000", "031000", "013003"], "relative_humidity", None),
        (&["101003", "022021"], "heights_of_waves", None),
        (&["101003", "013011"], "total_precipitation", None),
        (&["101000", "031001", "302005"], "cloud_layers", Some("CloudLayer302005")),
        (&["102003", "007004", "012101"], "levels", Some("T363001Level")),
        (&["102003", "011001", "011002"], "winds", Some("T363001Wind")),
        (&["102003", "010004", "013003"], "pressure_groups", Some("T363001PressureGroup")),
        (&["102003||Patch", "010004||Patch", "013003||Patch"], "patches", Some("T363001Patch")),
        (&["102003||View", "010004||View", "013003||View"], "views", Some("T363001View2")),
    ] {
        let records = records_of(rows);
        assert_eq!(records.last().unwrap(), &format!("T363001: {list}"));
        assert_eq!(records.iter().rev().nth(1).and_then(|it| it.split(':').next()), item);
    }
}

#[test]
fn a_list_of_descriptors_is_named_by_the_same_rules() {
    let descriptors = "301011 203012 007030 203255 007030 204001 031021 005001 005001 204000 \
        205008 206008 063250 224000 101002 031031 008023 101000 031001 224255";
    let descriptors: Vec<_> = descriptors.split_whitespace().map(fxy).collect();
    let tables = Tables::bundled();
    let layout = resolve(&tables, &descriptors, &Limits::default()).unwrap().layout;
    let mut modeller = Modeller::new(&tables);
    let id = modeller.template("T", &descriptors, &layout);
    let fields = modeller.model().records[id].fields.iter().map(|field| field.name.as_str());
    assert_eq!(
        fields.collect::<Vec<_>>().join(" "),
        "date ground_height_reference ground_height associated_field_significance \
         latitude_associated latitude latitude_2_associated latitude_2 text element_063250 \
         bitmap statistic first_order_statistics"
    );
}

fn constants_of(unit: &str, width: u8, meanings: &[&str]) -> String {
    let row = |(figure, meaning): (u8, &&str)| format!("063001,{figure},{}\n", quoted(meaning));
    let rows: String = (1..).zip(meanings).map(row).collect();
    let element = format!("{B}063001,Road state,{unit},0,0,{width}\n");
    let catalog = amended(&[&element, &format!("{C}{rows}")]);
    constants(&catalog, "063001").replace("RoadState063001: ", "")
}

#[test]
fn constants_are_short_and_unique() {
    let start = "Estimated from the readings of the nearest station that has";
    for (meanings, expected) in [
        (&["Dry", "Reserved", "Self", "Not used"][..], "1=DRY 3=SELF 4=NOT_USED"),
        (&["Wet (after rain)", "Icy (black)", "Icy (white)"], "1=WET 2=ICY_BLACK 3=ICY_WHITE"),
        (&["Dry", "Dry", "dry 2"], "1=DRY 2=DRY_2_2 3=DRY_2"),
        (
            &["< 5 mm", "5-10 mm", ">= 10 %", "-3"],
            "1=LT_5_MM 2=_5_TO_10_MM 3=GE_10_PERCENT 4=MINUS_3",
        ),
        (&["1", "???", "湿"], "1=FIGURE_1 2=FIGURE_2 3=FIGURE_3"),
        (&[&format!("Flooded, {start} a gauge")], "1=FLOODED"),
        (&[&format!("{start} no gauge"), &format!("{start} radar")], "1=NO_GAUGE_1 2=RADAR_2"),
    ] {
        assert_eq!(constants_of("Code table", 4, meanings), expected);
    }
    assert_eq!(constants_of("Code table", 2, &["A", "B", "Unknown"]), "1=A 2=B");
    assert_eq!(constants_of("Flag table", 3, &["Salted", "2"]), "1=SALTED 2=BIT_2");
}
