//! A stored assessment, with its recordings and questionnaire.

#![no_main]

use libfuzzer_sys::Corpus;
use motorscore::Assessment;
use motorscore_fuzz::engine::use_assessment;
use motorscore_fuzz::{json, ok};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    json::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    let assessment = ok(Assessment::from_json(bytes));
    json::kept([assessment.map(|assessment| use_assessment(&assessment))])
});
