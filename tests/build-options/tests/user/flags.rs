use build_options::Gate363001;
use build_options::codes::{
    GateFaults063001 as Faults, Lamps063002 as Lamps, Valves063003 as Valves,
};

use crate::encoded;

#[test]
fn flags_are_a_set() {
    // The table's own `EMPTY` and `REMOVE` stand beside the methods.
    let mut faults = Faults::empty();
    assert_eq!(faults.bits(), 0);
    faults.insert(Faults::STUCK | Faults::EMPTY);
    assert_eq!(faults.bits(), 0b1100);
    assert_eq!(faults & (Faults::EMPTY | Faults::REMOVE), Faults(0b0100));
    faults.remove(Faults::EMPTY | Faults::REMOVE);
    assert_eq!(faults.bits(), 0b1000);
    faults &= Faults::REMOVE;
    assert_eq!(faults, Faults::empty());
}

#[test]
fn a_complement_stays_within_the_width_and_leaves_the_bit_for_missing_clear() {
    assert_eq!((!Faults::STUCK).bits(), 0b0110);
    assert_eq!((!Valves::INLET).bits(), 0x7f_ffff_fffe);
    let gate = Gate363001 { gate_faults: Some(!Faults::empty()), ..Default::default() };
    assert_eq!(encoded(&gate).1.gate_faults, Some(Faults(0b1110)));
}

#[test]
fn a_last_bit_that_the_table_names_is_a_flag_like_any_other() {
    assert_eq!(!Lamps::RED, Lamps::GREEN);
    assert_eq!(Lamps::GREEN & !Lamps::empty(), Lamps::GREEN);
}
