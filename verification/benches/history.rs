//! Ten years of one patient's daily reports.

#![expect(missing_docs, reason = "criterion_group makes a public function")]

use criterion::{Criterion, criterion_group, criterion_main};
use motorscore::formats::{AssessmentReader, ReadOptions};
use motorscore::history::History;
use motorscore::{Engine, QuickTestProfile, Report, Settings};
use motorscore_verification::cohort::Patient;
use motorscore_verification::sample;

const DAYS: u32 = 3653;

fn ten_years(criterion: &mut Criterion) {
    let mut patient = Patient::new("simulated", 1);
    let reports: Vec<Report> = (0..DAYS).map(|day| patient.assess(day)).collect();

    // The cohort's reports have few measures, so reading is timed on a report of the real size.
    let mut reader = AssessmentReader::new(ReadOptions::default());
    for (name, content) in sample::files() {
        reader.offer_file(&name, || Ok::<_, String>(content.into_bytes()));
    }
    let report =
        Engine::new(Settings::default()).and_then(|engine| engine.assess(&reader.finish().0));
    let json = report.expect("the sample is scored").to_json();

    let mut group = criterion.benchmark_group("ten_years");
    group.sample_size(10);
    group.bench_function("read", |bencher| {
        bencher.iter(|| Vec::from_iter((0..DAYS).map(|_| Report::from_json(&json))));
    });
    group.bench_function("history", |bencher| {
        bencher.iter(|| History::of(&reports).map(|history| history.to_json()));
    });
    group.bench_function("quick_test", |bencher| {
        bencher.iter(|| QuickTestProfile::select(&reports));
    });
    group.finish();
}

criterion_group!(benches, ten_years);
criterion_main!(benches);
