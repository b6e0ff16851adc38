//! One score from any number of walking, voice, tapping and memory tests, after Schwab and Karlen
//! 2019.
//!
//! A [`Test`] holds features for a random forest, and segments for a network. A [`Study`] holds
//! each person's tests. A fitted [`Model`] weighs them into [`Evidence`].
//!
//! ```
//! use motorscore::research::evidence::{Study, Test};
//! use motorscore::research::{Key, Keys};
//!
//! let games = br#"{"gameRecords": [{"sequence": [4, 0], "gameSize": 9, "touchSamples": [
//!     {"timestamp": 0.9, "targetIndex": 4, "correct": true},
//!     {"timestamp": 1.5, "targetIndex": 0, "correct": true}]}]}"#;
//! let test = Test::memory(games)?;
//! assert_eq!(test.feature("longest_span"), Some(2.0));
//!
//! let mut keys = Keys::default();
//! keys.set(Key::Person, "P01");
//! let mut study = Study::new();
//! study.add(&keys, test)?;
//! # Ok::<(), motorscore::research::Error>(())
//! ```

mod memory;
mod model;
mod study;
mod tapping;
mod test;
mod voice;
mod walking;

pub use model::{Evidence, Model, SegmentWeight, TestWeight};
pub use study::Study;
pub use test::Test;
pub use walking::Stage;

/// The [layout](super::Features::layout) of the features and segments of a [`Test`].
pub const LAYOUT: &str = "evidence-1";
