//! Three published methods, ready for a study to fit to its own data. **For research only.**
//!
//! Nothing here is part of the verified core, and no result is a diagnosis. No fitted model is
//! shipped: `motorscore research ... fit` makes one, and the types here run it.
//!
//! | Module | Paper | Gives |
//! |---|---|---|
//! | [`severity`] | Printy et al. 2014 | Less or more severe, from four hand tasks |
//! | [`state`] | Hammerla et al. 2015 | Asleep, off, on or dyskinetic, from days of two wrists |
//! | [`evidence`] | Schwab and Karlen 2019 | One score from any number of tests |
//! | [`voice`] | Boersma 1993 | Pitch, jitter, shimmer and noise of a vowel |
//!
//! ```
//! use motorscore::research::{Audio, voice::Measures};
//!
//! let tone = (0..8000).map(|n| (std::f64::consts::TAU * 140.0 * f64::from(n) / 8000.0).sin());
//! let voice = Measures::of(&Audio::new(tone.collect(), 8000)?)?;
//! assert_eq!(voice.f0_hz.round(), 140.0);
//! # Ok::<(), motorscore::research::Error>(())
//! ```

pub mod evidence;
pub mod severity;
pub mod state;
pub mod voice;

mod audio;
mod error;
mod features;
mod learner;
mod manifest;
mod sheet;
mod table;
mod taps;

pub use audio::Audio;
pub use error::Error;
pub use features::Features;
pub use manifest::ManifestEntry;
pub use table::{Key, Keys, Row, Table};

/// What every research output says of itself.
pub const NOTICE: &str = "For research only. Not a diagnosis.";
