use motorscore::measure::Measures;
use motorscore::{Engine, Settings, Take, Tap, TouchRecording};
use motorscore_verification::check;

use crate::support::{ONE_TARGET, TWO_TARGETS, assessment, known, measure};

const TARGETS: [[f64; 2]; 2] = [[100.0, 200.0], [400.0, 600.0]];

/// Taps after these intervals, 80 ms long, that alternate and land 10 pixels off.
fn taps(intervals_ms: impl IntoIterator<Item = i64>) -> Vec<Tap<i64>> {
    let mut down = 5000;
    let tap = |(index, interval_ms): (usize, i64)| {
        down += interval_ms;
        let [x, y] = TARGETS[index % 2];
        Tap::new(down, [x + 6.0, y - 8.0])
            .lifted_at(down + 80)
            .aimed_at([x, y])
    };
    [0].into_iter()
        .chain(intervals_ms)
        .enumerate()
        .map(tap)
        .collect()
}

fn measured(taps: &[Tap<i64>]) -> Measures {
    measure(TWO_TARGETS, TouchRecording::from_android(taps).unwrap())
}

// verifies: REQ-MEAS-09
#[test]
fn even_taps_have_their_times_and_distances() {
    let recording = TouchRecording::from_android(&taps([250; 39])).unwrap();
    let measures = measure(TWO_TARGETS, recording.with_screen_dpi(254.0).unwrap());
    let expected = [
        ("tap_count", 40.0),
        ("frequency_hz", 40.0 / 9.83),
        ("mean_dwell_time_ms", 80.0),
        ("mean_move_time_ms", 170.0),
        ("mean_distance_cm", 5.0),
        ("mean_target_distance_cm", 0.1),
        ("alternation_error_count", 0.0),
        ("speed_decrement", 0.0),
        ("hesitation_count", 0.0),
        ("log_interval_cv", 0.0),
        ("log_dwell_cv", 0.0),
    ];
    for (name, value) in expected {
        check::close(name, known(&measures, name), value, 1e-5);
    }
}

// verifies: REQ-MEAS-09
#[test]
fn slowing_and_hesitating_are_measured() {
    let slowing = measured(&taps([200, 300, 500].into_iter().flat_map(|ms| [ms; 10])));
    check::close(
        "decrement",
        known(&slowing, "speed_decrement"),
        1.0 - 200.0 / 500.0,
        1e-4,
    );

    let hesitant = measured(&taps([200, 200, 1000, 200, 400, 200, 600, 200, 200]));
    assert_eq!(known(&hesitant, "hesitation_count"), 2.0);
    check::close(
        "share",
        known(&hesitant, "interrupted_share"),
        1200.0 / 3200.0,
        1e-6,
    );
}

// verifies: REQ-MEAS-09
#[test]
fn the_variation_is_that_of_the_logarithms() {
    let mut taps = taps([100, 1000, 10_000]);
    for (tap, dwell_ms) in taps.iter_mut().zip([10, 100, 1000, 0]) {
        tap.up = Some(tap.down + dwell_ms);
    }
    let measures = measured(&taps);
    check::close(
        "intervals: 2, 3 and a halt of 4, around 2.5 and over a healthy 200 ms",
        known(&measures, "log_interval_cv"),
        f64::sqrt((0.25 + 0.25 + 2.25) / 2.0) / f64::log10(200.0),
        1e-6,
    );
    check::close(
        "dwells: 1, 2 and 3",
        known(&measures, "log_dwell_cv"),
        1.0 / 2.0,
        1e-6,
    );
}

// verifies: REQ-MEAS-09
#[test]
fn alternation_errors_are_counted_with_or_without_targets() {
    let mut taps = taps([250; 29]);
    taps.remove(20);
    taps.remove(7);
    assert_eq!(known(&measured(&taps), "alternation_error_count"), 2.0);
    taps.iter_mut().for_each(|tap| tap.target = None);
    assert_eq!(known(&measured(&taps), "alternation_error_count"), 2.0);
    let one_target = measure(ONE_TARGET, TouchRecording::from_android(&taps).unwrap());
    assert_eq!(one_target.get("alternation_error_count"), None);
}

// verifies: REQ-MEAS-09
#[test]
fn a_finger_that_lands_before_the_last_lifts_makes_no_move() {
    let measures = measured(&taps([300, 50, 0, 100]));
    check::close(
        "move time",
        known(&measures, "mean_move_time_ms"),
        (220.0 + 20.0) / 2.0,
        1e-6,
    );
    assert_eq!(known(&measures, "hesitation_count"), 1.0);
}

// verifies: REQ-MEAS-12
#[test]
fn what_the_screen_did_not_record_is_unknown() {
    let bare: Vec<_> = taps([250; 20])
        .iter()
        .map(|tap| Tap::new(tap.down, tap.position))
        .collect();
    for name in [
        "mean_dwell_time_ms",
        "mean_move_time_ms",
        "mean_distance_cm",
        "mean_target_distance_cm",
        "log_dwell_cv",
    ] {
        assert_eq!(measured(&bare).get(name), None, "{name}");
    }
    for name in [
        "frequency_hz",
        "hesitation_count",
        "alternation_error_count",
    ] {
        assert_eq!(measured(&taps([])).get(name), None, "{name}");
    }
    assert_eq!(measured(&taps([250; 5])).get("speed_decrement"), None);
    assert_eq!(measured(&taps([250; 6])).get("speed_decrement"), Some(0.0));
}

// verifies: REQ-MEAS-09
#[test]
fn the_settings_density_serves_only_a_recording_without_its_own() {
    let engine = Engine::new(Settings::default().with_screen_dpi(127.0)).unwrap();
    let bare = TouchRecording::from_android(&taps([250; 9])).unwrap();
    for (recording, distance_cm) in [
        (bare.clone(), 10.0),
        (bare.with_screen_dpi(508.0).unwrap(), 2.5),
    ] {
        let report = engine.measure(&assessment([Take::new(TWO_TARGETS, recording).unwrap()]));
        check::close(
            "distance",
            known(
                report.observations()[0].measures().unwrap(),
                "mean_distance_cm",
            ),
            distance_cm,
            1e-6,
        );
    }
}
