//! The pages of one patient over time, and of a group.

use anyhow::Result;
use minijinja::{Value, context};
use motorscore::Item;
use motorscore::history::{Group, GroupPeriod, History, Period, Series, Sitting};

use super::chart::{Axis, Chart, extent};
use super::heat_map::HeatMap;
use super::render;
use crate::text::{calibration_label, date, item_label};

/// With more assessments than this, dots shrink and estimates lose their whiskers.
const MOST_UNCROWDED: usize = 150;

/// An axis of totals reaches this many points past them, so that noise isn't drawn as a swing.
const HEADROOM: f64 = 4.0;

/// The classes of a calibration's marks in `style.css`.
struct Look {
    measured: &'static str,
    estimated: &'static str,
    dots: &'static str,
    specks: &'static str,
}

const LATEST: Look = Look {
    measured: "measured",
    estimated: "estimated",
    dots: "dots",
    specks: "specks",
};

const EARLIER: Look = Look {
    measured: "measured earlier",
    estimated: "estimated earlier",
    dots: "dots earlier",
    specks: "specks earlier",
};

pub(crate) fn history(history: &History) -> Result<String> {
    let is_crowded = history.assessments.len() > MOST_UNCROWDED;
    let item = |&item: &Item| {
        let is_scored = history
            .calibrations
            .iter()
            .any(|it| it.item(item).is_some());
        let chart = is_scored.then(|| item_chart(history, item));
        context! { label => item_label(item), series => history.item(item), chart }
    };
    let changes = history.calibration_changes.iter();
    let dates = [history.assessments.first(), history.assessments.last()];
    let periods = history.calibrations.iter().rev().enumerate();
    render(
        "history.html",
        context! {
            patient_id => history.patient_id,
            count => history.assessments.len(),
            dates => dates.map(|sitting| sitting.map(|sitting| date(sitting.started_at))),
            changes => Vec::from_iter(changes.map(|change| date(change.at))),
            periods => Vec::from_iter(periods.map(|(age, it)| period(age, it))),
            has_total => history.calibrations.iter().any(|it| it.total.is_some()),
            has_estimate => history.estimated_total.is_some(),
            crowded => if is_crowded { "crowded" } else { "" },
            total_chart => total_chart(history, is_crowded),
            heat_map => HeatMap::new(history),
            items => Vec::from_iter(Item::ALL.iter().map(item)),
        },
    )
}

pub(crate) fn group(group: &Group) -> Result<String> {
    let periods = group.calibrations.iter().rev().enumerate();
    render(
        "group.html",
        context! {
            count => group.patients.len(),
            periods => Vec::from_iter(periods.map(|(age, it)| group_period(age, it, group))),
        },
    )
}

fn period(age: usize, period: &Period) -> Value {
    let sides = period.sides.iter().map(|sides| {
        context! {
            sides,
            label => sides.items.map_or("All", |[left, _]| left.label()),
            worse => sides.worse_side().map(|side| side.to_string()),
        }
    });
    let doses = (period.by_time_since_dose.iter())
        .map(|group| context! { group, label => group.time_since_dose.to_string() });
    context! {
        label => calibration_label(age, &period.calibration_sha256),
        dates => [period.first_at, period.last_at].map(date),
        total => period.total,
        estimated_total => period.estimated_total,
        dose_chart => dose_chart(period),
        doses => Vec::from_iter(doses),
        sides => Vec::from_iter(sides),
    }
}

fn group_period(age: usize, period: &GroupPeriod, group: &Group) -> Value {
    let symptoms = |score: &dyn Fn(Item) -> Value| -> Vec<Value> {
        let symptom = |sides: &[Item]| {
            context! { label => sides[0].label(), scores => Vec::from_iter(sides.iter().map(|&item| score(item))) }
        };
        Item::ALL.chunks(2).map(symptom).collect()
    };
    let clusters = period.clusters.iter().map(|cluster| {
        let symptoms = symptoms(&|item| Value::from(cluster.items.get(&item).copied()));
        context! { patient_ids => cluster.patient_ids, symptoms }
    });
    let patients = group.patients.iter().filter_map(|patient| {
        let own = patient.period(&period.calibration_sha256)?;
        Some(context! { id => patient.patient_id, total => own.total, estimated_total => own.estimated_total })
    });
    let average = |item| {
        let found = period.items.iter().find(|found| found.item == item);
        found.map(|found| found.score)
    };
    context! {
        label => calibration_label(age, &period.calibration_sha256),
        total => period.total,
        points_per_year => period.points_per_year,
        silhouette => period.silhouette,
        symptoms => symptoms(&|item| Value::from_serialize(average(item))),
        clusters => Vec::from_iter(clusters),
        patients => Vec::from_iter(patients),
    }
}

fn total_chart(history: &History, is_crowded: bool) -> Chart {
    let totals = history.assessments.iter().flat_map(|sitting| {
        let ends = sitting.estimated_total.map(|it| [it.low, it.high]);
        ends.into_iter()
            .flatten()
            .chain(sitting.total.map(|it| it.expected))
    });
    let mut chart = time_chart(
        "The measured and the estimated totals over time",
        history,
        total_axis(totals),
    );
    for (period, look) in looks(history) {
        let measured = points(history, period, |it| Some(it.total?.expected));
        let estimated = points(history, period, |it| Some(it.estimated_total?.expected));
        noise_band(&mut chart, history, period.total.as_ref(), &measured);
        for (day, estimate) in points(history, period, |it| it.estimated_total) {
            if !is_crowded {
                chart.whisker(day, estimate.low, estimate.high);
            }
            chart.mark(look.estimated, day, estimate.expected);
        }
        for &(day, total) in &measured {
            chart.mark(look.measured, day, total);
        }
        trend_line(&mut chart, "trend", period.total.as_ref(), &measured);
        let estimates = period.estimated_total.as_ref();
        trend_line(&mut chart, "estimated-trend", estimates, &estimated);
    }
    chart
}

fn item_chart(history: &History, item: Item) -> Chart {
    let description = format!("{} over time", item_label(item));
    let mut chart = time_chart(description, history, Axis::new("", 0.0, 4.0));
    for (period, look) in looks(history) {
        let scores = points(history, period, |it| it.items.get(&item).copied());
        noise_band(&mut chart, history, period.item(item), &scores);
        let is_crowded = scores.len() > MOST_UNCROWDED;
        chart.dots(if is_crowded { look.specks } else { look.dots }, &scores);
        trend_line(&mut chart, "trend", period.item(item), &scores);
    }
    chart
}

/// An empty chart over the history's time, with each change of calibration marked.
fn time_chart(description: impl Into<String>, history: &History, y: Axis) -> Chart {
    let mut chart = Chart::new(description, time_axis(history), y);
    for change in &history.calibration_changes {
        chart.divide("recalibrated", change.elapsed_days);
    }
    chart
}

fn looks(history: &History) -> impl Iterator<Item = (&Period, Look)> {
    history.calibrations.iter().map(|period| {
        let is_latest = period.calibration_sha256 == history.calibration_sha256;
        (period, if is_latest { LATEST } else { EARLIER })
    })
}

fn dose_chart(period: &Period) -> Chart {
    let groups = &period.by_time_since_dose;
    let places = || (0..).map(f64::from).zip(groups);
    let averages = || {
        places().flat_map(|(place, group)| {
            let apart = if group.total.is_some() && group.estimated_total.is_some() {
                0.1
            } else {
                0.0
            };
            let both = [
                ("measured", place - apart, group.total),
                ("estimated", place + apart, group.estimated_total),
            ];
            both.into_iter()
                .filter_map(|(class, x, average)| Some((class, x, average?)))
        })
    };
    let labels = places().map(|(place, group)| {
        (
            place,
            group
                .time_since_dose
                .to_string()
                .replace(" h", "")
                .replace("over ", ">"),
        )
    });
    let mut chart = Chart::new(
        "The mean total by time since the dose",
        Axis::labelled(
            "Hours since the dose",
            -0.5,
            groups.len() as f64 - 0.5,
            labels,
        ),
        total_axis(averages().map(|(_, _, average)| average.mean)),
    );
    for (class, x, average) in averages() {
        if let Some((low, high)) = average.low.zip(average.high) {
            chart.whisker(x, low, high);
        }
        chart.mark(class, x, average.mean);
    }
    chart
}

/// The day and the value of each of the period's assessments that has one.
fn points<T>(
    history: &History,
    period: &Period,
    value: impl Fn(&Sitting) -> Option<T>,
) -> Vec<(f64, T)> {
    (history.assessments.iter())
        .filter(|sitting| sitting.calibration_sha256 == period.calibration_sha256)
        .filter_map(|sitting| Some((sitting.elapsed_days, value(sitting)?)))
        .collect()
}

/// Shades the baseline and its noise. Among several calibrations, it covers its own points alone.
fn noise_band(
    chart: &mut Chart,
    history: &History,
    series: Option<&Series>,
    points: &[(f64, f64)],
) {
    let Some(change) = series.and_then(|series| series.change.as_ref()) else {
        return;
    };
    let [low, high] = [-1.0, 1.0].map(|side| change.baseline + side * change.threshold);
    if history.calibration_changes.is_empty() {
        chart.band("band", low, high);
    } else {
        chart.area("band", extent(points.iter().map(|it| it.0)), (low, high));
    }
}

fn trend_line(
    chart: &mut Chart,
    class: &'static str,
    series: Option<&Series>,
    points: &[(f64, f64)],
) {
    if let (Some(trend), [first, .., last]) =
        (series.and_then(|series| series.trend.as_ref()), points)
    {
        chart.line(class, &[(first.0, trend.start), (last.0, trend.end)]);
    }
}

fn total_axis(totals: impl Iterator<Item = f64>) -> Axis {
    let (low, high) = extent(totals);
    Axis::new("Total", (low - HEADROOM).max(0.0), high + HEADROOM)
}

/// Labelled with the first and the last date, and one between them if an assessment lies there.
fn time_axis(history: &History) -> Axis {
    let sittings = &history.assessments;
    let span_days = sittings.last().map_or(0.0, |last| last.elapsed_days);
    let middle = sittings
        .iter()
        .find(|it| (0.45 * span_days..0.55 * span_days).contains(&it.elapsed_days));
    let mut labels: Vec<_> = [sittings.first(), middle, sittings.last()]
        .into_iter()
        .flatten()
        .map(|sitting| (sitting.elapsed_days, date(sitting.started_at)))
        .collect();
    labels.dedup_by(|a, b| a.1 == b.1);
    Axis::labelled("", -0.02 * span_days, 1.02 * span_days, labels)
}
