//! WAV files, and all that is measured from their sound.

#![no_main]

use motorscore::research::evidence::Test;
use motorscore::research::severity::Trial;
use motorscore::research::{Audio, voice};
use motorscore::{Tap, TouchRecording};
use motorscore_fuzz::research::use_test;
use motorscore_fuzz::{ok, write};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(audio) = ok(Audio::from_wav(bytes)) else {
        return;
    };
    if let Some(measures) = ok(voice::Measures::of(&audio)) {
        assert!(measures.f0_hz.is_finite());
        write(&measures);
        if let Some(test) = ok(Test::voice(&audio)) {
            use_test(test);
        }
    }

    let taps = [0, 60, 120].map(|ms| Tap::new(ms, [0.0, 0.0]));
    let mut trial = Trial::default();
    trial.tapping = Some(TouchRecording::from_android(&taps).unwrap());
    trial.tapping_audio = Some(audio);
    ok(trial.features());
});
