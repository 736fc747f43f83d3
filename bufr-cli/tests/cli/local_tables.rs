//! Files that need the bundled tables of JMA, Météo-France or OPERA.

use std::collections::HashMap;
use std::fs;

use crate::support::{Folder, shared};

#[test]
fn public_files_have_the_totals_that_a_second_reader_found() {
    let Some(corpus) = shared("corpus/local") else { return };
    let expected = fs::read_to_string(corpus.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<_>> = expected.lines().map(|line| line.split('\t').collect()).collect();
    assert!(rows.len() > 1);
    for row in &rows[1..] {
        let expected: HashMap<_, _> = rows[0].iter().copied().zip(row.iter().copied()).collect();
        let path = corpus.join(expected["file"]);
        let mut arguments = vec!["validate", path.to_str().unwrap()];
        arguments.extend(expected["options"].split_whitespace());
        let ran = Folder::new().run(&arguments);
        let lines = ran.success().lines().map(|line| line.split_once(':').unwrap());
        let found: HashMap<_, f64> =
            lines.map(|(key, it)| (key, it.trim().parse().unwrap())).collect();
        for total in ["messages", "values", "numbers", "sum"] {
            let expected: f64 = expected[total].parse().unwrap();
            // The list has ten significant digits.
            let is_near = (found[total] - expected).abs() <= expected.abs() * 1e-9;
            assert!(is_near, "{}: {total} is {}, not {expected}", row[0], found[total]);
        }
    }
}

#[test]
fn a_folder_in_the_form_of_opera_reads_a_message() {
    let folder = Folder::new();
    folder.write("radar/localtabb_98_77.csv", "0;21;036;Rain rate;mm*h-1;2;-100;16\n");
    folder.write("radar/localtabd_98_77.csv", " 3;21;192;  1;01;002\n  ;  ;   ;  0;21;036\n");
    let header = crate::support::header().with_local_version(77);
    let bits = bufr_test_support::Bits::parse("16:1334 16:*");
    folder.write("in.bufr", bits.message(&header, "321192", 1));
    assert_eq!(
        folder.run(&["dump", "--format", "csv", "--tables", "radar", "in.bufr"]).success(),
        "message,subset,descriptor,value,unit,name\n\
         1,1,021036,12.34,mm*h-1,Rain rate\n1,1,021036,,mm*h-1,Rain rate\n"
    );
    folder.run(&["dump", "in.bufr"]).assert_says(1, "--tables DIR");
}

#[cfg(feature = "convert")]
#[test]
fn an_element_that_was_read_through_operator_206_keeps_its_column() {
    let folder = Folder::new();
    let header = crate::support::header().with_centre(34).with_local_version(1);
    let bits = bufr_test_support::Bits::parse("8:128");
    folder.write("in.bufr", bits.message(&header, "206008 025192", 1));
    assert_eq!(folder.run(&["convert", "in.bufr", "-c", "*"]).success(), "element_025192\n128\n");

    folder.write(
        "own/b.csv",
        "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits\n\
         025192,Profiler quality,Numeric,0,0,8\n",
    );
    let ran = folder.run(&["convert", "in.bufr", "-c", "*", "--tables", "own"]);
    assert_eq!(ran.success(), "profiler_quality\n128\n");
}
