//! PDkit's four values, computed as PDkit 1.4.4 does, faults included.

use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Motion;
use crate::number::round_to_digits;
use crate::recording::{Gravity, Series};
use crate::signal::{self, Analyser, Filter, RATE_HZ, Spectrum};
use crate::vector;

const HIGH_PASS_HZ: f64 = 2.0;
const WINDOW: usize = 256;
const BIN_HZ: f64 = RATE_HZ / WINDOW as f64;

/// The bins strictly between 2 and 10 Hz.
const BAND: std::ops::RangeInclusive<usize> = 6..=25;

/// Enough to compare with PDkit to a millionth.
const SIGNIFICANT_DIGITS: usize = 9;

/// The values of PDkit, the cloudUPDRS paper's own toolkit, for comparing with published work.
///
/// They come from the norm of the whole recording's samples, so they can miss movement across
/// gravity and can report a harmonic. They are unknown without gravity, or under 2.56 s.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ReferenceMeasures {
    /// The sum of the 2-10 Hz magnitudes of the middle 2.56 s, in m/s².
    pub amplitude_by_fft: Option<f64>,
    /// The strongest frequency of the middle 2.56 s, in Hz.
    pub frequency_by_fft: Option<f64>,
    /// The sum of the 2-10 Hz bins of Welch's density, in (m/s²)²/Hz.
    pub amplitude_by_welch: Option<f64>,
    /// The strongest frequency of Welch's density, in Hz.
    pub frequency_by_welch: Option<f64>,
}

pub(super) fn measure(motion: &Motion<'_>) -> ReferenceMeasures {
    if motion.gravity == Gravity::Removed {
        return ReferenceMeasures::default();
    }
    let norms = interpolated_norms(motion.recording.acceleration());
    let filtered = Filter::high_pass(HIGH_PASS_HZ).forwards(&norms);
    let (amplitude_by_fft, frequency_by_fft) = middle_magnitudes(&filtered).map(summarise).unzip();
    let (amplitude_by_welch, frequency_by_welch) = welch_density(&filtered).map(summarise).unzip();
    ReferenceMeasures {
        amplitude_by_fft,
        frequency_by_fft,
        amplitude_by_welch,
        frequency_by_welch,
    }
}

/// Each sample's norm, joined by straight lines, up to but not including the last time.
fn interpolated_norms(series: &Series) -> Vec<f64> {
    let times_s = series.times_s();
    let norms: Vec<f64> = series.values().iter().copied().map(vector::norm).collect();
    let grid = (0..)
        .map(signal::seconds)
        .take_while(|&time_s| time_s < series.end_s());
    let mut next = 1;
    let norm_at = |time_s: f64| {
        while times_s[next] <= time_s {
            next += 1;
        }
        let (from, to) = (norms[next - 1], norms[next]);
        from + (to - from) * (time_s - times_s[next - 1]) / (times_s[next] - times_s[next - 1])
    };
    grid.map(norm_at).collect()
}

fn middle_magnitudes(filtered: &[f64]) -> Option<Vec<f64>> {
    let start = filtered.len().checked_sub(WINDOW)? / 2;
    let symmetric_hann =
        |index: usize| 0.5 - 0.5 * libm::cos(TAU * index as f64 / (WINDOW - 1) as f64);
    let windowed = |index: usize| Complex64::from(filtered[start + index] * symmetric_hann(index));
    let mut bins: Vec<Complex64> = (0..WINDOW).map(windowed).collect();
    signal::fourier_transform(WINDOW).process(&mut bins);
    let magnitude = |bin: &Complex64| bin.norm_sqr().sqrt() / WINDOW as f64;
    Some(bins[..WINDOW / 2].iter().map(magnitude).collect())
}

fn welch_density(filtered: &[f64]) -> Option<Vec<f64>> {
    let analyser = Analyser::new(WINDOW, WINDOW);
    let on_one_axis: Vec<_> = filtered.iter().map(|&value| [value, 0.0, 0.0]).collect();
    let segments = on_one_axis.windows(WINDOW).step_by(WINDOW / 2);
    let spectra: Vec<_> = segments.map(|segment| analyser.spectrum(segment)).collect();
    Spectrum::mean(&spectra).map(|spectrum| spectrum.density)
}

/// The sum over the band, and the frequency of the largest bin.
fn summarise(bins: Vec<f64>) -> (f64, f64) {
    let largest = (0..bins.len()).fold(
        0,
        |best, bin| if bins[bin] > bins[best] { bin } else { best },
    );
    let amplitude = bins[BAND].iter().sum();
    (
        round_to_digits(amplitude, SIGNIFICANT_DIGITS),
        largest as f64 * BIN_HZ,
    )
}
