//! How a calibration scores patients whom it has not seen.

use motorscore::{Accuracy, Task, Validation};

use super::{columns, fixed, paragraph};

pub(crate) fn validation(validation: &Validation) -> String {
    let Validation {
        patient_count: patients,
        fold_count: folds,
        unused_rating_count: unused_ratings,
        ..
    } = *validation;
    let mut text = match folds == patients {
        true => format!("Leaving one patient out at a time, of {patients}:\n\n"),
        false => {
            format!("Leaving out one of {folds} groups at a time, of {patients} patients:\n\n")
        }
    };
    let header = [
        "Task",
        "Ratings",
        "Mean absolute error",
        "Baseline's",
        "Quadratic kappa",
        "In likely range",
        "Spearman",
    ];
    let mut rows = vec![header.map(String::from).to_vec()];
    rows.extend(
        validation
            .tasks
            .iter()
            .chain([&validation.overall])
            .map(row),
    );
    text += &(columns(&rows) + "\n");
    text += &paragraph(
        0,
        "The baseline ignores the recording, and gives the other patients' median rating of the task.",
    );
    if unused_ratings > 0 {
        text += &format!(
            "Ratings without any measure that their model uses were passed over: {unused_ratings}.\n"
        );
    }
    text
}

fn row(accuracy: &Accuracy) -> Vec<String> {
    vec![
        accuracy.task.map_or("All", Task::label).to_owned(),
        accuracy.rating_count.to_string(),
        fixed(accuracy.mean_absolute_error, 2),
        fixed(accuracy.baseline_mean_absolute_error, 2),
        fixed(accuracy.quadratic_kappa, 2),
        fixed(accuracy.likely_range_coverage, 2),
        fixed(accuracy.spearman_correlation, 2),
    ]
}
