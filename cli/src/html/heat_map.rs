//! The hour-by-day heat map, as the rows of a table.

use motorscore::history::{Day, History, Hour};
use serde::Serialize;

use super::chart::extent;

/// Three weeks fit a printed page. The JSON has every day.
const MOST_DAYS: usize = 21;

/// The number of `shade` classes in `style.css`.
const SHADES: f64 = 5.0;

/// The shades span at least this many points, so that noise isn't painted as a swing.
const LEAST_SPAN: f64 = 5.0;

#[derive(Serialize)]
pub(super) struct HeatMap<'a> {
    hours: Vec<u8>,
    rows: Vec<Row<'a>>,
    earlier_days: usize,
    /// The totals at which the lightest shade starts and the darkest ends.
    scale: (f64, f64),
}

#[derive(Serialize)]
struct Row<'a> {
    date: &'a str,
    cells: Vec<Option<Cell<'a>>>,
}

#[derive(Serialize)]
struct Cell<'a> {
    #[serde(flatten)]
    hour: &'a Hour,
    shade: Option<u8>,
    /// Whether its total is of an earlier calibration than the shades.
    is_earlier: bool,
}

impl<'a> HeatMap<'a> {
    pub(super) fn new(history: &'a History) -> Self {
        let days = &history.heat_map;
        let (earlier, days) = days.split_at(days.len().saturating_sub(MOST_DAYS));
        let filled = || days.iter().flat_map(|day| &day.hours);
        let (first, last) = extent(filled().map(|cell| f64::from(cell.hour)));
        let hours: Vec<u8> = (first as u8..=last as u8).collect();

        // One scale of shades can serve only one calibration.
        let shaded = (history.calibrations.iter().rev())
            .map(|period| Some(&period.calibration_sha256))
            .find(|&sha256| filled().any(|cell| cell.calibration_sha256.as_ref() == sha256))
            .flatten();
        let is_shaded = |cell: &Hour| cell.calibration_sha256.as_ref() == shaded;
        let total = |cell: &Hour| {
            cell.total
                .or(cell.estimated_total)
                .filter(|_| is_shaded(cell))
        };
        let (low, high) = extent(filled().filter_map(total));
        let scale = (low.floor(), high.ceil().max(low.floor() + LEAST_SPAN));
        let shade =
            |total: f64| (SHADES * (total - scale.0) / (scale.1 - scale.0)).min(SHADES - 1.0) as u8;
        let row = |day: &'a Day| {
            let cell = |&wanted: &u8| {
                let hour = day.hours.iter().find(|cell| cell.hour == wanted)?;
                Some(Cell {
                    hour,
                    shade: total(hour).map(shade),
                    is_earlier: hour.calibration_sha256.is_some() && !is_shaded(hour),
                })
            };
            Row {
                date: &day.date,
                cells: hours.iter().map(cell).collect(),
            }
        };
        Self {
            rows: days.iter().map(row).collect(),
            earlier_days: earlier.len(),
            hours,
            scale,
        }
    }
}
