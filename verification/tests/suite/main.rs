//! The library's verification suites: one binary, so that they link once.

mod calibrating;
mod integrity;
mod measures;
mod reading;
mod real_recordings;
mod recordings;
mod reports;
mod robustness;
mod scoring;
mod self_test;
mod simulator;
mod support;
