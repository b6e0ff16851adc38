//! A patient over time, and a group of patients.

use motorscore::history::{
    Average, CalibrationChange, Cluster, Group, GroupItem, GroupPeriod, History, Period, Series,
    Trend,
};
use motorscore::{Item, LocalTime};

use super::{
    UNKNOWN, columns, fixed, header, of_patient, paragraph, printable, without_minus_zero,
};

const LEGEND: &str = "Higher scores are worse. Brackets hold 95% intervals. A change is the last score against the \
first ones, and ± is what this patient's noise could explain. Each row is judged by itself, so chance alone marks one \
in twenty. For plots and the heat map, use --format html.";

const APART: &str = "Scores of two calibrations can't be compared, so each has its own statistics.";

pub(crate) fn history(history: &History) -> String {
    let times = || {
        history
            .assessments
            .iter()
            .map(|sitting| date(sitting.started_at))
    };
    let heading = format!(
        "History{}: {} assessment{}, {} to {}\n",
        of_patient(history.patient_id.as_deref()),
        history.assessments.len(),
        if history.assessments.len() == 1 {
            ""
        } else {
            "s"
        },
        times().next().unwrap_or_default(),
        times().next_back().unwrap_or_default(),
    );
    let mut sections = vec![heading];
    sections.extend(history.calibration_changes.iter().map(change));
    for (age, period) in history.calibrations.iter().rev().enumerate() {
        if history.calibrations.len() > 1 {
            sections.push(format!(
                "{}: {} of the assessments, {} to {}\n",
                calibration_label(age, &period.calibration_sha256),
                period.count,
                date(period.first_at),
                date(period.last_at),
            ));
        }
        sections.extend([trends(period), sides(period), doses(period)]);
    }
    sections.push(paragraph(0, LEGEND));
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

pub(crate) fn group(group: &Group) -> String {
    let mut sections = vec![format!("A group of {} patients\n", group.patients.len())];
    let is_mixed = group.calibrations.len() > 1;
    if is_mixed {
        sections.push(paragraph(0, &format!("The calibration changed. {APART}")));
    }
    for (age, period) in group.calibrations.iter().rev().enumerate() {
        if is_mixed {
            let label = calibration_label(age, &period.calibration_sha256);
            sections.push(format!(
                "{label}: {} of the patients\n",
                period.patient_count
            ));
        }
        sections.extend([means(period), clusters(period), patients(group, period)]);
    }
    sections.push(paragraph(0, LEGEND));
    sections.join("\n")
}

/// A calibration's name among several. Its `age` is 0 for the latest.
pub(crate) fn calibration_label(age: usize, sha256: &str) -> String {
    let which = if age == 0 { "Latest" } else { "Earlier" };
    format!("{which} calibration, {sha256:.12}")
}

fn change(change: &CalibrationChange) -> String {
    let (day, from, to) = (date(change.at), &change.from_sha256, &change.to_sha256);
    let text = format!("The calibration changed on {day}, from {from:.12} to {to:.12}. {APART}");
    paragraph(0, &text)
}

fn means(period: &GroupPeriod) -> String {
    let mut rows = vec![
        vec!["Total".to_owned(), average(period.total)],
        vec![
            "Total, points a year".to_owned(),
            average(period.points_per_year),
        ],
    ];
    let item = |found: &GroupItem| vec![item_label(found.item), average(Some(found.score))];
    rows.extend(period.items.iter().map(item));
    format!("Mean of the patients' means\n{}", columns(&rows))
}

fn clusters(period: &GroupPeriod) -> String {
    let mut text = match period.silhouette {
        Some(silhouette) => format!("Clusters by symptom profile (silhouette {silhouette:.2})\n"),
        None => "The patients don't fall into clusters\n".to_owned(),
    };
    for (number, cluster) in (1..).zip(&period.clusters) {
        text += &paragraph(2, &format!("{number}. Worst: {}", worst_items(cluster)));
        text += &paragraph(5, &cluster.patient_ids.join(", "));
    }
    text
}

fn patients(group: &Group, period: &GroupPeriod) -> String {
    let mut rows = vec![series_header()];
    for patient in &group.patients {
        let Some(own) = patient.period(&period.calibration_sha256) else {
            continue;
        };
        let id = printable(patient.patient_id.as_deref().unwrap_or_default());
        rows.extend(own.total.iter().map(|total| series(id.clone(), total)));
        rows.extend(
            (own.estimated_total.iter()).map(|total| series(format!("{id}, ESTIMATED"), total)),
        );
        if own.total.is_none() && own.estimated_total.is_none() {
            rows.push(vec![id, "no total".to_owned()]);
        }
    }
    format!("Each patient's total\n{}", columns(&rows))
}

/// An item's name with its side.
pub(crate) fn item_label(item: Item) -> String {
    format!("{}, {}", item.label(), item.side())
}

/// The date alone.
pub(crate) fn date(time: LocalTime) -> String {
    time.to_string()
        .chars()
        .take_while(|&mark| mark != 'T')
        .collect()
}

/// The time over which a slope is stated, in years and in words. A few weeks are not stretched
/// to a year.
pub(crate) fn period(span_days: f64) -> (f64, String) {
    const DAYS_PER_YEAR: f64 = 365.25;
    let years = (span_days / DAYS_PER_YEAR).min(1.0);
    let words = match span_days {
        DAYS_PER_YEAR.. => "a year".to_owned(),
        2.0.. => format!("in {span_days:.0} days"),
        _ => format!("in {:.0} h", 24.0 * span_days),
    };
    (years, words)
}

fn slope(trend: &Trend) -> String {
    let (slope, (years, period)) = (trend.points_per_year, period(trend.span_days));
    let [value, low, high] =
        [slope.value, slope.low, slope.high].map(|it| without_minus_zero(years * it, 1));
    format!("{value:+.1} {period} ({low:.1} to {high:.1})")
}

fn worst_items(cluster: &Cluster) -> String {
    let mut items = Vec::from_iter(&cluster.items);
    items.sort_by(|a, b| b.1.total_cmp(a.1));
    let worst = items
        .iter()
        .take(3)
        .map(|(item, score)| format!("{item} {score:.1}"));
    Vec::from_iter(worst).join(", ")
}

fn trends(period: &Period) -> String {
    let totals = [
        ("Total", &period.total),
        ("ESTIMATED total", &period.estimated_total),
    ];
    let mut rows = vec![series_header()];
    rows.extend(
        totals
            .iter()
            .filter_map(|(label, it)| Some(series(label.to_string(), it.as_ref()?))),
    );
    rows.extend(
        period
            .items
            .iter()
            .map(|it| series(item_label(it.item), &it.series)),
    );
    table(&rows)
}

fn series_header() -> Vec<String> {
    header(&["", "n", "Last", "Slope", "Trend", "From baseline", "Change"])
}

fn series(label: String, series: &Series) -> Vec<String> {
    let unknown = || [UNKNOWN; 2].map(str::to_owned);
    let trend = series
        .trend
        .as_ref()
        .map_or_else(unknown, |trend| [slope(trend), trend.direction.to_string()]);
    let change = series.change.as_ref().map_or_else(unknown, |change| {
        [
            format!(
                "{:+.1} (±{:.1})",
                without_minus_zero(change.difference, 1),
                change.threshold
            ),
            change.direction.to_string(),
        ]
    });
    let start = [
        label,
        series.count.to_string(),
        format!("{:.1}", series.latest),
    ];
    start.into_iter().chain(trend).chain(change).collect()
}

fn sides(period: &Period) -> String {
    let mut rows = vec![header(&[
        "",
        "Left",
        "Right",
        "Left minus right",
        "Worse side",
    ])];
    rows.extend(period.sides.iter().map(|sides| {
        vec![
            sides
                .items
                .map_or("All", |[left, _]| left.label())
                .to_owned(),
            format!("{:.1}", sides.left),
            format!("{:.1}", sides.right),
            average(Some(sides.difference)),
            sides
                .worse_side()
                .map_or(UNKNOWN.to_owned(), |side| side.to_string()),
        ]
    }));
    table(&rows)
}

fn doses(period: &Period) -> String {
    let mut rows = vec![header(&["Since the dose", "Total", "ESTIMATED total"])];
    rows.extend(period.by_time_since_dose.iter().map(|group| {
        vec![
            group.time_since_dose.to_string(),
            average(group.total),
            average(group.estimated_total),
        ]
    }));
    table(&rows)
}

/// Nothing, if there is only a header.
fn table(rows: &[Vec<String>]) -> String {
    if rows.len() > 1 {
        columns(rows)
    } else {
        String::new()
    }
}

fn average(average: Option<Average>) -> String {
    let Some(it) = average else {
        return UNKNOWN.to_owned();
    };
    let [mean, low, high] = [Some(it.mean), it.low, it.high].map(|value| fixed(value, 1));
    match it.count {
        1 => format!("{mean}, n = 1"),
        count => format!("{mean} ({low} to {high}), n = {count}"),
    }
}
