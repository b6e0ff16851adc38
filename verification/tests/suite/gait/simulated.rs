use motorscore::Settings;
use motorscore::measure::GaitMeasures;
use motorscore_verification::check::{at_least, at_most, close, relative};
use motorscore_verification::gait::{mean_size, simulated_speed_errors};
use motorscore_verification::simulator::{
    Finish, Phone, Placement, Random, Rotation, Stop, Walk, Walked,
};

use super::{WITH_GYROSCOPE, accepted, evaluate};

const WALKERS: [(&str, Walk); 4] = [
    ("healthy", Walk::HEALTHY),
    ("slow", Walk::SLOW),
    ("shuffling", Walk::SHUFFLING),
    ("uneven", Walk::UNEVEN),
];

/// Every kind of walker, with some phone in every place.
fn everyone(
    gyroscope: bool,
    stop: Option<Stop>,
) -> impl Iterator<Item = (String, Walked, GaitMeasures)> {
    let places = [
        Placement::Belt,
        Placement::FrontPocket,
        Placement::BackPocket,
    ];
    let walks = WALKERS.into_iter().flat_map(move |(name, walk)| {
        places.map(|placement| {
            (
                format!("{name}, {placement:?}"),
                Walk {
                    placement,
                    stop,
                    ..walk
                },
            )
        })
    });
    (100..).zip(walks).map(move |(seed, (name, walk))| {
        let walked = walk.varied(seed).record(
            &Phone {
                gyroscope,
                ..Phone::random(seed)
            },
            seed,
        );
        let measures = measured(&walked);
        (name, walked, measures)
    })
}

fn measured(walked: &Walked) -> GaitMeasures {
    accepted(&evaluate(
        &walked.samples,
        Settings::default().with_height_m(1.72),
    ))
    .clone()
}

// verifies: REQ-GAIT-01, REQ-GAIT-02, REQ-GAIT-03
#[test]
fn every_walker_is_measured_in_every_place_with_or_without_a_gyroscope() {
    for (name, walked, measures) in everyone(true, None).chain(everyone(false, None)) {
        // The step that brings the feet together, or the shift of weight before the first.
        let steps = f64::from(measures.step_count.unwrap());
        close(
            &format!("{name}: steps"),
            steps,
            walked.steps_s.len() as f64,
            1.0,
        );
        let frequency_hz = measures.stride_frequency_hz.unwrap();
        relative(
            &format!("{name}: stride frequency"),
            frequency_hz,
            walked.stride_frequency_hz,
            0.014,
        );
    }
}

// verifies: REQ-GAIT-01
#[test]
fn each_step_is_listed_at_its_time() {
    let walked = Walk::HEALTHY.record(&WITH_GYROSCOPE, 1);
    let measures = measured(&walked);
    assert_eq!(measures.step_times_s.len(), walked.steps_s.len());
    let errors_s = measures
        .step_times_s
        .iter()
        .zip(&walked.steps_s)
        .map(|(a, b)| (a - b).abs());
    at_most(
        "worst error of a footfall, s",
        errors_s.fold(0.0, f64::max),
        0.05,
    );
}

// verifies: REQ-GAIT-03
#[test]
fn no_measure_depends_on_orientation_or_rate() {
    let with = |phone: Phone| measured(&Walk::UNEVEN.record(&phone, 2));
    let ideal = Phone {
        gyroscope: true,
        ..Phone::ideal()
    };
    let numbers = |m: &GaitMeasures| {
        [
            m.stride_frequency_hz,
            m.speed_m_s,
            m.turn_time_s,
            m.step_symmetry,
            m.stride_regularity,
        ]
    };
    let expected = with(ideal);
    for (seed, rate_hz) in (0..).zip([50.0, 64.0, 200.0, 500.0]) {
        let orientation = Rotation::random(&mut Random::new(seed));
        let observed = with(Phone {
            rate_hz,
            orientation,
            ..ideal
        });
        assert_eq!(observed.step_count, expected.step_count);
        for (observed, expected) in numbers(&observed).into_iter().zip(numbers(&expected)) {
            relative(
                &format!("at {rate_hz} Hz"),
                observed.unwrap(),
                expected.unwrap(),
                0.01,
            );
        }
    }
}

// verifies: REQ-GAIT-05
#[test]
fn speed_follows_from_the_distance() {
    for finish in [Finish::Stand, Finish::TurnRound, Finish::Shuffle] {
        for (phone, gyroscope) in [("with a gyroscope", true), ("without", false)] {
            let error = mean_size(&simulated_speed_errors(gyroscope, finish));
            at_most(&format!("{finish:?}, {phone}"), error, 0.05);
        }
    }
}

// verifies: REQ-GAIT-05
#[test]
fn stops_and_gaps_leave_the_speed_alone() {
    let speed_m_s = |walked: &Walked| {
        let outcome = evaluate(
            &walked.samples,
            Settings::default().with_walk_distance_m(10.0),
        );
        accepted(&outcome).speed_m_s.unwrap()
    };
    let walk = |stop| {
        Walk {
            stop,
            distance_m: 10.0,
            ..Walk::HEALTHY
        }
        .record(&Phone::typical(), 3)
    };
    let plain = walk(None);
    let mut gapped = plain.clone();
    gapped.samples.times_s.drain(550..670);
    gapped.samples.acceleration_m_s2.drain(550..670);
    for (name, walked) in [
        ("standing", walk(Some(Stop::Standing(5.0)))),
        ("frozen", walk(Some(Stop::Frozen(5.0)))),
        ("gap", gapped),
    ] {
        relative(name, speed_m_s(&walked), plain.speed_m_s, 0.03);
    }
}

// verifies: REQ-GAIT-07
#[test]
fn the_turn_is_found_where_it_is() {
    for (name, walked, measures) in everyone(true, None) {
        let [turn] = measures.turns[..] else {
            panic!("{name}: {:?}", measures.turns)
        };
        let (start_s, end_s) = (walked.turn_s.start, walked.turn_s.end);
        close(
            &format!("{name}: middle"),
            turn.start_s + turn.duration_s() / 2.0,
            start_s.midpoint(end_s),
            0.15,
        );
        // These turns start and end as gently as can be, and their first and last 2% are left out.
        relative(
            &format!("{name}: time"),
            measures.turn_time_s.unwrap(),
            end_s - start_s,
            0.22,
        );
    }
}

// verifies: REQ-GAIT-09
#[test]
fn variability_and_limp_are_told_apart() {
    let with = |step_time_cv, limp| {
        measured(
            &Walk {
                step_time_cv,
                limp,
                distance_m: 40.0,
                ..Walk::HEALTHY
            }
            .record(&WITH_GYROSCOPE, 4),
        )
    };
    let (even, ragged, limping) = (with(0.02, 0.0), with(0.08, 0.0), with(0.02, 0.1));
    relative("variability, even", even.step_time_cv.unwrap(), 0.02, 0.2);
    relative(
        "variability, ragged",
        ragged.step_time_cv.unwrap(),
        0.08,
        0.2,
    );
    relative(
        "variability, limping",
        limping.step_time_cv.unwrap(),
        0.02,
        0.2,
    );
    close("symmetry, even", even.step_symmetry.unwrap(), 1.0, 0.03);
    close("symmetry, ragged", ragged.step_symmetry.unwrap(), 1.0, 0.03);
    // Each push overlaps its neighbours, which hides up to a quarter of a limp.
    let limp = 1.0 - limping.step_symmetry.unwrap();
    relative("asymmetry, limping", limp, 1.0 - 0.9 / 1.1, 0.25);
    at_least("regularity, even", even.stride_regularity.unwrap(), 0.9);
    at_least(
        "regularity, limping",
        limping.stride_regularity.unwrap(),
        0.9,
    );
    at_most("regularity, ragged", ragged.stride_regularity.unwrap(), 0.8);
}

// verifies: REQ-GAIT-10, REQ-GAIT-17
#[test]
fn a_freeze_is_found_where_it_is() {
    for (name, walked, measures) in everyone(false, Some(Stop::Frozen(6.0))) {
        let [freeze] = measures.freezes[..] else {
            panic!("{name}: {:?}", measures.freezes)
        };
        let stop_s = walked.stop_s.unwrap();
        // Each verdict looks a second to either side.
        close(&format!("{name}: start"), freeze.start_s, stop_s.start, 1.0);
        close(&format!("{name}: end"), freeze.end_s, stop_s.end, 1.0);
        assert_eq!(measures.freeze_count, Some(1), "{name}");
        let longest_s = measures.longest_freeze_s.unwrap();
        close(
            &format!("{name}: longest"),
            longest_s,
            freeze.duration_s(),
            1e-6,
        );
        let walk_s = walked.steps_s.last().unwrap() - walked.steps_s[0];
        relative(
            &format!("{name}: share"),
            measures.frozen_share.unwrap(),
            6.0 / walk_s,
            0.25,
        );
    }
}

// verifies: REQ-GAIT-11
#[test]
fn standing_turning_and_shuffling_are_not_freezes() {
    for (name, _, measures) in everyone(true, Some(Stop::Standing(6.0))) {
        assert_eq!(measures.freezes, [], "{name}");
        assert_eq!(measures.frozen_share, Some(0.0), "{name}");
        assert_eq!(measures.longest_freeze_s, Some(0.0), "{name}");
    }
}
