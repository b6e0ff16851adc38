//! The self-test.

use motorscore::verify::{self, Value};

use crate::mirror::{Mirror, mirror};

/// Runs signals whose answers are known on the device at hand. Don't score on one that fails.
#[uniffi::export]
fn verify() -> Verification {
    Mirror::of(&verify::run())
}

mirror! {
    /// The result of the self-test.
    struct Verification of verify::Verification {
        version: String,
        /// The processor and operating system that it ran on.
        target: String,
        passed: bool,
        checks: Vec<Check>,
    }

    /// One comparison.
    struct Check of verify::Check {
        name: String,
        expected: String,
        observed: String,
        tolerance: f64,
        passed: bool,
    }
}

impl Mirror<Value> for String {
    fn of(value: &Value) -> Self {
        value.to_string()
    }
}
