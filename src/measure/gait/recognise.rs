//! Tells walking from other movement that has a beat.
//!
//! The bar is low, because the worst walkers must not be sent back again and again.

use super::body::{Body, STEP_BLUR_S};
use super::pendulum::{self, USUAL_HEIGHT_M};
use super::series::{blur_axes, likeness, power};
use super::steps::{self, Step};
use crate::signal::samples;

/// The test covers 10 m. Fidgeting adds up to less than this.
const SHORTEST_M: f64 = 3.5;
/// A stride repeats if it is at least this like the next.
const ALIKE_CORRELATION: f64 = 0.6;
/// Strides that repeat cover at least this much of a walk. By chance they cover less.
const SHORTEST_REPEATED_M: f64 = 1.5;
/// Each foot brings a bounce, though a pocket feels one far more. A reaching arm has one a cycle,
/// so its half cycles are more opposed than this.
const OPPOSED_CORRELATION: f64 = -0.3;
/// A walker moves at most this many times as much in the level as up and down, where a turning
/// hand moves more.
const MOST_LEVEL_RATIO: f64 = 1.8;
/// To that a thigh adds this much by tilting in gravity, however slowly it swings.
const SLOW_SWING_M_S2: f64 = 1.0;
/// At least this share of a walk bounces on both feet. The rest may be turns and freezes.
const LEAST_BOUNCING_SHARE: f64 = 1.0 / 3.0;

/// Whether `bouts` cover ground, bounce on both feet, and repeat.
pub(super) fn is_walking(body: &Body, bouts: &[Vec<Step>], step_time_s: f64) -> bool {
    let each = |count: usize| bouts.iter().flat_map(move |bout| bout.windows(count));
    let length_m = |step: &[Step]| {
        pendulum::step_length_m(body, step[0].time_s, step[1].time_s, USUAL_HEIGHT_M)
    };
    if each(2).map(length_m).sum::<f64>() < SHORTEST_M {
        return false;
    }

    let push = steps::push_m_s2(body, step_time_s);
    let vertical = power(&blur_axes::<1>(
        body.vertical_m_s2.as_chunks().0,
        STEP_BLUR_S / 2.0,
    ));
    let level = power(&blur_axes(&body.horizontal_m_s2, STEP_BLUR_S / 2.0));
    let (mut bouncing, mut repeated_m) = (0.0, 0.0);
    for footfalls in each(4) {
        // Four footfalls and half a step on each side make two strides.
        let [first, _, third, last] = [0, 1, 2, 3].map(|index| samples(footfalls[index].time_s));
        let step = (last - first) / 3;
        let seen = first.saturating_sub(step / 2)..push.len().min(last + step / 2);
        let after = |lag: usize| likeness([&push[seen.clone()]], lag);
        let rms =
            |power: &[f64]| (power[seen.clone()].iter().sum::<f64>() / seen.len() as f64).sqrt();
        if after(step) > Some(OPPOSED_CORRELATION)
            && rms(&level) < SLOW_SWING_M_S2 + MOST_LEVEL_RATIO * rms(&vertical)
        {
            bouncing += 1.0;
            if after(third - first) > Some(ALIKE_CORRELATION) {
                repeated_m += length_m(&footfalls[1..]);
            }
        }
    }
    repeated_m >= SHORTEST_REPEATED_M && bouncing >= LEAST_BOUNCING_SHARE * each(4).count() as f64
}

#[cfg(test)]
mod tests {
    use super::super::made_up::{body, steps, wave};
    use super::*;

    fn walks(count: usize, vertical: impl Fn(f64) -> f64, sway: impl Fn(f64) -> f64) -> bool {
        is_walking(
            &body(30.0, vertical, sway),
            &[steps(2.0, &vec![3.0; count])],
            0.5,
        )
    }

    /// Each step rises 2.5 cm, and is 0.53 m long.
    fn bounce(time_s: f64) -> f64 {
        2.0 * wave(0.5, time_s)
    }

    #[test]
    fn a_walk_covers_ground() {
        assert_eq!(
            (walks(7, bounce, |_| 0.0), walks(8, bounce, |_| 0.0)),
            (false, true)
        );
    }

    #[test]
    fn a_walk_bounces_on_both_feet_and_not_mostly_sideways() {
        assert!(!walks(40, |t| 4.0 * wave(1.0, t), |_| 0.0));
        // The sway's RMS may be 1 + 1.8 × 1.32, which is a peak of 4.85.
        assert_eq!(
            [4.6, 5.1].map(|peak| walks(40, bounce, |t| peak * wave(1.0, t))),
            [true, false]
        );
    }

    #[test]
    fn a_third_of_a_walk_bounces() {
        let swayed_from =
            |from_s: f64| walks(40, bounce, |t| f64::from(t > from_s) * 20.0 * wave(1.0, t));
        assert_eq!((swayed_from(11.0), swayed_from(9.0)), (true, false));
    }

    #[test]
    fn a_walk_repeats() {
        // This rhythm is a quarter of a cycle out after each stride.
        assert!(!walks(40, |t| 3.0 * wave(1.0 / 2.25, t), |_| 0.0));
    }
}
