//! The curves behind a report.

use std::f64::consts::TAU;

use motorscore::plot::Plot;
use motorscore::{Assessment, Engine, Observation, Settings, Side, Take};
use motorscore_verification::check::{close, relative};
use motorscore_verification::simulator::{Phone, sinusoid};

// verifies: REQ-PAGE-01
#[test]
fn each_retake_is_drawn_with_its_own_amplitude_and_frequency() {
    // The later take is added first, so the report's order is not the assessment's.
    let mut assessment = Assessment::new();
    for (frequency_hz, time) in [(7.0, "2024-03-05T09:05:00"), (4.0, "2024-03-05T09:00:00")] {
        let recording = sinusoid(frequency_hz, 1.0, 20.0, &Phone::ideal(), 1).recording();
        let take = Take::new(Observation::RestTremorHand(Side::Left), recording).unwrap();
        assessment.add(take.with_started_at(time.parse().unwrap()));
    }
    let report = Engine::new(Settings::default())
        .unwrap()
        .measure(&assessment);
    let plots = Plot::all(&assessment, &report);
    assert_eq!(plots.len(), 2);
    for ((_, plot), frequency_hz) in plots.iter().zip([4.0, 7.0]) {
        let peak = plot
            .spectrum
            .iter()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap();
        close("the spectrum's peak", peak.0, frequency_hz, 0.1);
        let highest = plot.trace[500..1500]
            .iter()
            .map(|point| point.1)
            .fold(0.0, f64::max);
        relative(
            "the trace's height",
            highest,
            0.005 * (TAU * frequency_hz).powi(2),
            0.05,
        );
    }
}
