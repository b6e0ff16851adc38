//! Errors of the speed from the distance, each as a signed share. A missing speed is -1.

use motorscore::Settings;
use serde::Deserialize;

use super::{People, measure, table, truth};
use crate::simulator::{Finish, Phone, Placement, Samples, Walk};

/// On the GeoTec walks of `people`, who stand up, walk, turn, walk back, turn round and sit down.
///
/// The set doesn't state its distance, but that cancels out: the reference is twice the distance
/// over the time that is labelled as walking.
pub fn real_speed_errors(people: People) -> Vec<f64> {
    /// That of a timed up-and-go test.
    const DISTANCE_M: f64 = 3.0;
    #[derive(Deserialize)]
    struct Truth {
        walking_s: Vec<[f64; 2]>,
    }
    let mut walks = truth::<Truth>("turns");
    walks.retain(|name, _| People::of(name) == people);
    let one = |(name, truth): (String, Truth)| {
        let walking_s: f64 = truth
            .walking_s
            .iter()
            .map(|[start_s, end_s]| end_s - start_s)
            .sum();
        error(
            &table(&format!("gait/turns/{name}")),
            DISTANCE_M,
            2.0 * DISTANCE_M / walking_s,
        )
    };
    walks.into_iter().map(one).collect()
}

/// On four kinds of simulated walker, with any phone in each of the three places.
pub fn simulated_speed_errors(gyroscope: bool, finish: Finish) -> Vec<f64> {
    /// The seeds below this were used in development.
    const FIRST_SEED: u64 = 1000;
    const EACH: usize = 4;
    let walkers = [Walk::HEALTHY, Walk::SLOW, Walk::SHUFFLING, Walk::UNEVEN];
    let places = [
        Placement::Belt,
        Placement::FrontPocket,
        Placement::BackPocket,
    ];
    let walks = walkers
        .into_iter()
        .flat_map(|walk| {
            places.map(|placement| {
                [Walk {
                    placement,
                    finish,
                    ..walk
                }; EACH]
            })
        })
        .flatten();
    let one = |(seed, walk): (u64, Walk)| {
        let phone = Phone {
            gyroscope,
            ..Phone::random(seed)
        };
        let walked = walk.varied(seed).record(&phone, seed);
        error(&walked.samples, walk.distance_m, walked.speed_m_s)
    };
    (FIRST_SEED..).zip(walks).map(one).collect()
}

fn error(samples: &Samples, distance_m: f64, reference_m_s: f64) -> f64 {
    let settings = Settings::default().with_walk_distance_m(distance_m);
    let speed_m_s = measure(&samples.recording(), settings).speed_m_s;
    speed_m_s.unwrap_or(0.0) / reference_m_s - 1.0
}
