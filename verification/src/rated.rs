//! Rated pronation-supination and leg agility tests (McKay, Harrigan and Brasic 2019), as a study.
//!
//! Each holds about ten repetitions on one uncalibrated channel. They are measured without the
//! checks, which are made for a phone's three axes.

use motorscore::formats::{ReadOptions, read_recording};
use motorscore::{Assessment, Engine, Observation, RatedRecording, Settings, Study, Take};
use serde::Deserialize;

use crate::data;

#[derive(Deserialize)]
struct Truth {
    observation: Observation,
    rating: u8,
}

/// Every test's measures, with its examiner's rating.
///
/// # Panics
///
/// Without the real data.
pub fn study() -> Study {
    let truths: std::collections::BTreeMap<String, Truth> =
        serde_json::from_slice(&data::read("limbs/rated/truth.json")).expect("the ratings parse");
    let engine = Engine::new(Settings::default()).expect("the engine starts");
    let mut study = Study::new();
    for (name, truth) in truths {
        let file = data::read(&format!("limbs/rated/{name}"));
        let take = read_recording(&file, &ReadOptions::default())
            .and_then(|recording| Take::new(truth.observation, recording))
            .expect("the file holds a motion recording");
        let report = engine.measure(&Assessment::from_iter([take]));
        let measures = report.observations()[0].measures();
        let (person, _) = name.split_once('_').expect("a name starts with its person");
        let rated = RatedRecording::new(person, truth.observation, truth.rating);
        let rated = rated.expect("the rating is on the scale");
        study.add(rated.with_measures(measures.expect("nothing is rejected")));
    }
    study
}
