use std::sync::LazyLock;

use motorscore::measure::{FreezeDetector, FreezeSituation};
use motorscore::{Settings, Span};
use motorscore_verification::check::{at_least, at_most, close};
use motorscore_verification::gait::freezing::{
    FOLDS, HeldOut, Labelled, Lookalike, Set, Splicer, cuts_around_freezes, real_recordings,
};
use motorscore_verification::gait::{cut, measure, table};
use motorscore_verification::simulator::{Phone, Random, Rotation, Samples, Stop, Vector, Walk};

use super::{WITH_GYROSCOPE, accepted, evaluate};

static RECORDINGS: LazyLock<Vec<Labelled>> = LazyLock::new(real_recordings);

const FROZEN: Walk = Walk {
    stop: Some(Stop::Frozen(6.0)),
    distance_m: 8.0,
    ..Walk::HEALTHY
};

fn held_out(set: Set) -> HeldOut<'static> {
    HeldOut::of(RECORDINGS.iter().filter(|it| it.set == set))
}

// verifies: REQ-GAIT-10, REQ-GAIT-16, REQ-GAIT-17
#[test]
#[ignore = "needs data"]
fn freezes_are_found_in_patients_who_were_left_out() {
    let lab = held_out(Set::Lab);
    at_least("F1", lab.tally(Set::Lab).f1(), 0.8);
    at_least(
        "F1 without five",
        lab.tally_without_most_frozen().f1(),
        0.65,
    );
    at_most(
        "walks with a false freeze",
        lab.false_alarms(Set::Lab).share(),
        0.1,
    );
    for band in [0.0..0.9, 0.9..1.0] {
        let (confidence, confirmed) = lab.confirmed(band.clone());
        close(
            &format!("confirmed, of {band:?}"),
            confirmed.share(),
            confidence,
            0.1,
        );
    }
}

// verifies: REQ-GAIT-11
#[test]
#[ignore = "needs data"]
fn healthy_people_who_were_left_out_walk_and_do_not_freeze() {
    let healthy = held_out(Set::Healthy);
    at_least("accepted", healthy.walks(Set::Healthy).share(), 1.0);
    at_most(
        "with a freeze",
        healthy.false_alarms(Set::Healthy).share(),
        0.02,
    );
}

// verifies: REQ-GAIT-24
#[test]
#[ignore = "needs data"]
fn stops_tremor_and_handling_are_seldom_freezes() {
    let splicer = Splicer::of(&RECORDINGS);
    for kind in Lookalike::ALL {
        let alarms = HeldOut::of(&splicer.lookalikes(kind, false)).false_alarms(Set::Spliced);
        at_most(&format!("{kind:?}"), alarms.share(), 0.1);
    }
}

// verifies: REQ-GAIT-20
#[test]
#[ignore = "needs data"]
fn cuts_around_freezes_are_walks() {
    let cuts = cuts_around_freezes(&RECORDINGS);
    let cuts = HeldOut::of(&cuts);
    for set in [Set::Lab, Set::Daphnet, Set::Course] {
        at_least(&format!("{set:?}"), cuts.walks(set).share(), 0.95);
    }
}

// verifies: REQ-GAIT-23
#[test]
#[ignore = "needs data"]
fn a_patients_freezes_are_the_same_on_a_phone_that_lies_another_way() {
    let walk = table("gait/freezing-lab/p01_01.csv");
    let turn = Rotation::random(&mut Random::new(1));
    let readings = walk.acceleration_m_s2.iter();
    let turned = Samples {
        acceleration_m_s2: readings.map(|&it| turn.apply(Vector(it)).0).collect(),
        ..walk.clone()
    };
    let freezes = |samples: &Samples| measure(&samples.recording(), Settings::default()).freezes;
    assert!(!freezes(&walk).is_empty());
    assert_eq!(freezes(&turned), freezes(&walk));
}

// verifies: REQ-GAIT-23
#[test]
fn a_freeze_does_not_depend_on_orientation_rate_or_gyroscope() {
    let freeze = |phone: Phone| {
        let samples = FROZEN.record(&phone, 2).samples;
        match measure(&samples.recording(), Settings::default()).freezes[..] {
            [freeze] => freeze,
            ref others => panic!("{phone:?}: {others:?}"),
        }
    };
    let expected = freeze(WITH_GYROSCOPE);
    for (seed, rate_hz) in (0..).zip([50.0, 64.0, 128.0, 200.0]) {
        let observed = freeze(Phone {
            rate_hz,
            orientation: Rotation::random(&mut Random::new(seed)),
            ..Phone::typical()
        });
        close(
            &format!("start at {rate_hz} Hz"),
            observed.start_s,
            expected.start_s,
            0.5,
        );
        close(
            &format!("end at {rate_hz} Hz"),
            observed.end_s,
            expected.end_s,
            0.5,
        );
    }
}

// verifies: REQ-GAIT-18
#[test]
fn a_higher_threshold_keeps_every_freeze_and_finds_more() {
    let recording = FROZEN.record(&WITH_GYROSCOPE, 3).samples.recording();
    let found = [1.0, 2.0, 3.6, 6.0, 10.0].map(|threshold_mm| {
        measure(
            &recording,
            Settings::default().with_freeze_threshold_mm(threshold_mm),
        )
        .freezes
    });
    for [fewer, more] in found.array_windows() {
        let is_kept = |it: &Span| {
            more.iter()
                .any(|other| other.start_s <= it.start_s && it.end_s <= other.end_s)
        };
        assert!(fewer.iter().all(is_kept), "{fewer:?} in {more:?}");
    }
    let [least_s, .., most_s] = found.map(|it| it.iter().map(Span::duration_s).sum::<f64>());
    assert!(least_s < most_s, "{least_s} s and {most_s} s");
}

// verifies: REQ-GAIT-17
#[test]
fn a_freeze_has_a_situation_only_where_the_recording_tells() {
    let situation = |phone: Phone| {
        let outcome = evaluate(&FROZEN.record(&phone, 4).samples, Settings::default());
        accepted(&outcome).freeze_details[0].situation
    };
    assert_eq!(situation(WITH_GYROSCOPE), Some(FreezeSituation::Straight));
    assert_eq!(situation(Phone::typical()), None);
}

// verifies: REQ-GAIT-20
#[test]
fn a_freeze_with_three_steps_on_each_side_is_a_walk() {
    let walk = Walk {
        stop: Some(Stop::Frozen(12.0)),
        ..Walk::SHUFFLING
    };
    let walked = walk.record(&Phone::typical(), 5);
    let stop_s = walked.stop_s.unwrap();
    let samples = cut(&walked.samples, stop_s.start - 1.4..stop_s.end + 1.4);
    let measures = measure(&samples.recording(), Settings::default());
    at_least("frozen share", measures.frozen_share.unwrap(), 0.7);
}

// verifies: REQ-GAIT-11
#[test]
fn a_gap_in_the_samples_is_no_freeze() {
    let mut samples = FROZEN.record(&Phone::typical(), 6).samples;
    let (start_s, end_s) = (samples.times_s[800], samples.times_s[999]);
    samples.times_s.drain(800..1000);
    samples.acceleration_m_s2.drain(800..1000);
    let settings = Settings::default().with_freeze_threshold_mm(10.0);
    let freezes = measure(&samples.recording(), settings).freezes;
    let is_outside = |freeze: &Span| freeze.end_s <= start_s || end_s <= freeze.start_s;
    assert!(
        !freezes.is_empty() && freezes.iter().all(is_outside),
        "{freezes:?}"
    );
}

// verifies: REQ-GAIT-19
#[test]
fn the_detector_that_is_judged_is_the_one_that_the_engine_runs() {
    let detector = FreezeDetector::shipped().unwrap();
    assert_eq!(detector.members().count(), FOLDS);
    let recording = FROZEN.record(&WITH_GYROSCOPE, 7).samples.recording();
    assert_eq!(
        detector.measure(&recording, &Settings::default()).unwrap(),
        measure(&recording, Settings::default())
    );
}
