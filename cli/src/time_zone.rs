//! `--time-zone`: where the patient's clock was.

use std::str::FromStr;

use jiff::tz::{self, AmbiguousOffset};
use motorscore::formats::UtcOffset;
use motorscore::{LocalTime, Report};

use crate::output::tell;

/// An offset such as `+01:00`, or a name such as `Europe/London`.
#[derive(Clone)]
pub(crate) enum TimeZone {
    Fixed(UtcOffset),
    Named(tz::TimeZone),
}

impl TimeZone {
    /// The offset during the report's sitting. There is none if the clocks were being changed.
    pub(crate) fn offset(&self, report: &Report) -> Option<UtcOffset> {
        let takes = report.observations().iter().map(|take| take.started_at());
        let times = takes.chain([report.started_at()]).flatten();
        let mut offsets = times.map(|time| self.offset_at(time));
        let first = offsets.next()?;
        let offset = first.filter(|_| offsets.all(|other| other == first));
        if offset.is_none() {
            tell(format_args!(
                "warning: the clocks changed during this assessment, so its dates have no times: \
                 give --time-zone as an offset, such as +01:00"
            ));
        }
        offset
    }

    fn offset_at(&self, time: LocalTime) -> Option<UtcOffset> {
        match self {
            Self::Fixed(offset) => Some(*offset),
            Self::Named(zone) => {
                let time = zone.to_ambiguous_timestamp(time.to_string().parse().ok()?);
                let AmbiguousOffset::Unambiguous { offset } = time.offset() else {
                    return None;
                };
                UtcOffset::from_minutes(offset.seconds() / 60).ok()
            }
        }
    }
}

impl FromStr for TimeZone {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let named = || {
            tz::TimeZone::get(text)
                .ok()
                .filter(|zone| !zone.is_unknown())
        };
        (text.parse().ok().map(Self::Fixed))
            .or_else(|| named().map(Self::Named))
            .ok_or("expected an offset such as +01:00, or the name of a zone that this system knows, such as Europe/London")
    }
}
