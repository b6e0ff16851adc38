//! Integrity rules for the touch screen.

use super::{duration, percent, reject_if};
use crate::finding::{Finding, FindingCode};
use crate::measure::{alternation_errors, distance, target_spacing};
use crate::protocol::Task;
use crate::recording::{Tap, TouchRecording};
use crate::settings::Settings;

/// Fewer show no rate or rhythm. It is low because the most affected patients tap slowly.
const FEWEST_TAPS: usize = 8;

/// A tap further than this from its target has missed: 2 cm. Real patients average 0.5 cm.
const MISS_INCHES: f64 = 0.8;

/// Without a density, a miss is this share of the two targets' spacing...
const MISS_SPACING_SHARE: f64 = 0.4;

/// ...or this share of a lone target's distance from the screen's nearer edge, top or left...
const MISS_MARGIN_SHARE: f64 = 0.6;

/// ...but never less than this many pixels or points, 2 cm on the coarsest screen.
const SMALLEST_MISS: f64 = 128.0;

/// Shares of missed taps that earn a warning, and a rejection.
const NOTABLE_MISSED_SHARE: f64 = 0.2;
const LARGEST_MISSED_SHARE: f64 = 0.5;

/// Tapping either target at random repeats a side half the time. Well above that, the patient isn't
/// alternating at all.
const LARGEST_REPEATED_SHARE: f64 = 0.7;

pub(crate) fn touch(task: Task, touch: &TouchRecording, settings: &Settings) -> Vec<Finding> {
    let taps = touch.taps();
    let mut findings = Vec::from_iter(duration(task, touch.duration_s(), settings));
    if taps.len() < FEWEST_TAPS {
        let found = format!(
            "The number of taps is {}, and at least {FEWEST_TAPS} are needed.",
            taps.len()
        );
        findings.push(Finding::rejection(FindingCode::TooFewTaps, found));
    } else {
        findings.extend(misses(taps, settings.screen_dpi_for(touch)));
        findings.extend(pattern(task, taps));
    }
    findings
}

fn misses(taps: &[Tap], screen_dpi: Option<f64>) -> Option<Finding> {
    let spacing = target_spacing(taps);
    let has_missed = |tap: &Tap| {
        let target = tap.target?;
        let miss = match (screen_dpi, spacing) {
            (Some(dpi), _) => MISS_INCHES * dpi,
            (None, Some(spacing)) => SMALLEST_MISS.max(MISS_SPACING_SHARE * spacing),
            (None, None) => SMALLEST_MISS.max(MISS_MARGIN_SHARE * target[0].min(target[1])),
        };
        Some(distance(tap.position, target) > miss)
    };
    let missed = taps
        .iter()
        .filter(|tap| has_missed(tap) == Some(true))
        .count();
    let share = missed as f64 / taps.len() as f64;
    (share > NOTABLE_MISSED_SHARE).then(|| {
        let found = format!("{} of the taps are far from the target.", percent(share));
        Finding::new(
            FindingCode::TapsOffTarget,
            reject_if(share > LARGEST_MISSED_SHARE),
            found,
        )
    })
}

fn pattern(task: Task, taps: &[Tap]) -> Option<Finding> {
    let repeated_share = alternation_errors(taps) as f64 / (taps.len() - 1) as f64;
    let alternates = repeated_share <= LARGEST_REPEATED_SHARE;
    let found = match task {
        Task::TwoTargetTapping if !alternates => {
            "The taps don't go back and forth between two targets."
        }
        Task::OneTargetTapping if alternates && target_spacing(taps).is_some() => {
            "The taps go back and forth between two targets."
        }
        _ => return None,
    };
    Some(Finding::rejection(FindingCode::WrongTappingPattern, found))
}
