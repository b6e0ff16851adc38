use motorscore::research::{Key, ManifestEntry, NOTICE, Table};

use super::assert_refused;

const TABLE: &str = "person,score,speed,size\nZoë,4,-1.5,\n=1+1,,2,30\n";

// verifies: REQ-RESEARCH-02, REQ-RESEARCH-08
#[test]
fn a_table_keeps_its_unknowns_and_its_text_through_a_file() {
    let table = Table::read(TABLE.as_bytes()).unwrap();
    assert_eq!(table.layout(), "custom");
    assert_eq!(
        Vec::from_iter(table.rows()[0].features.iter()),
        [("speed", Some(-1.5)), ("size", None)]
    );

    let csv = table.to_csv();
    assert!(
        csv.lines().skip(1).all(|line| line.ends_with(NOTICE)),
        "{csv}"
    );
    assert!(csv.contains("\n'=1+1,"), "{csv}");
    assert_eq!(Table::read(csv.as_bytes()), Ok(table));
}

// verifies: REQ-RESEARCH-06
#[test]
fn a_table_is_read_as_a_spreadsheet_saves_it() {
    let saved =
        "Study 7;;;\r\n\r\nPerson;Score;speed;size\r\nZoë; 4;-1,5;NA\r\n;;;\r\n=1+1;;2;30\r\n";
    let utf16 = "\u{feff}"
        .encode_utf16()
        .chain(saved.encode_utf16())
        .flat_map(u16::to_le_bytes);
    assert_eq!(
        Table::read(&Vec::from_iter(utf16)),
        Table::read(TABLE.as_bytes())
    );
}

// verifies: REQ-RESEARCH-06
#[test]
fn a_faulty_table_is_refused_with_its_cause() {
    let read = |text: &str| Table::read(text.as_bytes());
    assert_refused(read("id,speed\n1,2\n"), "`person`");
    assert_refused(read("person,speed\n"), "no rows");
    assert_refused(read("person,score\nA,2\n"), "no column of features");
    assert_refused(read("person,speed,speed\nA,2,3\n"), "`speed` twice");
    assert_refused(
        read("person,speed\nA,2\nB,fast\n"),
        "line 3: speed is \"fast\"",
    );
    assert_refused(read("person,speed\nA,2,5\n"), "line 2");
    assert_refused(read("person,speed,size\nA,2,5\nB,2"), "cut off");
    assert_refused(
        read("person,layout,speed\nA,state-1,2\nB,state-2,3\n"),
        "mix the feature layouts",
    );
}

// verifies: REQ-RESEARCH-06
#[test]
fn a_manifest_with_a_misspelt_column_is_refused() {
    let read = |text: &str| ManifestEntry::read_all(text.as_bytes(), &["file"]);
    let entries = read("person,File\nA,a.wav\n").unwrap();
    assert_eq!(
        (entries[0].keys.get(Key::Person), &*entries[0].files["file"]),
        (Some("A"), "a.wav")
    );
    assert_refused(read("person,file,lable\nA,a.wav,1\n"), "`lable` is none of");
    assert_refused(read("person,file\nA,\n"), "line 2: no file");
}
