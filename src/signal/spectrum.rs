//! Power spectra of three axes together.
//!
//! The three axes' densities are added. That sum is the same however the phone is held, and unlike
//! the spectrum of the samples' norm it neither misses movement across gravity nor doubles the
//! frequency of a rotation.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlannerScalar};

use super::{RATE_HZ, vertex};
use crate::vector::{self, Vector};

/// A plan for transforms of `len` points. The scalar planner does the same arithmetic on every
/// target.
pub(crate) fn fourier_transform(len: usize) -> Arc<dyn Fft<f64>> {
    FftPlannerScalar::new().plan_fft_forward(len)
}

/// Makes the spectra of a trace's windows: mean removed, with a periodic Hann window.
pub(crate) struct Analyser {
    window: Vec<f64>,
    /// From a squared magnitude to a density.
    scale: f64,
    transform: Arc<dyn Fft<f64>>,
}

impl Analyser {
    /// For windows of `len` samples, padded with zeros to `points`.
    pub(crate) fn new(len: usize, points: usize) -> Self {
        let hann = |index: usize| 0.5 - 0.5 * libm::cos(TAU * index as f64 / len as f64);
        let window: Vec<f64> = (0..len).map(hann).collect();
        Self {
            scale: 1.0 / (RATE_HZ * window.iter().map(|weight| weight * weight).sum::<f64>()),
            window,
            transform: fourier_transform(points),
        }
    }

    /// The one-sided power density of one window's samples, summed over the axes.
    pub(crate) fn spectrum(&self, samples: &[Vector]) -> Spectrum {
        let points = self.transform.len();
        let centre = vector::mean(samples);
        // Two real axes go through one complex transform: the power at a frequency and at its
        // negative add up to the sum of theirs.
        let mut buffer = vec![Complex64::ZERO; 2 * points];
        let (xy, z) = buffer.split_at_mut(points);
        for ((&sample, &weight), (xy, z)) in
            (samples.iter().zip(&self.window)).zip(xy.iter_mut().zip(z))
        {
            [xy.re, xy.im, z.re] = vector::scale(vector::sub(sample, centre), weight);
        }
        let is_flat = samples.iter().all(|sample| sample[2] == 0.0);
        self.transform
            .process(&mut buffer[..if is_flat { points } else { 2 * points }]);

        let (xy, z) = buffer.split_at(points);
        let two_sided = xy
            .iter()
            .zip(z)
            .map(|(xy, z)| (xy.norm_sqr() + z.norm_sqr()) * self.scale);
        let mut density: Vec<f64> = two_sided.clone().take(points / 2 + 1).collect();
        for (positive, negative) in density[1..points.div_ceil(2)]
            .iter_mut()
            .zip(two_sided.rev())
        {
            *positive += negative;
        }
        Spectrum {
            bin_hz: RATE_HZ / points as f64,
            density,
        }
    }
}

/// Power per hertz, from 0 Hz up in even steps.
#[derive(Clone, Debug)]
pub(crate) struct Spectrum {
    pub(crate) bin_hz: f64,
    pub(crate) density: Vec<f64>,
}

impl Spectrum {
    /// The mean of windows' spectra, which is Welch's estimate.
    pub(crate) fn mean<'a>(spectra: impl IntoIterator<Item = &'a Self>) -> Option<Self> {
        let mut spectra = spectra.into_iter();
        let mut mean = spectra.next()?.clone();
        let mut count = 1.0;
        for spectrum in spectra {
            count += 1.0;
            for (sum, density) in mean.density.iter_mut().zip(&spectrum.density) {
                *sum += density;
            }
        }
        mean.density.iter_mut().for_each(|sum| *sum /= count);
        Some(mean)
    }

    /// Each bin in `band_hz`, as its frequency and its density.
    pub(crate) fn bins(
        &self,
        band_hz: RangeInclusive<f64>,
    ) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        self.indices(band_hz)
            .map(|bin| (bin as f64 * self.bin_hz, self.density[bin]))
    }

    /// The power in `band_hz`.
    pub(crate) fn power(&self, band_hz: RangeInclusive<f64>) -> f64 {
        self.bins(band_hz).map(|(_, density)| density).sum::<f64>() * self.bin_hz
    }

    /// Empties every bin outside `band_hz`.
    pub(crate) fn keep(&mut self, band_hz: RangeInclusive<f64>) {
        let kept = self.indices(band_hz);
        let outside = self
            .density
            .iter_mut()
            .enumerate()
            .filter(|(bin, _)| !kept.contains(bin));
        outside.for_each(|(_, density)| *density = 0.0);
    }

    /// The local maxima in `band_hz`, each as its frequency, placed between the bins, and its
    /// density.
    pub(crate) fn peaks(&self, band_hz: RangeInclusive<f64>) -> impl Iterator<Item = (f64, f64)> {
        self.indices(band_hz).filter_map(|bin| {
            let &[before, at, after] = self.density.get(bin.checked_sub(1)?..=bin + 1)? else {
                return None;
            };
            // A Hann window's peak is close to a parabola on a logarithmic scale.
            let offset = || vertex(libm::log(before), libm::log(at), libm::log(after));
            (at > before && at >= after).then(|| ((bin as f64 + offset()) * self.bin_hz, at))
        })
    }

    fn indices(&self, band_hz: RangeInclusive<f64>) -> RangeInclusive<usize> {
        let first = (band_hz.start() / self.bin_hz).ceil() as usize;
        let last = (band_hz.end() / self.bin_hz) as usize;
        first..=last.min(self.density.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circling_phone_shows_the_power_of_both_its_axes_at_its_frequency() {
        let circle = (0..256).map(|index| {
            let (sin, cos) = libm::sincos(TAU * 5.3 * f64::from(index) / RATE_HZ);
            [2.0 * sin, 2.0 * cos, 9.8 + sin]
        });
        let spectrum = Analyser::new(256, 512).spectrum(&Vec::from_iter(circle));
        assert!((spectrum.power(4.0..=7.0) - 4.5).abs() < 0.005);
        assert!(spectrum.power(0.0..=3.0) < 0.005);
        let (frequency_hz, _) = spectrum.peaks(5.0..=6.0).next().unwrap();
        assert!((frequency_hz - 5.3).abs() < 0.002);
    }
}
