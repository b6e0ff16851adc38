use std::f64::consts::TAU;

use motorscore::research::severity::{Brightness, Trial};
use motorscore::research::{Audio, Features};
use motorscore::{MotionRecording, Side, Tap, TouchRecording};
use motorscore_verification::check::{close, relative};

use super::assert_refused;

fn value(features: &Features, name: &str) -> f64 {
    features
        .get(name)
        .unwrap()
        .unwrap_or_else(|| panic!("{name} is unknown"))
}

/// 15 s of two fingers in turn. The left strikes every 500 ms and stays 50 ms; the right strikes
/// 200 ms after it and stays 200 ms.
fn alternating() -> TouchRecording {
    let pair = |n: i64| {
        let left = Tap::new(500 * n, [100.0, 400.0]).lifted_at(500 * n + 50);
        [
            left,
            Tap::new(500 * n + 200, [260.0, 410.0]).lifted_at(500 * n + 400),
        ]
    };
    TouchRecording::from_android(&Vec::from_iter((0..31).flat_map(pair))).unwrap()
}

/// Its sound, which starts 1.37 s earlier. The left finger peaks at 0.6, the right at 0.2.
fn clicks(duration_s: f64) -> Audio {
    let mut samples = vec![0.0; (duration_s * 8_000.0) as usize];
    for (index, tap) in alternating().taps().iter().enumerate() {
        let (start, peak) = (
            ((tap.down + 1.37) * 8_000.0) as usize,
            [0.6, 0.2][index % 2],
        );
        if let Some(click) = samples.get_mut(start..start + 2) {
            click.copy_from_slice(&[peak, -peak]);
        }
    }
    Audio::new(samples, 8_000).unwrap()
}

// verifies: REQ-RESEARCH-07
#[test]
fn tapping_gives_its_rate_and_rhythm() {
    let mut trial = Trial::default();
    (trial.tapping, trial.alternating) = (Some(alternating()), Some(alternating()));
    let features = trial.features().unwrap();

    // Of two values that come equally often, the spread is half their difference.
    let log_cv = |a: f64, b: f64| (b.log10() - a.log10()) / (b.log10() + a.log10());
    close(
        "rate, Hz",
        value(&features, "alternating_rate_hz"),
        4.0,
        1e-9,
    );
    relative(
        "CV of log dwell",
        value(&features, "alternating_log_dwell_cv"),
        log_cv(50.0, 200.0),
        0.02,
    );
    relative(
        "CV of log interval",
        value(&features, "tapping_log_interval_cv"),
        log_cv(200.0, 300.0),
        0.02,
    );
    close(
        "the same for each finger alone",
        value(&features, "alternating_log_interval_cv"),
        0.0,
        1e-6,
    );
}

// verifies: REQ-RESEARCH-07
#[test]
fn each_finger_gets_the_loudness_of_its_own_taps() {
    let mut trial = Trial::default();
    (trial.alternating, trial.alternating_audio) = (Some(alternating()), Some(clicks(19.0)));
    let features = trial.features().unwrap();
    close(
        "both fingers",
        value(&features, "alternating_loudness_mean"),
        0.4,
        1e-6,
    );
    relative(
        "their CV",
        value(&features, "alternating_loudness_cv"),
        0.5,
        0.02,
    );
    assert_eq!(features.get("alternating_index_loudness_mean"), Ok(None));

    for (hand, index, middle) in [(Side::Right, 0.6, 0.2), (Side::Left, 0.2, 0.6)] {
        trial.hand = Some(hand);
        let features = trial.features().unwrap();
        close(
            "index finger",
            value(&features, "alternating_index_loudness_mean"),
            index,
            1e-6,
        );
        close(
            "middle finger",
            value(&features, "alternating_middle_loudness_mean"),
            middle,
            1e-6,
        );
    }
}

fn times_s(rate_hz: u32) -> Vec<f64> {
    (0..=16 * rate_hz)
        .map(|n| f64::from(n) / f64::from(rate_hz))
        .collect()
}

// verifies: REQ-RESEARCH-07
#[test]
fn a_steady_rotation_gives_its_speed_and_off_axis_share() {
    let times_s = times_s(100);
    let rate = |time_s: &f64| [0.5, 5.0, -1.0].map(|size| size * (TAU * 2.3 * time_s).sin());
    let motion = MotionRecording::from_si(&times_s, &vec![[0.0, 0.0, 9.8]; times_s.len()]).unwrap();
    let mut trial = Trial::default();
    trial.rotation = Some(motion.clone());
    assert_refused(trial.features(), "without a gyroscope");

    trial.rotation = motion
        .with_gyroscope(&times_s, &Vec::from_iter(times_s.iter().map(rate)))
        .ok();
    let features = trial.features().unwrap();
    close(
        "frequency, Hz",
        value(&features, "rotation_frequency_hz"),
        2.3,
        0.01,
    );
    relative(
        "RMS, rad/s",
        value(&features, "rotation_rms_rad_s"),
        (26.25_f64 / 2.0).sqrt(),
        0.005,
    );
    close(
        "off axis, x",
        value(&features, "rotation_off_axis_x"),
        0.1,
        1e-6,
    );
    close(
        "off axis, z",
        value(&features, "rotation_off_axis_z"),
        0.2,
        1e-6,
    );
    // A Hann window leaves 92% of a tone's power within one bin of it.
    close(
        "peak's share",
        value(&features, "rotation_peak_power_share"),
        0.92,
        0.03,
    );
    close(
        "fatigue, Hz/s",
        value(&features, "rotation_frequency_slope_hz_s"),
        0.0,
        0.002,
    );
}

// verifies: REQ-RESEARCH-07
#[test]
fn a_tiring_hand_shows_in_the_frames_brightness() {
    // From 3 Hz, losing 0.05 Hz and 0.4 dB every second.
    let line = |t: &f64| {
        let swing = 10_f64.powf(-0.02 * t) * (TAU * (3.0 * t - 0.025 * t * t)).sin();
        format!("{t},{}\n", 4e7 + 1e7 * swing)
    };
    let csv = String::from_iter(
        ["time_s,brightness\n".into()]
            .into_iter()
            .chain(times_s(30).iter().map(line)),
    );
    let mut trial = Trial::default();
    trial.opening = Some(Brightness::read(csv.as_bytes()).unwrap());
    let features = trial.features().unwrap();
    close(
        "frequency, Hz",
        value(&features, "opening_frequency_hz"),
        2.7,
        0.3,
    );
    close(
        "fatigue, Hz/s",
        value(&features, "opening_frequency_slope_hz_s"),
        -0.05,
        0.005,
    );
    close(
        "fatigue, dB/s",
        value(&features, "opening_power_slope_db_s"),
        -0.4,
        0.1,
    );
}

// verifies: REQ-RESEARCH-08
#[test]
fn what_was_not_recorded_is_unknown() {
    let mut trial = Trial::default();
    trial.opening = Brightness::new(&times_s(30), &[80.0; 481]).ok();
    let features = trial.features().unwrap();
    assert_eq!(features.iter().count(), 25);
    assert!(features.iter().all(|(_, value)| value.is_none()));
}

// verifies: REQ-RESEARCH-06
#[test]
fn recordings_that_cant_belong_together_are_refused() {
    let mut trial = Trial::default();
    trial.tapping_audio = Some(clicks(5.0));
    assert_refused(trial.features(), "no taps");
    trial.tapping = Some(alternating());
    assert_refused(
        trial.features(),
        "the sound lasts 5.0 s, but its taps span 15.2 s",
    );
    assert_refused(Brightness::new(&[0.0, 33.0, 66.0], &[1.0; 3]), "in seconds");
    assert_refused(
        Brightness::read(b"frame,brightness\n1,80\n"),
        "line 2: there is no `time_s`",
    );
}
