//! The page of one assessment.

use anyhow::Result;
use minijinja::{Value, context};
use motorscore::measure::{GaitMeasures, Measures};
use motorscore::plot::Plot;
use motorscore::{Assessment, Item, ObservationReport, Report, Sensor, Task};

use super::chart::{Axis, Chart, extent};
use super::render;
use crate::text::main_measures;

/// A trace's axis reaches at least this far, so that a still limb's noise isn't blown up.
const LEAST_REACH_M_S2: f64 = 0.5;

/// A walk's steps are marked this share of the way down from the trace's zero.
const STEP_ROW: f64 = 0.9;

/// A spectrum's axis spans this many powers of ten, and ends at 0.1 (m/s²)²/Hz or above.
const DECADES: i32 = 4;
const LOWEST_TOP_DECADE: i32 = -1;

pub(crate) fn assessment(assessment: &Assessment, report: &Report) -> Result<String> {
    let plots = Plot::all(assessment, report);
    let task = |&task: &Task| {
        let of_task = plots
            .iter()
            .filter(|(entry, _)| entry.observation().task() == task);
        let cards: Vec<_> = of_task
            .map(|(entry, plot)| card(report, entry, plot))
            .collect();
        context! { label => task.label(), cards }
    };
    let symptom = |sides: &[Item]| {
        let scores: Vec<_> = sides.iter().map(|&item| report.item(item)).collect();
        context! { label => sides[0].label(), scores }
    };
    let answers = report.questionnaire();
    render(
        "assessment.html",
        context! {
            report,
            symptoms => Vec::from_iter(Item::ALL.chunks(2).map(symptom)),
            tasks => Vec::from_iter(Task::ALL.iter().map(task)),
            since_dose => answers.and_then(|it| it.time_since_dose).map(|it| it.to_string()),
            motor_state => answers.and_then(|it| it.motor_state).map(|it| it.to_string()),
        },
    )
}

fn card(report: &Report, entry: &ObservationReport, plot: &Plot) -> Value {
    let counting = report.observation(entry.observation());
    context! {
        entry,
        side => entry.observation().side().map(|side| side.to_string()),
        is_replaced => counting.is_some_and(|counting| !std::ptr::eq(counting, entry)),
        measures => entry.measures().map(main_measures),
        trace => trace(entry, plot),
        spectrum => (!plot.spectrum.is_empty()).then(|| spectrum(entry, plot)),
    }
}

fn trace(entry: &ObservationReport, plot: &Plot) -> Chart {
    // Handling the phone can dwarf the test, so the axis fits the part that was used.
    let is_used = |time_s: f64| {
        entry.is_rejected()
            || !plot
                .excluded
                .iter()
                .any(|it| (it.start_s..=it.end_s).contains(&time_s))
    };
    let used = plot.trace.iter().filter(|point| is_used(point.0));
    let reach = 1.1 * extent(used.map(|point| point.1.abs())).1;
    let y = match entry.observation().task().sensor() {
        Sensor::Touch => Axis::new("Seconds between taps", 0.0, reach.max(1.0)),
        _ => {
            let reach = reach.max(LEAST_REACH_M_S2);
            Axis::new("Acceleration (m/s²)", -reach, reach)
        }
    };
    let mut chart = Chart::new(
        format!(
            "The trace of {}, with the parts that were left out",
            entry.observation()
        ),
        Axis::new("Time (s)", 0.0, entry.duration_s()),
        y,
    );
    for span in &plot.excluded {
        chart.span("excluded", span.start_s, span.end_s);
    }
    for span in &plot.flagged {
        chart.span("flagged", span.start_s, span.end_s);
    }
    chart.line("trace", &plot.trace);
    if let Some(Measures::Gait(gait)) = entry.measures() {
        mark_walk(&mut chart, gait, -STEP_ROW * reach.max(LEAST_REACH_M_S2));
    }
    chart
}

fn mark_walk(chart: &mut Chart, gait: &GaitMeasures, row_m_s2: f64) {
    for (class, spans) in [("turn", &gait.turns), ("freeze", &gait.freezes)] {
        for span in spans {
            chart.span(class, span.start_s, span.end_s);
        }
    }
    let steps = gait.step_times_s.iter().map(|&time_s| (time_s, row_m_s2));
    chart.dots("step", &Vec::from_iter(steps));
}

fn spectrum(entry: &ObservationReport, plot: &Plot) -> Chart {
    let curve = Vec::from_iter(
        plot.spectrum
            .iter()
            .map(|&(hz, density)| (hz, density.log10())),
    );
    let top = (extent(curve.iter().map(|point| point.1)).1.ceil() as i32).max(LOWEST_TOP_DECADE);
    let labels = (top - DECADES..=top)
        .step_by(2)
        .map(|power| (power.into(), format!("1e{power}")));
    let (low, high) = (f64::from(top - DECADES), f64::from(top));
    let mut chart = Chart::new(
        format!("The spectrum of {}", entry.observation()),
        Axis::new(
            "Frequency (Hz)",
            0.0,
            extent(curve.iter().map(|point| point.0)).1.ceil(),
        ),
        Axis::labelled("Power ((m/s²)²/Hz)", low, high, labels),
    );
    if let Some(hz) = entry
        .measures()
        .and_then(|measures| measures.get("frequency_hz"))
    {
        chart.line("peak", &[(hz, low), (hz, high)]);
    }
    chart.line("trace", &curve);
    chart
}
