//! The beat of a repeated movement, and how bradykinesia breaks it up.

use super::{Curve, Random, at_severity};

/// How a repeated movement departs from a metronome.
#[derive(Clone, Copy, Debug)]
pub(super) struct Impairment {
    /// The standard deviation of the logarithm of a cycle's length and size.
    irregularity: f64,
    /// The share of its size that the movement loses in the end.
    decrement: f64,
    hesitations_per_minute: f64,
    halts_per_minute: f64,
}

impl Impairment {
    pub(super) fn at(severity: f64) -> Self {
        Self {
            irregularity: at_severity([0.03, 0.05, 0.08, 0.12, 0.2], severity),
            decrement: at_severity([0.02, 0.15, 0.3, 0.45, 0.6], severity),
            hesitations_per_minute: at_severity([0.0, 2.0, 5.0, 8.0, 10.0], severity),
            halts_per_minute: at_severity([0.0, 0.0, 0.5, 2.5, 5.0], severity),
        }
    }
}

/// One repetition, and the pause after it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cycle {
    pub(super) start_s: f64,
    pub(super) length_s: f64,
    /// Relative to the size with which the movement sets out.
    pub(super) size: f64,
    pub(super) pause: Option<Pause>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pause {
    Hesitation,
    Halt,
}

/// The cycles of a movement that starts at `start_s` and goes on beyond `end_s`.
pub(super) fn cycles(
    frequency_hz: f64,
    impairment: Impairment,
    (start_s, end_s): (f64, f64),
    random: &mut Random,
) -> Vec<Cycle> {
    let fading_s = random.uniform(8.0, 20.0);
    let tempo = Curve::noise(end_s, 4.0, impairment.irregularity / 2.0, random);
    let mut cycles = Vec::new();
    let mut time_s = start_s;
    while cycles.is_empty() || time_s < end_s + 1.0 {
        let fatigue = 1.0 - libm::exp((start_s - time_s) / fading_s);
        let length_s =
            random.factor(impairment.irregularity) * libm::exp(tempo.at(time_s)) / frequency_hz;
        let minutes = length_s / 60.0;
        let (pause, pause_s) = if random.chance(impairment.halts_per_minute * minutes) {
            (Some(Pause::Halt), length_s + random.uniform(1.2, 2.5))
        } else if random.chance(impairment.hesitations_per_minute * minutes) {
            (Some(Pause::Hesitation), length_s * random.uniform(0.7, 1.3))
        } else {
            (None, 0.0)
        };
        cycles.push(Cycle {
            start_s: time_s,
            length_s,
            size: (1.0 - impairment.decrement * fatigue) * random.factor(impairment.irregularity),
            pause,
        });
        time_s += length_s + pause_s;
    }
    cycles
}

/// Cycles as smooth functions of time.
pub(super) struct Beat {
    /// Counts cycles. It is whole between two of them.
    pub(super) count: Curve,
    pub(super) size: Curve,
}

impl Beat {
    pub(super) fn new(cycles: &[Cycle], duration_s: f64) -> Self {
        let latest = |time_s: f64| {
            let begun = cycles.partition_point(|cycle| cycle.start_s <= time_s);
            begun.saturating_sub(1)
        };
        let spacing_s = cycles[0].length_s / KNOTS_PER_CYCLE;
        Self {
            count: Curve::following(duration_s, spacing_s, |time_s| {
                let index = latest(time_s);
                let progress = (time_s - cycles[index].start_s) / cycles[index].length_s;
                index as f64 + progress.clamp(0.0, 1.0)
            }),
            size: Curve::following(duration_s, spacing_s, |time_s| cycles[latest(time_s)].size),
        }
    }
}

/// Enough to keep a pause's edges, and few enough that a limb could follow them.
const KNOTS_PER_CYCLE: f64 = 8.0;
