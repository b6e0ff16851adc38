//! What the detector is fitted to.

use std::f64::consts::TAU;

use super::trace::Trace;
use super::{Donors, FOLDS, Labelled, Lookalike, Set, squats};
use crate::simulator::{
    Finish, Phone, Placement, Pose, Random, Rotation, Samples, Simulation, Stop, Task, Vector, Walk,
};
use crate::study::without_gravity;

/// How many varied copies are made of each patient's recording, and of anyone else's.
const COPIES: [usize; 2] = [4, 2];
/// How many of each kind of made recording each fold has.
const EACH: usize = 60;
/// The share of the varied copies that lose gravity.
const WITHOUT_GRAVITY: f64 = 0.15;
/// The share that are cut, so that a walk needn't start and end on a chair.
const CUT: f64 = 0.4;

/// Hands every example to `take`, and says whether it is a real recording as it was made.
pub fn examples(recordings: &[Labelled], mut take: impl FnMut(&Labelled, bool)) {
    let random = &mut Random::new(2024);
    for recording in recordings {
        take(recording, true);
        for _ in 0..COPIES[usize::from(recording.set > Set::Course)] {
            let duration_s = recording.samples.duration_s();
            let kept = if random.chance(CUT) {
                random.uniform(0.4, 0.9)
            } else {
                1.0
            };
            let start_s = random.uniform(0.0, 1.0) * (1.0 - kept) * duration_s;
            let part = recording.cut(start_s..start_s + kept * duration_s);
            take(&varied(&part, random), false);
        }
        // The least that an app might hand in.
        let middle_s = random.uniform(0.25, 0.75) * recording.samples.duration_s();
        let half_s = random.uniform(5.0, 12.0);
        let short = recording.cut(middle_s - half_s..middle_s + half_s);
        take(&varied(&short, random), false);
    }
    for fold in 0..FOLDS {
        let donors = Donors::of(recordings, fold);
        for round in 0..EACH {
            let mut made =
                Vec::from(Lookalike::ALL.map(|it| donors.lookalike(it, round % 2 == 0, random)));
            made.extend([donors.transplant(random), donors.trembling(random)]);
            made.extend(simulated(fold, random));
            made.push(textbook(fold, random));
            for example in made {
                take(&varied(&example, random), false);
            }
        }
    }
}

/// As someone slower or quicker, and gentler or harder, might have walked it.
fn varied(example: &Labelled, random: &mut Random) -> Labelled {
    let (slowness, gain) = (
        random.log_uniform(0.82, 1.22),
        random.log_uniform(0.65, 1.35),
    );
    let axes = Rotation::random(random);
    let gains = [(); 3].map(|()| gain * random.factor(0.12));
    let trace = Trace::of(&example.samples).reshaped(|movement| {
        let [x, y, z] = axes.apply(movement).0;
        axes.inverse()
            .apply(Vector([x * gains[0], y * gains[1], z * gains[2]]))
    });
    let mut samples = trace.stretched(slowness);
    if random.chance(WITHOUT_GRAVITY) {
        samples = without_gravity(&samples, random.log_uniform(0.1, 0.5));
    }
    let mut varied = example.with(samples);
    for freeze_s in &mut varied.freezes_s {
        *freeze_s = freeze_s.start * slowness..freeze_s.end * slowness;
    }
    varied
}

/// Three walks, of which one has a freeze and one a stop, then squats and a limb test.
fn simulated(fold: usize, random: &mut Random) -> Vec<Labelled> {
    let phone = Phone {
        rate_hz: 50.0,
        ..Phone::random(random.seed())
    };
    let labelled = |name: &str, samples: Samples, freezes_s| Labelled {
        set: Set::Simulated,
        name: name.to_owned(),
        person: format!("fold {fold}"),
        fold,
        samples,
        freezes_s,
    };
    let place = |random: &mut Random| {
        random.pick(&[
            Placement::Belt,
            Placement::FrontPocket,
            Placement::BackPocket,
        ])
    };
    let stop_s = random.uniform(2.5, 10.0);
    let stops = [
        None,
        Some(Stop::Standing(stop_s)),
        Some(Stop::Frozen(stop_s)),
    ];
    let mut made = Vec::from(stops.map(|stop| {
        let walker = random.pick(&[Walk::HEALTHY, Walk::SLOW, Walk::SHUFFLING, Walk::UNEVEN]);
        let walk = Walk {
            stop,
            placement: place(random),
            standing_s: random.uniform(1.0, 5.0),
            turn_steps: walker.turn_steps + random.pick(&[0, 0, 2, 5]),
            turn_span: random.uniform(0.35, 0.8),
            finish: random.pick(&[Finish::Stand, Finish::TurnRound, Finish::Shuffle]),
            ..walker
        };
        let walked = walk.varied(random.seed()).record(&phone, random.seed());
        let frozen_s = walked
            .stop_s
            .filter(|_| matches!(stop, Some(Stop::Frozen(_))));
        labelled("Walk", walked.samples, Vec::from_iter(frozen_s))
    }));
    let squats = squats(place(random), &phone, random.seed());
    let limb = Simulation::new(
        random.pick(&Task::ALL),
        random.uniform(0.0, 4.0),
        random.seed(),
    );
    let limb = limb.phone(phone).duration_s(20.0).run().samples;
    made.extend([
        labelled("Squats", squats, vec![]),
        labelled("Limb", limb, vec![]),
    ]);
    made
}

/// The textbook freeze in its barest form: an even bounce that gives way, for a while, to trembling
/// at 3-8 Hz. One in four stands still instead. The self-test's signal is of this kind.
fn textbook(fold: usize, random: &mut Random) -> Labelled {
    let start_s = random.uniform(4.0, 10.0);
    let stop_s = start_s..start_s + random.uniform(3.0, 8.0);
    let duration_s = stop_s.end + random.uniform(4.0, 10.0);
    let is_frozen = random.chance(0.75);
    let (step_hz, trembling_hz) = (random.uniform(1.4, 2.2), random.uniform(3.8, 7.0));
    let [bounce_m, surge_m, sway_m] =
        [0.008..0.025, 0.0..0.012, 0.0..0.025].map(|it| random.uniform(it.start, it.end));
    let trembling_m_s2 = f64::from(is_frozen) * random.log_uniform(0.6, 3.0);
    let trembling_m = (Vector::random(random) + Vector::Z).unit()
        * (trembling_m_s2 / libm::pow(TAU * trembling_hz, 2.0));
    let pose = |time_s: f64| {
        let inside_s = (time_s - stop_s.start).min(stop_s.end - time_s);
        let stopped = (1.0 + libm::tanh(inside_s / 0.2)) / 2.0;
        let (sin, cos) = libm::sincos(TAU * step_hz * time_s);
        let aside = libm::sin(TAU * step_hz / 2.0 * time_s);
        let stepping = Vector([surge_m * cos, sway_m * aside, bounce_m * sin]);
        let trembling = trembling_m * libm::sin(TAU * trembling_hz * time_s);
        Pose::shifted(stepping * (1.0 - stopped) + trembling * stopped)
    };
    Labelled {
        set: Set::Simulated,
        name: "Textbook".to_owned(),
        person: format!("fold {fold}"),
        fold,
        samples: Phone::random(random.seed()).record(duration_s, random.seed(), pose),
        freezes_s: Vec::from_iter(is_frozen.then_some(stop_s)),
    }
}
