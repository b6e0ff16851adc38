//! The research documents: the three kinds of model file, a study, and the memory test.

#![no_main]

use libfuzzer_sys::Corpus;
use motorscore::research::evidence::{self, Study, Test};
use motorscore::research::{severity, state};
use motorscore_fuzz::research::{
    EVIDENCE, SEVERITY, STATE, STUDY, TABLE, use_study, use_table, use_test,
};
use motorscore_fuzz::{json, ok};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    json::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    let study = ok(Study::read(bytes)).or_else(|| ok(serde_json::from_slice(bytes)));
    let test = ok(Test::memory(bytes)).or_else(|| ok(serde_json::from_slice(bytes)));
    json::kept([
        ok(severity::Model::from_json(bytes)).map(|model| use_table(&TABLE, &model, &STATE)),
        ok(state::Model::from_json(bytes)).map(|model| use_table(&TABLE, &SEVERITY, &model)),
        ok(evidence::Model::from_json(bytes)).map(|model| use_study(&STUDY, &model)),
        study.map(|study| use_study(&study, &EVIDENCE)),
        test.map(use_test),
    ])
});
