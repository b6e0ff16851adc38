//! The research documents: the three kinds of model file, a study, and the memory test.

#![no_main]

use motorscore::research::evidence::{self, Study, Test};
use motorscore::research::{severity, state};
use motorscore_fuzz::research::{
    EVIDENCE, SEVERITY, STATE, STUDY, TABLE, use_study, use_table, use_test,
};
use motorscore_fuzz::{json, ok};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    json::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(model) = ok(severity::Model::from_json(bytes)) {
        use_table(&TABLE, &model, &STATE);
    }
    if let Some(model) = ok(state::Model::from_json(bytes)) {
        use_table(&TABLE, &SEVERITY, &model);
    }
    if let Some(model) = ok(evidence::Model::from_json(bytes)) {
        use_study(&STUDY, &model);
    }
    if let Some(study) = ok(Study::read(bytes)).or_else(|| ok(serde_json::from_slice(bytes))) {
        use_study(&study, &EVIDENCE);
    }
    if let Some(test) = ok(Test::memory(bytes)).or_else(|| ok(serde_json::from_slice(bytes))) {
        use_test(test);
    }
});
