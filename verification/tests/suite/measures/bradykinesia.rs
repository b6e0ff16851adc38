use std::f64::consts::{PI, TAU};

use motorscore::Side;
use motorscore::measure::Measures;
use motorscore_verification::check;
use motorscore_verification::simulator::{
    GRAVITY_M_S2, Phone, Pose, Rotation, Samples, Simulation, Task, Vector,
};

use crate::support::{STAMPS, TURNS, changed, kept, known, level, measure, wave};

/// A phone that rolls about its own centre by `angle_deg`.
fn rolling(duration_s: f64, angle_deg: impl Fn(f64) -> f64) -> Samples {
    level(duration_s, |t| {
        let angle = angle_deg(t).to_radians();
        [
            GRAVITY_M_S2 * angle.sin(),
            0.0,
            GRAVITY_M_S2 * (angle.cos() - 1.0),
        ]
    })
}

/// Turns of 60° whose count of cycles so far is `cycles`.
fn turning(duration_s: f64, cycles: impl Fn(f64) -> f64) -> Measures {
    measure(
        TURNS,
        rolling(duration_s, |t| -30.0 * (TAU * cycles(t)).cos()).recording(),
    )
}

/// The time that has passed by `time_s`, less the pauses.
fn moving_s(pauses: &[(f64, f64)], time_s: f64) -> f64 {
    time_s
        - pauses
            .iter()
            .map(|&(from_s, length_s)| (time_s - from_s).clamp(0.0, length_s))
            .sum::<f64>()
}

// verifies: REQ-MEAS-06, REQ-MEAS-07
#[test]
fn even_turns_have_their_frequency_size_and_speed() {
    for (frequency_hz, turn_deg) in [(0.5, 40.0), (1.7, 170.0), (3.6, 60.0)] {
        let samples = rolling(30.0, |t| turn_deg / 2.0 * (TAU * frequency_hz * t).sin());
        let measures = measure(TURNS, samples.recording());
        check::close(
            "frequency",
            known(&measures, "frequency_hz"),
            frequency_hz,
            0.02,
        );
        check::close(
            "cycle rate",
            known(&measures, "cycle_rate_hz"),
            frequency_hz,
            0.02,
        );
        check::close(
            "cycles",
            known(&measures, "cycle_count"),
            30.0 * frequency_hz - 1.0,
            1.0,
        );
        check::relative(
            "amplitude",
            known(&measures, "amplitude_deg"),
            turn_deg,
            0.05,
        );
        check::relative(
            "speed",
            known(&measures, "speed_deg_s"),
            2.0 * turn_deg * frequency_hz,
            0.05,
        );
        check::at_most("rhythm", known(&measures, "rhythm_cv"), 0.02);
        assert_eq!(known(&measures, "interrupted_share"), 0.0);
        assert_eq!(measures.get("amplitude_cm"), None);
    }
}

// verifies: REQ-MEAS-06, REQ-MEAS-07, REQ-MEAS-08
#[test]
fn a_leg_has_its_fundamental_however_strong_its_harmonics() {
    for (frequency_hz, lift_cm) in [(0.8, 6.0), (2.2, 3.0), (4.2, 1.0)] {
        let stamp = |t| {
            wave(frequency_hz, lift_cm, t)
                + wave(2.0 * frequency_hz, lift_cm / 3.0, t)
                + wave(3.0 * frequency_hz, lift_cm / 10.0, t)
        };
        // A slow lift goes straight up: across gravity it couldn't be told from a tilt.
        let [across, up] = if frequency_hz < 1.0 {
            [0.0, 1.0]
        } else {
            [0.6, 0.8]
        };
        let measures = measure(
            STAMPS,
            level(30.0, |t| [across * stamp(t), 0.0, up * stamp(t)]).recording(),
        );
        let peak_m_s2 = wave(frequency_hz, lift_cm, 0.25 / frequency_hz);
        check::close(
            "frequency",
            known(&measures, "frequency_hz"),
            frequency_hz,
            0.02,
        );
        check::relative("lift", known(&measures, "amplitude_cm"), lift_cm, 0.05);
        check::relative(
            "speed",
            known(&measures, "speed_cm_s"),
            2.0 * lift_cm * frequency_hz,
            0.05,
        );
        check::relative(
            "swing",
            known(&measures, "amplitude_m_s2"),
            2.0 * peak_m_s2,
            0.05,
        );
        // A 4 s Hann window keeps 92% of a sinusoid within 0.25 Hz.
        let share = 0.92 / (1.0 + (4.0_f64 / 3.0).powi(2) + 0.9_f64.powi(2));
        check::relative(
            "peak power",
            known(&measures, "normalised_peak_power"),
            share,
            0.06,
        );
        assert_eq!(measures.get("amplitude_deg"), None);
    }
}

// verifies: REQ-MEAS-07
#[test]
fn the_tilt_of_a_slow_thigh_is_not_taken_for_its_lift() {
    for frequency_hz in [0.3, 0.6, 1.2, 2.4] {
        // A lift of 5 cm, 30 cm from the hip.
        let tilt = |t: f64| -GRAVITY_M_S2 * 0.025 / 0.3 * (TAU * frequency_hz * t).sin();
        let samples = level(30.0, |t| [tilt(t), 0.0, wave(frequency_hz, 5.0, t)]);
        let lift_cm = known(&measure(STAMPS, samples.recording()), "amplitude_cm");
        check::relative("lift", lift_cm, 5.0, 0.1);
    }
}

// verifies: REQ-MEAS-13
#[test]
fn a_weak_movement_is_measured_beneath_a_stronger_tremor() {
    for (observation, movement_hz) in [(TURNS, 0.7), (TURNS, 1.9), (STAMPS, 1.2), (STAMPS, 2.3)] {
        for tremor_hz in [3.9, 4.6, 6.0] {
            let sine = |hz: f64, t: f64| (TAU * hz * t).sin();
            let samples = level(30.0, |t| {
                let tremor = 2.0 * sine(tremor_hz, t);
                [tremor, 0.0, 0.8 * sine(movement_hz, t) + 0.5 * tremor]
            });
            let measures = measure(observation, samples.recording());
            check::relative("rate", known(&measures, "cycle_rate_hz"), movement_hz, 0.02);
            check::relative("swing", known(&measures, "amplitude_m_s2"), 1.6, 0.1);
        }
    }
}

// verifies: REQ-MEAS-13
#[test]
fn a_faint_movement_is_found_beneath_a_tremor_ten_times_as_strong() {
    for (observation, movement_hz) in [(TURNS, 1.0), (STAMPS, 1.4), (STAMPS, 2.2)] {
        let sine = |hz: f64, t: f64| (TAU * hz * t).sin();
        let samples = level(30.0, |t| {
            [3.0 * sine(3.9, t), 0.0, 0.3 * sine(movement_hz, t)]
        });
        let measures = measure(observation, samples.recording());
        check::relative("rate", known(&measures, "cycle_rate_hz"), movement_hz, 0.02);
        check::relative("swing", known(&measures, "amplitude_m_s2"), 0.6, 0.15);
    }
}

// verifies: REQ-MEAS-07
#[test]
fn a_gyroscope_counts_the_turns_whose_tilt_their_own_acceleration_cancels() {
    let phone = Phone {
        gyroscope: true,
        ..Phone::typical()
    };
    let samples = phone.record(20.0, 1, |t| {
        Pose::hinged(
            Rotation::about(Vector::X, 1.5 * (TAU * 2.0 * t).sin()),
            Vector::Z * 0.045,
        )
    });
    let measures = measure(TURNS, samples.recording());
    check::relative("rate", known(&measures, "cycle_rate_hz"), 2.0, 0.01);
    check::relative(
        "turn",
        known(&measures, "amplitude_deg"),
        3_f64.to_degrees(),
        0.01,
    );
}

// verifies: REQ-MEAS-13
#[test]
fn a_turn_every_five_seconds_is_measured_beneath_its_jitter() {
    let jitter_deg = |t: f64| 2.0 * (TAU * 1.7 * t).sin();
    let samples = rolling(40.0, |t| 50.0 * (TAU * 0.2 * t).sin() + jitter_deg(t));
    let measures = measure(TURNS, samples.recording());
    check::relative("frequency", known(&measures, "frequency_hz"), 0.2, 0.03);
    check::relative("turn", known(&measures, "amplitude_deg"), 100.0, 0.05);
}

// verifies: REQ-MEAS-07
#[test]
fn failing_to_start_is_a_halt() {
    let measures = turning(30.0, |t| 2.0 * moving_s(&[(0.0, 18.0)], t));
    assert_eq!(known(&measures, "halt_count"), 1.0);
    // The first 7 s are for getting ready.
    check::close(
        "share",
        known(&measures, "interrupted_share"),
        11.0 / 23.0,
        0.03,
    );
}

// verifies: REQ-MEAS-06
#[test]
fn a_short_strong_spell_counts_in_full_and_at_its_own_pace() {
    let size = |t: f64| if (13.0..19.0).contains(&t) { 4.0 } else { 1.0 };
    let cycles = |t: f64| t + 1.5 * (t - 13.0).clamp(0.0, 6.0);
    let measures = measure(
        STAMPS,
        level(30.0, |t| [0.0, 0.0, size(t) * (TAU * cycles(t)).sin()]).recording(),
    );
    check::close("frequency", known(&measures, "frequency_hz"), 2.5, 0.05);
    // The first and last second are under the windows' edges.
    let power = (6.0 * 8.0 / (1.0 + 0.625_f64.powi(4)) + 22.0 * 0.5) / 28.0;
    check::relative("power", known(&measures, "band_power_m2_s4"), power, 0.05);
}

// verifies: REQ-MEAS-06
#[test]
fn the_band_power_is_low_passed_and_leaves_tremor_out() {
    let measures = measure(
        STAMPS,
        level(30.0, |t| {
            [
                2.0 * (TAU * 5.5 * t).sin(),
                0.0,
                4.0 * (TAU * 3.0 * t).sin(),
            ]
        })
        .recording(),
    );
    check::relative(
        "power",
        known(&measures, "band_power_m2_s4"),
        8.0 / (1.0 + 0.75_f64.powi(4)),
        0.01,
    );
    check::close("frequency", known(&measures, "frequency_hz"), 3.0, 0.02);
}

// verifies: REQ-MEAS-07
#[test]
fn a_shrinking_movement_has_its_decrement() {
    let samples = rolling(30.0, |t| (45.0 - t) * (TAU * 2.0 * t).sin());
    let measures = measure(TURNS, samples.recording());
    // The thirds' middles are at 5 s and 25 s.
    check::close(
        "amplitude",
        known(&measures, "amplitude_decrement"),
        1.0 - 20.0 / 40.0,
        0.02,
    );
    check::close(
        "speed",
        known(&measures, "speed_decrement"),
        1.0 - 20.0 / 40.0,
        0.02,
    );
}

// verifies: REQ-MEAS-07, REQ-MEAS-08
#[test]
fn a_slowing_movement_loses_speed_but_not_size_or_rhythm() {
    let measures = turning(30.0, |t| 3.0 * t - 0.025 * t * t);
    // The rate after n cycles is √(9 − 0.1 n), and there are 67.5.
    let rate_hz = |share: f64| (9.0 - 6.75 * share).sqrt();
    check::close(
        "slope",
        known(&measures, "fatigue_slope_hz_s"),
        -0.05,
        0.002,
    );
    check::close(
        "speed",
        known(&measures, "speed_decrement"),
        1.0 - rate_hz(5.0 / 6.0) / rate_hz(1.0 / 6.0),
        0.02,
    );
    let slowing = 1.0 - rate_hz(5.0 / 6.0) / rate_hz(1.0 / 6.0);
    check::close("rate", known(&measures, "rate_decrement"), slowing, 0.02);
    check::close(
        "amplitude",
        known(&measures, "amplitude_decrement"),
        0.0,
        0.03,
    );
    check::at_most("rhythm", known(&measures, "rhythm_cv"), 0.02);
}

// verifies: REQ-MEAS-07
#[test]
fn an_uneven_rhythm_has_its_coefficient_of_variation() {
    // The rate swings by 20% once in eight cycles, so successive cycles differ by a known amount.
    let measures = turning(40.0, |t| 2.0 * t + 0.2 * 8.0 / TAU * (TAU * t / 4.0).sin());
    check::relative(
        "rhythm",
        known(&measures, "rhythm_cv"),
        0.2 * (PI / 8.0).sin(),
        0.15,
    );
}

// verifies: REQ-MEAS-07
#[test]
fn hesitations_and_halts_are_counted_apart() {
    let pauses = [(6.0, 0.5), (12.5, 3.0), (22.0, 0.5)];
    let measures = turning(30.0, |t| 2.0 * moving_s(&pauses, t));
    assert_eq!(
        (
            known(&measures, "hesitation_count"),
            known(&measures, "halt_count")
        ),
        (2.0, 1.0)
    );
    check::close(
        "share",
        known(&measures, "interrupted_share"),
        4.0 / 30.0,
        0.015,
    );
    check::close(
        "cycle rate",
        known(&measures, "cycle_rate_hz"),
        52.0 / 30.0,
        0.04,
    );
    check::close("frequency", known(&measures, "frequency_hz"), 2.0, 0.1);
}

// verifies: REQ-MEAS-05, REQ-MEAS-07
#[test]
fn waiting_to_begin_is_no_halt_but_stopping_early_is() {
    let late = turning(30.0, |t| 2.0 * moving_s(&[(0.0, 6.0)], t));
    assert_eq!(known(&late, "halt_count"), 0.0);
    check::close("cycle rate", known(&late, "cycle_rate_hz"), 2.0, 0.03);
    let Measures::Bradykinesia(late) = late else {
        unreachable!()
    };
    check::close("start", late.used[0].start_s, 6.3, 0.4);

    let early = turning(30.0, |t| 2.0 * moving_s(&[(24.0, 6.0)], t));
    assert_eq!(known(&early, "halt_count"), 1.0);
    check::close(
        "share",
        known(&early, "interrupted_share"),
        5.5 / 29.0,
        0.02,
    );
    check::close(
        "cycle rate",
        known(&early, "cycle_rate_hz"),
        47.0 / 29.0,
        0.04,
    );
}

// verifies: REQ-MEAS-05, REQ-MEAS-07
#[test]
fn steady_cycles_count_while_the_posture_still_changes_and_fumbling_does_not() {
    let drift_deg = |t: f64| 12.0 * t.min(5.0);
    let drifting = measure(
        TURNS,
        rolling(30.0, |t| drift_deg(t) + 30.0 * (TAU * 2.0 * t).sin()).recording(),
    );
    check::at_least("cycles", known(&drifting, "cycle_count"), 58.0);

    let fumble_deg = |t: f64| 45.0 * t.min(4.0) + 6.0 * (TAU * 2.0 * t).sin();
    let fumbling = measure(TURNS, rolling(30.0, fumble_deg).recording());
    check::close("cycles", known(&fumbling, "cycle_count"), 50.0, 2.0);
}

// verifies: REQ-MEAS-05, REQ-MEAS-07
#[test]
fn uneven_cycles_count_to_the_end_unless_the_phone_is_being_put_down() {
    // From 20 s every other cycle is a third of the size, so no run of them is steady.
    let size_deg = |t: f64| {
        if t > 20.0 && t % 2.0 < 1.0 {
            10.0
        } else {
            30.0
        }
    };
    let uneven = rolling(30.0, |t| -size_deg(t) * (TAU * t).cos());
    check::at_least(
        "cycles",
        known(&measure(TURNS, uneven.recording()), "cycle_count"),
        28.0,
    );

    let put_down = rolling(30.0, |t| {
        50.0 * (t - 27.0).max(0.0) + 6.0 * (TAU * 2.0 * t).sin()
    });
    check::close(
        "cycles",
        known(&measure(TURNS, put_down.recording()), "cycle_count"),
        53.0,
        1.0,
    );
}

// verifies: REQ-MEAS-05
#[test]
fn a_gap_is_not_a_halt() {
    let samples = kept(&rolling(30.0, |t| 30.0 * (TAU * 2.0 * t).sin()), |t| {
        !(14.0..15.8).contains(&t)
    });
    let measures = measure(TURNS, samples.recording());
    assert_eq!(known(&measures, "interrupted_share"), 0.0);
    check::close("cycles", known(&measures, "cycle_count"), 54.5, 1.5);
}

fn with_gyroscope(samples: &Samples, rate_rad_s: impl Fn(f64) -> [f64; 3]) -> Samples {
    Samples {
        rotation_rad_s: Some(
            samples
                .times_s
                .iter()
                .map(|&time_s| rate_rad_s(time_s))
                .collect(),
        ),
        ..samples.clone()
    }
}

// verifies: REQ-MEAS-07, REQ-MEAS-08
#[test]
fn a_gyroscope_gives_the_true_turn_and_printys_measures() {
    // The hand's own acceleration makes the tilt a poor guide.
    let samples = changed(
        rolling(30.0, |t| 50.0 * (TAU * 2.0 * t).sin()),
        |t, [x, y, z]| [x + 5.0 * (TAU * 2.0 * t).sin(), y, z],
    );
    let peak_rad_s = 50_f64.to_radians() * TAU * 2.0;
    let rate = |t: f64| {
        [
            0.3 * peak_rad_s * (TAU * 2.0 * t).sin(),
            peak_rad_s * (TAU * 2.0 * t).cos() + 0.3,
            0.0,
        ]
    };
    let measures = measure(TURNS, with_gyroscope(&samples, rate).recording());
    check::relative("turn", known(&measures, "amplitude_deg"), 100.0, 0.01);
    check::relative(
        "RMS rate",
        known(&measures, "rms_angular_velocity_rad_s"),
        peak_rad_s * (1.09_f64 / 2.0).sqrt(),
        0.01,
    );
    check::close(
        "off-axis ratio",
        known(&measures, "off_axis_ratio"),
        0.3,
        0.01,
    );
}

// verifies: REQ-MEAS-08, REQ-MEAS-12
#[test]
fn a_gyroscope_that_is_dead_or_stops_is_not_used() {
    let samples = rolling(30.0, |t| 30.0 * (TAU * 2.0 * t).sin());
    let until = |count: usize| {
        let rates: Vec<_> = samples.times_s[..count]
            .iter()
            .map(|t| [0.0, 5.0 * (TAU * 2.0 * t).cos(), 0.0])
            .collect();
        samples
            .recording()
            .with_gyroscope(&samples.times_s[..count], &rates)
            .unwrap()
    };
    for recording in [
        with_gyroscope(&samples, |_| [0.0; 3]).recording(),
        until(2500),
    ] {
        let measures = measure(TURNS, recording);
        assert_eq!(measures.get("rms_angular_velocity_rad_s"), None);
        check::relative(
            "turn, from the tilt",
            known(&measures, "amplitude_deg"),
            60.0,
            0.05,
        );
    }
    assert!(
        measure(TURNS, until(2910))
            .get("rms_angular_velocity_rad_s")
            .is_some()
    );
}

// verifies: REQ-INT-08, REQ-MEAS-12
#[test]
fn without_gravity_a_turn_has_no_angle_but_keeps_its_rhythm() {
    let samples = level(30.0, |t| {
        [(6.0 - 0.1 * t) * (TAU * 2.0 * t).sin(), 0.0, -GRAVITY_M_S2]
    });
    let measures = measure(TURNS, samples.recording());
    for name in [
        "amplitude_deg",
        "speed_deg_s",
        "reference.amplitude_by_welch",
    ] {
        assert_eq!(measures.get(name), None, "{name}");
    }
    check::close("frequency", known(&measures, "frequency_hz"), 2.0, 0.02);
    check::close(
        "decrement",
        known(&measures, "amplitude_decrement"),
        1.0 - 3.5 / 5.5,
        0.02,
    );
}

// verifies: REQ-MEAS-12
#[test]
fn without_a_repeated_movement_the_cycles_are_unknown() {
    let two_stamps = |t: f64| {
        [
            0.0,
            0.0,
            f64::from((10.0..11.0).contains(&t)) * wave(2.0, 3.0, t),
        ]
    };
    for samples in [level(20.0, |_| [0.0; 3]), level(20.0, two_stamps)] {
        let measures = measure(STAMPS, samples.recording());
        for name in [
            "frequency_hz",
            "cycle_count",
            "amplitude_cm",
            "halt_count",
            "amplitude_decrement",
        ] {
            assert_eq!(measures.get(name), None, "{name}");
        }
    }
}

// verifies: REQ-MEAS-06
#[test]
fn simulated_patients_on_any_phone_have_their_frequency() {
    for seed in 0..18 {
        let task = [Task::PronationSupination, Task::LegAgility][seed % 2];
        let simulation = Simulation::new(task, (seed / 2) as f64 / 2.0, seed as u64)
            .phone(Phone::random(seed as u64));
        let simulated = simulation.getting_into_position_s(2.0).run();
        let measures = measure(task.observation(Side::Left), simulated.samples.recording());
        // A slowing movement has most power early, above its mean frequency.
        check::relative(
            "simulated: frequency",
            known(&measures, "frequency_hz"),
            simulated.truth.frequency_hz,
            0.3,
        );
    }
}
