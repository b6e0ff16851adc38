//! Finds freezes: effort without progress.
//!
//! A step that carries the body forward also lifts and drops it. In a freeze the legs still work,
//! but that bounce all but stops. The usual freeze index looks for trembling alone, and so misses
//! the freezes in which the feet only shuffle or stick.

use super::body::Body;
use super::series::{around, integral, likeness, moving_mean, power, stretches};
use super::steps::{self, Step};
use crate::signal::{Filter, indices, samples, seconds};
use crate::statistics::{median, quantile};
use crate::time::Span;

/// The band in which frozen legs tremble, and in which any effort of the legs shows.
const EFFORT_HZ: (f64, f64) = (3.0, 8.0);
/// The band of stepping.
const STEPPING_HZ: (f64, f64) = (0.5, 3.0);
/// Slower rise and fall than this is a change of posture, or the drift of integration.
const SLOWEST_BOUNCE_HZ: f64 = 0.8;
/// A verdict is given this often.
const FRAME_S: f64 = 0.25;
/// Power is taken over about a stride.
const POWER_S: f64 = 1.0;
/// And is then judged over this time, by a mean of logarithms, which a single jolt barely moves.
const JUDGED_S: f64 = 2.0;
/// With less effort than this (RMS) the walker is standing.
const STANDING_M_S2: f64 = 0.2;
/// Without trembling, the bounce must fall under this share of the walker's good steps', so that
/// a steady shuffle is no freeze.
const FALLEN_SHARE: f64 = 0.7;
/// The quantile of the bounce that stands for the walker's good steps.
const GOOD_STEPS_QUANTILE: f64 = 0.75;
/// Steps that are more alike than this are small ones, and no freeze.
const STEADY_CORRELATION: f64 = 0.7;
/// Trembling repeats too, so such steps must also have this share of the trembling band's RMS.
const STEADY_SHARE: f64 = 0.5;
/// Anything shorter can't be told from starting or stopping.
const SHORTEST_S: f64 = 1.5;
/// Walking hides up to this much of each end of a freeze: half the time that power is taken over.
const HIDDEN_S: f64 = POWER_S / 2.0;
/// A freeze interrupts walking: it has steps within this time of both its ends.
const NEAR_WALKING_S: f64 = 2.0;
/// Or it has a stride at one end, and more effort than standing with a mild tremor shows.
const STRUGGLING_M_S2: f64 = 0.5;
/// Or it holds this many attempts at a step, which is more than fidgeting makes.
const MANY_ATTEMPTS: usize = 8;

/// The freezes, in order. `threshold_mm` is the RMS bounce under which an effort of 1 m/s² is one.
pub(super) fn find(
    body: &Body,
    steps: &[Step],
    stride_time_s: f64,
    threshold_mm: f64,
) -> Vec<Span> {
    let frames = frames(body, stride_time_s);
    let frame_of = |step: &Step| &frames[samples(step.time_s) / samples(FRAME_S)];
    let bounces_mm = steps.iter().map(|step| frame_of(step).bounce_mm);
    let Some(good_mm) = quantile(bounces_mm, GOOD_STEPS_QUANTILE) else {
        return Vec::new();
    };
    let stalls = |frame: &Frame| frame.bounce_mm < threshold_mm * frame.effort_m_s2.sqrt();
    let falters = |frame: &Frame| frame.trembling || frame.bounce_mm < FALLEN_SHARE * good_mm;
    let frozen = |frame: &Frame| frame.trying && !frame.steady && stalls(frame) && falters(frame);

    let (stuck, free): (Vec<Step>, Vec<Step>) =
        steps.iter().partition(|step| frozen(frame_of(step)));
    let interrupts_walking = |&Span { start_s, end_s }: &Span| {
        let before = steps::between(&free, start_s - NEAR_WALKING_S, start_s).len();
        let after = steps::between(&free, end_s, end_s + NEAR_WALKING_S).len();
        let inside =
            &frames[samples(start_s) / samples(FRAME_S)..samples(end_s) / samples(FRAME_S)];
        let struggles =
            median(inside.iter().map(|frame| frame.effort_m_s2)) > Some(STRUGGLING_M_S2);
        let near = Span::new((start_s - NEAR_WALKING_S).max(0.0), end_s + NEAR_WALKING_S);
        // Sitting down, or taking the phone out, is effort at the end of a walk too.
        let stays_upright = !body.upright[indices(near, body.upright.len())].contains(&false);
        before.min(after) > 0
            || (before + after >= 2 && struggles && stays_upright)
            || steps::between(&stuck, start_s, end_s).len() >= MANY_ATTEMPTS
    };
    let cores = stretches(frames.iter().map(frozen))
        .into_iter()
        .map(|run| Span::new(run.start as f64 * FRAME_S, run.end as f64 * FRAME_S))
        .filter(|core| core.duration_s() >= SHORTEST_S)
        .filter(interrupts_walking);
    widened(cores, &free, seconds(body.upright.len() - 1))
}

/// Walking that is near enough to be judged with it hides the edges of a freeze. This gives them
/// back, but takes no step from the walking.
fn widened(cores: impl Iterator<Item = Span>, walking: &[Step], last_s: f64) -> Vec<Span> {
    let mut freezes: Vec<Span> = Vec::new();
    for Span { start_s, end_s } in cores {
        let (earliest_s, latest_s) = (
            (start_s - HIDDEN_S).max(0.0),
            (end_s + HIDDEN_S).min(last_s),
        );
        let before = steps::between(walking, earliest_s, start_s).last();
        let after = steps::between(walking, end_s, latest_s).first();
        let freeze = Span::new(
            before.map_or(earliest_s, |step| step.time_s.midpoint(start_s)),
            after.map_or(latest_s, |step| step.time_s.midpoint(end_s)),
        );
        match freezes.last_mut() {
            Some(last) if last.end_s >= freeze.start_s => last.end_s = freeze.end_s,
            _ => freezes.push(freeze),
        }
    }
    freezes
}

/// What the body does around one moment.
struct Frame {
    /// The RMS of its rise and fall.
    bounce_mm: f64,
    /// The RMS of its acceleration in the effort band.
    effort_m_s2: f64,
    /// Whether it is upright, and not standing still.
    trying: bool,
    /// Whether the freeze index (Moore et al. 2008) is over 1.
    trembling: bool,
    /// Whether each step is like the last.
    steady: bool,
}

fn frames(body: &Body, stride_time_s: f64) -> Vec<Frame> {
    let vertical: &[[f64; 1]] = body.vertical_m_s2.as_chunks().0;
    let shaking = local_power(&band(vertical, EFFORT_HZ));
    let level_shaking = local_power(&band(&body.horizontal_m_s2, EFFORT_HZ));
    let effort: Vec<f64> = shaking
        .iter()
        .zip(level_shaking)
        .map(|(a, b)| a + b)
        .collect();

    let effort_m_s2 = judged_rms(&effort);
    let bounce_m = judged_rms(&local_power(&height_m(vertical)));
    let trembling = judged_rms(&shaking);
    let stepping = judged_rms(&local_power(&band(vertical, STEPPING_HZ)));
    let push = steps::push_m_s2(body, stride_time_s / 2.0);

    let pushing = judged_rms(&local_power::<1>(push.as_chunks().0));
    let step = samples(stride_time_s / 2.0);
    let last = vertical.len() - 1;
    (0..=last)
        .step_by(samples(FRAME_S))
        .map(|start| {
            let at = last.min(start + samples(FRAME_S) / 2);
            let judged = around(at, samples(JUDGED_S) / 2, vertical.len());
            let compared = around(at, (samples(JUDGED_S) + step) / 2, vertical.len());
            let sustained = median(effort[judged].iter().copied()).unwrap_or(0.0);
            Frame {
                bounce_mm: 1000.0 * bounce_m[at],
                effort_m_s2: effort_m_s2[at],
                trying: body.upright[at] && sustained.sqrt() > STANDING_M_S2,
                trembling: trembling[at] > stepping[at],
                steady: likeness([&push[compared]], step) > Some(STEADY_CORRELATION)
                    && pushing[at] > STEADY_SHARE * trembling[at],
            }
        })
        .collect()
}

fn height_m(vertical_m_s2: &[[f64; 1]]) -> Vec<[f64; 1]> {
    let integrated = |trace: &[[f64; 1]], slowest_hz: f64| {
        Filter::high_pass(slowest_hz).zero_phase(integral(trace.as_flattened()).as_chunks().0)
    };
    let acceleration = Filter::high_pass(STEPPING_HZ.0).zero_phase(vertical_m_s2);
    integrated(&integrated(&acceleration, STEPPING_HZ.0), SLOWEST_BOUNCE_HZ)
}

fn band<const AXES: usize>(
    trace: &[[f64; AXES]],
    (low_hz, high_hz): (f64, f64),
) -> Vec<[f64; AXES]> {
    Filter::low_pass(high_hz).zero_phase(&Filter::high_pass(low_hz).zero_phase(trace))
}

fn local_power<const AXES: usize>(trace: &[[f64; AXES]]) -> Vec<f64> {
    moving_mean(&power(trace), POWER_S)
}

fn judged_rms(power: &[f64]) -> Vec<f64> {
    /// Far under any sensor's noise. It keeps the logarithm finite.
    const SILENCE: f64 = 1e-10;
    let logs: Vec<f64> = power.iter().map(|p| libm::log(p.max(SILENCE))).collect();
    let means = moving_mean(&logs, JUDGED_S);
    means.into_iter().map(|log| libm::exp(log / 2.0)).collect()
}

#[cfg(test)]
mod tests {
    use super::super::made_up::{assert_close, body, spans, steps, wave};
    use super::*;

    #[test]
    fn a_frame_has_the_bounce_and_the_effort_of_its_sinusoids() {
        let frame = |vertical: &dyn Fn(f64) -> f64, sway: &dyn Fn(f64) -> f64| {
            frames(&body(20.0, vertical, sway), 1.0).swap_remove(40)
        };
        let stepping = frame(&|t| 2.0 * wave(0.5, t), &|_| 0.0);
        assert_close(
            stepping.bounce_mm,
            1000.0 * 2.0_f64.sqrt() / libm::pow(4.0 * std::f64::consts::PI, 2.0),
            0.4,
        );
        assert!(stepping.steady && !stepping.trembling);
        // The band keeps 77% of 5 Hz, and the two directions add up to an RMS of 5 / √2.
        let frozen = frame(&|t| 3.0 * wave(0.2, t), &|t| 4.0 * wave(0.2, t));
        assert_close(frozen.effort_m_s2, 0.77 * 5.0 / 2.0_f64.sqrt(), 0.05);
        assert!(frozen.trying && frozen.trembling && !frozen.steady);
        assert!(!frame(&|t| 0.3 * wave(0.2, t), &|_| 0.0).trying);
    }

    #[test]
    fn quick_small_steps_are_steady_and_a_short_effort_is_trying() {
        let shuffling = frames(&body(20.0, |t| 0.6 * wave(0.35, t), |_| 0.0), 0.7);
        assert!(shuffling[40].steady);
        let burst = |t: f64| f64::from((9.0..11.0).contains(&t)) * 2.0 * wave(0.2, t);
        let struggling = frames(&body(20.0, burst, |_| 0.0), 1.0);
        assert!(struggling[40].trying && !struggling[48].trying);
    }

    /// The freezes of someone who walks in `walking`, and trembles by `tremble` from 10 to 16 s.
    fn found(walking: &[(f64, f64)], tremble: f64, attempts: usize, upright_until_s: f64) -> usize {
        let is_walking = |t: f64| {
            walking
                .iter()
                .any(|&(from_s, to_s)| (from_s..to_s).contains(&t))
        };
        let vertical = |t: f64| match (10.0..16.0).contains(&t) {
            true => tremble * wave(0.2, t),
            false => f64::from(is_walking(t)) * 3.0 * wave(0.5, t),
        };
        let mut walker = body(26.0, vertical, |_| 0.0);
        walker.upright[samples(upright_until_s)..].fill(false);
        let mut taken = steps(0.0, &[3.0; 52]);
        taken.retain(|step| {
            is_walking(step.time_s) || (11.0..11.0 + 0.5 * attempts as f64).contains(&step.time_s)
        });
        find(&walker, &taken, 1.0, 3.6).len()
    }

    #[test]
    fn trembling_is_a_freeze_only_where_it_interrupts_walking() {
        let (before, after, long_before) = ((2.0, 10.0), (16.0, 24.0), (0.0, 6.0));
        assert_eq!(found(&[before, after], 0.6, 0, 26.0), 1);
        for one_side in [before, after] {
            assert_eq!(found(&[one_side], 0.6, 0, 26.0), 0);
            assert_eq!(found(&[one_side], 2.0, 0, 26.0), 1);
        }
        assert_eq!(found(&[before], 2.0, 0, 17.0), 0, "sitting down");
        assert_eq!(found(&[before], 2.0, 0, 21.0), 1, "sitting down later");
        assert_eq!(found(&[long_before], 2.0, 7, 26.0), 0);
        assert_eq!(found(&[long_before], 2.0, 8, 26.0), 1);
    }

    #[test]
    fn widening_stops_short_of_a_step_and_of_the_end_and_joins_neighbours() {
        let walking = [steps(2.6, &[3.0]), steps(5.2, &[3.0])].concat();
        let cores = spans(&[(0.25, 1.0), (3.0, 5.0), (8.0, 10.0), (11.0, 13.0)]);
        assert_eq!(
            widened(cores.into_iter(), &walking, 13.2),
            spans(&[(0.0, 1.5), (2.8, 5.1), (7.5, 13.2)])
        );
    }
}
