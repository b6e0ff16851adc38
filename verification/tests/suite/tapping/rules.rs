use motorscore::FindingCode::{self, *};
use motorscore::Severity::{self, Rejection, Warning};

use super::*;
use crate::support::{ONE_TARGET, TWO_TARGETS, severity};

/// The finding's severity, which must be the same with and without targets, lifts and a density.
#[track_caller]
fn found(observation: Observation, taps: &[Tap], dpi: f64, code: FindingCode) -> Option<Severity> {
    let forms = [taps.to_vec(), without_targets(taps), without_lifts(taps)];
    let recordings = forms
        .iter()
        .flat_map(|taps| [untimed(taps), untimed(taps).with_screen_dpi(dpi).unwrap()]);
    let all = Vec::from_iter(recordings.map(|it| severity(&evaluate(observation, it), code)));
    assert!(all.iter().all(|one| *one == all[0]), "{all:?}");
    all[0]
}

// verifies: REQ-TAP-09
#[test]
fn an_impossible_rate_is_rejected_and_never_repaired() {
    for (observation, spots) in [(ONE_TARGET, &[CENTRE][..]), (TWO_TARGETS, &PAIR)] {
        for rate_hz in [16.0, 20.0, 25.0, 33.0, 50.0, 100.0] {
            for jitter in [0.0, 0.1, 0.3] {
                let taps = steady(rate_hz, 20.0, jitter, spots);
                let verdict = found(observation, &taps, 320.0, TappingTooFast);
                assert_eq!(verdict, Some(Rejection), "{rate_hz} Hz, jitter {jitter}");
                assert_eq!(untimed(&taps).taps().len(), taps.len());
            }
        }
    }
    let at = |rate_hz| steady(rate_hz, 20.0, 0.05, &[CENTRE]);
    assert_eq!(found(ONE_TARGET, &at(9.0), 320.0, TappingTooFast), None);
    assert_eq!(
        found(ONE_TARGET, &at(12.0), 320.0, TappingTooFast),
        Some(Rejection)
    );

    // A window's empty time must not dilute the rate.
    let burst = timed(&steady(25.0, 10.0, 0.1, &[CENTRE]));
    assert_eq!(
        severity(&evaluate(ONE_TARGET, burst), TappingTooFast),
        Some(Rejection)
    );
}

// verifies: REQ-TAP-10
#[test]
fn two_targets_on_one_spot_are_rejected() {
    let taps = steady(4.0, MINUTE_S, 0.05, &PAIR);
    let verdict = |taps: &[Tap]| found(TWO_TARGETS, taps, 320.0, WrongTappingPattern);
    // The named targets alternate, but the finger covers only a share of the way between them.
    let covering = |share: f64, around: f64, from_s: f64| {
        edited(&taps, |tap| {
            let target = tap.target.unwrap()[1];
            if tap.down >= from_s {
                tap.position[1] += around - target + share * (target - 585.0);
            }
        })
    };
    assert_eq!(verdict(&covering(0.0, 270.0, 0.0)), Some(Rejection));
    assert_eq!(verdict(&covering(0.0, 585.0, 0.0)), Some(Rejection));
    assert_eq!(verdict(&covering(0.05, 585.0, 0.0)), Some(Rejection));
    assert_eq!(verdict(&covering(0.0, 270.0, 35.0)), Some(Rejection));
    assert_eq!(
        verdict(&edited(&taps, |tap| tap.position = CENTRE)),
        Some(Rejection)
    );
    assert_eq!(verdict(&covering(0.6, 585.0, 0.0)), None);

    let wide = edited(&covering(0.0, 585.0, 0.0), |tap| {
        tap.position =
            [0, 1].map(|axis| 585.0 + 10.0 * (tap.position[axis] - [360.0, 585.0][axis]));
    });
    assert_eq!(verdict(&wide), Some(Rejection));
    assert_eq!(
        found(ONE_TARGET, &taps, 320.0, WrongTappingPattern),
        Some(Rejection)
    );
}

// verifies: REQ-TAP-10, REQ-TAP-11
#[test]
fn no_simulated_patient_is_taken_for_another_test() {
    for person in simulated() {
        for code in [WrongTappingPattern, OtherTappingTest, TappingTooFast] {
            let verdict = found(person.observation, &person.taps, 320.0, code);
            assert_eq!(verdict, None, "{}: {code}", person.name);
        }
    }
}

// verifies: REQ-TAP-11
#[test]
fn close_buttons_or_two_fingers_are_another_test() {
    for (rate_hz, spacing, dpi) in [(3.0, 150.0, 163.0), (9.0, 450.0, 326.0)] {
        let taps = steady(
            rate_hz,
            20.0,
            0.1,
            &[[90.0, 440.0], [90.0 + spacing, 440.0]],
        );
        assert_eq!(
            found(TWO_TARGETS, &taps, dpi, OtherTappingTest),
            Some(Warning)
        );
        assert!(evaluate(TWO_TARGETS, untimed(&taps)).accepted().is_some());
    }
}

// verifies: REQ-TAP-06, REQ-TAP-11
#[test]
#[ignore = "needs data"]
fn mpowers_test_is_another_and_cloudupdrs_tests_are_ours() {
    let mpower = file("mpower/mpower_finger_tapping.json");
    assert_eq!(
        found(TWO_TARGETS, mpower.taps(), 163.0, OtherTappingTest),
        Some(Warning)
    );
    assert!(evaluate(TWO_TARGETS, mpower).accepted().is_some());

    let loose = ["left", "right"].map(|side| {
        let touch = file(&format!(
            "cloudupdrs/loose/finger_tapping_two_target_{side}_hand.csv"
        ));
        (TWO_TARGETS, touch.taps().to_vec(), 240.0)
    });
    let rated = of_2458()
        .into_iter()
        .map(|it| (it.observation, it.taps, 320.0));
    for (observation, taps, dpi) in rated.chain(loose) {
        for code in [
            OtherTappingTest,
            WrongTappingPattern,
            TappingTooFast,
            TestEndUnknown,
        ] {
            assert_eq!(
                found(observation, &taps, dpi, code),
                None,
                "{observation}: {code}"
            );
        }
    }
}
