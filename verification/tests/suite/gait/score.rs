use motorscore::{Calibration, Engine, Observation, RatedRecording, Settings, Study};
use motorscore_verification::simulator::{Stop, Walk};

use super::{WITH_GYROSCOPE, evaluate};

// verifies: REQ-GAIT-14
#[test]
fn gait_is_scored_only_under_a_calibration_fitted_to_ratings_of_it() {
    let frozen = Walk {
        stop: Some(Stop::Frozen(8.0)),
        ..Walk::SHUFFLING
    };
    let grades = [
        (0, Walk::HEALTHY),
        (1, Walk::UNEVEN),
        (2, Walk::SLOW),
        (3, frozen),
    ];
    let settings = Settings::default().with_walk_distance_m(5.0);
    let samples = |walk: Walk, seed| walk.varied(seed).record(&WITH_GYROSCOPE, seed).samples;

    let mut study = Study::new();
    for (seed, (rating, walk)) in (0..20).zip(grades.into_iter().cycle()) {
        let outcome = evaluate(&samples(walk, seed), settings.clone());
        let result = outcome.accepted().unwrap();
        assert_eq!(result.score(), None);
        let rated = RatedRecording::new(format!("p{seed}"), Observation::Gait, rating).unwrap();
        study.add(rated.with_measures(result.measures()));
    }
    let calibration = study
        .fit(&Calibration::prior().unwrap(), "Simulated walks")
        .unwrap();

    let engine = Engine::new(settings).unwrap().with_calibration(calibration);
    let scores = grades.map(|(_, walk)| {
        let outcome = engine
            .evaluate(Observation::Gait, &samples(walk, 99).recording().into())
            .unwrap();
        outcome.accepted().unwrap().score().unwrap()
    });
    assert!(
        scores.is_sorted_by(|a, b| a.expected() < b.expected()),
        "{scores:?}"
    );
    assert_eq!((scores[0].value(), scores[3].value()), (0, 3));
}
