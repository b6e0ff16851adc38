//! What a file's name says.

use jiff::civil::Date;

use crate::protocol::{Observation, Side};
use crate::time::LocalTime;

/// What a file's name says about the recording in it.
///
/// It understands the cloudUPDRS app's names, old and new, and any name that holds an observation's
/// ID.
///
/// ```
/// use motorscore::formats::FileName;
/// use motorscore::{Observation, Side};
///
/// let name = FileName::parse("FT - ONE TARGET - LEFT_HAND 2012-01-31 09-25-00.csv");
/// assert_eq!(name.observation, Some(Observation::OneTargetTapping(Side::Left)));
/// assert_eq!(name.started_at, "2012-01-31T09:25:00".parse().ok());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileName {
    /// The observation, if the name fits exactly one.
    pub observation: Option<Observation>,
    /// When it was recorded.
    pub started_at: Option<LocalTime>,
    /// The app's number for the assessment.
    pub assessment_number: Option<u64>,
}

impl FileName {
    /// Reads a file's name, without its folder.
    pub fn parse(name: &str) -> Self {
        let lower = name.to_lowercase();
        let words = words(&lower);
        // The time is six words, and the app's IDs follow it.
        let timed = (0..words.len())
            .find_map(|index| Some((time(words.get(index..index + 6)?)?, &words[index + 6..])));
        Self {
            observation: observation(&words),
            started_at: timed.map(|(time, _)| time),
            assessment_number: match timed {
                Some((_, [_, number, _extension])) if lower.contains("_-_") => number.parse().ok(),
                _ => None,
            },
        }
    }
}

/// The date in a name, with or without a time of day.
pub(super) fn date(name: &str) -> Option<Date> {
    let parse = |[year, month, day]: &[&str; 3]| format!("{year}-{month}-{day}").parse().ok();
    words(name).array_windows().find_map(parse)
}

fn words(name: &str) -> Vec<&str> {
    let words = name.split(|mark: char| !mark.is_alphanumeric());
    words.filter(|word| !word.is_empty()).collect()
}

fn observation(words: &[&str]) -> Option<Observation> {
    let has = |word: &str| words.contains(&word);
    let has_pair = |pair: [&str; 2]| words.windows(2).any(|found| found == pair);
    let side = match (has("left"), has("right")) {
        (true, false) => Some(Side::Left),
        (false, true) => Some(Side::Right),
        _ => None,
    };
    let is_rest = has("rest") || has("resting");
    let candidates = [
        (
            is_rest && has("hand"),
            side.map(Observation::RestTremorHand),
        ),
        (is_rest && has("leg"), side.map(Observation::RestTremorLeg)),
        (has("postural"), side.map(Observation::PosturalTremor)),
        (has("kinetic"), side.map(Observation::KineticTremor)),
        (has("pronation"), side.map(Observation::PronationSupination)),
        (has("agility"), side.map(Observation::LegAgility)),
        (
            has_pair(["one", "target"]),
            side.map(Observation::OneTargetTapping),
        ),
        (
            has_pair(["two", "target"]) || has_pair(["two", "targets"]),
            side.map(Observation::TwoTargetTapping),
        ),
        (has("gait"), Some(Observation::Gait)),
    ];
    let mut named = candidates.into_iter().filter(|&(is_named, _)| is_named);
    match (named.next(), named.next()) {
        (Some((_, observation)), None) => observation,
        _ => None,
    }
}

fn time(words: &[&str]) -> Option<LocalTime> {
    let [year, month, day, hour, minute, second] = words else {
        return None;
    };
    format!("{year}-{month}-{day}T{hour}:{minute}:{second}")
        .parse()
        .ok()
}
