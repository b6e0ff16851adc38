//! The days' states, as text and as a page.

use anyhow::Result;
use minijinja::Environment;
use motorscore::research::NOTICE;
use motorscore::research::state::{ByState, Day, Minute, State, Timeline};
use serde_json::{Value, json};

use crate::text::{columns, printable};

pub(super) fn text(timeline: &Timeline) -> String {
    let person = printable(timeline.person.as_deref().unwrap_or_default());
    let states = timeline
        .minutes_in_state
        .iter()
        .map(|(state, _)| state.to_string());
    let header = [person].into_iter().chain(states).chain(["unknown".into()]);
    let rows = [header.collect()].into_iter().chain(times(timeline));
    format!("\n{}", columns(&Vec::from_iter(rows)))
}

/// One file without scripts.
pub(super) fn page(people: &[Timeline]) -> Result<String> {
    let day = |day: &Day| {
        json!({
            "name": name(day),
            "has_clock": day.date.is_some(),
            "predicted": bars(day, |minute| Some(minute.state)),
            "diary": bars(day, |minute| minute.diary),
        })
    };
    let person = |timeline: &Timeline| {
        let days = Value::from_iter(timeline.days.iter().map(day));
        json!({ "name": timeline.person, "days": days, "times": times(timeline) })
    };
    let context = json!({
        "notice": NOTICE,
        "version": env!("CARGO_PKG_VERSION"),
        "people": Value::from_iter(people.iter().map(person)),
    });
    // The name's ending turns escaping on.
    Ok(Environment::new().render_named_str(
        "timeline.html",
        include_str!("timeline.html"),
        context,
    )?)
}

/// A row for each day and one for them all: its name, the time in each state, the time unknown.
fn times(timeline: &Timeline) -> Vec<Vec<String>> {
    let row = |name: String, in_state: ByState<u32>, unknown: u32| {
        let minutes = in_state.iter().map(|(_, minutes)| minutes).chain([unknown]);
        let times = minutes.map(|minutes| format!("{} h {:02}", minutes / 60, minutes % 60));
        [name].into_iter().chain(times).collect()
    };
    let days = timeline.days.iter();
    let unknown = days.clone().map(|day| day.unknown_minutes).sum();
    days.map(|day| row(name(day), day.minutes_in_state, day.unknown_minutes))
        .chain([row("All".into(), timeline.minutes_in_state, unknown)])
        .collect()
}

fn name(day: &Day) -> String {
    day.date
        .clone()
        .unwrap_or_else(|| format!("Day {}", day.number))
}

/// Each run of consecutive minutes in one state.
fn bars(day: &Day, state_of: fn(&Minute) -> Option<State>) -> Value {
    let continues = |a: &Minute, b: &Minute| {
        a.minute_of_day + 1 == b.minute_of_day && state_of(a) == state_of(b)
    };
    let bar = |run: &[Minute]| {
        Some(
            json!({ "state": state_of(&run[0])?, "start": run[0].minute_of_day, "minutes": run.len() }),
        )
    };
    day.minutes.chunk_by(continues).filter_map(bar).collect()
}
