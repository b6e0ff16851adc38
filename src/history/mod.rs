//! Many reports at once: a patient over time, a group of patients, and agreement with raters.
//!
//! Every statistic is of the expected scores, which show changes too small to move a grade.
//! Estimated totals are never pooled with measured ones.

mod agreement;
mod cluster;
mod dosing;
mod group;
mod heat_map;
mod interval;
mod series;
mod sides;
mod sitting;

use schemars::JsonSchema;
use serde::Serialize;

pub use agreement::{
    Agreement, BlandAltman, Comparison, Icc, NamedComparison, PlotPoint, RatingTable, WeightedKappa,
};
pub use dosing::DoseGroup;
pub use group::{Cluster, Group, GroupItem};
pub use heat_map::{Day, Hour};
pub use interval::{Average, Interval};
pub use series::{Change, Direction, Series, Trend};
pub use sides::SideComparison;
pub use sitting::Sitting;

use crate::document::{self, Version};
use crate::error::Error;
use crate::protocol::Item;
use crate::report::{self, Report};

/// One patient over time.
///
/// ```
/// use motorscore::history::History;
/// use motorscore::{Assessment, Engine, Settings};
///
/// let engine = Engine::new(Settings::default())?;
/// # let assessment = Assessment::new().with_started_at("2024-03-05T09:00:00".parse()?);
/// let reports = [engine.assess(&assessment)?];
/// let history = History::of(&reports)?;
/// if let Some(trend) = history.total.and_then(|total| total.trend) {
///     println!("{} points a year: {}", trend.points_per_year.value, trend.direction);
/// }
/// # Ok::<(), motorscore::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct History {
    schema_version: Version<1>,
    /// The caller's pseudonym for the patient.
    pub patient_id: Option<String>,
    /// The SHA-256 of the reports' calibration.
    pub calibration_sha256: String,
    /// The measured totals, if any report is full.
    pub total: Option<Series>,
    /// The quick tests' estimated totals, if there are any.
    pub estimated_total: Option<Series>,
    /// Each item that was ever scored.
    pub items: Vec<ItemSeries>,
    /// Left against right: for each symptom that was scored on both sides, and then for their sum.
    pub sides: Vec<SideComparison>,
    /// The scores by time since the dose, soonest first, from the reports that know it.
    pub by_time_since_dose: Vec<DoseGroup>,
    /// Each day on which there was an assessment or a dose, hour by hour.
    pub heat_map: Vec<Day>,
    /// The assessments, in order of time.
    pub assessments: Vec<Sitting>,
}

/// One item over time.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct ItemSeries {
    /// What is scored.
    pub item: Item,
    /// Its statistics.
    #[serde(flatten)]
    pub series: Series,
}

impl History {
    /// From one patient's reports, in any order. They may be full, partial or quick tests.
    ///
    /// # Errors
    ///
    /// If there is no report, one is undated or there twice, or they are of two patients or two
    /// calibrations.
    pub fn of<'a>(reports: impl IntoIterator<Item = &'a Report>) -> Result<Self, Error> {
        let reports = report::in_order(reports)?;
        let &(start, first) = reports.first().ok_or(NO_REPORTS)?;
        let sittings: Vec<_> = (reports.iter())
            .map(|&(time, report)| Sitting::new(report, time, start))
            .collect();

        let series = |value: &dyn Fn(&Sitting) -> Option<f64>| {
            Series::of(
                sittings
                    .iter()
                    .filter_map(|sitting| Some((sitting.elapsed_days, value(sitting)?))),
            )
        };
        let item = |&item: &Item| {
            series(&|sitting| sitting.item(item)).map(|series| ItemSeries { item, series })
        };
        Ok(Self {
            schema_version: Version,
            patient_id: first.patient_id().map(str::to_owned),
            calibration_sha256: first.software().calibration_sha256.clone(),
            total: series(&Sitting::measured),
            estimated_total: series(&Sitting::estimated),
            items: Item::ALL.iter().filter_map(item).collect(),
            sides: sides::compare(&sittings),
            by_time_since_dose: dosing::groups(&sittings),
            heat_map: heat_map::days(&sittings),
            assessments: sittings,
        })
    }

    /// One item's statistics, if it was ever scored.
    pub fn item(&self, item: Item) -> Option<&Series> {
        let found = self.items.iter().find(|found| found.item == item)?;
        Some(&found.series)
    }

    /// The history as JSON.
    pub fn to_json(&self) -> String {
        document::to_json(self)
    }
}

const NO_REPORTS: Error = Error::TooFewReports {
    kind: "reports",
    found: 0,
    needed: 1,
};
