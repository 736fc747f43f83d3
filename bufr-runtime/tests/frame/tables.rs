use bufr_runtime::frame::messages;

use crate::{plain, table_message};

#[test]
fn a_set_holds_until_the_next_replaces_it() {
    let (data, end) = (plain(b""), table_message(0, b""));
    let [a, b, c] = [b"a", b"b", b"c"].map(|text| table_message(1, text));
    let script = [
        (&data, None),
        (&a, None),
        (&b, None),
        (&end, None),
        (&data, Some("ab")),
        (&end, None),
        (&data, Some("ab")),
        (&c, None),
        (&data, Some("c")),
        (&a, None),
        (&end, None),
        (&b, None),
        (&data, Some("b")),
    ];
    let file: Vec<u8> = script.iter().flat_map(|(bytes, _)| bytes.iter().copied()).collect();
    let sets = messages(&file).map(|message| {
        let owned = message.unwrap().into_owned();
        let set = owned.as_message().embedded_tables()?.clone();
        Some(set.messages().map(|table| table.data()[0] as char).collect::<String>())
    });
    assert_eq!(sets.collect::<Vec<_>>(), script.map(|(_, set)| set.map(String::from)));
}

#[test]
fn a_set_keeps_its_id_only_while_it_is_repeated() {
    let part = |text: &[u8]| [table_message(1, text), plain(b"")].concat();
    let file = [part(b"a"), part(b"a"), part(b"b")].concat();
    let ids: Vec<u64> =
        messages(&file).filter_map(|m| Some(m.unwrap().embedded_tables()?.id())).collect();
    assert_eq!(ids[0], ids[1]);
    assert_ne!(ids[1], ids[2]);
}

#[test]
fn an_endless_set_is_cut_off() {
    let file = [table_message(1, &vec![0; 1_000_000]).repeat(6), plain(b"")].concat();
    let last = messages(&file).last().unwrap().unwrap();
    let set = last.embedded_tables().unwrap();
    assert_eq!((set.messages().len(), set.is_truncated()), (4, true));
}
