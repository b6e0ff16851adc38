//! Several patients together.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use super::interval::round;
use super::{Average, History, NO_REPORTS, Series, cluster};
use crate::document::{self, Version};
use crate::error::Error;
use crate::protocol::Item;
use crate::report::{self, Report};
use crate::statistics::sample::mean;

/// Several patients' histories, and what they have in common. Each patient counts once, however
/// many reports they have.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Group {
    schema_version: Version<1>,
    /// The patients' mean measured totals.
    pub total: Option<Average>,
    /// The slopes of their measured totals, in points a year.
    pub points_per_year: Option<Average>,
    /// Each item that was ever scored.
    pub items: Vec<GroupItem>,
    /// The patients who have a score for every item, grouped by their 14 mean scores, largest
    /// cluster first. They are one cluster if they don't fall into groups.
    pub clusters: Vec<Cluster>,
    /// How far the clusters stand apart: weakly up to 0.5, and strongly from 0.7. Unknown for one.
    pub silhouette: Option<f64>,
    /// Each patient's history, in order of ID.
    pub patients: Vec<History>,
}

/// One item in a group.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct GroupItem {
    /// What is scored.
    pub item: Item,
    /// The patients' mean scores.
    pub score: Average,
}

/// Patients with like symptoms.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Cluster {
    /// Who is in it.
    pub patient_ids: Vec<String>,
    /// Their mean score of each item.
    pub items: BTreeMap<Item, f64>,
}

impl Group {
    /// Sorts reports by their patient, and summarises and clusters the patients.
    ///
    /// ```
    /// # std::env::set_current_dir("verification/fixtures/format-1")?;
    /// use motorscore::Report;
    /// use motorscore::history::Group;
    ///
    /// # let mut week = Vec::new();
    /// # for day in 1..=5 {
    /// #     week.push(Report::from_json(std::fs::read(format!("week/{day}.json"))?)?);
    /// # }
    /// let group = Group::of(&week)?;
    /// assert_eq!(group.patients[0].assessments.len(), 5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NoPatientId`], [`Error::MixedCalibrations`], or as for [`History::of`].
    pub fn of<'a>(reports: impl IntoIterator<Item = &'a Report>) -> Result<Self, Error> {
        let mut by_patient = BTreeMap::<&str, Vec<&Report>>::new();
        for report in reports {
            let id = report.patient_id().ok_or(Error::NoPatientId)?;
            by_patient.entry(id).or_default().push(report);
        }
        let patients: Vec<_> = by_patient
            .into_values()
            .map(History::of)
            .collect::<Result<_, _>>()?;
        let calibration = &patients.first().ok_or(NO_REPORTS)?.calibration_sha256;
        for patient in &patients {
            report::check_calibrations(calibration, &patient.calibration_sha256)?;
        }

        let average = |value: &dyn Fn(&History) -> Option<f64>| {
            Average::of(&patients.iter().filter_map(value).collect::<Vec<_>>())
        };
        let item = |&item: &Item| {
            average(&|patient| Some(patient.item(item)?.mean))
                .map(|score| GroupItem { item, score })
        };
        let slope = |total: &Series| Some(total.trend.as_ref()?.points_per_year.value);
        let (clusters, silhouette) = clusters(&patients);
        Ok(Self {
            schema_version: Version,
            total: average(&|patient| Some(patient.total.as_ref()?.mean)),
            points_per_year: average(&|patient| slope(patient.total.as_ref()?)),
            items: Item::ALL.iter().filter_map(item).collect(),
            clusters,
            silhouette,
            patients,
        })
    }

    /// The group as JSON.
    pub fn to_json(&self) -> String {
        document::to_json(self)
    }
}

fn clusters(patients: &[History]) -> (Vec<Cluster>, Option<f64>) {
    let profile = |patient: &History| {
        let means = Item::ALL.iter().map(|&item| Some(patient.item(item)?.mean));
        Some((
            patient.patient_id.clone()?,
            means.collect::<Option<Vec<f64>>>()?,
        ))
    };
    let (ids, profiles): (Vec<_>, Vec<_>) = patients.iter().filter_map(profile).unzip();
    let describe = |members: &Vec<usize>| {
        let centre = |(index, &item): (usize, &Item)| {
            let scores: Vec<_> = members
                .iter()
                .map(|&member| profiles[member][index])
                .collect();
            (item, round(mean(&scores)))
        };
        Cluster {
            patient_ids: members.iter().map(|&member| ids[member].clone()).collect(),
            items: Item::ALL.iter().enumerate().map(centre).collect(),
        }
    };
    let found = cluster::cluster(&profiles);
    (
        found.clusters.iter().map(describe).collect(),
        found.silhouette.map(round),
    )
}
