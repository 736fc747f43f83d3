//! Random descriptor lists with every operator, against the naive model.

use bufr_typed::untyped::{Data, Item, Items, Role};
use bufr_typed::{Decoder, Encoder, ErrorKind, Limits, messages};

use crate::model::{Made, Model, Random, SUBSETS};
use crate::support::*;

const NUMBERS: [&str; 6] = ["001001", "007001", "012101", "005001", "010004", "004025"];
const OTHERS: [&str; 6] = ["002001", "002002", "001062", "033007", "301001", "205002"];

/// Operators are opened and cancelled at any depth, so many outlast their replications.
fn part(random: &mut Random, depth: u32) -> String {
    let number = random.pick(&NUMBERS);
    match random.below(if depth < 3 { 14 } else { 10 }) {
        0..=2 => number.to_owned(),
        3 => random.pick(&OTHERS).to_owned(),
        4 => random.pick(&["201126", "201133", "202127", "202130", "207002", "208003"]).to_owned(),
        5 => random.pick(&["201000", "202000", "207000", "208000", "203000", "204000"]).to_owned(),
        6 => format!("2030{:02} {number} 203255", 2 + random.below(30)),
        7 if depth == 0 => format!("20400{} 031021", 1 + random.below(4)),
        7 => format!("204003 031021 {number} 204000"),
        8 => format!("2060{:02} 063200", 1 + random.below(20)),
        9 => format!("221002 {number} 012101 {}", random.pick(&["241000", "242255", "243000"])),
        _ => {
            let body = parts(random, depth + 1);
            let times = ["002", "003", "000 031000", "000 031001", "000 031002", "000 031011"];
            match list(&body).len() {
                len @ ..64 => format!("1{len:02}{} {body}", random.pick(&times)),
                _ => body,
            }
        }
    }
}

fn parts(random: &mut Random, depth: u32) -> String {
    let count = 1 + random.below(if depth == 0 { 8 } else { 3 });
    (0..count).map(|_| part(random, depth)).collect::<Vec<_>>().join(" ")
}

fn template(random: &mut Random) -> String {
    let mut descriptors = String::new();
    for _ in 0..=random.below(2) {
        descriptors += &format!("001002 {} ", parts(random, 0));
        for section in 0..random.below(3) {
            let operator = random.pick(&[222, 223, 224, 225, 232]);
            let bitmap = match random.below(2) {
                0 if section > 0 => "237000",
                _ => "236000 101000 031002 031031",
            };
            let value = if operator == 222 { "033007".into() } else { format!("{operator}255") };
            descriptors += &format!("{operator}000 {bitmap} 001031 101000 031001 {value} ");
        }
        descriptors += "235000 ";
    }
    descriptors
}

fn in_tree(items: Items, indexes: &mut Vec<usize>) {
    for item in items {
        match item {
            Item::Value(value) => indexes.push(value.index()),
            Item::Sequence(group) => in_tree(group.items(), indexes),
            Item::Replication(replication) => {
                indexes.extend(replication.count().map(|count| count.index()));
                replication.rounds().for_each(|round| in_tree(round, indexes));
            }
            _ => unreachable!(),
        }
    }
}

/// Reads everything, and checks that the ways to a value agree.
fn explore(data: &Data) {
    for subset in data.subsets().take(SUBSETS) {
        let mut indexes = Vec::new();
        in_tree(subset.items(), &mut indexes);
        assert!(indexes.into_iter().eq(0..subset.values().len()));
        for value in subset.values().take(200) {
            let _ =
                (value.content(), value.field().range(), value.meaning(), value.flags().count());
            assert!(
                value
                    .significance()
                    .into_iter()
                    .chain(value.qualifiers())
                    .all(|it| it.index() < value.index())
            );
            assert!(value.attachments().all(|it| it.describes().unwrap().index() == value.index()));
        }
    }
}

fn check(data: &Data, made: &Made, values: &str) {
    assert_eq!(show_all(data), values);
    explore(data);
    let subset = data.subset(SUBSETS - 1).unwrap();
    let marked = subset.values().filter(|value| value.role() != Role::Associated);
    let links = marked.filter_map(|value| Some((value.index(), value.describes()?.index())));
    assert_eq!(links.collect::<Vec<_>>(), made.links);
    for value in subset.values().step_by(7).take(8).filter(|value| value.role() != Role::Count) {
        let found: Vec<_> = subset.select(&value.path()).unwrap().map(|it| it.index()).collect();
        assert!(found.contains(&value.index()) && found.len() <= 2, "{}: {found:?}", value.path());
    }
}

/// Names the case when an assertion fails.
struct Case(u64, String);

impl Drop for Case {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("seed {}: {}", self.0, self.1);
        }
    }
}

#[test]
fn random_templates_follow_the_model_and_survive_damage() {
    let cases = std::env::var("BUFR_CASES").map_or(250, |cases| cases.parse().unwrap());
    // Damage to a count of subsets or copies would otherwise take most of the time.
    let mut limits = Limits::default();
    limits.values = 100_000;
    let (mut decoder, mut encoder) = (Decoder::new().with_limits(limits), Encoder::new());
    let mut refused = 0;
    for seed in 0..cases {
        let mut random = Random(seed);
        let case = Case(seed, template(&mut random));
        let descriptors = list(&case.1);
        if let Err(error) = encoder.writer(&plain(), &descriptors) {
            assert_eq!(error.kind(), ErrorKind::InvalidDescriptors);
            says(&error, "the operators in force after it depend on its count");
            refused += 1;
            continue;
        }
        let made = Model::make(&descriptors, &mut random);
        let values = made.values.each_ref().map(|subset| subset.join(" ")).join(" | ");
        let mut subsets = Bits::default();
        made.plain.iter().for_each(|subset| subsets.append(subset));
        for (header, bits) in [(plain(), &subsets), (compressed(), &made.compressed)] {
            let bytes = frame(&header, &descriptors, SUBSETS, &bits.octets());
            assert_eq!(
                encoder.encode_values(&header, &descriptors, inputs(&values)).unwrap(),
                bytes
            );
            let data = decoder.read(&last(&bytes)).unwrap();
            check(&data, &made, &values);
            assert_eq!(encoder.encode_data(&header, &data).unwrap(), bytes);
            (0..4).for_each(|_| damage(bytes.clone(), &mut random, &mut decoder, &mut encoder));
        }
    }
    assert!(refused < cases / 2, "{refused} of {cases} templates were refused");
}

/// Whatever still decodes can be explored and, if it encodes, keeps its values.
fn damage(mut bytes: Vec<u8>, random: &mut Random, decoder: &mut Decoder, encoder: &mut Encoder) {
    for _ in 0..=random.below(3) {
        let at = 30 + random.below(bytes.len() as u64 - 34) as usize;
        bytes[at] ^= 1 << random.below(8);
    }
    for message in messages(&bytes).flatten() {
        let Ok(data) = decoder.read(&message) else { continue };
        explore(&data);
        if data.values().nth(10_000).is_none()
            && let Ok(again) = encoder.encode_data(message.header(), &data)
        {
            let values = show_all(&data);
            assert_eq!(show_all(&decoder.read(&last(&again)).unwrap()), values);
        }
    }
}
