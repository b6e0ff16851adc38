//! The research tables: features, tests, manifests, diaries, brightness and a wrist's stream.

#![no_main]

use std::sync::LazyLock;

use motorscore::formats::ReadOptions;
use motorscore::research::severity::{Brightness, Trial};
use motorscore::research::state::{Diary, Person, Wrist, WristFeatures};
use motorscore::research::{ManifestEntry, Table, evidence, severity, state};
use motorscore_fuzz::research::{EVIDENCE, SEVERITY, STATE, use_study, use_table};
use motorscore_fuzz::{is_plain, ok};

static MINUTES: LazyLock<WristFeatures> = LazyLock::new(|| {
    let mut wrist = Wrist::new(None);
    for sample in 0..2400 {
        wrist
            .push(f64::from(sample) / 20.0, [0.0, 0.0, 9.81])
            .unwrap();
    }
    wrist.finish().unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    ok(ManifestEntry::read_all(bytes, &["file", "tapping"]));
    if let Some(table) = ok(Table::read(bytes)) {
        use_table(&table, &SEVERITY, &STATE);
        if has_plain_text(&table) {
            assert_eq!(Table::read(table.to_csv().as_bytes()), Ok(table));
        }
    }
    if let Some(study) = ok(evidence::Study::read(bytes)) {
        use_study(&study, &EVIDENCE);
    }
    if let Some(diary) = ok(Diary::read(bytes)) {
        let mut person = Person::new("p");
        person.diary = Some(diary);
        ok(state::features(&person, &MINUTES, &MINUTES));
    }
    if let Some(brightness) = ok(Brightness::read(bytes)) {
        let mut trial = Trial::default();
        trial.opening = Some(brightness);
        assert_eq!(trial.features().unwrap().layout(), severity::LAYOUT);
    }

    let start = (bytes.len() % 2 == 1).then(|| "2024-03-05T09:00:00".parse().unwrap());
    if let Some(minutes) = ok(Wrist::read(
        &mut &*across_blocks(bytes),
        start,
        &ReadOptions::default(),
    )) {
        let table = state::features(&Person::new("p"), &minutes, &minutes).unwrap();
        assert_eq!(Table::read(table.to_csv().as_bytes()), Ok(table));
    }
});

fn has_plain_text(table: &Table) -> bool {
    let keys = table.rows().iter().flat_map(|row| row.keys.iter());
    let names = table.rows()[0].features.iter().map(|(name, _)| name);
    let texts = keys.map(|(_, text)| text).chain(names);
    texts.chain([table.layout()]).all(is_plain)
}

/// A wrist's stream is read in blocks of 1 MiB. If an input opens with a form feed, a comment after
/// its first line grows until the block ends at the next form feed.
fn across_blocks(bytes: &[u8]) -> Vec<u8> {
    let parts: Vec<_> = bytes.splitn(3, |&byte| byte == b'\x0c').collect();
    let [[], before, after] = parts[..] else {
        return bytes.to_vec();
    };
    let first = before.iter().position(|&byte| byte == b'\n');
    let (first, rest) = before.split_at(first.map_or(0, |end| end + 1));
    let comment = vec![b'#'; (1_usize << 20).saturating_sub(before.len() + 1)];
    [first, &comment, b"\n", rest, after].concat()
}
