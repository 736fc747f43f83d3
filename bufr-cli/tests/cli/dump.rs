use bufr_typed::untyped::Input;
use serde_json::{Value, json};

use crate::support::{Folder, header, message, piped, station, undecodable, with_operators};

fn dump(format: &str, bytes: &[u8]) -> String {
    piped(&["dump", "--format", format, "-"], bytes).success().to_owned()
}

#[test]
fn csv_has_a_row_for_each_value_but_new_references() {
    assert_eq!(
        dump("csv", &with_operators()),
        "\
message,subset,descriptor,value,unit,name
1,1,001001,3,Numeric,WMO block number
1,1,001002,772,Numeric,WMO station number
1,1,031001,2,Numeric,Delayed descriptor replication factor
1,1,007004,85000,Pa,Pressure
1,1,020011,8,Code table,Cloud amount
1,1,007004,70000,Pa,Pressure
1,1,020011,,Code table,Cloud amount
1,1,007030,-12.5,m,Height of station ground above mean sea level
1,1,031021,2,Code table,Associated field significance
1,1,204002,1,,Associated field
1,1,012101,273.15,K,Temperature/air temperature
1,1,205002,ok,,Inline text
1,1,002002,12,Flag table,Type of instrumentation for wind measurement
1,1,011002,7.5,m/s,Wind speed
1,1,031031,1,Flag table,Data present indicator
1,1,031031,0,Flag table,Data present indicator
1,1,033007,70,%,Per cent confidence
"
    );
}

#[test]
fn text_is_a_tree_with_meanings_and_attachments() {
    assert_eq!(dump("text", &with_operators()), include_str!("../fixtures/operators.txt"));
}

#[test]
fn json_says_which_value_describes_which() {
    let document: Value = serde_json::from_str(&dump("json", &with_operators())).unwrap();
    let values = &document["messages"][0]["subsets"][0];
    let reference = json!({"descriptor": "203014", "element": "007030", "value": -5000, "name": "New reference value"});
    assert_eq!(values[7], reference);
    for (attached, element) in [(10, "012101"), (17, "011002")] {
        let index = values[attached]["describes"].as_u64().unwrap() as usize;
        assert_eq!(values[index]["descriptor"], element);
    }
    assert_eq!((&values[4]["meaning"], &values[6]["value"]), (&json!("8 oktas"), &Value::Null));
}

#[test]
fn a_message_that_fails_prints_nothing() {
    let (good, bad) = (station(1, b"A", 280.0), undecodable());
    for (bytes, numbers) in
        [([&bad[..], &good, &bad, &good].concat(), vec![2, 4]), (bad.clone(), vec![])]
    {
        let ran = piped(&["dump", "--format", "json", "-"], &bytes);
        ran.assert_says(1, "(standard input): message 1 (byte 0), descriptor 012250");
        let document: Value = serde_json::from_str(ran.text()).unwrap();
        let printed = document["messages"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["number"].as_i64().unwrap());
        assert_eq!(printed.collect::<Vec<_>>(), numbers);

        let rows = piped(&["dump", "--format", "csv", "-"], &bytes).text().lines().count();
        assert_eq!(rows, 1 + 3 * numbers.len());
        assert!(!piped(&["dump", "-"], &bytes).text().contains("message 1"));
    }
}

#[test]
fn text_cannot_become_a_formula_but_numbers_keep_their_sign() {
    for (name, cell) in
        [("=1+1", "'=1+1"), ("@A1", "'@A1"), ("-2,\"", "\"'-2,\"\"\""), ("a;=1", "\"a;=1\"")]
    {
        let bytes = message(&header(), "001015 005002", &[&[name.into(), (-1.5).into()]]);
        let csv = dump("csv", &bytes);
        assert!(csv.contains(&format!("001015,{cell},")) && csv.contains("005002,-1.5,"), "{csv}");
    }
}

#[test]
fn control_characters_are_never_printed_raw() {
    let bytes = [
        station(1, b"a\x1b[2J\r\n\x07\x7f\x9bz", 280.0),
        station(2, "\u{202e}é".as_bytes(), 280.0),
    ];
    for (format, shown) in [
        ("text", r"a\x1b[2J\x0d\x0a\x07\x7f\x9bz"),
        ("json", r"a\u001b[2J\u000d\u000a\u0007\u007f\u009bz"),
        ("csv", "a␛[2J␍␊␇␦007f␦009bz"),
    ] {
        let text = dump(format, &bytes.concat());
        assert!(text.contains(shown) && text.contains('é'), "{text}");
        assert!(!text.contains(|it: char| it.is_control() && it != '\n' || it == '\u{202e}'));
    }
}

#[test]
fn names_and_units_follow_each_message_s_tables() {
    let folder = Folder::new();
    let titles = "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits";
    folder.write("own/b.csv", format!("{titles}\n012250,Road temperature,K,1,0,12\n"));
    let ran = folder.run_with_input(&["dump", "-f", "csv", "--tables", "own", "-"], &undecodable());
    assert!(ran.success().ends_with("1,1,012250,274.8,K,Road temperature\n"));

    // One local descriptor is two elements at two centres.
    let at = |centre, version| {
        let header = header().with_centre(centre).with_local_version(version);
        message(&header, "001201", &[&[Input::Missing]])
    };
    let labels = |bytes: &[u8]| -> Vec<String> {
        dump("csv", bytes).lines().skip(1).map(|row| row[2..].to_owned()).collect()
    };
    let (first, second) = (at(98, 1), at(78, 8));
    assert_ne!(labels(&first), labels(&second));
    assert_eq!(labels(&[&first[..], &second].concat()), [labels(&first), labels(&second)].concat());
}

#[test]
fn any_number_of_threads_prints_the_same() {
    // The long message fills several chunks, and the short ones several batches.
    let values: Vec<Input<'_>> = [6000].into_iter().chain(0..6000).map(Input::from).collect();
    let mut bytes = message(&header(), "101000 031002 007001", &[&values]);
    for number in 0..600 {
        bytes.extend(if number % 250 == 0 { undecodable() } else { station(number, b"A", 280.0) });
    }
    let folder = Folder::new();
    folder.write("a.bufr", &bytes);
    folder.write("b.bufr", station(1000, b"B", 281.0));
    for (format, last) in
        [("text", "b.bufr: message 1"), ("json", "\"file\": \"b.bufr\""), ("csv", ",b.bufr\n")]
    {
        let [one, three] =
            ["1", "3"].map(|it| folder.run(&["dump", "-f", format, "-j", it, "a.bufr", "b.bufr"]));
        assert_eq!((one.status, one.stderr.lines().count()), (1, 3));
        assert_eq!(one.text().matches("007001").count(), 6000 + usize::from(format != "csv"));
        assert!(one.text().contains(last));
        assert!(one.stdout == three.stdout && one.stderr == three.stderr);
    }
}
