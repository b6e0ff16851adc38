//! The movement checks on a recording of 60 s.

#![expect(missing_docs, reason = "criterion_group makes a public function")]

use criterion::{Criterion, criterion_group, criterion_main};
use motorscore::{Engine, MovementModel, MovementWindow, Recording, Settings, Side};
use motorscore_verification::simulator::{Simulation, Task};

fn one_minute(criterion: &mut Criterion) {
    let task = Task::PronationSupination;
    let motion = Simulation::new(task, 2.0, 1)
        .duration_s(60.0)
        .run()
        .samples
        .recording();
    let windows = MovementWindow::covering(&motion);
    let model = MovementModel::shipped().expect("the `network` feature is on");
    let engine = Engine::new(Settings::default()).expect("the engine starts");
    let recording = Recording::from(motion.clone());

    let mut group = criterion.benchmark_group("movement");
    group.bench_function("load_model", |bencher| bencher.iter(MovementModel::shipped));
    group.bench_function("windows", |bencher| {
        bencher.iter(|| MovementWindow::covering(&motion))
    });
    group.bench_function("network", |bencher| {
        bencher.iter(|| Vec::from_iter(windows.iter().map(|window| model.classify(window))));
    });
    group.bench_function("evaluate", |bencher| {
        bencher.iter(|| engine.evaluate(task.observation(Side::Left), &recording));
    });
    group.finish();
}

criterion_group!(benches, one_minute);
criterion_main!(benches);
