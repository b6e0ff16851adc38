//! The quick test on a real assessment, repeated with a simulated tremor.

use std::fs;

use motorscore::formats::{AssessmentReader, ReadOptions};
use motorscore::{
    Assessment, Engine, Observation, QuickTestProfile, Recording, Settings, Side, Take,
};
use motorscore_verification::check::{at_least, close};
use motorscore_verification::cohort::Draft;
use motorscore_verification::data;
use motorscore_verification::simulator::{Random, Samples, Tremor};

const TREMOR: Observation = Observation::RestTremorHand(Side::Left);

/// The real assessment on another day: with fresh sensor noise, and a left-hand rest tremor.
fn with_tremor(real: &Assessment, day: u32, amplitude_cm: f64) -> Assessment {
    const NOISE_M_S2: f64 = 0.02;
    let random = &mut Random::new(day.into());
    let mut assessment =
        Assessment::new().with_started_at(Draft::new(day, 9.0).started_at.parse().unwrap());
    for take in real.takes() {
        let Recording::Motion(motion) = take.recording() else {
            assessment.add(take.clone());
            continue;
        };
        let mut samples = Samples::from(motion);
        if take.observation() == TREMOR {
            samples = Tremor::new(5.0, amplitude_cm).add_to(&samples, random.seed());
        }
        for value in samples.acceleration_m_s2.iter_mut().flatten() {
            *value += NOISE_M_S2 * random.normal();
        }
        assessment.add(Take::new(take.observation(), samples.recording()).unwrap());
    }
    assessment
}

// verifies: REQ-QUICK-12
#[test]
#[ignore = "needs data"]
fn a_tremor_added_to_a_real_assessment_is_found_and_followed() {
    let mut reader = AssessmentReader::new(ReadOptions::default());
    for entry in fs::read_dir(data::path("cloudupdrs/2458"))
        .unwrap()
        .map(Result::unwrap)
    {
        reader.add_file(
            entry.file_name().to_str().unwrap(),
            &fs::read(entry.path()).unwrap(),
        );
    }
    let (real, engine) = (reader.finish().0, Engine::new(Settings::default()).unwrap());
    let full = |(day, amplitude_cm)| {
        engine
            .assess(&with_tremor(&real, day, amplitude_cm))
            .unwrap()
    };
    let reports: Vec<_> = (0..)
        .zip([0.1, 0.8, 0.3, 1.5, 0.05, 0.5])
        .map(full)
        .collect();
    let profile = QuickTestProfile::select(&reports).unwrap();
    assert_eq!(profile.observations()[0], TREMOR);
    at_least(
        "variance explained",
        profile.variance_explained().unwrap(),
        0.8,
    );

    for (day, amplitude_cm) in [(20, 0.07), (40, 0.4), (60, 1.2), (80, 3.0)] {
        let quick = engine
            .assess_quick(&with_tremor(&real, day, amplitude_cm), &profile)
            .unwrap();
        let truth = full((day, amplitude_cm)).total().unwrap().expected;
        close(
            "estimated total",
            quick.estimated_total().unwrap().expected,
            truth,
            1.0,
        );
    }
}
