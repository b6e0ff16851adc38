//! Totals, doses and self-reports by day and hour (the cloudUPDRS paper, section 5.1).

use std::collections::BTreeMap;

use jiff::civil::Date;
use schemars::JsonSchema;
use serde::Serialize;

use super::Sitting;
use super::interval::round;
use super::sitting::known;
use crate::questionnaire::MotorState;
use crate::score::Calibration;
use crate::statistics::mean;
use crate::time::LocalTime;

/// One row of the heat map.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Day {
    /// The date, such as `2016-10-14`.
    pub date: String,
    /// Each hour in which there was an assessment or a dose.
    pub hours: Vec<Hour>,
}

/// One cell of the heat map. Its numbers are the means of the assessments that began in it.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Hour {
    /// From 0 to 23, on the patient's clock.
    pub hour: u8,
    /// How many assessments began in it.
    pub count: usize,
    /// The SHA-256 of the calibration of its totals, if it has any. Where two meet in one hour, the
    /// totals are of the later one alone.
    pub calibration_sha256: Option<String>,
    /// The measured total.
    pub total: Option<f64>,
    /// The estimated total.
    pub estimated_total: Option<f64>,
    /// Whether a dose is known to have been taken in it, give or take half an hour.
    pub dose_taken: bool,
    /// The motor state that the patient reported last.
    pub motor_state: Option<MotorState>,
    /// The index of PDQ-8.
    pub pdq8_index: Option<f64>,
}

pub(super) fn days(sittings: &[Sitting]) -> Vec<Day> {
    let mut grid = Grid::default();
    for sitting in sittings {
        grid.cell(sitting.started_at).sittings.push(sitting);
        for &dose_at in &sitting.doses_at {
            grid.cell(dose_at).dose = true;
        }
    }
    let day = |(date, hours): (Date, BTreeMap<u8, Cell<'_>>)| Day {
        date: date.to_string(),
        hours: hours
            .iter()
            .map(|(&hour, cell)| cell.summary(hour))
            .collect(),
    };
    grid.0.into_iter().map(day).collect()
}

#[derive(Default)]
struct Grid<'a>(BTreeMap<Date, BTreeMap<u8, Cell<'a>>>);

impl<'a> Grid<'a> {
    fn cell(&mut self, LocalTime(time): LocalTime) -> &mut Cell<'a> {
        let hours = self.0.entry(time.date()).or_default();
        hours.entry(time.hour().unsigned_abs()).or_default()
    }
}

#[derive(Default)]
struct Cell<'a> {
    sittings: Vec<&'a Sitting>,
    dose: bool,
}

impl Cell<'_> {
    fn summary(&self, hour: u8) -> Hour {
        let calibration_sha256 = (self.sittings.iter())
            .filter(|sitting| sitting.measured().or(sitting.estimated()).is_some())
            .map(|sitting| &sitting.calibration_sha256)
            .max_by_key(|sha256| Calibration::release_order(sha256));
        let comparable: Vec<&Sitting> = (self.sittings.iter().copied())
            .filter(|sitting| Some(&sitting.calibration_sha256) == calibration_sha256)
            .collect();
        let average =
            |sittings, value: fn(&Sitting) -> Option<f64>| mean(known(sittings, value)).map(round);
        Hour {
            hour,
            count: self.sittings.len(),
            calibration_sha256: calibration_sha256.cloned(),
            total: average(&comparable, Sitting::measured),
            estimated_total: average(&comparable, Sitting::estimated),
            dose_taken: self.dose,
            motor_state: self
                .sittings
                .iter()
                .rev()
                .find_map(|sitting| sitting.motor_state),
            pdq8_index: average(&self.sittings, |sitting| sitting.pdq8_index),
        }
    }
}
