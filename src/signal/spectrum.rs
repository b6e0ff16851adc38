//! A power spectrum, and what can be read from it.

use std::ops::RangeInclusive;

use super::vertex;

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
        let densities = self.density.get(self.indices(band_hz));
        densities.unwrap_or_default().iter().sum::<f64>() * self.bin_hz
    }

    /// Empties every bin outside `band_hz`.
    pub(crate) fn keep(&mut self, band_hz: RangeInclusive<f64>) {
        let (first, last) = self.indices(band_hz).into_inner();
        let len = self.density.len();
        self.density[..first.min(len)].fill(0.0);
        self.density[last + 1..].fill(0.0);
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
