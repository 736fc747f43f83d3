//! Reads a message in every untyped way, and sets the ways against each other.

use bufr_typed::untyped::{Data, Item, Items, Role, Subset, Value};

use crate::FEW_VALUES;

pub fn inspect(data: &Data<'_>) {
    let summary = data.summary();
    data.warnings().iter().for_each(|warning| assert!(!warning.to_string().is_empty()));
    if summary.values > FEW_VALUES || data.subsets().len() as u64 > FEW_VALUES {
        return;
    }
    let (mut values, mut numbers, mut sum, mut size) = (0, 0, 0.0, 0.0);
    for value in data.values().filter(|value| value.role() != Role::NewReference) {
        values += 1;
        if let Some(number) = value.to_f64() {
            (numbers, sum, size) = (numbers + 1, sum + number, size + number.abs());
        }
    }
    assert_eq!((summary.values, summary.numbers), (values, numbers));
    assert!(!size.is_finite() || (summary.sum - sum).abs() <= size * 1e-9, "{summary:?}, {sum}");

    for subset in data.subsets() {
        let mut next = 0;
        walk(subset.items(), &mut next);
        assert_eq!(next, subset.values().len(), "the tree holds every value");
    }
    data.subsets().take(2).chain(data.subsets().skip(2).last()).for_each(look_closely);
}

fn walk(items: Items<'_>, next: &mut usize) {
    let take = |value: Value<'_>, next: &mut usize| {
        assert_eq!(value.index(), *next, "the tree is in wire order");
        *next += 1;
    };
    for item in items {
        match item {
            Item::Value(value) => take(value, next),
            Item::Sequence(group) => walk(group.items(), next),
            Item::Replication(replication) => {
                replication.count().into_iter().for_each(|count| take(count, next));
                let rounds = replication.rounds().map(|round| walk(round, next)).count();
                assert_eq!(rounds, replication.len());
            }
            other => panic!("{other:?} is not walked"),
        }
    }
}

fn look_closely(subset: Subset<'_>) {
    for value in subset.values() {
        for attached in value.attachments() {
            assert_eq!(attached.describes().map(Value::index), Some(value.index()));
        }
        if let Some(element) = value.describes() {
            assert!(element.attachments().any(|it| it.index() == value.index()));
        }
        assert!(value.significance().is_none_or(|it| it.index() < value.index()));
        if let Some(number) = value.decimal() {
            assert_eq!(value.to_f64(), number.to_string().parse().ok(), "the nearest double");
        }
    }
    for value in subset.values().step_by(subset.values().len() / 8 + 1) {
        let field = value.field();
        let _ = format!("{value:?} {field:?} {:?} {:?}", field.range(), value.meaning());
        assert!(value.flags().all(|(bit, _)| bit <= field.width()));
        assert!(value.qualifiers().all(|it| it.index() < value.index() && !it.is_missing()));
        let path = value.path();
        let mut named = subset.select(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
        // A count has the path of its list.
        let is_found = value.role() == Role::Count || named.any(|it| it.index() == value.index());
        assert!(is_found, "{path} leads to {value:?}");
    }
}
