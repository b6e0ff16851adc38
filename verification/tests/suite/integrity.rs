//! The integrity rules, each on both sides of its limit.

use motorscore::FindingCode::{self, *};
use motorscore::Severity::{self, Note, Rejection, Warning};
use motorscore::{Engine, MotionRecording, Observation, Settings, Side, Take, Tap, TouchRecording};
use motorscore_verification::check;
use motorscore_verification::simulator::{
    GRAVITY_M_S2, Phone, Samples, Simulation, Tapping, Targets, Task, sinusoid,
};
use motorscore_verification::simulator::{Pose, Rotation, Vector};
use motorscore_verification::study::worsening::halting;

use crate::support::{
    ENGINE, ONE_TARGET, REST, TURNS, TWO_TARGETS, assessment, changed, evaluate, kept, level,
    severity, wave,
};

fn trembling(duration_s: f64) -> Samples {
    level(duration_s, |t| {
        [0.5, 0.3, 0.8].map(|share| share * wave(5.1, 0.4, t))
    })
}

fn found(samples: &Samples, code: FindingCode) -> Option<Severity> {
    severity(&evaluate(REST, samples.recording()), code)
}

/// The message and the spans of the finding with this code.
fn details(samples: &Samples, code: FindingCode) -> (String, Vec<(f64, f64)>) {
    let outcome = evaluate(REST, samples.recording());
    let finding = outcome
        .findings()
        .iter()
        .find(|finding| finding.code() == code)
        .unwrap();
    (
        finding.message().to_owned(),
        finding
            .spans()
            .iter()
            .map(|span| (span.start_s, span.end_s))
            .collect(),
    )
}

// verifies: REQ-INT-01, REQ-INT-02
#[test]
fn duration() {
    assert_eq!(found(&trembling(7.99), TooShort), Some(Rejection));
    assert!(
        details(&trembling(7.99), TooShort)
            .0
            .starts_with("The recording lasts 7.9 s, and at least 8 s")
    );
    assert!(
        evaluate(REST, trembling(8.0).recording())
            .accepted()
            .is_some()
    );
    assert_eq!(found(&trembling(56.9), ShorterThanProtocol), Some(Warning));
    assert_eq!(evaluate(REST, trembling(57.0).recording()).findings(), []);

    let strict = Engine::new(Settings::default().with_strict_duration(true)).unwrap();
    let outcome = strict
        .evaluate(REST, &trembling(30.0).recording().into())
        .unwrap();
    assert_eq!(severity(&outcome, ShorterThanProtocol), Some(Rejection));
}

// verifies: REQ-INT-03
#[test]
fn rate() {
    let at = |rate_hz| {
        sinusoid(
            5.0,
            0.3,
            20.0,
            &Phone {
                rate_hz,
                ..Phone::typical()
            },
            1,
        )
    };
    assert_eq!(found(&at(29.0), SampleRateTooLow), Some(Rejection));
    assert_eq!(found(&at(2.0), SampleRateTooLow), Some(Rejection));
    assert_eq!(found(&at(2.0), Gaps), None);
    assert_eq!(found(&at(30.0), SampleRateTooLow), None);
}

// verifies: REQ-INT-04
#[test]
fn gaps() {
    let whole = trembling(30.0);
    let one_gap = |length_s: f64| kept(&whole, |t| !(10.005..9.995 + length_s).contains(&t));
    assert_eq!(found(&one_gap(0.2), Gaps), None);
    assert_eq!(found(&one_gap(0.3), Gaps), Some(Warning));
    assert_eq!(found(&one_gap(2.0), Gaps), Some(Warning));
    assert_eq!(found(&one_gap(2.1), Gaps), Some(Rejection));
    let (message, spans) = details(&one_gap(1.5), Gaps);
    assert!(
        message.contains("for 1.5 s, 5% of the recording"),
        "{message}"
    );
    assert_eq!(spans, [(10.0, 11.5)]);

    let stuttering = |every_s: f64| kept(&whole, |t| !(0.105..0.195).contains(&(t % every_s)));
    assert_eq!(found(&stuttering(5.0), Gaps), None);
    assert_eq!(found(&stuttering(1.0), Gaps), Some(Warning));
    assert_eq!(found(&stuttering(0.5), Gaps), Some(Rejection));
}

// verifies: REQ-INT-05
#[test]
fn dead_sensor() {
    let stuck = |length_s: f64| {
        changed(trembling(30.0), |t, reading| {
            if (9.995..10.005 + length_s).contains(&t) {
                [0.1, 0.2, 9.8]
            } else {
                reading
            }
        })
    };
    assert_eq!(found(&stuck(1.9), DeadSensor), None);
    assert_eq!(found(&stuck(8.5), DeadSensor), Some(Warning));
    assert_eq!(details(&stuck(3.0), DeadSensor).1, [(10.0, 13.0)]);
    assert_eq!(found(&stuck(9.5), DeadSensor), Some(Rejection));
    let constancy = evaluate(REST, stuck(8.5).recording())
        .accepted()
        .unwrap()
        .measures()
        .get("constancy");
    assert_eq!(constancy, Some(1.0), "the stuck part is left out");

    let zeros = changed(trembling(30.0), |_, _| [0.0; 3]);
    assert_eq!(found(&zeros, DeadSensor), Some(Rejection));
    assert_eq!(found(&zeros, GravityRemoved), None);

    let no_y = |samples| changed(samples, |_, [x, _, z]| [x, 3.0, z]);
    assert!(
        details(&no_y(trembling(30.0)), DeadSensor)
            .0
            .contains("y axis")
    );
    assert_eq!(found(&no_y(trembling(30.0)), DeadSensor), Some(Warning));
    assert_eq!(found(&no_y(level(30.0, |_| [0.0; 3])), DeadSensor), None);
}

// verifies: REQ-INT-06
#[test]
fn saturation() {
    let clipped = |cm: f64, limit: f64| {
        changed(
            level(30.0, |t| [0.0, 0.0, wave(4.3, cm, t)]),
            |_, reading| reading.map(|value| value.clamp(-limit, limit)),
        )
    };
    let two_g = 2.0 * GRAVITY_M_S2;
    assert_eq!(found(&clipped(2.6, two_g), SaturatedSensor), None);
    assert_eq!(found(&clipped(2.76, two_g), SaturatedSensor), Some(Warning));
    assert!(
        details(&clipped(2.76, two_g), SaturatedSensor)
            .0
            .starts_with("7% of the samples")
    );
    assert_eq!(found(&clipped(3.5, two_g), SaturatedSensor), Some(Warning));
    assert_eq!(
        found(&clipped(4.2, two_g), SaturatedSensor),
        Some(Rejection)
    );
    assert_eq!(found(&clipped(2.0, 12.0), SaturatedSensor), Some(Rejection));

    let coarse = changed(
        level(30.0, |t| [0.0, 0.0, wave(4.3, 0.03, t)]),
        |_, reading| reading.map(|value| (value / 0.15).round() * 0.15),
    );
    assert_eq!(found(&coarse, SaturatedSensor), None);
}

// verifies: REQ-INT-07, REQ-INT-08
#[test]
fn units() {
    for (task, severity_) in [
        (Task::RestTremorHand, 0.0),
        (Task::RestTremorHand, 3.0),
        (Task::PronationSupination, 1.0),
        (Task::LegAgility, 1.0),
    ] {
        let found = |samples: Samples, code| {
            severity(
                &evaluate(task.observation(Side::Left), samples.recording()),
                code,
            )
        };
        let simulation = Simulation::new(task, severity_, 3).duration_s(15.0);
        let scaled = |factor: f64| {
            let mut samples = simulation.run().samples;
            // In feet, a quick turn is as hard as a brisk one in metres. Only a rest shows the unit.
            if task == Task::PronationSupination && factor == 3.28 {
                samples = halting(&samples, 14.0, 2.0);
            }
            changed(samples, |_, reading| reading.map(|value| value * factor))
        };
        for factor in [1.0 / GRAVITY_M_S2, 3.28, GRAVITY_M_S2, 100.0] {
            assert_eq!(
                found(scaled(factor), WrongUnits),
                Some(Rejection),
                "{task:?} times {factor}"
            );
        }
        assert_eq!(
            found(scaled(1.05), WrongUnits).or(found(scaled(0.95), GravityRemoved)),
            None
        );
        let linear = simulation
            .phone(Phone {
                gravity: false,
                ..Phone::typical()
            })
            .run()
            .samples;
        assert_eq!(found(linear, GravityRemoved), Some(Note), "{task:?}");
    }
}

// verifies: REQ-INT-07, REQ-INT-13
#[test]
fn a_hand_that_turns_right_over_or_briskly_has_gravity_and_no_wrong_unit() {
    for (frequency_hz, lever_m) in [(0.3, 0.05), (1.0, 0.06), (1.9, 0.1)] {
        let turning = Phone::typical().record(15.0, 1, |time_s| {
            let angle_rad = 1.65 * (std::f64::consts::TAU * frequency_hz * time_s).sin();
            Pose::hinged(Rotation::about(Vector::X, angle_rad), Vector::Y * lever_m)
        });
        let outcome = evaluate(TURNS, turning.recording());
        assert_eq!(severity(&outcome, GravityRemoved), None);
        let measures = outcome.accepted().expect("it is accepted").measures();
        check::close("turn", measures.get("amplitude_deg").unwrap(), 170.0, 15.0);
    }
}

// verifies: REQ-INT-09
#[test]
fn timestamps() {
    let mut stumbling = trembling(20.0);
    stumbling.times_s.swap(100, 101);
    stumbling.times_s[500] = stumbling.times_s[499];
    assert_eq!(found(&stumbling, TimestampsRepaired), Some(Note));
    assert!(evaluate(REST, stumbling.recording()).accepted().is_some());

    let mut newest_first = trembling(20.0);
    newest_first.times_s.reverse();
    newest_first.acceleration_m_s2.reverse();
    assert_eq!(
        newest_first.recording().acceleration(),
        trembling(20.0).recording().acceleration()
    );
    assert_eq!(found(&newest_first, ClockReset), None);

    let mut restarted = trembling(30.0);
    restarted
        .times_s
        .iter_mut()
        .for_each(|time_s| *time_s %= 15.003);
    assert_eq!(found(&restarted, ClockReset), Some(Rejection));
}

/// Taps over 20 s. `place` gives each one's position and target.
fn tapped(count: usize, place: impl Fn(usize) -> [[f64; 2]; 2]) -> TouchRecording {
    let tap = |index: usize| {
        Tap::new((index * 20_000 / count) as i64, place(index)[0]).aimed_at(place(index)[1])
    };
    TouchRecording::from_android(&(0..count).map(tap).collect::<Vec<_>>()).unwrap()
}

const CENTRE: [f64; 2] = [400.0, 700.0];
const PAIR: [[f64; 2]; 2] = [[400.0, 300.0], [400.0, 1100.0]];

// verifies: REQ-INT-10
#[test]
fn too_few_taps() {
    for (count, expected) in [(0, Some(Rejection)), (7, Some(Rejection)), (8, None)] {
        assert_eq!(
            severity(
                &evaluate(ONE_TARGET, tapped(count, |_| [CENTRE; 2])),
                TooFewTaps
            ),
            expected
        );
    }
}

// verifies: REQ-INT-10
#[test]
fn taps_off_target() {
    let missing = |misses: usize, by: f64, targets: [[f64; 2]; 2]| {
        tapped(40, |index| {
            let [x, y] = targets[index % 2];
            [[x + by * f64::from(index < misses), y], [x, y]]
        })
    };
    let found = |observation, recording| severity(&evaluate(observation, recording), TapsOffTarget);
    for (misses, expected) in [
        (8, None),
        (9, Some(Warning)),
        (20, Some(Warning)),
        (21, Some(Rejection)),
    ] {
        assert_eq!(
            found(ONE_TARGET, missing(misses, 300.0, [CENTRE; 2])),
            expected,
            "{misses} misses"
        );
    }
    // A miss is 0.6 of the margin, at least 128, 0.4 of the spacing, or 0.8 inches.
    for (limit, targets, observation, dpi) in [
        (240.0, [CENTRE; 2], ONE_TARGET, None),
        (128.0, [[0.0; 2]; 2], ONE_TARGET, None),
        (320.0, PAIR, TWO_TARGETS, None),
        (160.0, PAIR, TWO_TARGETS, Some(200.0)),
    ] {
        let by = |by: f64| {
            dpi.into_iter()
                .try_fold(missing(40, by, targets), TouchRecording::with_screen_dpi)
                .unwrap()
        };
        assert_eq!(found(observation, by(limit - 1.0)), None, "{limit}");
        assert_eq!(
            found(observation, by(limit + 1.0)),
            Some(Rejection),
            "{limit}"
        );
    }
}

// verifies: REQ-INT-10
#[test]
fn the_other_tapping_test() {
    let found =
        |observation, recording| severity(&evaluate(observation, recording), WrongTappingPattern);
    let in_runs = |length: usize| tapped(41, move |index| [PAIR[index / length % 2]; 2]);
    assert_eq!(
        found(TWO_TARGETS, tapped(40, |_| [CENTRE; 2])),
        Some(Rejection)
    );
    assert_eq!(found(TWO_TARGETS, in_runs(4)), Some(Rejection));
    assert_eq!(found(TWO_TARGETS, in_runs(3)), None);
    assert_eq!(found(ONE_TARGET, in_runs(1)), Some(Rejection));
    let scattered: Vec<_> = (0..40)
        .map(|index| Tap::new(index * 300, [400.0 + (index % 2) as f64, 700.0]))
        .collect();
    assert_eq!(
        found(
            ONE_TARGET,
            TouchRecording::from_android(&scattered).unwrap()
        ),
        None
    );
}

// verifies: REQ-INT-11
#[test]
fn duplicates() {
    let rejected = |takes: &[Take]| {
        let report = ENGINE.assess(&assessment(takes.to_vec())).unwrap();
        let is_copy = |take: &&motorscore::ObservationReport| {
            severity(take.outcome().unwrap(), DuplicateRecording) == Some(Rejection)
        };
        report
            .observations()
            .iter()
            .filter(is_copy)
            .map(|take| take.observation())
            .collect::<Vec<_>>()
    };
    let at = |take: &Take, time: &str| {
        take.clone()
            .with_started_at(format!("2024-03-05T{time}").parse().unwrap())
    };
    let samples = trembling(10.0);
    let later_clock: Vec<f64> = samples.times_s.iter().map(|time_s| time_s + 90.0).collect();
    let right_hand = Observation::RestTremorHand(Side::Right);
    let left = Take::new(REST, samples.recording()).unwrap();
    let right = Take::new(
        right_hand,
        MotionRecording::from_si(&later_clock, &samples.acceleration_m_s2).unwrap(),
    )
    .unwrap();

    assert_eq!(
        rejected(&[at(&left, "09:01:00"), at(&right, "09:02:00")]),
        [right_hand]
    );
    assert_eq!(
        rejected(&[at(&left, "09:03:00"), at(&right, "09:02:00")]),
        [REST]
    );
    assert_eq!(
        rejected(&[at(&left, "09:01:00"), at(&right, "09:01:00")]),
        [REST, right_hand]
    );
    assert_eq!(
        rejected(&[left.clone(), at(&right, "09:02:00")]),
        [REST, right_hand]
    );
    assert_eq!(
        rejected(&[left, Take::new(TURNS, trembling(10.1).recording()).unwrap()]),
        []
    );

    let taps = |observation, count| Take::new(observation, tapped(count, |_| [CENTRE; 2])).unwrap();
    assert_eq!(
        rejected(&[taps(ONE_TARGET, 30), taps(TWO_TARGETS, 30)]),
        [ONE_TARGET, TWO_TARGETS]
    );
    assert_eq!(rejected(&[taps(ONE_TARGET, 30), taps(TWO_TARGETS, 31)]), []);
    assert_eq!(rejected(&[taps(ONE_TARGET, 0), taps(TWO_TARGETS, 0)]), []);
}

// verifies: REQ-INT-12
#[test]
fn every_code_is_documented_and_says_what_to_do() {
    let manual = include_str!("../../../docs/findings.md");
    for code in FindingCode::ALL {
        assert_eq!(serde_json::to_value(code).unwrap(), code.id());
        assert!(code.advice().ends_with('.'), "{code}");
        assert!(
            manual.contains(&format!("`{code}`")),
            "docs/findings.md lacks {code}"
        );
    }
    assert!(
        details(&trembling(5.0), TooShort)
            .0
            .ends_with(TooShort.advice())
    );
}

// verifies: REQ-INT-13
#[test]
fn no_rule_rejects_a_simulated_patient_on_a_simulated_phone() {
    let rules = [
        TooShort,
        SampleRateTooLow,
        Gaps,
        DeadSensor,
        WrongUnits,
        ClockReset,
        NothingToScore,
        TooFewTaps,
        TapsOffTarget,
        WrongTappingPattern,
    ];
    for seed in 0..30 {
        let (task, level) = (Task::ALL[seed as usize % 6], (seed / 6) as f64);
        let simulation = Simulation::new(task, level, seed)
            .phone(Phone::random(seed))
            .duration_s(20.0);
        let targets = [Targets::One, Targets::Two][seed as usize % 2];
        let outcomes = [
            evaluate(
                task.observation(Side::Left),
                simulation
                    .getting_into_position_s(3.0)
                    .run()
                    .samples
                    .recording(),
            ),
            evaluate(
                targets.observation(Side::Left),
                Tapping::new(targets, level, seed).run().recording(),
            ),
        ];
        for (outcome, rule) in outcomes
            .iter()
            .flat_map(|outcome| rules.map(|rule| (outcome, rule)))
        {
            assert_ne!(
                severity(outcome, rule),
                Some(Rejection),
                "seed {seed}: {outcome:?}"
            );
        }
    }
}
