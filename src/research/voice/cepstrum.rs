//! Mel-frequency cepstral coefficients, which describe the shape of the spectrum.

use std::f64::consts::{PI, TAU};

use rustfft::num_complex::Complex64;

use super::{STEP_S, Sound};
use crate::research::Audio;
use crate::signal::fourier_transform;

/// The usual number for speech. The first is the loudness.
pub(crate) const COEFFICIENTS: usize = 13;

/// The window and the number of bands of Schwab and Karlen 2019.
const WINDOW_S: f64 = 0.03;
const BANDS: usize = 40;

/// What the lowest rate holds, so that every rate gives the same coefficients.
const HIGHEST_HZ: f64 = 4000.0;

/// 80 dB below the sound's peak. Beneath it a band holds the file's rounding, not the voice.
const POWER_FLOOR: f64 = 1e-8;

/// The coefficients of a frame every [`STEP_S`]. They don't depend on the recording's gain.
pub(crate) fn mel_cepstra(audio: &Audio) -> Vec<[f64; COEFFICIENTS]> {
    let sound = Sound::new(audio);
    let length = (WINDOW_S * sound.rate_hz).round() as usize;
    let transform = fourier_transform(length);
    let window: Vec<f64> = (0..length)
        .map(|index| 1.0 - libm::cos(TAU * index as f64 / length as f64))
        .map(|hann| hann / (length as f64 * sound.peak))
        .collect();
    let bands = mel_bands(sound.rate_hz / length as f64);
    let cosines: [[f64; BANDS]; COEFFICIENTS] = std::array::from_fn(|order| {
        let cosine = |band| libm::cos(PI * order as f64 * (band as f64 + 0.5) / BANDS as f64);
        std::array::from_fn(|band| cosine(band) / BANDS as f64)
    });

    let cepstrum = |index: u32| {
        let start = (f64::from(index) * STEP_S * sound.rate_hz).round() as usize;
        let frame = sound
            .samples
            .get(start..start + length)?
            .iter()
            .zip(&window);
        let mut bins: Vec<Complex64> = frame.map(|(x, weight)| (x * weight).into()).collect();
        transform.process(&mut bins);
        let level_db = |weights: &Vec<f64>| {
            let power = weights.iter().zip(&bins).map(|(w, bin)| w * bin.norm_sqr());
            10.0 * libm::log10(power.sum::<f64>() + POWER_FLOOR)
        };
        let levels_db: Vec<f64> = bands.iter().map(level_db).collect();
        Some(cosines.map(|row| row.iter().zip(&levels_db).map(|(c, db)| c * db).sum()))
    };
    (0..).map_while(cepstrum).collect()
}

/// Triangles that are evenly spaced on the mel scale, each as its weight on every bin.
fn mel_bands(bin_hz: f64) -> Vec<Vec<f64>> {
    let mel = |hz: f64| libm::log1p(hz / 700.0);
    let spacing = mel(HIGHEST_HZ) / (BANDS + 1) as f64;
    let weight = |band: usize, bin: usize| {
        let from_centre = mel(bin as f64 * bin_hz) / spacing - band as f64;
        (1.0 - from_centre.abs()).max(0.0)
    };
    let bins = 0..(HIGHEST_HZ / bin_hz).ceil() as usize;
    let triangle = |band| bins.clone().map(|bin| weight(band, bin)).collect();
    (1..=BANDS).map(triangle).collect()
}
