//! The movement network as a file: its hash, its contract, and its agreement with the trainer.

use motorscore::{Engine, Error, MovementModel, MovementWindow, Settings};
use motorscore_verification::check::{at_least, at_most};
use motorscore_verification::simulator::{Phone, Random, Rotation, Simulation, Task};
use motorscore_verification::study::probes;

const ONNX: &[u8] = include_bytes!("../../../models/movement/movement.onnx");
const SHA256: &str = include_str!("../../../models/movement/movement.sha256");

/// Loads bytes under their own hash, so that only their content can be at fault.
fn vouched_for(onnx: &[u8]) -> Result<MovementModel, Error> {
    match MovementModel::from_onnx(onnx, SHA256) {
        Err(Error::HashMismatch { found, .. }) => MovementModel::from_onnx(onnx, &found),
        other => panic!("the hash should have differed: {other:?}"),
    }
}

/// The shipped model, with `new` written over what follows `marker`.
fn patched(marker: &[u8], new: &[u8]) -> Vec<u8> {
    let found = ONNX.windows(marker.len()).position(|bytes| bytes == marker);
    let start = found.expect("the marker is in the model") + marker.len();
    [&ONNX[..start], new, &ONNX[start + new.len()..]].concat()
}

/// The name of the last layer's weights, and the header of their 1,792 bytes.
const OUTPUT_WEIGHTS: &[u8] = b"\x42\x06output\x4a\x80\x0e";

// verifies: REQ-MOVE-09
#[test]
fn the_library_gives_the_trainers_outputs() {
    let expected = include_str!("../../../models/movement/probe-outputs.json");
    let expected: Vec<f32> = serde_json::from_str::<Vec<Vec<f32>>>(expected)
        .unwrap()
        .concat();
    let model = MovementModel::shipped().unwrap();
    let observed = Vec::from_iter(probes().iter().flat_map(|it| model.classify(it).unwrap()));
    assert_eq!(observed.len(), expected.len());
    let differences = observed
        .iter()
        .zip(&expected)
        .map(|(a, b)| f64::from((a - b).abs()));
    at_most(
        "largest difference from JAX",
        differences.fold(0.0, f64::max),
        1e-4,
    );
    at_least("outputs compared", observed.len() as f64, 100.0);
    at_most("model size in bytes", ONNX.len() as f64, 1e6);
}

// verifies: REQ-MOVE-10
#[test]
fn a_damaged_model_is_refused_by_its_hash() {
    for onnx in [
        &patched(OUTPUT_WEIGHTS, &[0xff])[..],
        &ONNX[..ONNX.len() - 1],
        &[],
    ] {
        let error = MovementModel::from_onnx(onnx, SHA256).unwrap_err();
        assert!(matches!(error, Error::HashMismatch { .. }), "{error}");
    }
    assert!(MovementModel::from_onnx(ONNX, "").is_err());
}

// verifies: REQ-MOVE-10
#[test]
fn a_model_that_does_not_fit_is_refused_whatever_its_hash() {
    let cases = [
        (b"not a model".to_vec(), "decode"),
        (Vec::new(), "metadata"),
        (ONNX[..ONNX.len() / 2].to_vec(), "decode"),
        (
            patched(b"motorscore.window\x12\x01", b"2"),
            "motorscore.window",
        ),
        (
            patched(b"stamping,", b"running,walking"),
            "motorscore.activities",
        ),
        (
            patched(OUTPUT_WEIGHTS, &[0; 1792]),
            "can't tell a still phone",
        ),
        (patched(OUTPUT_WEIGHTS, &[0xff; 1792]), "not probabilities"),
    ];
    for (onnx, cause) in cases {
        let error = vouched_for(&onnx).unwrap_err();
        assert!(matches!(error, Error::UnusableModel { .. }), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

// verifies: REQ-MOVE-11
#[test]
fn a_manufacturers_model_replaces_the_shipped_one() {
    let engine = Engine::new(Settings::default()).unwrap();
    assert_eq!(engine.software().model_sha256.unwrap(), SHA256[..64]);

    let own = vouched_for(&patched(OUTPUT_WEIGHTS, &[0; 4])).unwrap();
    let reported = engine
        .with_movement_model(own.clone())
        .software()
        .model_sha256
        .unwrap();
    assert_eq!(reported, own.sha256());
    assert_ne!(reported, SHA256[..64]);
}

// verifies: REQ-MOVE-12
#[test]
fn windows_overlap_by_half_and_cover_the_recording() {
    let simulation = Simulation::new(Task::LegAgility, 1.0, 1).duration_s(60.0);
    let windows = MovementWindow::covering(&simulation.run().samples.recording());
    assert_eq!(windows.len(), 23);
    assert_eq!(
        (windows[0].span().start_s, windows[22].span().end_s),
        (0.0, 60.0)
    );
    for pair in windows.windows(2) {
        assert!(pair[1].span().start_s - pair[0].span().start_s <= 2.56);
        assert_eq!(pair[0].values().len(), MovementWindow::CHANNELS * 256);
    }
}

// verifies: REQ-MOVE-12
#[test]
fn windows_do_not_depend_on_how_the_phone_is_held_or_on_its_rate() {
    let values = |phone| {
        let simulation = Simulation::new(Task::LegAgility, 2.0, 1)
            .roughness(0.5)
            .phone(phone);
        let windows =
            MovementWindow::covering(&simulation.duration_s(10.0).run().samples.recording());
        windows[1].values().to_vec()
    };
    let difference = |phone| {
        let pairs = values(Phone::ideal()).into_iter().zip(values(phone));
        let squares = Vec::from_iter(pairs.map(|(a, b)| f64::from(a - b).powi(2)));
        (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
    };
    let orientation = Rotation::random(&mut Random::new(1));
    at_most(
        "RMS change, turned",
        difference(Phone {
            orientation,
            ..Phone::ideal()
        }),
        1e-5,
    );
    for rate_hz in [64.0, 400.0] {
        at_most(
            "RMS change, another rate",
            difference(Phone {
                rate_hz,
                ..Phone::ideal()
            }),
            0.03,
        );
    }
}
