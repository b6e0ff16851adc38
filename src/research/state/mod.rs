//! Asleep, off, on or dyskinetic in daily life, after Hammerla et al. 2015.
//!
//! Each [`Wrist`] takes its samples as a stream and keeps 45 numbers a minute. [`features`] joins
//! two wrists into the paper's 91, and a fitted [`Model`] turns those into a [`Timeline`].
//!
//! ```
//! use motorscore::research::state::{self, Person, Wrist};
//!
//! let mut wrist = Wrist::new(None);
//! for sample in 0..12_000 {
//!     wrist.push(f64::from(sample) / 100.0, [0.0, 0.0, 9.81])?;
//! }
//! let minutes = wrist.finish()?;
//! let table = state::features(&Person::new("P01"), &minutes, &minutes)?;
//! assert_eq!(table.rows()[1].features.get("left_still_s")?, Some(60.0));
//! # Ok::<(), motorscore::research::Error>(())
//! ```

mod clock;
mod diary;
mod minute;
mod model;
mod stream;
mod timeline;
mod wrist;

use std::sync::Arc;

pub use diary::{Diary, State};
pub use model::{Model, tidy};
pub use timeline::{ByState, Day, Minute, Timeline};
pub use wrist::{Wrist, WristFeatures};

use super::features::Layout;
use super::{Error, Features, Key, Keys, Row, Table};

/// The [layout](Features::layout) of what [`features`] makes.
pub const LAYOUT: &str = "state-1";

/// Who wore the sensors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Person {
    /// A pseudonym.
    pub id: String,
    /// Whether tremor is their main symptom, if that is known.
    pub tremor_dominant: Option<bool>,
    /// Their diary, which gives the labels for fitting.
    pub diary: Option<Diary>,
}

impl Person {
    /// Someone of whom nothing more is known.
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            tremor_dominant: None,
            diary: None,
        }
    }
}

/// A row of 91 features for each minute that both wrists recorded.
///
/// # Errors
///
/// If the wrists share no minute, or there is a diary and it covers none of them.
pub fn features(
    person: &Person,
    left: &WristFeatures,
    right: &WristFeatures,
) -> Result<Table, Error> {
    let of_wrist = |wrist| minute::names().map(move |name| format!("{wrist}_{name}"));
    let names = ["left", "right"].into_iter().flat_map(of_wrist);
    let layout = Arc::new(Layout {
        id: LAYOUT.into(),
        names: names.chain(["tremor_dominant".into()]).collect(),
    });

    let mut rows = Vec::new();
    for (&minute, left_values) in &left.values {
        let Some(right_values) = right.values.get(&minute) else {
            continue;
        };
        let mut keys = Keys::default();
        keys.set(Key::Person, &person.id);
        keys.set(Key::Minute, minute);
        if let Some(time) = clock::time_of(minute).filter(|_| left.is_dated) {
            keys.set(Key::Time, time);
        }
        if let Some(state) = person.diary.as_ref().and_then(|diary| diary.at(minute)) {
            keys.set(Key::Label, state);
        }
        let phenotype = [person.tremor_dominant.map(f64::from)];
        let features = Features {
            layout: Arc::clone(&layout),
            values: [&left_values[..], right_values, &phenotype].concat(),
        };
        rows.push(Row::new(keys, features));
    }

    if rows.is_empty() {
        return Err(Error::input(
            "the wrists share no minute: their times must be on one clock",
        ));
    }
    if person.diary.is_some() && rows.iter().all(|row| row.keys.get(Key::Label).is_none()) {
        return Err(Error::input(
            "the diary covers none of the recorded minutes: a diary with dates needs the time at \
             which the recording started, and one with hours needs a recording without",
        ));
    }
    Table::new(rows)
}
