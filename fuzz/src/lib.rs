//! What the fuzz targets share.

pub mod engine;
pub mod json;
pub mod research;

use std::fmt::Display;

use serde::Serialize;

/// The value, if there is one. An error must be fit to show.
pub fn ok<T>(result: Result<T, impl Display>) -> Option<T> {
    result
        .inspect_err(|error| assert!(!error.to_string().is_empty()))
        .ok()
}

/// A result must be fit to write.
pub fn write(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("it can be written")
}

/// Whether a table must give `text` back as it was written. Its cells are trimmed and unquoted, `#`
/// opens a comment, and a number with a comma tells it that the comma is its decimal mark.
pub fn is_plain(text: &str) -> bool {
    !text.starts_with('#') && !text.contains(|mark: char| mark.is_control() || "\",".contains(mark))
}
