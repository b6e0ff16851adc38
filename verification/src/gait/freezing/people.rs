//! The real recordings, with their annotated freezes and their people's folds.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;

use motorscore::Recording;
use motorscore::formats::{ReadOptions, read_recording};
use serde::Deserialize;

use super::trace::Trace;
use crate::data;
use crate::gait::truth;
use crate::simulator::Samples;
use crate::study::cut;

/// Into how many groups the people are divided.
pub const FOLDS: usize = 5;

/// Where a recording comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Set {
    /// The patients of tDCS-FOG.
    Lab,
    /// The patients of Daphnet.
    Daphnet,
    /// The patients of the Stanford walking course.
    Course,
    /// Healthy people's level walks.
    Healthy,
    /// Their stairs and jogging, one person with multiple sclerosis, and walks from a wrist.
    OtherWalking,
    /// Healthy people who stand.
    Standing,
    /// Healthy people who sit.
    Sitting,
    /// Resting hands, some with tremor.
    Resting,
    /// Pieces of real recordings, joined.
    Spliced,
    /// The simulator.
    Simulated,
}

/// A recording, and when its walker froze.
#[derive(Clone, Debug)]
pub struct Labelled {
    /// Where it comes from.
    pub set: Set,
    /// Its file, or how it was made.
    pub name: String,
    /// Whose it is: the source, and that source's name for them.
    pub person: String,
    /// That person's fold.
    pub fold: usize,
    /// The accelerometer's samples.
    pub samples: Samples,
    /// The freezes, as the set's authors annotated them.
    pub freezes_s: Vec<Range<f64>>,
}

impl Labelled {
    /// How long the freezes last in all.
    pub fn frozen_s(&self) -> f64 {
        self.freezes_s.iter().map(|it| it.end - it.start).sum()
    }

    /// The part in `span_s`, with its clock set back to 0.
    pub fn cut(&self, span_s: Range<f64>) -> Self {
        let start_s = span_s.start.max(0.0);
        let kept =
            |it: &Range<f64>| it.start.max(start_s) - start_s..it.end.min(span_s.end) - start_s;
        let freezes_s = self.freezes_s.iter().map(kept);
        Self {
            freezes_s: freezes_s.filter(|it| !it.is_empty()).collect(),
            ..self.with(cut(&self.samples, span_s))
        }
    }

    /// The same, with other samples on the same clock.
    pub fn with(&self, samples: Samples) -> Self {
        Self {
            samples,
            name: self.name.clone(),
            person: self.person.clone(),
            freezes_s: self.freezes_s.clone(),
            ..*self
        }
    }
}

/// Each folder, with the source of its people.
const FOLDERS: [(&str, &str); 9] = [
    ("gait/freezing-lab", "tdcs"),
    ("gait/freezing", "daphnet"),
    ("gait/freezing-course", "stanford"),
    ("gait/lab", "mobilised"),
    ("gait/pocket", "oxford"),
    ("gait/turns", "geotec"),
    ("everyday/wrist", "geotec"),
    ("everyday/pocket", "motionsense"),
    ("limbs/rest", "openneuro"),
];

/// Every real recording.
///
/// # Panics
///
/// If the data folder lacks one of the sets.
pub fn real_recordings() -> Vec<Labelled> {
    let mut recordings = Vec::from_iter(FOLDERS.into_iter().flat_map(read_folder));
    let folds = folds(&recordings);
    for recording in &mut recordings {
        recording.fold = folds[&recording.person];
    }
    recordings
}

fn read_folder((folder, source): (&str, &str)) -> Vec<Labelled> {
    #[derive(Deserialize)]
    struct Truth {
        freezes_s: Vec<[f64; 2]>,
    }
    let annotated = folder
        .strip_prefix("gait/")
        .filter(|set| set.starts_with("freezing"));
    let truths = annotated.map(truth::<Truth>);
    let entries = fs::read_dir(data::path(folder)).expect("a folder");
    let mut names =
        Vec::from_iter(entries.map(|it| it.expect("a file").file_name().display().to_string()));
    names.retain(|name| name.ends_with(".csv"));
    names.sort();
    let read = |name: &String| {
        let (set, person) = label(folder, name);
        let path = format!("{folder}/{name}");
        let Ok(Recording::Motion(motion)) =
            read_recording(&data::read(&path), &ReadOptions::default())
        else {
            panic!("{path} is not motion");
        };
        let freezes_s = truths.iter().flat_map(|truths| &truths[name].freezes_s);
        Labelled {
            set,
            name: path,
            person: format!("{source} {person}"),
            fold: 0,
            samples: Samples::from(&motion),
            freezes_s: freezes_s.map(|&[start_s, end_s]| start_s..end_s).collect(),
        }
    };
    names.iter().map(read).collect()
}

fn label<'a>(folder: &str, name: &'a str) -> (Set, &'a str) {
    let (first, rest) = name.split_once('_').expect("a name in parts");
    match (folder, first) {
        ("gait/freezing-lab", _) => (Set::Lab, first),
        ("gait/freezing", _) => (Set::Daphnet, &first[..3]),
        ("gait/freezing-course", _) => (Set::Course, first),
        ("limbs/rest", _) => (Set::Resting, first),
        ("everyday/pocket", "wlk") => (Set::Healthy, &rest[..3]),
        ("everyday/pocket", "std") => (Set::Standing, &rest[..3]),
        ("everyday/pocket", "sit") => (Set::Sitting, &rest[..3]),
        ("everyday/pocket", _) => (Set::OtherWalking, &rest[..3]),
        ("everyday/wrist", _) | ("gait/lab", "ms001") => (Set::OtherWalking, first),
        _ => (Set::Healthy, first),
    }
}

/// Deals each source's people out to and fro, from the most frozen time or tremor to the least, so
/// that every fold has its share of both.
fn folds(recordings: &[Labelled]) -> BTreeMap<String, usize> {
    let mut burdens = BTreeMap::<&str, f64>::new();
    for recording in recordings {
        *burdens.entry(&recording.person).or_default() += match recording.set {
            Set::Resting => Trace::of(&recording.samples).trembling_m_s2(),
            _ => recording.frozen_s(),
        };
    }
    let source = |person: &str| person.split(' ').next().map(str::to_owned);
    let mut people = Vec::from_iter(burdens);
    people.sort_by(|a, b| source(a.0).cmp(&source(b.0)).then(b.1.total_cmp(&a.1)));
    let sources = people.chunk_by(|a, b| source(a.0) == source(b.0));
    let ranked = sources.flat_map(|people| people.iter().enumerate());
    let deal = |(rank, &(person, _)): (usize, &(&str, f64))| {
        let place = rank % (2 * FOLDS);
        (person.to_owned(), place.min(2 * FOLDS - 1 - place))
    };
    ranked.map(deal).collect()
}
