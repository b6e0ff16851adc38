//! Sensitivity and specificity of the freezes, by time, leaving one patient out.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Add;

use motorscore::Settings;
use serde::Deserialize;

use super::{measure, table, truth};
use crate::data;

/// The detector's one fitted number is chosen from these.
const THRESHOLDS_MM: [f64; 7] = [2.8, 3.0, 3.2, 3.4, 3.6, 3.8, 4.0];

/// How one detector does on both sets of freezing patients.
#[derive(Clone, Copy, Debug)]
pub struct Freezing {
    /// On `gait/freezing`, with each patient's threshold fitted to the other six.
    pub daphnet: Tally,
    /// Likewise on `gait/freezing-course`.
    pub course: Tally,
    /// The threshold that is fitted to all seven.
    pub threshold_mm: f64,
}

impl Freezing {
    /// Runs the detector on every recording at every threshold.
    pub fn leave_one_out() -> Self {
        let sets = ["freezing", "freezing-course"].map(patients);
        let everyone = || sets.iter().flatten();
        let held_out = |set: &BTreeMap<String, Tallies>| {
            let each = set.iter().map(|(patient, tallies)| {
                let others = everyone().filter(|&(other, _)| other != patient);
                tallies[fit(&Vec::from_iter(others.map(|(_, tallies)| tallies)))]
            });
            each.fold(Tally::default(), Tally::add)
        };
        Self {
            daphnet: held_out(&sets[0]),
            course: held_out(&sets[1]),
            threshold_mm: THRESHOLDS_MM
                [fit(&Vec::from_iter(everyone().map(|(_, tallies)| tallies)))],
        }
    }
}

/// Seconds of recording, by what was annotated and what was found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    recorded_s: f64,
    annotated_s: f64,
    found_s: f64,
    both_s: f64,
}

impl Tally {
    /// The share of the frozen time that was found.
    pub fn sensitivity(self) -> f64 {
        self.both_s / self.annotated_s
    }

    /// The share of the other time that was left alone.
    pub fn specificity(self) -> f64 {
        1.0 - (self.found_s - self.both_s) / (self.recorded_s - self.annotated_s)
    }

    /// The mean of the two.
    pub fn balanced(self) -> f64 {
        (self.sensitivity() + self.specificity()) / 2.0
    }
}

impl Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            recorded_s: self.recorded_s + other.recorded_s,
            annotated_s: self.annotated_s + other.annotated_s,
            found_s: self.found_s + other.found_s,
            both_s: self.both_s + other.both_s,
        }
    }
}

/// How many of the healthy people's level walks have steps and no freeze, and of how many.
pub fn healthy_walks_without_freeze() -> (usize, usize) {
    without_freeze(&[
        "gait/turns/s",
        "gait/pocket/user",
        "gait/lab/ha",
        "everyday/pocket/wlk",
    ])
}

/// Likewise for their climbs and descents of stairs, which the detector was not developed on.
pub fn healthy_stairs_without_freeze() -> (usize, usize) {
    without_freeze(&["everyday/pocket/ups", "everyday/pocket/dws"])
}

fn without_freeze(prefixes: &[&str]) -> (usize, usize) {
    let files = |prefix: &&str| {
        let (folder, _) = prefix.rsplit_once('/').expect("a folder");
        let entries = fs::read_dir(data::path(folder)).expect("a folder");
        let names = entries
            .map(|entry| format!("{folder}/{}", entry.expect("a file").file_name().display()));
        Vec::from_iter(names.filter(|name| name.starts_with(prefix)))
    };
    let walks: Vec<String> = prefixes.iter().flat_map(files).collect();
    let is_clear = |name: &&String| {
        let measures = measure(&table(name).recording(), Settings::default());
        !measures.step_times_s.is_empty() && measures.freezes.is_empty()
    };
    (walks.iter().filter(is_clear).count(), walks.len())
}

/// One patient's tally at each threshold.
type Tallies = [Tally; THRESHOLDS_MM.len()];

fn patients(set: &str) -> BTreeMap<String, Tallies> {
    #[derive(Deserialize)]
    struct Truth {
        freezes_s: Vec<[f64; 2]>,
    }
    let mut patients = BTreeMap::<String, Tallies>::new();
    for (name, Truth { freezes_s }) in truth(set) {
        let recording = table(&format!("gait/{set}/{name}")).recording();
        // A name starts with its patient: `s01` or `pt3`.
        let tallies = patients.entry(name[..3].to_owned()).or_default();
        for (tally, threshold_mm) in tallies.iter_mut().zip(THRESHOLDS_MM) {
            let settings = Settings::default().with_freeze_threshold_mm(threshold_mm);
            let found = measure(&recording, settings).freezes;
            let shared_s = found.iter().flat_map(|found| {
                freezes_s.iter().map(|&[start_s, end_s]| {
                    (end_s.min(found.end_s) - start_s.max(found.start_s)).max(0.0)
                })
            });
            *tally = *tally
                + Tally {
                    recorded_s: recording.duration_s(),
                    annotated_s: freezes_s
                        .iter()
                        .map(|[start_s, end_s]| end_s - start_s)
                        .sum(),
                    found_s: found.iter().map(|freeze| freeze.duration_s()).sum(),
                    both_s: shared_s.sum(),
                };
        }
    }
    patients
}

/// The index of the threshold at which the worse of sensitivity and specificity is best.
fn fit(patients: &[&Tallies]) -> usize {
    let worse = |index: usize| {
        let pooled = patients
            .iter()
            .map(|tallies| tallies[index])
            .fold(Tally::default(), Tally::add);
        pooled.sensitivity().min(pooled.specificity())
    };
    (0..THRESHOLDS_MM.len())
        .max_by(|&a, &b| worse(a).total_cmp(&worse(b)))
        .expect("some thresholds")
}
