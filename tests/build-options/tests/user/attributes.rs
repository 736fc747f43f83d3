use std::collections::HashSet;

use build_options::codes::GateFaults063001 as Faults;
use build_options::{D301001, Gate363001, Signal363002};
use serde_json::json;

#[test]
fn chosen_types_have_the_derived_traits() {
    let station = D301001 { wmo_block_number: Some(10), ..Default::default() };
    assert_eq!(HashSet::from([station, station, D301001::default()]).len(), 2);
    assert_eq!(Faults::STUCK.max(Faults::EMPTY), Faults::STUCK);
}

#[test]
fn a_derived_serialize_obeys_its_attributes_and_leaves_the_built_in_deserialize() {
    let gate = Gate363001 { gate_faults: Some(Faults::STUCK), ..Default::default() };
    let written = serde_json::to_value(&gate).unwrap();
    let keys: Vec<_> = written.as_object().unwrap().keys().collect();
    assert_eq!(keys, ["date", "faults", "stationType", "wmoStationId"]);
    assert_eq!(written["faults"], 8);
    assert_eq!(serde_json::from_value::<Gate363001>(json!({ "gate_faults": 8 })).unwrap(), gate);
}

#[test]
fn debug_prints_every_kind_of_field_as_a_derive_would() {
    let signal = Signal363002 {
        air_temperature: Some(None),
        bitmap: vec![1, 0],
        data_present: 1,
        ..Default::default()
    };
    let date = "Date301011 { year: None, month: None, day: None }";
    let expected = format!(
        "Signal363002 {{ lamps: None, valves: None, cloud_type: None, dates: [{date}, {date}], \
         air_temperature: Some(None), bitmap: [1, 0], data_present: 1 }}"
    );
    assert_eq!(format!("{signal:?}"), expected);
    assert_eq!(format!("{:?}", signal.clone()), expected);
    assert!(format!("{signal:#?}").contains("\n    bitmap: [\n        1,\n        0,\n    ],\n"));
}
