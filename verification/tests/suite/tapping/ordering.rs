//! Worse tapping never scores better.

use super::*;
use crate::support::{ONE_TARGET, known, measure};

/// The scored measures, each with the sign that makes more of it worse.
const SCORED: [(&str, f64); 4] = [
    ("frequency_hz", -1.0),
    ("log_interval_cv", 1.0),
    ("speed_decrement", 1.0),
    ("interrupted_share", 1.0),
];

/// The taps, each moved to the time that `warp` gives for its own.
fn warped(taps: &[Tap], warp: impl Fn(f64) -> f64) -> Vec<Tap> {
    edited(taps, |tap| {
        let down = warp(tap.down);
        (tap.down, tap.up) = (down, tap.up.map(|up| up - tap.down + down));
    })
}

/// Each way to tap worse, with its steps from none to severe.
fn worsenings(taps: &[Tap]) -> [(&'static str, Vec<TouchRecording>); 6] {
    let steps = |sizes: &[f64], worsen: &dyn Fn(f64) -> TouchRecording| {
        Vec::from_iter(sizes.iter().map(|&size| worsen(size)))
    };
    // The window grows too. Cut to a minute, these would lose the patient's own worst stretch.
    let whole = |warp: &dyn Fn(f64) -> f64| {
        let touch = untimed(&warped(taps, warp));
        touch.with_window(0.0, warp(MINUTE_S)).unwrap()
    };
    let slower = |factor: f64| whole(&|s| factor * s);
    let unbounded = |factor: f64| untimed(&warped(taps, |s| factor * s));
    let tiring = |growth: f64| whole(&|s| s + growth * s * s / MINUTE_S);
    let late = |wait_s: f64| whole(&|s| s + wait_s);
    let halting = |halt_s: f64| timed(&warped(taps, |s| s + halt_s * (s / 6.0).floor()));
    let stopping = |after_s: f64| timed(&until(taps, after_s));
    let factors = [1.0, 1.1, 1.25, 1.5, 2.0, 3.0];
    [
        ("slower", steps(&factors, &slower)),
        ("slower, with no window", steps(&factors, &unbounded)),
        ("tiring", steps(&[0.0, 0.5, 1.5, 4.0], &tiring)),
        ("starting late", steps(&[0.0, 10.0, 25.0, 45.0], &late)),
        ("halting", steps(&[0.0, 2.0, 5.0, 12.0], &halting)),
        (
            "stopping",
            steps(&[60.0, 50.0, 40.0, 30.0, 20.0, 12.0], &stopping),
        ),
    ]
}

fn never_score_better(people: Vec<Person>) {
    let mut faults = Vec::new();
    for person in people {
        for (how, steps) in worsenings(&person.taps) {
            let score = |step| scored(person.observation, step).0;
            let scores = Vec::from_iter(steps.into_iter().map(score));
            if !scores.is_sorted() {
                faults.push(format!("{}, {how}: {scores:?}", person.name));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

// verifies: REQ-TAP-12
#[test]
fn a_simulated_patient_who_taps_worse_never_scores_better() {
    never_score_better(simulated());
}

// verifies: REQ-TAP-12
#[test]
#[ignore = "needs data"]
fn a_real_patient_who_taps_worse_never_scores_better() {
    never_score_better(of_2458());
}

#[track_caller]
fn no_measure_improves(steps: impl IntoIterator<Item = TouchRecording>) {
    let measures = Vec::from_iter(steps.into_iter().map(|step| measure(ONE_TARGET, step)));
    for (name, sign) in SCORED {
        let values = Vec::from_iter(measures.iter().map(|it| sign * known(it, name)));
        assert!(values.is_sorted(), "{name}: {values:?}");
    }
}

// verifies: REQ-TAP-12
#[test]
fn the_same_rhythm_at_a_slower_pace_improves_no_measure() {
    let taps = without_lifts(&steady(5.0, 20.0, 0.1, &[CENTRE]));
    let taps = edited(&taps, |tap| tap.down = (1e3 * tap.down).round() / 1e3);
    let slowed = |factor: f64| untimed(&edited(&taps, |tap| tap.down *= factor));
    no_measure_improves([1.0, 2.0, 4.0, 16.0].map(slowed));
}

// verifies: REQ-TAP-12
#[test]
fn more_halts_improve_no_measure_even_when_they_are_most_of_the_intervals() {
    let halting = |halts_in_12: usize| {
        let mut down = 0.0;
        let tap = |index: usize| {
            let is_halt = index * halts_in_12 % 12 < halts_in_12;
            down += if is_halt { 1.0 } else { 0.2 };
            Tap::new(down, CENTRE)
        };
        untimed(&Vec::from_iter((0..=108).map(tap)))
    };
    no_measure_improves([0, 1, 3, 4, 6, 8].map(halting));
}

// verifies: REQ-TAP-12
#[test]
fn an_earlier_stop_improves_no_measure() {
    let taps = steady(5.0, MINUTE_S, 0.0, &[CENTRE]);
    no_measure_improves([60.0, 58.0, 50.0, 42.0, 30.0, 10.0, 2.0].map(|s| timed(&until(&taps, s))));
}
