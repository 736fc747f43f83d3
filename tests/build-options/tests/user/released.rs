use build_options::released::codes::{ColonyState020192, Forage020193};
use build_options::released::{Beehive307192, Beehive307192ForageGroup};

use crate::encoded;

#[test]
fn source_from_the_release_still_encodes_and_decodes() {
    let group =
        Beehive307192ForageGroup { forage: Some(!Forage020193::NECTAR), bees_counted: Some(30) };
    let hive = Beehive307192 {
        hive_name: Some("Willow".into()),
        colony_state: Some(ColonyState020192::SWARMING),
        brood_temperatures: [Some(308.0), None],
        forage_groups: vec![group],
        time: None,
    };
    let fields: [(u64, u32); 7] =
        [(1, 2), (580, 10), (1023, 10), (1, 8), (0b010, 3), (3, 14), (0, 1)];
    let bits = fields.iter().fold(0, |bits, (value, width)| bits << width | value);
    assert_eq!(encoded(&hive), ([b"Willow", &bits.to_be_bytes()[2..]].concat(), hive));
    assert_eq!(ColonyState020192::SWARMING.to_string(), "Swarming");
}
