//! A stored report, quick-test profile or calibration.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::Corpus;
use motorscore::formats::{AssessmentReader, ReadOptions, read_study};
use motorscore::history::{Group, History};
use motorscore::quick_test::Method;
use motorscore::{Assessment, Calibration, QuickTestProfile, Report, Score, Sensor, Task};
use motorscore_fuzz::engine::{ENGINE, use_report};
use motorscore_fuzz::{json, ok, write};

const EXAMPLE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../examples/simulated-assessment"
);

static SAMPLE: LazyLock<Assessment> = LazyLock::new(|| {
    let mut reader = AssessmentReader::new(ReadOptions::default());
    for entry in std::fs::read_dir(EXAMPLE).unwrap().map(Result::unwrap) {
        reader.offer_file(&entry.file_name().to_string_lossy(), || {
            std::fs::read(entry.path())
        });
    }
    reader.finish().0
});

/// Four full reports whose totals differ: each lacks another tapping test.
static EARLIER: LazyLock<Vec<Report>> = LazyLock::new(|| {
    let takes = SAMPLE.takes().iter();
    let tapping = takes
        .clone()
        .filter(|take| take.recording().sensor() == Sensor::Touch);
    let without = |(day, lacking)| {
        let time = format!("2024-02-0{day}T09:00:00").parse().unwrap();
        let mut assessment = Assessment::new().with_started_at(time);
        let kept = takes.clone().filter(|&take| take != lacking);
        kept.for_each(|take| assessment.add(take.clone()));
        ENGINE.assess(&assessment).unwrap()
    };
    (1..).zip(tapping).map(without).collect()
});

/// The quickest take to measure.
static TAPPING: LazyLock<Assessment> = LazyLock::new(|| {
    Assessment::from_json(include_bytes!("../../seeds/stored_assessment/taps.json")).unwrap()
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    json::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(
    init: assert!(EARLIER.iter().all(|report| report.total().is_some())),
    |bytes: &[u8]| -> Corpus {
        json::kept([
            ok(Report::from_json(bytes)).map(|report| follow(report, bytes.len())),
            ok(QuickTestProfile::from_json(bytes)).map(|profile| use_profile(&profile)),
            ok(Calibration::from_json(bytes)).map(use_calibration),
        ])
    }
);

fn follow(report: Report, lot: usize) {
    use_report(&report);
    ok(Group::of([&report]));
    let reports = [&EARLIER[..], &[report]].concat();
    if let Some(history) = ok(History::of(&reports)) {
        history.to_json();
    }
    // The trees are slow.
    let method = match lot % 16 {
        0 => Method::extra_trees(0),
        _ => Method::default(),
    };
    if let Some(profile) = ok(QuickTestProfile::select_with(&reports, method)) {
        use_profile(&profile);
    }
}

fn use_profile(profile: &QuickTestProfile) {
    assert_eq!(
        QuickTestProfile::from_json(profile.to_json()).as_ref(),
        Ok(profile)
    );
    if let Some(total) = ok(profile.estimate(&EARLIER[0])).flatten() {
        assert!([0.0, total.low, total.expected, total.high, 56.0].is_sorted());
    }
    if let Some(report) = ok(ENGINE.assess_quick(&TAPPING, profile)) {
        use_report(&report);
    }
}

fn use_calibration(calibration: Calibration) {
    for &task in Task::ALL {
        for value in [f64::MIN, 0.0, 0.3, 40.0, f64::MAX] {
            let names = calibration.measure_names(task).into_iter();
            let measures: Vec<_> = names.map(|name| (name, value)).collect();
            if let Some(score) = calibration.predict(task, &measures) {
                assert_eq!(
                    serde_json::from_str::<Score>(&write(&score)).unwrap(),
                    score
                );
            }
        }
    }
    let study = read_study(include_bytes!("../../seeds/study_tables/study.csv")).unwrap();
    ok(study.fit(&calibration, ""));
    let report = ENGINE
        .clone()
        .with_calibration(calibration)
        .assess(&TAPPING)
        .unwrap();
    assert_eq!(Report::from_json(report.to_json()), Ok(report));
}
