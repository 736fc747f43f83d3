//! Subsets as trees.

use bufr_typed::untyped::{Item, Items};

use crate::support::*;

/// A sequence is in round brackets, and each round of a replication in square ones.
fn spell(items: Items) -> String {
    let item = |item| match item {
        Item::Value(value) => show([value]),
        Item::Sequence(group) => format!("{}({})", group.descriptor(), spell(group.items())),
        Item::Replication(it) => {
            assert_eq!(it.len(), it.rounds().count());
            let rounds: String = it.rounds().map(|round| format!("[{}]", spell(round))).collect();
            format!("{}*{}{rounds}", it.descriptor(), show(it.count()))
        }
        _ => unreachable!(),
    };
    items.map(item).collect::<Vec<_>>().join(" ")
}

fn trees(descriptors: &str, values: &str) -> Vec<String> {
    with_data(&encoded(descriptors, values), |data| {
        data.subsets().map(|it| spell(it.items())).collect()
    })
}

#[test]
fn sequences_and_replications_nest() {
    assert_eq!(
        trees("104002 301001 101000 031001 002001 001001", "1 2 0 3 4 2 0 1 9"),
        ["104002*[301001(1 2) 101000*0][301001(3 4) 101000*2[0][1]] 9"]
    );
    with_data(&encoded("301011", "2000 1 2"), |data| {
        let Some(Item::Sequence(date)) = data.subset(0).unwrap().items().next() else { panic!() };
        assert_eq!(
            (date.title(), show(date.items().values())),
            ("Year, month, day", "2000 1 2".into())
        );
        assert!(data.subset(1).is_none());
    });
}

#[test]
fn a_repetition_has_a_round_for_each_copy() {
    assert_eq!(trees("101000 031011 001001", "2 5 5"), ["101000*2[5][5]"]);
}

#[test]
fn a_replication_that_changes_the_operators_is_one_item() {
    assert_eq!(trees("102003 001001 201129 001001", "1 2 3 4"), ["102003*[1][2][3] 4"]);
    assert_eq!(
        trees("102000 031001 001001 201129 101002 001002", "0 8 9 | 1 5 8 9 | 3 5 6 7 8 9"),
        ["102000*0 101002*[8][9]", "102000*1[5] 101002*[8][9]", "102000*3[5][6][7] 101002*[8][9]"]
    );
    assert_eq!(
        trees("102000 031000 204002 031021 001001", "0 9 | 1 7 2 9"),
        ["102000*0 9", "102000*1[7] 2 9"]
    );
}
