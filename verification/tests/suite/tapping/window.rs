use motorscore::FindingCode::{self, *};
use motorscore::Severity::{Note, Rejection, Warning};
use motorscore::{Assessment, Error, Take};
use motorscore_verification::check;
use serde_json::{Value, json};

use super::*;
use crate::support::{ONE_TARGET, TWO_TARGETS, assessment, known, measure, severity};

fn codes(recording: TouchRecording) -> Vec<FindingCode> {
    let outcome = evaluate(ONE_TARGET, recording);
    outcome.findings().iter().map(|it| it.code()).collect()
}

fn later(taps: &[Tap], by_s: f64) -> Vec<Tap> {
    edited(taps, |tap| {
        (tap.down, tap.up) = (tap.down + by_s, tap.up.map(|up| up + by_s));
    })
}

// verifies: REQ-TAP-01
#[test]
fn a_window_is_the_same_on_any_clock_and_survives_storing() {
    let taps = [81_400, 81_650, 81_652].map(|ms| Tap::new(ms, CENTRE).lifted_at(ms + 80));
    let android = TouchRecording::from_android(&taps).unwrap();
    let android = android.with_android_window(81_000, 141_000).unwrap();
    let taps = [7.4, 7.65, 7.652].map(|s| Tap::new(s, CENTRE).lifted_at(s + 0.08));
    assert_eq!(android, untimed(&taps).with_window(7.0, 67.0).unwrap());
    assert_eq!((android.duration_s(), android.taps()[0].down), (60.0, 0.4));

    let original = assessment([Take::new(ONE_TARGET, android).unwrap()]);
    assert_eq!(
        Assessment::from_json(original.to_json()),
        Ok(original.clone())
    );

    let mut stored: Value = serde_json::from_str(&original.to_json()).unwrap();
    let touch = &mut stored["takes"][0]["recording"]["touch"];
    assert_eq!(touch["window"], json!({"start_s": 0.0, "end_s": 60.0}));
    touch["window"] = json!({"start_s": -5, "end_s": 15});
    let reopened = Assessment::from_json(stored.to_string()).unwrap();
    assert_eq!(reopened.takes()[0].recording().duration_s(), 20.0);

    stored["takes"][0]["recording"]["touch"]["window"]["end_s"] = json!(-6);
    let error = Assessment::from_json(stored.to_string()).unwrap_err();
    assert!(error.to_string().contains("not a valid window"), "{error}");
}

// verifies: REQ-TAP-02
#[test]
fn an_impossible_window_is_refused_with_its_cause() {
    let touch = untimed(&later(&steady(5.0, 10.0, 0.0, &[CENTRE]), 500.0));
    for (start_s, end_s, cause) in [
        (560.0, 500.0, "an end after it"),
        (500.0, 500.0, "an end after it"),
        (f64::NAN, 560.0, "an end after it"),
        (500.0, f64::INFINITY, "an end after it"),
        (500.0, 60_500.0, "over the limit of 3600 s"),
        (0.0, 60.0, "the taps' clock"),
    ] {
        let error = touch.clone().with_window(start_s, end_s).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert!(matches!(
        touch.with_android_window(i64::MIN, i64::MAX),
        Err(Error::LimitExceeded { .. })
    ));
}

// verifies: REQ-TAP-03
#[test]
fn taps_outside_the_window_are_kept_but_not_measured() {
    let touch = untimed(&steady(5.0, 62.0, 0.0, &[CENTRE]));
    for (end_s, count, expected) in [(60.9, 300, Note), (30.9, 150, Warning)] {
        let cut = touch.clone().with_window(0.9, end_s).unwrap();
        assert_eq!(cut.taps().len(), count);
        let outcome = evaluate(ONE_TARGET, cut.clone());
        assert_eq!(severity(&outcome, DataLeftOut), Some(expected));
        assert_eq!(
            cut.with_window(0.0, 62.0),
            touch.clone().with_window(0.0, 62.0)
        );
    }
}

// verifies: REQ-TAP-04, REQ-TAP-05
#[test]
fn ten_seconds_of_good_tapping_in_a_minute_score_3_or_4() {
    for (observation, rate_hz, spots) in [
        (ONE_TARGET, 5.5, &[CENTRE][..]),
        (ONE_TARGET, 8.0, &[CENTRE]),
        (TWO_TARGETS, 4.5, &PAIR),
    ] {
        let outcome = evaluate(observation, timed(&steady(rate_hz, 10.0, 0.05, spots)));
        let value = outcome.accepted().unwrap().score().unwrap().value();
        check::at_least("score", f64::from(value), 3.0);
        let [finding] = outcome.findings() else {
            panic!("{outcome:?}");
        };
        assert_eq!((finding.code(), finding.severity()), (Abandoned, Warning));
        check::close("the stop, s", finding.spans()[0].start_s, 10.0, 0.3);
    }
}

// verifies: REQ-TAP-04
#[test]
fn the_measures_count_the_whole_window() {
    let even = |duration_s| steady(5.0, duration_s, 0.0, &[CENTRE]);
    let halting = [even(20.0), later(&even(20.0), 40.0)].concat();
    // Each has the rate, decrement, hesitations and interrupted share.
    for (name, taps, expected) in [
        ("throughout", even(60.0), [5.0, 0.0, 0.0, 0.0]),
        (
            "a reaction time",
            later(&even(59.2), 0.8),
            [5.0, 0.0, 0.0, 0.0],
        ),
        (
            "a late start",
            later(&even(39.0), 21.0),
            [195.0 / 59.0, 0.0, 1.0, 19.8 / 58.8],
        ),
        ("a halt", halting, [200.0 / 60.0, 0.0, 1.0, 20.0 / 59.8]),
        (
            "a stop",
            even(45.0),
            [225.0 / 60.0, 1.0 - 0.2 / 15.2, 1.0, 15.0 / 60.0],
        ),
    ] {
        let measures = measure(ONE_TARGET, timed(&taps));
        let names = [
            "frequency_hz",
            "speed_decrement",
            "hesitation_count",
            "interrupted_share",
        ];
        for (measure, expected) in names.into_iter().zip(expected) {
            let observed = known(&measures, measure);
            check::close(&format!("{name}: {measure}"), observed, expected, 1e-3);
        }
    }
}

// verifies: REQ-TAP-04
#[test]
fn few_taps_in_a_long_window_never_look_healthy() {
    let taps = steady(6.0, 10.0, 0.0, &[CENTRE]);
    for count in 0..12 {
        let measures = measure(ONE_TARGET, timed(&taps[..count]));
        check::at_most("rate, Hz", known(&measures, "frequency_hz"), 0.2);
        check::at_least("time lost", known(&measures, "interrupted_share"), 0.9);
        let outcome = evaluate(ONE_TARGET, timed(&taps[..count]));
        match outcome.accepted() {
            Some(it) => assert!(count >= 8 && it.score().unwrap().value() >= 3),
            None => assert!(count < 8 && severity(&outcome, TooFewTaps) == Some(Rejection)),
        }
    }
}

// verifies: REQ-TAP-04, REQ-TAP-06
#[test]
fn the_length_is_the_windows_and_without_one_a_stop_cannot_be_seen() {
    let taps = |duration_s| untimed(&steady(5.0, duration_s, 0.0, &[CENTRE]));
    let within = |duration_s| taps(duration_s).with_window(0.0, duration_s).unwrap();
    assert_eq!(codes(taps(10.0)), [ShorterThanProtocol, TestEndUnknown]);
    assert_eq!(codes(within(10.0)), [ShorterThanProtocol]);
    assert_eq!(codes(within(5.0)), [TooShort]);
    assert_eq!(codes(taps(58.0)), []);
    assert_eq!(codes(taps(58.0).with_window(0.0, 60.0).unwrap()), []);
}
