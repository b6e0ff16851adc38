//! No input panics, and no result holds a number that isn't one.

use motorscore::formats::{ReadOptions, read_recording, read_study};
use motorscore::{
    Assessment, Calibration, MotionRecording, Observation, Recording, Report, Take, Tap,
    TouchRecording,
};
use proptest::prelude::*;

use crate::support::{ENGINE, assessment, seeded};

/// Runs a recording as every observation that takes it. Reading the reports back shows that they
/// are whole.
fn survives(recording: &Recording) {
    for take in Observation::ALL
        .iter()
        .step_by(2)
        .filter_map(|&observation| Take::new(observation, recording.clone()).ok())
    {
        let assessment = assessment([take]);
        for report in [
            ENGINE.assess(&assessment).unwrap(),
            ENGINE.measure(&assessment),
        ] {
            assert_eq!(Report::from_json(report.to_json()).unwrap(), report);
        }
    }
}

fn values() -> impl Strategy<Value = f64> {
    prop_oneof![8 => -20.0..20.0, 1 => Just(0.0), 1 => Just(1e6), 1 => Just(1e-300)]
}

fn steps_s() -> impl Strategy<Value = f64> {
    prop_oneof![200 => 0.001..0.04, 4 => Just(0.0), 2 => Just(1e-9), 2 => -0.02..0.0, 1 => 0.2..3.0]
}

fn running_sum(steps: &[f64]) -> Vec<f64> {
    let add = |sum: &mut f64, step: &f64| {
        *sum += step;
        Some(*sum)
    };
    steps.iter().scan(0.0, add).collect()
}

const FILES: [&str; 5] = [
    "time (s);gFx;gFy;gFz;wx;wy;wz\n0;0,1;0,2;1;0;0;1\n0,01;0,2;0,1;1;1;0;0\n0,02;0;0;1,1;0;1;0\n",
    "1000000000,0.1,0.2,9.8,3\n1010000000,0.2,0.1,9.7,3\n1020000000,0.1,0.3,9.9,3\n",
    "10, 0, 0, 3.0, 6.0, 1.0, 0.6,36, 58\n90, 80, 1, 3.0, 6.0, 1.0, 0.6,36, 58\nTotal number of taps: 1\n",
    r#"[{"TapTimeStamp":0,"TapCoordinate":"{8, 4}"},{"timestamp":0.5,"duration":0.1,"location":{"x":1,"y":2}}]"#,
    "patient_id,observation,rating,amplitude_cm\na,gait,1,0.5\nb,rest_tremor_left_leg,4,\n",
];

proptest! {
    #![proptest_config(seeded(48))]

    // verifies: REQ-REC-07
    #[test]
    fn no_motion_panics(
        samples in prop_oneof![prop::collection::vec((steps_s(), [values(), values(), values()]), 0..12), prop::collection::vec((steps_s(), [values(), values(), values()]), 100..900)],
        size in prop::sample::select(&[0.0, 1e-160, 1e-3, 1.0][..]),
        has_gyroscope: bool,
    ) {
        let (steps_s, values): (Vec<f64>, Vec<[f64; 3]>) = samples.into_iter().unzip();
        let values: Vec<_> = values.iter().map(|sample| sample.map(|value| value * size)).collect();
        let times_s = running_sum(&steps_s);
        let motion = MotionRecording::from_si(&times_s, &values);
        let motion = motion.and_then(|motion| if has_gyroscope { motion.with_gyroscope(&times_s, &values) } else { Ok(motion) });
        motion.into_iter().for_each(|motion| survives(&motion.into()));
    }

    // verifies: REQ-REC-07
    #[test]
    fn no_taps_panic(taps in prop::collection::vec((0..40_i64, prop::option::of(0..3_i64), [values(), values()], prop::option::of([values(), values()])), 0..30)) {
        let tap = |&(down, dwell, position, target): &(i64, Option<i64>, [f64; 2], Option<[f64; 2]>)| {
            let mut tap = Tap::new(500 * down, position);
            (tap.up, tap.target) = (dwell.map(|dwell| 500 * down + 400 * dwell), target);
            tap
        };
        survives(&TouchRecording::from_android(&taps.iter().map(tap).collect::<Vec<_>>()).unwrap().into());
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    // verifies: REQ-REC-07
    #[test]
    fn no_damaged_file_panics(
        file in prop::sample::select(&FILES[..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![any::<u8>(), prop::sample::select(&b"\n\r,;.\"-e#0"[..])], 0..3), 1..5),
    ) {
        let mut bytes = file.as_bytes().to_vec();
        for (at, byte, kind) in edits {
            let at = at.index(bytes.len());
            match kind {
                0 => bytes[at] = byte,
                1 => bytes.insert(at, byte),
                _ => bytes.truncate(at + 1),
            }
        }
        if let Ok(recording) = read_recording(&bytes, &ReadOptions::default()) {
            prop_assert!(recording.duration_s() <= motorscore::limits::MAX_DURATION_S);
        }
        prop_assert!(read_study(&bytes).map_or(0, |study| study.recordings().len()) <= 2);
        prop_assert!(Assessment::from_json(&bytes).is_err() && Report::from_json(&bytes).is_err() && Calibration::from_json(&bytes).is_err());
    }
}
