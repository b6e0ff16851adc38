use motorscore::formats::{ReadOptions, read_recording};
use motorscore::{FindingCode, MotionRecording, Recording, Settings};
use motorscore_verification::check::{at_most, close};
use motorscore_verification::data;
use motorscore_verification::gait::{self, Accuracy, People, motorscore, real_speed_errors, table};
use motorscore_verification::simulator::Samples;

use super::{accepted, assert_no_walking, evaluate, message};

// verifies: REQ-GAIT-01, REQ-GAIT-02, REQ-GAIT-04, REQ-GAIT-07
#[test]
#[ignore = "needs data"]
fn held_out_walks_agree_with_their_references() {
    let errors = Accuracy::of(motorscore, People::HeldOut).unwrap();
    at_most(
        "step count, lower back",
        gait::mean(&errors.belt_steps),
        0.05,
    );
    at_most("step count, pocket", gait::mean(&errors.pocket_steps), 0.05);
    at_most(
        "stride frequency",
        gait::mean(&errors.stride_frequency),
        0.014,
    );
    at_most("speed from height", gait::mean(&errors.speed), 0.09);
    at_most("turn time, s", gait::mean(&errors.turn_time_s), 0.5);
}

// verifies: REQ-GAIT-22
#[test]
#[ignore = "needs data"]
fn standing_up_turning_round_and_sitting_down_leave_the_speed_unbiased() {
    let errors = real_speed_errors(People::HeldOut);
    close("mean error of the speed", gait::mean(&errors), 0.0, 0.05);
}

// verifies: REQ-GAIT-11, REQ-GAIT-12
#[test]
#[ignore = "needs data"]
fn people_who_stand_or_sit_neither_walk_nor_freeze() {
    for person in 1..=16 {
        for activity in ["std", "sit"] {
            let name = format!("everyday/pocket/{activity}_s{person:02}.csv");
            assert_no_walking(&name, &table(&name).recording());
        }
    }
}

// verifies: REQ-GAIT-13
#[test]
#[ignore = "needs data"]
fn a_pocket_is_told_from_the_lower_back() {
    let in_pocket = |name: &str| {
        let outcome = evaluate(&table(name), Settings::default());
        let is_flagged = message(&outcome, FindingCode::PhoneSwungWithLeg).is_some();
        assert_eq!(
            accepted(&outcome).step_symmetry.is_none(),
            is_flagged,
            "{name}"
        );
        is_flagged
    };
    for person in 1..=16 {
        assert!(
            in_pocket(&format!("everyday/pocket/wlk_s{person:02}.csv")),
            "{person}"
        );
    }
    for name in ["ha001_trial1", "ms001_trial1", "ms001_trial2"] {
        assert!(!in_pocket(&format!("gait/lab/{name}.csv")), "{name}");
    }
}

// verifies: REQ-GAIT-08
#[test]
#[ignore = "needs data"]
fn the_cloudupdrs_walk_is_a_plausible_one() {
    let samples = Samples::from(&read("cloudupdrs/loose/cloudupdrs_gait.csv"));
    let outcome = evaluate(&samples, Settings::default().with_height_m(1.7));
    let measures = accepted(&outcome);
    // Its spectrum peaks at two steps a second, and the walk lasts from 1.5 s to 19.8 s.
    close(
        "stride frequency",
        measures.stride_frequency_hz.unwrap(),
        1.0,
        0.05,
    );
    close("steps", f64::from(measures.step_count.unwrap()), 37.0, 2.0);
    close("speed, m/s", measures.speed_m_s.unwrap(), 1.3, 0.3);
    assert_eq!((measures.turn_time_s, measures.freezes.len()), (None, 0));
    assert!(message(&outcome, FindingCode::TurnNotTimed).is_some());
}

// verifies: REQ-GAIT-12
#[test]
#[ignore = "needs data"]
fn a_phone_on_a_table_or_in_a_reaching_hand_is_not_walking() {
    for name in [
        "mpower/mpower_gait.json",
        "cloudupdrs/loose/kinetic_tremor_left_hand.csv",
    ] {
        assert_no_walking(name, &read(name));
    }
}

fn read(name: &str) -> MotionRecording {
    match read_recording(&data::read(name), &ReadOptions::default()).unwrap() {
        Recording::Motion(motion) => motion,
        _ => panic!("{name} is not motion"),
    }
}
