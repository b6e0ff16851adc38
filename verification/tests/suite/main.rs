//! The library's verification suites: one binary, so that they link once.
mod simulator;
