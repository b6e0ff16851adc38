//! The library's verification suites: one binary, so that they link once.

mod agreement;
mod calibrating;
mod cohort;
mod gait;
mod history;
mod integrity;
mod measures;
mod movement_checks;
mod movement_model;
mod movement_rates;
mod plots;
mod questionnaire;
mod quick_test;
mod quick_test_real;
mod reading;
mod real_recordings;
mod recordings;
mod regressions;
mod reports;
mod research;
mod robustness;
mod scoring;
mod self_test;
mod simulator;
mod support;
