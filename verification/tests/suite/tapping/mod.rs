//! Tapping, from the recording to its findings and its score.

mod ordering;
mod repair;
mod rules;
mod window;

use motorscore::formats::{ReadOptions, read_recording};
use motorscore::measure::Measures;
use motorscore::{Observation, Outcome, Recording, Side, Tap, TouchRecording};
use motorscore_verification::data;
use motorscore_verification::simulator::{Random, Tapping, Targets};

use crate::support::{evaluate, real};

const MINUTE_S: f64 = 60.0;
const CENTRE: [f64; 2] = [360.0, 640.0];
const PAIR: [[f64; 2]; 2] = [[360.0, 270.0], [360.0, 900.0]];

/// One person's taps, over a minute.
struct Person {
    name: String,
    observation: Observation,
    taps: Vec<Tap>,
}

/// Both tests at every severity.
fn simulated() -> Vec<Person> {
    let person = |seed: u64| {
        let targets = [Targets::One, Targets::Two][seed as usize % 2];
        let severity = (seed / 2 % 5) as f64;
        let tapped = Tapping::new(targets, severity, seed).run();
        Person {
            name: format!("seed {seed}"),
            observation: targets.observation(Side::Left),
            taps: tapped.recording().taps().to_vec(),
        }
    };
    (0..40).map(person).collect()
}

/// The tapping tests of 2458, cut to a minute.
fn of_2458() -> Vec<Person> {
    let assessment = real("cloudupdrs/2458");
    let people = assessment.takes().iter().filter_map(|take| {
        let Recording::Touch(touch) = take.recording() else {
            return None;
        };
        Some(Person {
            name: take.observation().to_string(),
            observation: take.observation(),
            taps: until(touch.taps(), MINUTE_S),
        })
    });
    let people = Vec::from_iter(people);
    assert_eq!(people.len(), 4);
    people
}

fn file(name: &str) -> TouchRecording {
    match read_recording(&data::read(name), &ReadOptions::default()).unwrap() {
        Recording::Touch(touch) => touch,
        _ => panic!("{name} holds no taps"),
    }
}

/// Taps in turn on `spots`, which stay for 40% of an interval. `jitter` is the standard deviation
/// of an interval's logarithm.
fn steady(rate_hz: f64, duration_s: f64, jitter: f64, spots: &[[f64; 2]]) -> Vec<Tap> {
    let random = &mut Random::new(rate_hz.to_bits());
    let (mut taps, mut down) = (Vec::new(), 0.0);
    while down < duration_s - 1e-9 {
        let interval_s = random.factor(jitter) / rate_hz;
        let target = spots[taps.len() % spots.len()];
        let position = target.map(|at| at + 8.0 * random.normal());
        let up = down + 0.4 * interval_s * random.factor(jitter);
        taps.push(Tap::new(down, position).lifted_at(up).aimed_at(target));
        down += interval_s;
    }
    taps
}

fn edited(taps: &[Tap], edit: impl Fn(&mut Tap)) -> Vec<Tap> {
    let mut taps = taps.to_vec();
    taps.iter_mut().for_each(edit);
    taps
}

fn without_lifts(taps: &[Tap]) -> Vec<Tap> {
    edited(taps, |tap| tap.up = None)
}

fn without_targets(taps: &[Tap]) -> Vec<Tap> {
    edited(taps, |tap| tap.target = None)
}

fn until(taps: &[Tap], end_s: f64) -> Vec<Tap> {
    taps.iter()
        .copied()
        .filter(|tap| tap.down < end_s)
        .collect()
}

fn untimed(taps: &[Tap]) -> TouchRecording {
    TouchRecording::from_ios(taps).unwrap()
}

/// The taps in a test of a minute.
fn timed(taps: &[Tap]) -> TouchRecording {
    untimed(taps).with_window(0.0, MINUTE_S).unwrap()
}

#[track_caller]
fn scored(observation: Observation, recording: TouchRecording) -> (f64, Measures) {
    match evaluate(observation, recording) {
        Outcome::Accepted(it) => (it.score().unwrap().expected(), it.measures().clone()),
        Outcome::Rejected(why) => panic!("{:?}", why.findings()),
    }
}
