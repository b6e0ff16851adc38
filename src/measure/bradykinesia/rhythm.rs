//! Follows the period of a repeated movement as it changes.
//!
//! The period is the first lag at which the movement repeats itself well (the normalised square
//! difference of McLeod and Wyvill, 2005, on three axes). That finds the fundamental even where a
//! harmonic has more power.

use crate::signal::{self, Filter};
use crate::statistics::median;
use crate::vector::{self, Vector};

/// Slower than this is a change of posture.
const POSTURE_HZ: f64 = 0.3;

/// The paper's low-pass (section 5.2.2), which keeps most tremor out.
pub(super) const MOVEMENT_HZ: f64 = 4.0;

/// The filtered trace is looked at in steps of this many samples.
const STRIDE: usize = 4;

/// The period is estimated once in this many samples.
const HOP: usize = 50;

/// The stretch that each estimate compares with its shifted self.
const WINDOW_S: f64 = 2.4;

/// The slowest movement that is followed: a third of a hertz.
const LONGEST_PERIOD_S: f64 = 3.0;

/// A lag is the period if it repeats the movement this nearly as well as the best lag does.
const NEARLY_AS_GOOD: f64 = 0.75;

/// Below this likeness nothing repeats.
const WEAKEST_LIKENESS: f64 = 0.2;

/// A true period has at least this share of the power at its own frequency.
const LEAST_FUNDAMENTAL_SHARE: f64 = 0.1;

/// Each estimate is replaced by the median of this many on each side and itself.
const NEIGHBOURS: usize = 3;

/// The movement's period through a trace.
pub(super) struct Rhythm {
    /// In samples, at every [`HOP`]th sample. Never empty.
    periods: Vec<f64>,
}

impl Rhythm {
    /// `None` if the trace repeats nowhere.
    pub(super) fn follow(trace: &[Vector]) -> Option<Self> {
        let slow = Filter::low_pass(MOVEMENT_HZ).zero_phase(trace);
        let movement = Filter::high_pass(POSTURE_HZ).zero_phase(&slow);
        let coarse: Vec<Vector> = movement.into_iter().step_by(STRIDE).collect();
        let hops = 0..=trace.len() / HOP;
        let likenesses = likenesses(
            &coarse,
            hops.clone().map(|hop| hop * HOP / STRIDE).collect(),
        );
        let estimate = |hop: usize| Some((hop, period(&likenesses[hop])? * STRIDE as f64));
        let known: Vec<(usize, f64)> = hops.clone().filter_map(estimate).collect();

        // Through a pause, the nearest estimates stand in.
        let smoothed = |hop: usize| {
            let at = known.partition_point(|&(other, _)| other < hop);
            let near = &known[at.saturating_sub(NEIGHBOURS)..known.len().min(at + NEIGHBOURS + 1)];
            median(near.iter().map(|&(_, period)| period))
        };
        Some(Self {
            periods: hops.map(smoothed).collect::<Option<_>>()?,
        })
    }

    /// The period, in samples, around the sample `index`.
    pub(super) fn period_at(&self, index: usize) -> f64 {
        let at = |hop: usize| self.periods[hop.min(self.periods.len() - 1)];
        let (hop, ahead) = (index / HOP, (index % HOP) as f64 / HOP as f64);
        at(hop) + ahead * (at(hop + 1) - at(hop))
    }
}

/// The period, in lags, of a movement that has these likenesses to itself.
fn period(likenesses: &[f64]) -> Option<f64> {
    // A cycle isn't over until the movement has been unlike itself.
    let unlike = likenesses.iter().position(|&likeness| likeness < 0.0)?;
    let peaks: Vec<(f64, f64)> = (unlike + 1..)
        .zip(likenesses[unlike..].windows(3))
        .filter(|(_, three)| three[1] > three[0] && three[1] >= three[2])
        .map(|(lag, three)| {
            let offset = signal::vertex(three[0], three[1], three[2]);
            (
                lag as f64 + offset,
                three[1] + 0.25 * offset * (three[2] - three[0]),
            )
        })
        .filter(|&(lag, _)| fundamental_share(likenesses, lag) >= LEAST_FUNDAMENTAL_SHARE)
        .collect();
    let best = peaks.iter().map(|peak| peak.1).reduce(f64::max)?;
    let first = peaks.iter().find(|peak| peak.1 >= NEARLY_AS_GOOD * best)?;
    (best >= WEAKEST_LIKENESS).then_some(first.0)
}

/// The share of the power that repeats once in `period`. Two cycles taken for one have next to none.
fn fundamental_share(likenesses: &[f64], period: f64) -> f64 {
    let lags = likenesses[..=period as usize]
        .iter()
        .zip(signal::turning(1.0 / period));
    let weighed = lags.map(|(likeness, turn)| likeness * turn.re);
    // The trapezoid rule, as the first lag and the last stand for the same point of the cycle.
    2.0 * (weighed.sum::<f64>() - likenesses[period as usize] * (1.0 - period.fract())) / period
}

/// For each of `centres` and each lag: 1 where the window around it equals itself that many steps
/// later, down to -1 where it is its opposite. Running sums give all the windows in one pass.
fn likenesses(coarse: &[Vector], centres: Vec<usize>) -> Vec<Vec<f64>> {
    let running_sums = |lag: usize, sums: &mut [f64]| {
        let mut total = 0.0;
        for (sum, (&early, &late)) in sums[1..].iter_mut().zip(coarse.iter().zip(&coarse[lag..])) {
            total += vector::dot(early, late);
            *sum = total;
        }
    };
    let mut products = vec![0.0; coarse.len() + 1];
    running_sums(0, &mut products);
    let energies = products.clone();
    let longest = (signal::samples(LONGEST_PERIOD_S) / STRIDE).min(coarse.len() / 2);
    let mut likenesses = vec![vec![0.0; longest + 1]; centres.len()];
    for lag in 0..=longest {
        running_sums(lag, &mut products);
        let len = (signal::samples(WINDOW_S) / STRIDE).min(coarse.len() - lag);
        for (by_lag, centre) in likenesses.iter_mut().zip(&centres) {
            let start = centre
                .saturating_sub((len + lag) / 2)
                .min(coarse.len() - lag - len);
            let window = |sums: &[f64], start: usize| sums[start + len] - sums[start];
            let energy = window(&energies, start) + window(&energies, start + lag);
            by_lag[lag] = 2.0 * window(&products, start) / energy.max(f64::MIN_POSITIVE);
        }
    }
    likenesses
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_running_sums_give_the_likeness_of_each_window() {
        let coarse = Vec::from_iter(
            (0..400)
                .map(f64::from)
                .map(|x| [libm::sin(x * x), libm::cos(x), 0.0]),
        );
        let fast = &likenesses(&coarse, vec![200])[0];
        assert_eq!(fast.len(), 76);
        assert_eq!(likenesses(&coarse[..40], vec![20])[0].len(), 21);
        for lag in [0, 10, 74] {
            let pairs =
                || (170 - lag / 2..230 - lag / 2).map(|index| (coarse[index], coarse[index + lag]));
            let product: f64 = pairs().map(|(a, b)| vector::dot(a, b)).sum();
            let energy: f64 = pairs()
                .map(|(a, b)| vector::dot(a, a) + vector::dot(b, b))
                .sum();
            assert!(
                (fast[lag] - 2.0 * product / energy).abs() < 1e-12,
                "lag {lag}"
            );
        }
    }

    #[test]
    fn a_change_of_pace_is_placed_where_it_happens() {
        let cycles = |t: f64| if t < 10.0 { 2.5 * t } else { 15.0 + t };
        let trace = (0..2000)
            .map(signal::seconds)
            .map(|t| [libm::sin(std::f64::consts::TAU * cycles(t)), 0.0, 9.8]);
        let rhythm = Rhythm::follow(&Vec::from_iter(trace)).unwrap();
        assert_eq!(
            [850, 1150].map(|index| (rhythm.period_at(index) / 10.0).round()),
            [4.0, 10.0]
        );
    }
}
