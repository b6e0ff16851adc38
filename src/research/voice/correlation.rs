//! Correlation at every lag, and its peaks between the samples.

use std::f64::consts::PI;
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlannerScalar};

use crate::signal::vertex;

/// Lags on each side that an interpolation draws on. At 8 kHz a voice has energy close to the
/// Nyquist frequency, and a short kernel would understate the peaks.
const SINC_DEPTH: usize = 50;

/// Peaks kept in a frame (Boersma 1993 keeps up to 15 candidates).
const MAX_PEAKS: usize = 15;

/// Correlates frames of up to a fixed length.
pub(super) struct Correlator {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

impl Correlator {
    /// For a first frame and a greatest lag that together span at most `span` samples.
    pub(super) fn new(span: usize) -> Self {
        let mut planner = FftPlannerScalar::new();
        Self {
            forward: planner.plan_fft_forward(span.next_power_of_two()),
            inverse: planner.plan_fft_inverse(span.next_power_of_two()),
        }
    }

    /// The sum of `first[i] * second[i + lag]`, for each lag from 0 to `max_lag`.
    pub(super) fn correlate(&self, first: &[f64], second: &[f64], max_lag: usize) -> Vec<f64> {
        let mut product = self.spectrum(second);
        for (bin, other) in product.iter_mut().zip(self.spectrum(first)) {
            *bin *= other.conj();
        }
        self.inverse.process(&mut product);
        let scale = product.len() as f64;
        product[..=max_lag].iter().map(|x| x.re / scale).collect()
    }

    fn spectrum(&self, frame: &[f64]) -> Vec<Complex64> {
        let mut bins: Vec<Complex64> = frame.iter().map(Complex64::from).collect();
        bins.resize(self.forward.len(), Complex64::ZERO);
        self.forward.process(&mut bins);
        bins
    }
}

/// A local maximum of a normalised correlation.
#[derive(Clone, Copy)]
pub(super) struct Peak {
    /// In samples.
    pub(super) lag: f64,
    /// At most 1.
    pub(super) height: f64,
}

/// The highest peaks of `correlation` above `floor`, at lags below `max_lag`.
pub(super) fn peaks(correlation: &[f64], max_lag: usize, floor: f64) -> Vec<Peak> {
    let mut lags: Vec<usize> = (2..max_lag.min(correlation.len() - 1))
        .filter(|&lag| {
            let here = correlation[lag];
            here > floor && here > correlation[lag - 1] && here >= correlation[lag + 1]
        })
        .collect();
    lags.sort_by(|&a, &b| correlation[b].total_cmp(&correlation[a]));
    lags.truncate(MAX_PEAKS);
    lags.iter().map(|&lag| refine(correlation, lag)).collect()
}

/// Closes in on the peak near `lag` with ever narrower parabolas.
fn refine(correlation: &[f64], lag: usize) -> Peak {
    let at = |lag: f64| interpolate(correlation, lag);
    let mut lag = lag as f64;
    for spacing in [1.0, 0.3, 0.1] {
        lag += spacing * vertex(at(lag - spacing), at(lag), at(lag + spacing));
    }
    // Interpolation can overshoot 1, which no correlation does: reflect it, as Boersma does.
    let height = at(lag);
    Peak {
        lag,
        height: if height > 1.0 { 1.0 / height } else { height },
    }
}

/// The band-limited value at `lag`. A correlation is the same at a negative lag.
fn interpolate(correlation: &[f64], lag: f64) -> f64 {
    let below = lag as usize;
    let depth = SINC_DEPTH.min((correlation.len() - 1).saturating_sub(below)) as isize;
    if depth == 0 || lag == below as f64 {
        return correlation[below.min(correlation.len() - 1)];
    }
    let sine = libm::sin(PI * (lag - below as f64));
    (1 - depth..=depth)
        .map(|offset| {
            let index = below as isize + offset;
            let distance = lag - index as f64;
            let sign = if offset % 2 == 0 { 1.0 } else { -1.0 };
            let taper = 0.5 + 0.5 * libm::cos(PI * distance / (depth as f64 + 0.5));
            correlation[index.unsigned_abs()] * sign * sine / (PI * distance) * taper
        })
        .sum()
}
