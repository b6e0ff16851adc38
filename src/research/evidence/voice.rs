use super::test::{Segment, Test};
use crate::research::features::FeatureList;
use crate::research::voice::{COEFFICIENTS, Measures, STEP_S, mel_cepstra};
use crate::research::{Audio, Error};
use crate::statistics::{mean, standard_deviation};

/// A quarter of a second, which holds a cycle of vocal tremor.
const SEGMENT_FRAMES: usize = 25;

/// A frame this far below the loudest is the pause before or after the vowel.
const PAUSE_DB: f64 = 20.0;

impl Test {
    /// A sustained vowel.
    ///
    /// # Errors
    ///
    /// If the sound holds no voice, or lasts under 0.3 s.
    pub fn voice(audio: &Audio) -> Result<Self, Error> {
        let voice = Measures::of(audio)?;
        let mut features = FeatureList::default();
        features.add("voiced_s", voice.voiced_s);
        features.add("f0_hz", voice.f0_hz);
        features.add("f0_sd_semitones", voice.f0_sd_semitones);
        features.add("jitter_local", voice.jitter_local);
        features.add("jitter_rap", voice.jitter_rap);
        features.add("jitter_ppq5", voice.jitter_ppq5);
        features.add("shimmer_local", voice.shimmer_local);
        features.add("shimmer_apq5", voice.shimmer_apq5);
        features.add("hnr_db", voice.hnr_db);

        let cepstra = mel_cepstra(audio);
        let loudest_db = cepstra
            .iter()
            .map(|frame| frame[0])
            .fold(f64::MIN, f64::max);
        let sounding = cepstra
            .iter()
            .filter(|frame| frame[0] > loudest_db - PAUSE_DB);
        for order in 0..COEFFICIENTS {
            let values: Vec<f64> = sounding.clone().map(|frame| frame[order]).collect();
            features.add(format!("mfcc_{order}_sd_db"), standard_deviation(&values));
            features.add(format!("mfcc_{order}_mean_db"), mean(values));
        }
        Self::new(
            "voice",
            features,
            Segment::cut(&cepstra, 1.0 / STEP_S, SEGMENT_FRAMES),
        )
    }
}
