//! The pages of one patient over time, and of a group.

use anyhow::Result;
use minijinja::{Value, context};
use motorscore::Item;
use motorscore::history::{Group, History, Series, Sitting};

use super::chart::{Axis, Chart, extent};
use super::heat_map::HeatMap;
use super::render;
use crate::text::{date, item_label};

/// With more assessments than this, dots shrink and estimates lose their whiskers.
const MOST_UNCROWDED: usize = 150;

/// An axis of totals reaches this many points past them, so that noise isn't drawn as a swing.
const HEADROOM: f64 = 4.0;

pub(crate) fn history(history: &History) -> Result<String> {
    let is_crowded = history.assessments.len() > MOST_UNCROWDED;
    let item = |&item: &Item| {
        let series = history.item(item);
        let chart = series.map(|series| item_chart(history, item, series));
        context! { label => item_label(item), series, chart }
    };
    let sides = history.sides.iter().map(|sides| {
        context! {
            sides,
            label => sides.items.map_or("All", |[left, _]| left.label()),
            worse => sides.worse_side().map(|side| side.to_string()),
        }
    });
    let doses = (history.by_time_since_dose.iter())
        .map(|group| context! { group, label => group.time_since_dose.to_string() });
    let dates = [history.assessments.first(), history.assessments.last()];
    render(
        "history.html",
        context! {
            patient_id => history.patient_id,
            count => history.assessments.len(),
            dates => dates.map(|sitting| sitting.map(|sitting| date(sitting.started_at))),
            total => history.total,
            estimated_total => history.estimated_total,
            crowded => if is_crowded { "crowded" } else { "" },
            total_chart => total_chart(history, is_crowded),
            heat_map => HeatMap::new(&history.heat_map),
            dose_chart => dose_chart(history),
            doses => Vec::from_iter(doses),
            sides => Vec::from_iter(sides),
            items => Vec::from_iter(Item::ALL.iter().map(item)),
        },
    )
}

pub(crate) fn group(group: &Group) -> Result<String> {
    let symptoms = |score: &dyn Fn(Item) -> Value| -> Vec<Value> {
        let symptom = |sides: &[Item]| {
            context! { label => sides[0].label(), scores => Vec::from_iter(sides.iter().map(|&item| score(item))) }
        };
        Item::ALL.chunks(2).map(symptom).collect()
    };
    let clusters = group.clusters.iter().map(|cluster| {
        let symptoms = symptoms(&|item| Value::from(cluster.items.get(&item).copied()));
        context! { patient_ids => cluster.patient_ids, symptoms }
    });
    let patients = group.patients.iter().map(|patient| {
        context! { id => patient.patient_id, total => patient.total, estimated_total => patient.estimated_total }
    });
    let average = |item| {
        group
            .items
            .iter()
            .find(|found| found.item == item)
            .map(|found| found.score)
    };
    render(
        "group.html",
        context! {
            total => group.total,
            points_per_year => group.points_per_year,
            silhouette => group.silhouette,
            symptoms => symptoms(&|item| Value::from_serialize(average(item))),
            clusters => Vec::from_iter(clusters),
            patients => Vec::from_iter(patients),
        },
    )
}

fn total_chart(history: &History, is_crowded: bool) -> Chart {
    let measured = points(history, |sitting| Some(sitting.total?.expected));
    let estimates = || {
        (history.assessments.iter()).filter_map(|it| Some((it.elapsed_days, it.estimated_total?)))
    };
    let ends = estimates().flat_map(|(_, it)| [it.low, it.high]);
    let mut chart = Chart::new(
        "The measured and the estimated totals over time",
        time_axis(history),
        total_axis(measured.iter().map(|point| point.1).chain(ends)),
    );
    if let Some(change) = history
        .total
        .as_ref()
        .and_then(|total| total.change.as_ref())
    {
        chart.band(
            "band",
            change.baseline - change.threshold,
            change.baseline + change.threshold,
        );
    }
    for (day, estimate) in estimates() {
        if !is_crowded {
            chart.whisker(day, estimate.low, estimate.high);
        }
        chart.mark("estimated", day, estimate.expected);
    }
    for &(day, total) in &measured {
        chart.mark("measured", day, total);
    }
    trend_line(&mut chart, "trend", history.total.as_ref(), &measured);
    let estimated = points(history, |sitting| Some(sitting.estimated_total?.expected));
    trend_line(
        &mut chart,
        "estimated-trend",
        history.estimated_total.as_ref(),
        &estimated,
    );
    chart
}

fn item_chart(history: &History, item: Item, series: &Series) -> Chart {
    let scores = points(history, |sitting| sitting.items.get(&item).copied());
    let description = format!("{} over time", item_label(item));
    let mut chart = Chart::new(description, time_axis(history), Axis::new("", 0.0, 4.0));
    if let Some(change) = &series.change {
        chart.band(
            "band",
            change.baseline - change.threshold,
            change.baseline + change.threshold,
        );
    }
    chart.dots(
        if scores.len() > MOST_UNCROWDED {
            "specks"
        } else {
            "dots"
        },
        &scores,
    );
    trend_line(&mut chart, "trend", Some(series), &scores);
    chart
}

fn dose_chart(history: &History) -> Chart {
    let groups = &history.by_time_since_dose;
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

fn points(history: &History, value: impl Fn(&Sitting) -> Option<f64>) -> Vec<(f64, f64)> {
    let point = |sitting: &Sitting| Some((sitting.elapsed_days, value(sitting)?));
    history.assessments.iter().filter_map(point).collect()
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
