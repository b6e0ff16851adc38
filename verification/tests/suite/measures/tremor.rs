use std::f64::consts::{PI, TAU};

use motorscore::measure::{Measures, TremorMeasures};
use motorscore::{Observation, Side};
use motorscore_verification::check;
use motorscore_verification::simulator::{
    GRAVITY_M_S2, Pattern, Phone, Random, Rotation, Samples, Simulation, Task, sinusoid,
};

use crate::support::{KINETIC, REST, changed, kept, known, level, measure, wave};

fn tremor(observation: Observation, samples: &Samples) -> TremorMeasures {
    match measure(observation, samples.recording()) {
        Measures::Tremor(tremor) => tremor,
        other => panic!("{other:?}"),
    }
}

fn used(tremor: &TremorMeasures) -> Vec<(f64, f64)> {
    tremor
        .used
        .iter()
        .map(|span| (span.start_s, span.end_s))
        .collect()
}

// verifies: REQ-MEAS-01
#[test]
fn sinusoids_are_measured_exactly_at_any_rate() {
    let random = &mut Random::new(1);
    let observations = [REST, Observation::PosturalTremor(Side::Right), KINETIC];
    for (frequency_hz, amplitude_cm) in [(3.0, 2.0), (4.7, 0.1), (6.25, 1.0), (9.0, 0.3)] {
        for (index, rate_hz) in [50.0, 64.0, 100.0, 200.0, 400.0].into_iter().enumerate() {
            let phone = Phone {
                rate_hz,
                jitter: 0.3,
                gaps_per_minute: 0.0,
                orientation: Rotation::random(random),
                ..Phone::typical()
            };
            let samples = sinusoid(frequency_hz, amplitude_cm, 15.0, &phone, random.seed());
            let measures = measure(observations[index % 3], samples.recording());
            let power = (TAU * frequency_hz).powi(4) * (amplitude_cm / 100.0).powi(2) / 8.0;
            let case = format!("{frequency_hz} Hz sampled at {rate_hz} Hz");
            check::close(
                &format!("{case}: frequency"),
                known(&measures, "frequency_hz"),
                frequency_hz,
                0.05,
            );
            check::relative(
                &format!("{case}: amplitude"),
                known(&measures, "amplitude_cm"),
                amplitude_cm,
                0.05,
            );
            check::relative(
                &format!("{case}: power"),
                known(&measures, "band_power_m2_s4"),
                power,
                0.03,
            );
            assert_eq!(known(&measures, "constancy"), 1.0);
        }
    }
}

// verifies: REQ-MEAS-01, REQ-MEAS-11
#[test]
fn a_fast_sensor_does_not_fold_a_buzz_into_the_tremor_band() {
    let times_s: Vec<f64> = (0..10_000).map(|step| f64::from(step) / 1000.0).collect();
    let buzz = |&time_s: &f64| [(TAU * 105.0 * time_s).sin(), 0.0, GRAVITY_M_S2];
    let samples = Samples {
        acceleration_m_s2: times_s.iter().map(buzz).collect(),
        times_s,
        rotation_rad_s: None,
    };
    check::at_most(
        "power of a 0.5 m²/s⁴ buzz",
        tremor(REST, &samples).band_power_m2_s4.unwrap(),
        0.001,
    );
}

// verifies: REQ-MEAS-02
#[test]
fn the_fundamental_wins_over_a_stronger_harmonic() {
    for frequency_hz in [3.0, 4.5] {
        let samples = level(20.0, |t| {
            [
                wave(frequency_hz, 0.5, t),
                0.0,
                wave(2.0 * frequency_hz, 0.25, t),
            ]
        });
        let tremor = tremor(REST, &samples);
        check::close(
            "frequency",
            tremor.frequency_hz.unwrap(),
            frequency_hz,
            0.05,
        );
        check::relative("amplitude", tremor.amplitude_cm.unwrap(), 0.5, 0.05);
        assert_eq!(tremor.constancy, Some(1.0));
    }
}

// verifies: REQ-MEAS-02
#[test]
fn a_lower_peak_is_no_fundamental_if_it_is_faint_unrelated_or_sway() {
    for (other_hz, other_cm, tremor_hz) in [(4.0, 0.08, 8.0), (4.8, 0.4, 8.0), (2.2, 0.4, 4.4)] {
        let samples = level(20.0, |t| {
            [wave(other_hz, other_cm, t), 0.0, wave(tremor_hz, 0.2, t)]
        });
        check::close(
            "frequency",
            tremor(REST, &samples).frequency_hz.unwrap(),
            tremor_hz,
            0.05,
        );
    }
}

// verifies: REQ-MEAS-02
#[test]
fn a_faint_clear_peak_does_not_hide_a_strong_broad_one() {
    // Sway that falls off with frequency, in steps too fine for a window to tell apart.
    let sway = |t: f64| {
        (10..80)
            .map(f64::from)
            .map(|k| 6.0 / k * (TAU * k / 10.0 * t + k * k).sin())
            .sum::<f64>()
    };
    let samples = level(40.0, |t| {
        [sway(t), wave(5.0, 0.06, t), 0.05 * (TAU * 9.6 * t).sin()]
    });
    check::at_least(
        "amplitude",
        tremor(REST, &samples).amplitude_cm.unwrap(),
        0.06,
    );
}

// verifies: REQ-MEAS-02, REQ-MEAS-12
#[test]
fn noise_has_no_frequency_and_no_tremor() {
    for (seed, noise_m_s2) in (0..12).zip([0.005, 0.05, 0.5].into_iter().cycle()) {
        let phone = Phone {
            noise_m_s2,
            ..Phone::ideal()
        };
        let tremor = tremor(REST, &sinusoid(5.0, 0.0, 10.0, &phone, seed));
        assert_eq!(
            (tremor.frequency_hz, tremor.constancy),
            (None, Some(0.0)),
            "seed {seed}"
        );
        check::at_most(
            "amplitude over the noise",
            tremor.amplitude_cm.unwrap() / noise_m_s2,
            0.2,
        );
    }
}

// verifies: REQ-MEAS-02, REQ-MEAS-03
#[test]
fn a_faint_rhythm_has_a_frequency_before_it_counts_as_tremor() {
    let with_rms = |rms_m_s2: f64| {
        tremor(
            REST,
            &level(20.0, |t| {
                [rms_m_s2 * 2_f64.sqrt() * (TAU * 6.0 * t).sin(), 0.0, 0.0]
            }),
        )
    };
    assert_eq!(with_rms(0.015).frequency_hz, None);
    check::close("frequency", with_rms(0.03).frequency_hz.unwrap(), 6.0, 0.05);
    assert_eq!(with_rms(0.09).constancy, Some(0.0));
    assert_eq!(with_rms(0.11).constancy, Some(1.0));
}

// verifies: REQ-MEAS-02
#[test]
fn slow_sway_does_not_become_a_displacement() {
    let swaying = tremor(REST, &level(20.0, |t| [wave(1.4, 0.5, t), 0.0, 0.0]));
    assert_eq!(swaying.frequency_hz, None);
    check::at_most("amplitude", swaying.amplitude_cm.unwrap(), 0.003);
}

// verifies: REQ-MEAS-03
#[test]
fn tremor_that_comes_and_goes_keeps_its_amplitude() {
    for (from_s, to_s) in [(10.0, 30.0), (0.0, 8.0), (12.0, 18.0)] {
        let samples = level(30.0, |t| {
            [
                0.0,
                wave(5.0, 0.6, t) * f64::from((from_s..to_s).contains(&t)),
                0.0,
            ]
        });
        let tremor = tremor(REST, &samples);
        check::relative("amplitude", tremor.amplitude_cm.unwrap(), 0.6, 0.05);
        check::close(
            "constancy",
            tremor.constancy.unwrap(),
            (to_s - from_s) / 30.0,
            0.05,
        );
    }
}

// verifies: REQ-MEAS-03
#[test]
fn a_knock_is_not_tremor_and_does_not_set_its_amplitude() {
    let knock = |t: f64| 30.0 * (-((t - 12.0) / 0.03).powi(2)).exp() * (t - 12.0) / 0.03;
    let alone = tremor(REST, &level(20.0, |t| [0.0, 0.0, knock(t)]));
    assert_eq!(alone.constancy, Some(0.0));
    check::at_most("amplitude of a knock", alone.amplitude_cm.unwrap(), 0.003);
    let amid = tremor(REST, &level(20.0, |t| [wave(5.0, 0.2, t), 0.0, knock(t)]));
    check::relative(
        "amplitude amid tremor",
        amid.amplitude_cm.unwrap(),
        0.2,
        0.05,
    );
    check::close(
        "constancy, less the knock",
        amid.constancy.unwrap(),
        0.9,
        0.07,
    );
}

// verifies: REQ-MEAS-02, REQ-MEAS-03
#[test]
fn simulated_tremors_on_any_phone_have_their_frequency_and_constancy() {
    let tasks = [
        Task::RestTremorHand,
        Task::RestTremorLeg,
        Task::PosturalTremor,
    ];
    let patterns = [
        Pattern::Constant,
        Pattern::Intermittent,
        Pattern::Reemergent { after_s: 10.0 },
        Pattern::Constant,
    ];
    for seed in 0..12 {
        let (task, severity) = (tasks[seed % 3], 1.5 + 0.2 * seed as f64);
        let simulation = Simulation::new(task, severity, seed as u64).pattern(patterns[seed % 4]);
        let simulated = simulation
            .phone(Phone::random(seed as u64))
            .getting_into_position_s(3.0)
            .run();
        let tremor = tremor(task.observation(Side::Left), &simulated.samples);
        check::close(
            "simulated: frequency",
            tremor.frequency_hz.unwrap(),
            simulated.truth.frequency_hz,
            0.3,
        );
        check::close(
            "simulated: constancy",
            tremor.constancy.unwrap(),
            simulated.truth.constancy,
            0.15,
        );
    }
}

/// A reach that speeds up and slows down, with harmonics up to the sixth.
fn reach(frequency_hz: f64, time_s: f64) -> [f64; 3] {
    let phase = TAU * frequency_hz * time_s + 0.8 * (0.3 * time_s).sin();
    let harmonic = |order: f64, size: f64| size * (order * phase + order).sin();
    [
        harmonic(1.0, 5.0) + harmonic(3.0, 1.2) + harmonic(5.0, 0.5),
        0.0,
        harmonic(2.0, 2.5) + harmonic(4.0, 0.8) + harmonic(6.0, 0.3),
    ]
}

// verifies: REQ-MEAS-04
#[test]
fn a_reach_and_its_harmonics_are_not_tremor() {
    for reach_hz in [0.5, 0.9, 1.3] {
        let tremor = tremor(KINETIC, &level(30.0, |t| reach(reach_hz, t)));
        check::close(
            "the reach's frequency",
            tremor.reach_frequency_hz.unwrap(),
            reach_hz,
            0.05,
        );
        check::at_most("amplitude", tremor.amplitude_cm.unwrap(), 0.04);
        check::at_most("power", tremor.band_power_m2_s4.unwrap(), 0.02);
        check::at_most("constancy", tremor.constancy.unwrap(), 0.1);
    }
}

// verifies: REQ-MEAS-04
#[test]
fn tremor_on_a_reach_is_measured_even_at_one_of_its_harmonics() {
    let uneven = changed(level(30.0, |t| reach(0.9, t)), |t, [x, y, z]| {
        [x, y + wave(5.4, 0.3, t), z]
    });
    let locked = level(30.0, |t| {
        [wave(0.9, 30.0, t), wave(5.4, 0.3, t), wave(1.8, 2.0, t)]
    });
    for samples in [uneven, locked] {
        let tremor = tremor(KINETIC, &samples);
        check::close("frequency", tremor.frequency_hz.unwrap(), 5.4, 0.05);
        check::relative("amplitude", tremor.amplitude_cm.unwrap(), 0.3, 0.05);
    }
}

// verifies: REQ-MEAS-04
#[test]
fn a_reach_is_told_from_its_stronger_second_harmonic_and_from_sway() {
    let strong_second = level(30.0, |t| [wave(0.7, 20.0, t), 0.0, wave(1.4, 8.7, t)]);
    check::close(
        "reach",
        tremor(KINETIC, &strong_second).reach_frequency_hz.unwrap(),
        0.7,
        0.02,
    );
    assert_eq!(
        tremor(KINETIC, &level(30.0, |t| [wave(0.7, 1.0, t), 0.0, 0.0])).reach_frequency_hz,
        None
    );
}

/// The phone turns over from `from_s` for two seconds, and is jolted on the way.
fn turning_over(from_s: f64, time_s: f64) -> [f64; 3] {
    let done = ((time_s - from_s) / 2.0).clamp(0.0, 1.0);
    let angle = PI * (1.0 - (PI * done).cos()) / 2.0;
    let jolts = 2.0 * (PI * done).sin() * (TAU * 4.0 * time_s).sin();
    [
        GRAVITY_M_S2 * angle.sin(),
        jolts,
        GRAVITY_M_S2 * (angle.cos() - 1.0),
    ]
}

// verifies: REQ-MEAS-05
#[test]
fn handling_at_either_end_is_left_out() {
    let arriving = tremor(REST, &level(30.0, |t| turning_over(2.5, t)));
    let [(start_s, end_s)] = used(&arriving)[..] else {
        panic!("{arriving:?}")
    };
    check::close("start", start_s, 5.0, 0.6);
    assert_eq!(end_s, 30.0);
    check::at_most("power", arriving.band_power_m2_s4.unwrap(), 1e-4);

    let leaving = tremor(REST, &level(30.0, |t| turning_over(28.5, t)));
    let [(start_s, end_s)] = used(&leaving)[..] else {
        panic!("{leaving:?}")
    };
    assert_eq!(start_s, 0.0);
    check::close("end", end_s, 28.1, 0.5);
}

// verifies: REQ-MEAS-05
#[test]
fn a_violent_burst_at_the_start_is_not_taken_for_handling() {
    let burst = |t: f64| f64::from(t < 5.0) * (PI * t / 5.0).sin().powi(2);
    let samples = level(20.0, |t| {
        [burst(t) * wave(4.5, 3.0, t), burst(t) * 1.5, 0.0]
    });
    let tremor = tremor(REST, &samples);
    check::at_most("start", used(&tremor)[0].0, 0.5);
    check::at_least("amplitude", tremor.amplitude_cm.unwrap(), 2.0);
}

// verifies: REQ-MEAS-05
#[test]
fn a_gap_is_left_out_and_costs_no_power() {
    let whole = level(20.0, |t| [wave(5.0, 0.5, t), 0.0, 0.0]);
    let holed = tremor(REST, &kept(&whole, |t| !(9.005..10.495).contains(&t)));
    assert_eq!(used(&holed), [(0.0, 9.0), (10.5, 20.0)]);
    check::relative(
        "power",
        holed.band_power_m2_s4.unwrap(),
        tremor(REST, &whole).band_power_m2_s4.unwrap(),
        0.01,
    );
}

// verifies: REQ-MEAS-12, REQ-REP-08
#[test]
fn two_seconds_give_unknown_measures() {
    assert_eq!(
        tremor(REST, &level(2.0, |t| [wave(5.0, 0.5, t), 0.0, 0.0])),
        TremorMeasures::default()
    );
}
