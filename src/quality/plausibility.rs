//! Checks the measures themselves, before any of them is scored.

use crate::finding::{Finding, FindingCode, Severity};
use crate::measure::{Measure, Measures};
use crate::protocol::Task;

/// The finding that a measure lies outside what a person can produce, if one does.
///
/// It rejects a limb test. A walk is only warned of, since the likely cause is a wrong distance or
/// height, which another walk wouldn't mend.
pub(crate) fn impossible_measure(task: Task, measures: &Measures) -> Option<Finding> {
    let (measure, value) = Measure::all(task).iter().find_map(|measure| {
        let value = measure.value(measures)?;
        (!measure.plausible().contains(&value)).then_some((measure, value))
    })?;
    let found = format!(
        "{} is {value}, and no person's is outside {} to {}, so there is no score.",
        measure.name(),
        measure.plausible().start(),
        measure.plausible().end()
    );
    let severity = if task == Task::Gait {
        Severity::Warning
    } else {
        Severity::Rejection
    };
    Some(Finding::new(
        FindingCode::ImpossibleMeasure,
        severity,
        found,
    ))
}
