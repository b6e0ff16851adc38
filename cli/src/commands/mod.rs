//! One module for each command: its arguments, and what it does.

pub(crate) mod agreement;
pub(crate) mod calibrate;
pub(crate) mod history;
mod options;
pub(crate) mod quick_test;
pub(crate) mod schema;
pub(crate) mod score;
pub(crate) mod verify;

/// How a command that wrote its result ended.
pub(crate) enum Done {
    Whole,
    /// A recording was rejected or unreadable.
    WithFaults,
}
