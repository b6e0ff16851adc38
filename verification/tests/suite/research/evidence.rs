use std::f64::consts::TAU;

use motorscore::research::evidence::{Stage, Study, Test};
use motorscore::research::{Audio, Key, Keys};
use motorscore::{MotionRecording, Tap, TouchRecording};
use motorscore_verification::check::{at_least, close, relative};
use serde_json::{Value, json};

use super::assert_refused;
use super::voice::vowel;

fn value(test: &Test, name: &str) -> f64 {
    test.feature(name)
        .unwrap_or_else(|| panic!("{name} is unknown"))
}

fn segments(test: &Test) -> Vec<Value> {
    json!(test)["segments"].as_array().unwrap().clone()
}

/// Two steps to a stride of 1.1 s, with a sway to each side, and a 5 Hz tremor.
fn walk(duration_s: u32) -> MotionRecording {
    let times_s: Vec<f64> = (0..=100 * duration_s)
        .map(|n| f64::from(n) / 100.0)
        .collect();
    let wave = |size: f64, period_s: f64, time_s: f64| size * (TAU * time_s / period_s).sin();
    let sample = |&t: &f64| {
        [
            wave(1.0, 1.1, t),
            wave(1.0, 0.2, t),
            9.8 + wave(3.0, 0.55, t),
        ]
    };
    MotionRecording::from_si(&times_s, &Vec::from_iter(times_s.iter().map(sample))).unwrap()
}

// verifies: REQ-RESEARCH-12
#[test]
fn a_walk_gives_its_stride_and_its_tremor() {
    let test = Test::walking(Stage::Back, &walk(21)).unwrap();
    assert_eq!(json!(test)["test"], "walk_back");
    relative("RMS, m/s²", value(&test, "rms_m_s2"), 5.5_f64.sqrt(), 0.01);
    close(
        "step frequency, Hz",
        value(&test, "peak_hz"),
        1.0 / 0.55,
        0.02,
    );
    close("stride time, s", value(&test, "stride_time_s"), 1.1, 0.06);
    at_least("regularity", value(&test, "stride_regularity"), 0.8);
    relative(
        "tremor's share",
        value(&test, "tremor_share"),
        1.0 / 11.0,
        0.03,
    );
    assert_eq!(test.feature("rotation_rms_rad_s"), None);
    assert_eq!(segments(&test).len(), 10);
    assert_eq!(segments(&test)[9]["end_s"], 20.0);
    assert_refused(Test::walking(Stage::Out, &walk(1)), "too short");
}

// verifies: REQ-RESEARCH-12
#[test]
fn tapping_gives_the_same_features_on_any_screen() {
    let taps = |scale: f64, count: i64| {
        // Each side's taps land in turn on two spots that are a tenth of the sides' distance apart.
        let position = |n: i64| {
            [
                200.0 * (n % 2) as f64 * scale,
                20.0 * (n / 2 % 2) as f64 * scale,
            ]
        };
        let taps: Vec<_> = (0..count).map(|n| Tap::new(200 * n, position(n))).collect();
        Test::tapping(&TouchRecording::from_android(&taps).unwrap())
    };
    let test = taps(1.0, 100).unwrap();
    close("rate, Hz", value(&test, "rate_hz"), 5.0, 1e-9);
    close(
        "taps on the same side twice",
        value(&test, "repeat_share"),
        0.0,
        0.0,
    );
    close("drift", value(&test, "drift_mean"), 0.098, 1e-9);
    assert_eq!(test.feature("dwell_p50_s"), None);
    assert_eq!(taps(3.0, 100), Ok(test));
    assert_refused(taps(1.0, 3), "found 3 taps");
}

// verifies: REQ-RESEARCH-12
#[test]
fn a_voices_spectrum_depends_on_neither_rate_nor_gain() {
    let test = |rate_hz: u32, gain: f64| {
        let samples = vowel(rate_hz, 120.0, 0.008, 0.04).samples;
        Test::voice(&Audio::new(samples.iter().map(|x| gain * x).collect(), rate_hz).unwrap())
            .unwrap()
    };
    let (loud, quiet) = (test(16_000, 1.0), test(44_100, 0.05));
    // The formant puts far more energy in the lower bands than in the upper.
    at_least("spectral tilt, dB", value(&loud, "mfcc_1_mean_db"), 5.0);
    for name in [
        "mfcc_0_mean_db",
        "mfcc_1_mean_db",
        "mfcc_2_mean_db",
        "mfcc_7_mean_db",
    ] {
        close(name, value(&quiet, name), value(&loud, name), 0.3);
    }
    assert_eq!(segments(&quiet).len(), 3);
}

/// A game of 3 is won, one of 4 lost on its second touch, and one of 3 left after its first.
fn games() -> String {
    let touch = |time_s: f64, correct: bool| json!({"timestamp": time_s, "targetIndex": 1, "correct": correct});
    let game = |span: usize, touches: &[Value]| json!({"sequence": vec![1; span], "gameSize": 9, "touchSamples": touches});
    json!({"gameRecords": [
        game(3, &[touch(1.0, true), touch(1.5, true), touch(2.0, true)]),
        game(4, &[touch(1.0, true), touch(3.0, false)]),
        game(3, &[touch(2.0, true)]),
    ]})
    .to_string()
}

// verifies: REQ-RESEARCH-12
#[test]
fn memory_games_are_counted_in_both_apps_forms() {
    let test = Test::memory(games().as_bytes()).unwrap();
    close("longest span", value(&test, "longest_span"), 3.0, 0.0);
    close("games won", value(&test, "won_share"), 1.0 / 3.0, 1e-6);
    close("games left", value(&test, "timeout_share"), 1.0 / 3.0, 1e-6);
    close(
        "correct touches",
        value(&test, "correct_share"),
        5.0 / 6.0,
        1e-6,
    );
    close(
        "time between touches, s",
        value(&test, "interval_mean_s"),
        1.0,
        1e-9,
    );
    assert_eq!(segments(&test).len(), 6);

    let names = [
        ("gameRecords", "MemoryGameGameRecords"),
        ("sequence", "MemoryGameRecordSequence"),
        ("gameSize", "MemoryGameRecordGameSize"),
        ("touchSamples", "MemoryGameRecordTouchSamples"),
        ("timestamp", "MemoryGameTouchSampleTimestamp"),
        ("targetIndex", "MemoryGameTouchSampleTargetIndex"),
        ("correct", "MemoryGameTouchSampleIsCorrect"),
    ];
    let mpower = names
        .iter()
        .fold(games(), |json, (from, to)| json.replace(from, to));
    assert_eq!(Test::memory(mpower.as_bytes()), Ok(test));
    assert_refused(
        Test::memory(games().replace("1.5", "0.5").as_bytes()),
        "out of order",
    );
    assert_refused(Test::memory(br#"{"items": []}"#), "gameRecords");
}

// verifies: REQ-RESEARCH-06
#[test]
fn a_study_survives_its_file_and_refuses_contradictions() {
    let mut study = Study::new();
    let mut add = |key: Key, text: &str| {
        let mut keys = Keys::default();
        keys.set(Key::Person, "P01");
        keys.set(key, text);
        study.add(&keys, Test::walking(Stage::Out, &walk(3)).unwrap())
    };
    add(Key::Age, "61").unwrap();
    add(Key::Label, "1").unwrap();
    assert_refused(add(Key::Label, "0"), "the label `0` of `P01` differs");
    assert_refused(add(Key::Age, "1957"), "not a number of years");
    assert_refused(add(Key::Sex, "1"), "neither female nor male");
    assert_eq!(Study::read(study.to_json().as_bytes()).as_ref(), Ok(&study));

    let mut ragged = json!(study);
    ragged["people"][0]["tests"][1]["segments"][0]["steps"][7] = json!([1.0]);
    assert_refused(
        Study::read(ragged.to_string().as_bytes()),
        "differ in shape",
    );
}
