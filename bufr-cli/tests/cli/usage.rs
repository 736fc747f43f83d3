use crate::support::{Folder, header, message, piped, undecodable};

const TITLES: &str =
    "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,BUFR_DataWidth_Bits";

#[test]
fn wrong_usage_exits_with_2_and_prints_no_result() {
    let wrong: [&[&str]; _] = [
        &[],
        &["list"],
        &["dump"],
        &["dump", "--format", "xml", "-"],
        &["validate", "--threads", "0", "-"],
        &["ls", "--local-tables", "98", "-"],
        &["ls", "--max-decompressed", "1.5X", "-"],
        &["encode", "-"],
    ];
    for arguments in wrong {
        let ran = piped(arguments, b"");
        assert_eq!((ran.status, ran.text()), (2, ""), "{arguments:?}");
        assert!(ran.stderr.contains("help"), "{}", ran.stderr);
    }
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    for command in ["ls", "dump", "validate", "encode", "completions"] {
        let ran = piped(&[command, "--help"], b"");
        assert!(ran.success().contains("Examples:") && ran.text().contains("--amend <DIR>"));
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let ran = piped(&["completions", shell], b"");
        assert!(ran.success().contains("validate") && ran.text().contains("master-version"));
    }
}

#[test]
fn help_has_a_command_s_own_options_first_and_limits_only_in_its_long_form() {
    let mut commands = vec![Vec::<String>::new()];
    let mut checked = 0;
    while let Some(command) = commands.pop() {
        let help = |flag| {
            let arguments = Vec::from_iter(command.iter().map(String::as_str).chain([flag]));
            piped(&arguments, b"").success().to_owned()
        };
        let (short, long) = (help("-h"), help("--help"));
        assert!(!short.contains("Limits:") && !short.contains("--max-values <N>"), "{short}");
        for (text, last) in [(&short, "Tables:"), (&long, "Tables: Limits:")] {
            let is_heading = |it: &&str| it.ends_with(':') && !it.starts_with([' ', 'E']);
            let headings = Vec::from_iter(text.lines().filter(is_heading)).join(" ");
            assert!(headings.contains("Options:") && headings.ends_with(last), "{headings}");
        }
        let listed = short.lines().skip_while(|&it| it != "Commands:").skip(1);
        for name in listed.map_while(|line| line.split_whitespace().next()) {
            commands.extend((name != "help").then(|| [&command[..], &[name.into()]].concat()));
        }
        checked += 1;
    }
    assert!(checked >= 15);
}

#[test]
fn tables_are_taken_from_both_sides_of_the_command() {
    let folder = Folder::new();
    folder.write("first/b.csv", format!("{TITLES}\n012250,Road temperature,K,1,0,12\n"));
    folder.write("second/b.csv", format!("{TITLES}\n012251,Rail temperature,K,1,0,12\n"));
    let arguments = ["--tables", "first", "dump", "--tables=second", "-"];
    assert!(folder.run_with_input(&arguments, &undecodable()).success().contains("274.8 K"));
}

#[test]
fn only_amend_may_change_an_entry() {
    let (folder, bytes) = (Folder::new(), message(&header(), "012101", &[&[273.15.into()]]));
    folder.write("own/b.csv", format!("{TITLES}\n012101,Temperature/air temperature,K,1,0,16\n"));
    let refused = folder.run_with_input(&["dump", "--tables", "own", "-"], &bytes);
    refused.assert_says(1, "b.csv:2");
    assert_eq!(refused.text(), "");
    assert!(
        folder.run_with_input(&["dump", "--amend", "own", "-"], &bytes).text().contains("2731.5 K")
    );
}

#[test]
fn a_message_s_table_versions_can_be_overridden() {
    const MASTER_VERSION: usize = 21;
    let mut radiation = message(&header().with_master_version(13), "014002", &[&[5000.into()]]);
    radiation[MASTER_VERSION] = 14;
    assert_eq!(piped(&["dump", "-"], &radiation).status, 1);
    assert!(
        piped(&["dump", "--master-version", "13", "-"], &radiation).success().contains(" 5000 J")
    );

    let mut local = message(&header().with_local_version(1), "001201", &[&[7.into()]]);
    local[MASTER_VERSION + 1] = 77;
    assert_eq!(piped(&["dump", "-"], &local).status, 1);
    assert!(
        piped(&["dump", "-fcsv", "--local-tables", "98:1", "-"], &local)
            .success()
            .contains("001201,7,")
    );
}
