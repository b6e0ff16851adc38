//! What the shipped calibration is fitted to.

use motorscore::{Calibration, Study, Task};
use serde_json::Value;

use crate::{cussp, rated};

const DESCRIPTION: &str = "The prior, fitted to two small public sets. Tremor and tapping: the extract of the \
CUSSP study (Jha et al. 2020; PDkit test data, Birkbeck College, MIT licence), 9 patients, whose tremor \
amplitudes are estimated from PDkit's features. Pronation-supination and leg agility: McKay, Harrigan and \
Brasic 2019 (CC BY 4.0), 19 people, on one channel. Too little for clinical use.";

/// The ratings of both sets.
///
/// # Panics
///
/// Without the real data.
pub fn study() -> Study {
    let mut study = cussp::study();
    for recording in rated::study().recordings() {
        study.add(recording.clone());
    }
    study
}

/// The library's prior, with the line of one-target tapping held firm.
///
/// That line rests on 336 tests of healthy adults. The extract's 32 ratings are of finger against
/// thumb, not of the screen, and left alone they would give half of those adults a score above 0.
///
/// # Panics
///
/// If the library's prior is damaged.
pub fn prior() -> Calibration {
    const FIRM_SD: f64 = 0.1;
    let usual = Calibration::prior().expect("the prior is sound");
    let mut file: Value = serde_json::from_slice(usual.as_bytes()).expect("it is JSON");
    for model in file["models"].as_array_mut().expect("it has models") {
        if model["task"] == Task::OneTargetTapping.id() {
            assert_eq!(model["terms"][0]["measure"], "frequency_hz");
            model["terms"][0]["prior_sd"] = FIRM_SD.into();
        }
    }
    Calibration::from_json(file.to_string()).expect("a firmer prior is sound too")
}

/// The calibration that ships: the prior, fitted to the study.
///
/// # Panics
///
/// Without the real data.
pub fn shipped() -> Calibration {
    let fitted = study().fit(&prior(), DESCRIPTION);
    fitted.expect("the study has enough patients")
}
