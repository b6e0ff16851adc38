//! motorscore for Kotlin, Swift and Python, through UniFFI.
//!
//! This crate only converts types: every check and every number is the library's. Its doc comments
//! become those of the generated sources. Where a name differs from the library's, that one is taken
//! on a platform: `Observation` and `Settings` are Apple's.

mod assessment;
mod engine;
mod error;
mod measures;
mod mirror;
mod observation;
mod outcome;
mod questionnaire;
mod quick_test;
mod recording;
mod report;
mod verify;

uniffi::setup_scaffolding!("motorscore");
