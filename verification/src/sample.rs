//! The sample assessment: a simulated patient whose left side is the worse.

use std::fmt::Write;

use motorscore::{Observation, Side};

use crate::simulator::{
    Pattern, Phone, Random, Rotation, Samples, Simulation, Stop, Tapped, Tapping, Targets, Task,
    Walk,
};

/// Short and slow, to keep the files small.
const DURATION_S: f64 = 20.0;
const RATE_HZ: f64 = 50.0;

const README: &str = "\
These recordings are simulated: no person made them. They show a patient whose left side is the
worse, and who freezes once in a walk of 5 m each way. `cargo xtask generate` writes them from
`verification/src/sample.rs`.
";

/// Each file's name and content.
pub fn files() -> Vec<(String, String)> {
    let severities = [
        (Task::RestTremorHand, [2.2, 0.0]),
        (Task::RestTremorLeg, [1.0, 0.0]),
        (Task::PosturalTremor, [1.5, 0.5]),
        (Task::KineticTremor, [1.5, 0.0]),
        (Task::PronationSupination, [2.5, 1.0]),
        (Task::LegAgility, [2.0, 0.5]),
    ];
    let random = &mut Random::new(2018);
    let mut recordings = Vec::new();
    for (task, by_side) in severities {
        for (side, severity) in Side::BOTH.into_iter().zip(by_side) {
            let phone = Phone {
                rate_hz: RATE_HZ,
                orientation: Rotation::random(random),
                ..Phone::typical()
            };
            let pattern = if task == Task::RestTremorHand {
                Pattern::Intermittent
            } else {
                Pattern::Constant
            };
            let simulation = Simulation::new(task, severity, random.seed())
                .phone(phone)
                .pattern(pattern);
            let simulated = simulation
                .duration_s(DURATION_S)
                .getting_into_position_s(2.0)
                .run();
            recordings.push((task.observation(side), plain_table(&simulated.samples)));
        }
    }
    for targets in [Targets::One, Targets::Two] {
        for (side, severity) in Side::BOTH.into_iter().zip([2.5, 1.0]) {
            let tapped = Tapping::new(targets, severity, random.seed())
                .duration_s(DURATION_S)
                .run();
            recordings.push((targets.observation(side), cloudupdrs_taps(&tapped)));
        }
    }
    recordings.push((Observation::Gait, plain_table(&walk(random))));
    let named = recordings
        .into_iter()
        .enumerate()
        .map(|(minute, (observation, content))| {
            (
                format!("simulated_{observation}_2024-03-05_09-{minute:02}-00.csv"),
                content,
            )
        });
    named
        .chain([("README.md".to_owned(), README.to_owned())])
        .collect()
}

/// The samples as a plain table.
pub fn plain_table(samples: &Samples) -> String {
    let mut table = String::from("time (s),acc_x (m/s^2),acc_y (m/s^2),acc_z (m/s^2)");
    if samples.rotation_rad_s.is_some() {
        table += ",gyr_x (rad/s),gyr_y (rad/s),gyr_z (rad/s)";
    }
    for (index, time_s) in samples.times_s.iter().enumerate() {
        write!(table, "\n{time_s:.4}").expect("a string grows");
        let rotation = samples.rotation_rad_s.iter().flat_map(|all| all[index]);
        for value in samples.acceleration_m_s2[index].into_iter().chain(rotation) {
            write!(table, ",{value:.3}").expect("a string grows");
        }
    }
    table + "\n"
}

/// Taps as the cloudUPDRS app writes them.
pub fn cloudupdrs_taps(tapped: &Tapped) -> String {
    let mut table = String::new();
    for tap in &tapped.taps {
        let ([x, y], [target_x, target_y]) = (tap.position_px, tap.target_px);
        for (action, time_s) in [tap.down_s, tap.up_s].into_iter().enumerate() {
            let (ms, held_ms) = (1e3 * time_s, 1e3 * (time_s - tap.down_s));
            writeln!(table, "{ms:.0}, {held_ms:.0}, {action}, {x:.1}, {y:.1}, 1.0, 0.3,{target_x:.0}, {target_y:.0}").expect("a string grows");
        }
    }
    table
}

fn walk(random: &mut Random) -> Samples {
    let walk = Walk {
        stride_length_m: 1.0,
        step_time_cv: 0.04,
        limp: 0.05,
        turn_steps: 5,
        stop: Some(Stop::Frozen(3.5)),
        ..Walk::HEALTHY
    };
    let phone = Phone {
        rate_hz: RATE_HZ,
        gyroscope: true,
        orientation: Rotation::random(random),
        ..Phone::typical()
    };
    walk.record(&phone, random.seed()).samples
}
