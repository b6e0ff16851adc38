//! What a history keeps of one report.

use std::collections::BTreeMap;

use jiff::SignedDuration;
use schemars::JsonSchema;
use serde::Serialize;

use crate::number::round_to_decimals;
use crate::protocol::Item;
use crate::questionnaire::{MotorState, QuestionnaireSummary, TimeSinceDose};
use crate::report::{EstimatedTotal, Report, Total};
use crate::time::LocalTime;

const SECONDS_PER_HOUR: f64 = 3600.0;
const SECONDS_PER_DAY: f64 = 86_400.0;

/// A dose's time is known if the patient's answer spans at most this many hours.
const WIDEST_KNOWN_H: f64 = 1.0;

/// One assessment in a history.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Sitting {
    /// When it began.
    pub started_at: LocalTime,
    /// The days since the first assessment.
    pub elapsed_days: f64,
    /// The SHA-256 of the calibration that it was scored with.
    pub calibration_sha256: String,
    /// Its total, if it is a full test.
    pub total: Option<Total>,
    /// Its estimate, if it is a quick test.
    pub estimated_total: Option<EstimatedTotal>,
    /// The expected score of each item that has one.
    pub items: BTreeMap<Item, f64>,
    /// The time since the last dose.
    pub time_since_dose: Option<TimeSinceDose>,
    /// When each medicine was last taken, where that is known to within an hour: the middle of the
    /// patient's answer.
    pub doses_at: Vec<LocalTime>,
    /// The motor state that the patient reported.
    pub motor_state: Option<MotorState>,
    /// The index of PDQ-8.
    pub pdq8_index: Option<f64>,
    /// The index of PDQ-39.
    pub pdq39_index: Option<f64>,
}

impl Sitting {
    pub(super) fn new(report: &Report, started_at: LocalTime, first: LocalTime) -> Self {
        let answers = report.questionnaire();
        let elapsed_s = started_at.0.duration_since(first.0).as_secs_f64();
        Self {
            started_at,
            elapsed_days: round_to_decimals(elapsed_s / SECONDS_PER_DAY, 5),
            calibration_sha256: report.software().calibration_sha256.clone(),
            total: report.total(),
            estimated_total: report.estimated_total(),
            items: (report.items().iter())
                .filter_map(|found| Some((found.item, found.score?.expected())))
                .collect(),
            time_since_dose: answers.and_then(|answers| answers.time_since_dose),
            doses_at: answers.map_or(Vec::new(), |answers| doses_at(answers, started_at)),
            motor_state: answers.and_then(|answers| answers.motor_state),
            pdq8_index: answers.and_then(|answers| answers.pdq8_index),
            pdq39_index: answers.and_then(|answers| answers.pdq39.as_ref()?.index),
        }
    }

    pub(super) fn measured(&self) -> Option<f64> {
        Some(self.total?.expected)
    }

    pub(super) fn estimated(&self) -> Option<f64> {
        Some(self.estimated_total?.expected)
    }

    pub(super) fn item(&self, item: Item) -> Option<f64> {
        self.items.get(&item).copied()
    }
}

/// The values that `value` knows.
pub(super) fn known(sittings: &[&Sitting], value: impl Fn(&Sitting) -> Option<f64>) -> Vec<f64> {
    sittings.iter().copied().filter_map(value).collect()
}

fn doses_at(answers: &QuestionnaireSummary, started_at: LocalTime) -> Vec<LocalTime> {
    let answered_at = answers.answered_at.unwrap_or(started_at);
    let taken_at = |since: TimeSinceDose| {
        let max_h = since
            .max_h()
            .filter(|max_h| max_h - since.min_h() <= WIDEST_KNOWN_H)?;
        let ago_s = (f64::midpoint(since.min_h(), max_h) * SECONDS_PER_HOUR).round();
        let time = answered_at
            .0
            .checked_sub(SignedDuration::from_secs(ago_s as i64));
        time.ok().map(LocalTime)
    };
    let times = answers
        .medication
        .iter()
        .filter_map(|entry| entry.time_since_dose);
    times.filter_map(taken_at).collect()
}
