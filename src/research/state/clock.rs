//! The wrists' clock. Where the date is known, it counts from 1970 on the patient's own clock, so
//! that its days begin at midnight.

use jiff::SignedDuration;
use jiff::civil::{DateTime, date};

use crate::time::LocalTime;

pub(super) const MINUTES_PER_DAY: u32 = 1440;

const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

pub(super) fn reading_s(time: DateTime) -> f64 {
    time.duration_since(EPOCH).as_secs_f64()
}

/// The minute that holds the reading `time_s`, if the clock goes that far.
pub(super) fn minute_of(time_s: f64) -> Option<u32> {
    let minute = time_s / 60.0;
    (0.0..f64::from(i32::MAX))
        .contains(&minute)
        .then_some(minute as u32)
}

pub(super) fn time_of(minute: u32) -> Option<LocalTime> {
    let time = EPOCH.checked_add(SignedDuration::from_mins(minute.into()));
    time.ok().map(LocalTime)
}
