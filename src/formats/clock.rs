//! Times that a table gives as a clock's readings.

use jiff::civil::{DateTime, Time};

use super::table::Row;
use crate::error::{Error, excerpt};

const DAY_S: f64 = 86_400.0;

/// Any date would do. A near one keeps the microseconds.
const EPOCH: DateTime = DateTime::constant(2020, 1, 1, 0, 0, 0, 0);

/// Turns a column's readings into seconds.
#[derive(Default)]
pub(super) struct Clock {
    last_s: Option<f64>,
}

impl Clock {
    /// Reads an ISO date and time, or else the time of day at the end of the cell. A date in any
    /// other order is ambiguous, and a recording is too short to need it.
    pub(super) fn seconds(&mut self, row: &Row<'_>, column: usize) -> Result<f64, Error> {
        let cell = row.cell(column);
        let mut text = cell.trim_end_matches('Z').replace(',', ".");
        // Some apps put a colon before the milliseconds.
        if let Some((index, _)) = text.match_indices(':').nth(2)
            && text[index + 1..].len() >= 3
        {
            text.replace_range(index..=index, ".");
        }
        let dated = || {
            Some(
                text.parse::<DateTime>()
                    .ok()?
                    .duration_since(EPOCH)
                    .as_secs_f64(),
            )
        };
        let undated = || {
            let reading = text.rsplit(' ').next()?;
            let time: Time = reading
                .parse()
                .or_else(|_| format!("0{reading}").parse())
                .ok()?;
            let time_s = time.duration_since(Time::MIN).as_secs_f64();
            // The day is the one nearest to the last reading, so midnight may pass.
            let days = self
                .last_s
                .map_or(0.0, |last_s| ((last_s - time_s) / DAY_S).round());
            Some(time_s + days * DAY_S)
        };
        self.last_s = dated()
            .or_else(undated)
            .filter(|_| text.matches(':').count() >= 2);
        self.last_s.ok_or_else(|| {
            row.error(format!(
                "the time is {:?}, which is neither a number nor like 2024-03-05 09:30:00.010",
                excerpt(cell)
            ))
        })
    }
}
