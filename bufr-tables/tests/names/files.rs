//! A user's names files.

use bufr_tables::{Catalog, check};

use crate::{B, C, N, amended, constants, record, records, sequence};

const ROWS: [&str; 13] = [
    "007004", "007004", "104000", "031001", "012101", "101002", "011002", "007004", "204002",
    "031021", "301012", "013003", "204000",
];

fn named(names: &str) -> Catalog {
    amended(&[
        &format!("{N}{names}"),
        &sequence("363001", "Mast", &ROWS),
        &format!("{B}063001,Salt,Code table,0,0,3\n"),
        &format!("{C}063001,0,None\n063001,1,Some\n063001,2-6,Reserved\n"),
    ])
}

/// Each as `severity line: message; hint`.
fn reports(names: &str) -> Vec<String> {
    let all = check::user_tables(&named(names));
    let own = all.iter().filter(|it| it.origin.file.ends_with("0.csv"));
    own.map(|it| format!("{} {}: {}; {}", it.severity, it.origin.line, it.message, it.hint))
        .collect()
}

#[test]
fn every_kind_of_item_can_be_named() {
    let names = "363001,,Tower363001\n363001,0 07 004,base\n363001,7004#2,top\n\
        363001,list 012101,booms\n363001,type list 012101,Arm\n363001,LIST 011002,cups\n\
        363001,007004#3,top\n363001,type 301012,Clock\n363001,associated 013003,doubt\n\
        012101,,warmth\n063001,,Grit\n063001,1,PLENTY\n";
    assert_eq!(reports(names), [""; 0]);
    assert_eq!(
        records(&named(names), "363001"),
        [
            "Tower363001Arm: warmth cups top",
            "Time301012: hour minute",
            "Tower363001Clock: hour_associated hour minute_associated minute",
            "Tower363001: base top booms associated_field_significance time doubt relative_humidity",
        ]
    );
    assert_eq!(constants(&named(names), "063001"), "Grit063001: 0=NONE 1=PLENTY");
}

#[test]
fn an_outer_replication_is_named_through_an_inner_one() {
    let fields = record(&named("363001,list list 011002,masts\n"), "363001");
    assert!(fields.starts_with("Mast363001: pressure pressure_2 masts "), "{fields}");
}

#[test]
fn a_users_name_replaces_a_bundled_one() {
    let fields = record(&named("310077,,Amv\n310077,007004,height\n"), "310077");
    assert!(fields.starts_with("Amv310077: centre "), "{fields}");
    assert!(
        fields.contains(" height wind_direction ") && fields.contains(" first_guess_pressure ")
    );
}

#[test]
fn a_row_that_does_not_give_its_name_is_reported() {
    for (names, expected) in [
        (
            "363001,007004#4,x",
            "error 2: `007004#4` of 363001 matches nothing; \
             the sequence has 007004, 007004#2, 007004#3",
        ),
        (
            "363001,012102,x",
            "error 2: `012102` of 363001 matches nothing; the sequence has 012101,",
        ),
        (
            "363001,list 013003,x",
            "error 2: `list 013003` of 363001 matches nothing; that row is not",
        ),
        ("363001,pressure,x", "error 2: `pressure` is not an item of a sequence"),
        ("363001,007004#0,x", "error 2: `007004#0` is not an item of a sequence"),
        ("363001,031001,x", "error 2: `031001` of 363001 names nothing: that row has no field"),
        ("363001,204002,x", "error 2: `204002` of 363001 names nothing: that row has no field"),
        ("363001,type 007004,X", "error 2: `type 007004` of 363001 names nothing"),
        ("363009,,X", "error 2: 363009 is not in Table B or D"),
        (
            "063001,3,X",
            "error 2: `3` of 063001 matches nothing; the figures with a row of their own are 0, 1",
        ),
        ("012101,3,X", "error 2: `3` of 012101 matches nothing; it has no code or flag table"),
        ("363001,007004,温度", "error 2: the name for `007004` of 363001 has no Latin letter"),
        ("363001,rows,a b", "error 2: the `rows` of 363001 are not descriptors"),
        ("363001,007004,x\n363001,007004#1,y", "error 3: `007004#1` of 363001 is named twice"),
        (
            "363001,007004,x\n363001,013003,x",
            "error 3: `007004` and `013003` of 363001 are both named `x`",
        ),
        ("310077,001033,pressure", "error 2: `007004` and `001033` of 310077 are both named"),
        ("063001,0,X\n063001,1,X", "error 3: `0` and `1` of 063001 are both named `X`"),
        (
            "363001,007004,type",
            "warning 2: `type` is not a Rust name for this, and becomes `type_`",
        ),
        (
            "363001,,my mast",
            "warning 2: `my mast` is not a Rust name for this, and becomes `MyMast363001`",
        ),
        ("063001,1,Lots", "warning 2: `Lots` is not a Rust name for this, and becomes `LOTS`"),
        (
            "363001,rows,001001 001002\n363001,001001,x",
            "warning 3: `001001` of 363001 is not used, as the sequence has changed there",
        ),
    ] {
        let found = reports(&format!("{names}\n"));
        assert!(found.len() == 1 && found[0].starts_with(expected), "{names}: {found:#?}");
    }
}
