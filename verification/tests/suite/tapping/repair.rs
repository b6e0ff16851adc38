use motorscore::FindingCode::TapsRepaired;
use motorscore::{Assessment, Take};
use motorscore_verification::check;
use serde_json::Value;

use super::*;
use crate::support::{ONE_TARGET, TWO_TARGETS, assessment, known, measure, severity};

/// The taps, and after every `every`-th the touches that `extra` makes of it.
fn with_extra(taps: &[Tap], every: usize, extra: impl Fn(&Tap) -> Vec<Tap>) -> Vec<Tap> {
    let extras = taps.iter().step_by(every).flat_map(extra);
    taps.iter().copied().chain(extras).collect()
}

/// Another touch a few pixels from `tap`.
fn beside(tap: &Tap, down: f64, dwell_s: f64) -> Tap {
    let mut touch = *tap;
    touch.position = tap.position.map(|at| at + 4.0);
    (touch.down, touch.up) = (down, tap.up.map(|_| down + dwell_s));
    touch
}

fn bounces(tap: &Tap, count: u32) -> Vec<Tap> {
    let bounce = |nth| beside(tap, tap.up.unwrap() + 0.012 + 0.02 * f64::from(nth), 0.008);
    (0..count).map(bounce).collect()
}

fn accidents_change_nothing(people: Vec<Person>) {
    for Person {
        name,
        observation,
        taps,
    } in people
    {
        // No touch may land after the window.
        let taps = until(&taps, MINUTE_S - 2.0);
        let bare = without_lifts(&taps);
        let late = |tap: &Tap| vec![beside(tap, tap.down + 0.004, tap.up.unwrap() - tap.down)];
        let soon = |tap: &Tap| {
            [0.015, 0.03]
                .map(|s| beside(tap, tap.down + s, 0.0))
                .to_vec()
        };
        for (accident, clean, touches) in [
            ("twice", &taps, with_extra(&taps, 1, |tap| vec![*tap])),
            ("twice, 4 ms apart", &taps, with_extra(&taps, 3, late)),
            (
                "one bounce",
                &taps,
                with_extra(&taps, 1, |tap| bounces(tap, 1)),
            ),
            (
                "a rare bounce",
                &taps,
                with_extra(&taps, 40, |tap| bounces(tap, 1)),
            ),
            ("no lifts", &bare, with_extra(&bare, 1, soon)),
        ] {
            let outcome = evaluate(observation, timed(&touches));
            assert!(
                severity(&outcome, TapsRepaired).is_some(),
                "{name}, {accident}"
            );
            assert_eq!(
                scored(observation, timed(&touches)),
                scored(observation, timed(clean)),
                "{name}, {accident}"
            );
        }
    }
}

// verifies: REQ-TAP-07
#[test]
fn a_repaired_accident_changes_no_simulated_result() {
    accidents_change_nothing(simulated());
}

// verifies: REQ-TAP-07
#[test]
#[ignore = "needs data"]
fn a_repaired_accident_changes_no_real_result() {
    accidents_change_nothing(of_2458());
}

// verifies: REQ-TAP-07
#[test]
fn several_bounces_and_a_tremulous_second_strike_are_joined() {
    let one = steady(5.0, 59.0, 0.05, &[CENTRE]);
    let slow = steady(2.5, 59.0, 0.05, &[CENTRE]);
    let slow = edited(&slow, |tap| tap.up = Some(tap.down + 0.06));
    let two = steady(1.5, 59.0, 0.05, &PAIR);
    let two = edited(&two, |tap| tap.up = Some(tap.down + 0.1));
    let bare = without_lifts(&one);
    let again = |after_s: f64| move |tap: &Tap| vec![beside(tap, tap.down + after_s, 0.06)];
    for (clean, touches) in [
        (&one, with_extra(&one, 1, |tap| bounces(tap, 3))),
        (&one, with_extra(&one, 1, |tap| bounces(tap, 2).repeat(2))),
        (&bare, with_extra(&bare, 1, again(0.06))),
        (&slow, with_extra(&slow, 1, again(0.12))),
        (&slow, with_extra(&slow, 4, again(0.12))),
        (&two, with_extra(&two, 1, again(0.22))),
    ] {
        assert_eq!(timed(&touches).taps(), timed(clean).taps());
    }
}

// verifies: REQ-TAP-07
#[test]
fn every_constructor_repairs_and_every_touch_is_stored() {
    let touches = [0, 2, 300, 600].map(|ms| Tap::new(ms, [30.0, 80.0]));
    let in_seconds = |scale: f64| {
        touches.map(|tap| Tap::new(tap.down as f64 / 1e3, tap.position.map(|at| at * scale)))
    };
    for touch in [
        TouchRecording::from_android(&touches),
        TouchRecording::from_ios(&in_seconds(1.0)),
        TouchRecording::from_si(&in_seconds(1e-3)),
    ] {
        let json = assessment([Take::new(ONE_TARGET, touch.unwrap()).unwrap()]).to_json();
        let stored: Value = serde_json::from_str(&json).unwrap();
        let touch = &stored["takes"][0]["recording"]["touch"];
        assert_eq!(touch["taps"].as_array().unwrap().len(), 4);
        assert!(touch.get("findings").is_none() && touch.get("window").is_none());

        let reopened = Assessment::from_json(&json).unwrap();
        let recording = reopened.takes()[0].recording();
        assert_eq!(
            known(&measure(ONE_TARGET, recording.clone()), "tap_count"),
            3.0
        );
        assert_eq!(
            Vec::from_iter(recording.findings().iter().map(|it| it.code())),
            [TapsRepaired]
        );
        assert_eq!(reopened.to_json(), json);
    }
}

// verifies: REQ-TAP-08
#[test]
fn real_quick_taps_are_not_joined() {
    let two_fingers = steady(12.0, 20.0, 0.15, &[[90.0, 440.0], [240.0, 420.0]]);
    let overlapping = edited(&two_fingers, |tap| tap.up = Some(tap.down + 0.09));
    let light = steady(8.0, MINUTE_S, 0.1, &[CENTRE]);
    let mut tests = vec![
        edited(&light, |tap| tap.up = Some(tap.down + 0.025)),
        light,
        steady(7.0, MINUTE_S, 0.15, &[CENTRE]),
        overlapping,
    ];
    tests.extend(simulated().into_iter().map(|person| person.taps));
    for (index, taps) in tests.iter().enumerate() {
        for taps in [taps, &without_lifts(taps)] {
            assert_eq!(untimed(taps).taps().len(), taps.len(), "test {index}");
        }
    }
}

// verifies: REQ-TAP-07, REQ-TAP-08
#[test]
#[ignore = "needs data"]
fn real_files_are_repaired_only_where_they_were_damaged() {
    assert_eq!(file("troubles/bouncing-taps.csv").taps().len(), 112);
    let measures = measure(TWO_TARGETS, file("troubles/duplicate-taps.json"));
    assert_eq!(known(&measures, "tap_count"), 166.0);
    check::close("rate, Hz", known(&measures, "frequency_hz"), 8.33, 0.005);

    for folder in ["cloudupdrs/2458", "cloudupdrs/3037"] {
        for take in real(folder).takes() {
            let findings = take.recording().findings();
            assert!(
                findings.iter().all(|it| it.code() != TapsRepaired),
                "{findings:?}"
            );
        }
    }
    assert_eq!(file("mpower/mpower_finger_tapping.json").taps().len(), 166);
}
