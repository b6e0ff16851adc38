//! Says what the measures of a walk lack, and what they rest on.

use std::fmt::Display;

use super::GaitMeasures;
use super::body::NoHeading;
use crate::finding::{Finding, FindingCode};
use crate::measure::NoGyroscope;
use crate::settings::Settings;

/// Lengths from the distance and from the bounce that differ by more than this factor can't both
/// be right. A pocket alone can explain 1.3, and a wrong number of passes gives 2.
const DOUBTFUL_RATIO: f64 = 1.6;

/// Gait variability is reliable from this many steps (Galna et al. 2013, Gait & Posture 37:580).
const RELIABLE_STEPS: usize = 30;

pub(super) fn no_walking() -> Finding {
    Finding::rejection(
        FindingCode::NoWalking,
        "No walking was found in the recording.",
    )
}

/// Why the turn's time is unknown, if it is.
pub(super) fn turn(
    measures: &GaitMeasures,
    no_heading: Option<NoHeading>,
    settings: &Settings,
) -> Option<Finding> {
    let counted = |passes| settings.walk_distance_m().map_or("", |_| passes);
    let Some(no_heading) = no_heading else {
        let once = counted(", and the distance is counted once");
        let found =
            format!("No turn was found between two straight parts, so its time is unknown{once}.");
        return measures
            .turn_time_s
            .is_none()
            .then(|| fault(FindingCode::NoTurn, found, measures));
    };
    let cause = match no_heading {
        NoHeading::Gyroscope(NoGyroscope::Absent) => "the recording has no gyroscope".to_owned(),
        NoHeading::Gyroscope(fault) => format!("the gyroscope {fault}"),
        NoHeading::NoGravity => "without gravity it is unknown which way is up".to_owned(),
    };
    let twice = counted(" The walk is taken to go out and back once.");
    let found = format!("The turn can't be found, so its time is unknown: {cause}.{twice}");
    Some(match no_heading {
        NoHeading::Gyroscope(NoGyroscope::Absent) | NoHeading::NoGravity => {
            Finding::note(FindingCode::TurnNotTimed, found)
        }
        _ => Finding::warning(FindingCode::TurnNotTimed, found),
    })
}

/// Why the stride's length is unknown or doubtful, if it is. `rough_m` is its length by the bounce.
pub(super) fn length(
    measures: &GaitMeasures,
    rough_m: Option<f64>,
    settings: &Settings,
) -> Option<Finding> {
    if measures.stride_frequency_hz.is_none() {
        let found = "No whole stride lies outside the turns and freezes, so none was measured.";
        return Some(fault(FindingCode::NoStraightStride, found, measures));
    }
    let Some(length_m) = measures.stride_length_m else {
        let cause = match (settings.walk_distance_m(), settings.height_m()) {
            (Some(_), _) => "too little of the walk is straight",
            (None, Some(_)) => {
                "without gravity the height is no use, and the walk's distance is not set"
            }
            (None, None) => "neither the walk's distance nor the patient's height is set",
        };
        let found = format!("Stride length and speed are unknown: {cause}.");
        return Some(Finding::note(FindingCode::StrideLengthUnknown, found));
    };
    let (distance_m, rough_m) = settings.walk_distance_m().zip(rough_m)?;
    ((length_m / rough_m).max(rough_m / length_m) > DOUBTFUL_RATIO).then(|| {
        let found = format!(
            "A distance of {distance_m} m each way makes a stride {length_m:.2} m long, but the body's rise and fall suggests {rough_m:.2} m."
        );
        fault(FindingCode::WalkDistanceDoubtful, found, measures)
    })
}

pub(super) fn distance_not_used(measures: &GaitMeasures) -> Finding {
    let instead = measures
        .stride_length_m
        .map_or("are unknown", |_| "come from the height");
    let found = format!(
        "The freezes hide how much of the distance the steps covered, so stride length and speed {instead}."
    );
    Finding::warning(FindingCode::WalkBrokenByFreezes, found)
}

/// Says so if the variability rests on too few of the `straight_steps`, or is unknown for that.
pub(super) fn variability(measures: &GaitMeasures, straight_steps: usize) -> Option<Finding> {
    (1..RELIABLE_STEPS).contains(&straight_steps).then(|| {
        let state = measures.step_time_cv.map_or("unknown", |_| "rough");
        let found = format!(
            "The variability of step time is {state}: it needs {RELIABLE_STEPS} straight steps to be reliable, and the walk has {straight_steps}."
        );
        Finding::note(FindingCode::TooFewSteps, found)
    })
}

pub(super) fn pocket(settings: &Settings) -> Finding {
    let found = "The phone swung with one leg, so the symmetry is unknown";
    match (settings.walk_distance_m(), settings.height_m()) {
        (None, Some(_)) => Finding::warning(
            FindingCode::PhoneSwungWithLeg,
            format!("{found}, and stride length and speed from the height are rough."),
        ),
        _ => Finding::note(FindingCode::PhoneSwungWithLeg, format!("{found}.")),
    }
}

/// A warning whose advice asks for a better walk. A patient who froze may fall, and gets other advice.
fn fault(code: FindingCode, found: impl Display, measures: &GaitMeasures) -> Finding {
    if measures.freezes.is_empty() {
        Finding::warning(code, found)
    } else {
        Finding::warning(FindingCode::WalkBrokenByFreezes, found)
    }
}
