//! The patient's answers, in one paragraph.

use motorscore::Report;

use super::paragraph;

pub(super) fn answers(report: &Report) -> String {
    let Some(answers) = report.questionnaire() else {
        return String::new();
    };
    let since = answers
        .time_since_dose
        .map_or("unknown".to_owned(), |since| since.to_string());
    let index =
        |name: &str, index: Option<f64>| index.map(|index| format!("{name} index: {index:.0}."));
    let parts = [
        Some(format!("Time since the last dose: {since}.")),
        answers
            .motor_state
            .map(|state| format!("The patient felt: {state}.")),
        index(
            "PDQ-39",
            answers.pdq39.as_ref().and_then(|scores| scores.index),
        ),
        index("PDQ-8", answers.pdq8_index),
    ];
    paragraph(0, &Vec::from_iter(parts.into_iter().flatten()).join(" "))
}
