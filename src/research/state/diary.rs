use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::Serialize;

use super::clock;
use crate::research::Error;
use crate::research::sheet::{Line, Sheet};
use crate::time::LocalTime;

/// An entry holds for an hour, unless another comes sooner.
const ENTRY_MINUTES: u32 = 60;

/// The four states of a patient's diary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum State {
    /// Sleeping.
    Asleep,
    /// The medication isn't working: slow and stiff, perhaps with tremor.
    Off,
    /// The medication is working.
    On,
    /// Troubled by involuntary movement.
    Dyskinetic,
}

impl State {
    /// In the order of a model's outputs.
    pub(super) const ALL: [Self; 4] = [Self::Asleep, Self::Off, Self::On, Self::Dyskinetic];
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Asleep => "asleep",
            Self::Off => "off",
            Self::On => "on",
            Self::Dyskinetic => "dyskinetic",
        })
    }
}

impl FromStr for State {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.to_lowercase().as_str() {
            "asleep" | "sleep" => Ok(Self::Asleep),
            "off" => Ok(Self::Off),
            "on" => Ok(Self::On),
            "dyskinetic" | "dyskinesia" => Ok(Self::Dyskinetic),
            _ => Err(Error::input(format_args!(
                "`{text}` is not a state: use asleep, off, on or dyskinetic, or leave it empty"
            ))),
        }
    }
}

/// What a patient noted of their state, hour by hour.
#[derive(Clone, Debug, PartialEq)]
pub struct Diary {
    /// By the minute at which they begin. An entry may be blank.
    entries: BTreeMap<u32, Option<State>>,
}

impl Diary {
    /// Reads a table with a column `state`, and the start of each entry in a column `time` (local)
    /// or `hour` (counted from the recording's time 0).
    ///
    /// ```
    /// use motorscore::research::state::{Diary, Person};
    ///
    /// let mut person = Person::new("P01");
    /// person.diary = Some(Diary::read(b"time,state\n2024-03-01 08:00,off\n2024-03-01 09:00,on\n")?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a column is missing, a cell can't be read, or two entries for one time disagree.
    pub fn read(bytes: &[u8]) -> Result<Self, Error> {
        let sheet = Sheet::read(bytes, "state")?;
        let mut entries = BTreeMap::new();
        sheet.each_line(&mut |line| {
            let state = line.get("state").map(str::parse).transpose()?;
            match entries.insert(start_minute(line)?, state) {
                Some(earlier) if earlier != state => Err(Error::input(
                    "an earlier line gives this time another state",
                )),
                _ => Ok(()),
            }
        })?;
        Ok(Self { entries })
    }

    pub(super) fn at(&self, minute: u32) -> Option<State> {
        let (start, state) = self.entries.range(..=minute).next_back()?;
        state.filter(|_| minute - start < ENTRY_MINUTES)
    }
}

fn start_minute(line: &Line<'_>) -> Result<u32, Error> {
    let start_s = match line.get("time") {
        Some(time) => Some(clock::reading_s(time.parse::<LocalTime>()?.0)),
        None => line.number("hour")?.map(|hour| hour * 3600.0),
    };
    let minute = start_s.and_then(clock::minute_of);
    minute.ok_or_else(|| Error::input("an entry needs a `time`, or an `hour` of 0 or more"))
}
