//! The movement simulator, and what the verification suites share.

pub mod check;
pub mod data;
pub mod simulator;
