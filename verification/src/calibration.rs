//! What the shipped calibration is fitted to.

use motorscore::{Calibration, Study};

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

/// The calibration that ships: the prior, fitted to the study.
///
/// # Panics
///
/// Without the real data.
pub fn shipped() -> Calibration {
    let prior = Calibration::prior().expect("the prior is sound");
    let fitted = study().fit(&prior, DESCRIPTION);
    fitted.expect("the study has enough patients")
}
