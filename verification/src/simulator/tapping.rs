//! Finger tapping on the screen.

use super::rhythm::{self, Impairment};
use super::{Random, at_severity};

/// The density of the simulated screen.
pub const SCREEN_DPI: f64 = 320.0;

/// Which tapping test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Targets {
    /// The same target again and again.
    One,
    /// Two targets in turn, 5 cm apart.
    Two,
}

/// One touch of the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tap {
    /// When the finger landed, to the millisecond.
    pub down_s: f64,
    /// When it left, to the millisecond.
    pub up_s: f64,
    /// Where it landed.
    pub position_px: [f64; 2],
    /// The centre of the target that it was meant for.
    pub target_px: [f64; 2],
}

/// A simulated tapping test.
#[derive(Clone, Debug, PartialEq)]
pub struct Tapped {
    /// The taps, in order.
    pub taps: Vec<Tap>,
    /// Taps a second, pauses aside.
    pub frequency_hz: f64,
}

/// One person doing a tapping test.
#[derive(Clone, Copy, Debug)]
pub struct Tapping {
    targets: Targets,
    severity: f64,
    seed: u64,
    duration_s: f64,
    frequency_hz: Option<f64>,
}

impl Tapping {
    /// 60 s at a severity from 0 to 4.
    ///
    /// # Panics
    ///
    /// If the severity is outside that range.
    pub fn new(targets: Targets, severity: f64, seed: u64) -> Self {
        assert!((0.0..=4.0).contains(&severity), "severity {severity}");
        Self {
            targets,
            severity,
            seed,
            duration_s: 60.0,
            frequency_hz: None,
        }
    }

    /// Sets the test's length.
    pub fn duration_s(mut self, duration_s: f64) -> Self {
        self.duration_s = duration_s;
        self
    }

    /// Sets the taps a second, which otherwise follow from the severity.
    pub fn frequency_hz(mut self, frequency_hz: f64) -> Self {
        self.frequency_hz = Some(frequency_hz);
        self
    }

    /// Does the test.
    pub fn run(&self) -> Tapped {
        let random = &mut Random::new(self.seed);
        let at = |table| at_severity(table, self.severity);
        let (usual_hz, targets_px): (_, &[[f64; 2]]) = match self.targets {
            Targets::One => (at([5.5, 4.6, 3.7, 2.7, 1.5]), &[[360.0, 640.0]]),
            Targets::Two => (
                at([4.0, 3.3, 2.6, 1.9, 1.1]),
                &[[360.0, 270.0], [360.0, 900.0]],
            ),
        };
        let usual_hz = usual_hz * random.factor(0.05);
        let frequency_hz = self.frequency_hz.unwrap_or(usual_hz);
        let scatter_px = at([0.15, 0.18, 0.22, 0.28, 0.35]) / 2.54 * SCREEN_DPI;
        let dwell_share = at([0.3, 0.32, 0.35, 0.38, 0.42]);
        let repeat_chance = at([0.0, 0.005, 0.015, 0.03, 0.06]);

        let span_s = (0.0, self.duration_s);
        let cycles = rhythm::cycles(frequency_hz, Impairment::at(self.severity), span_s, random);
        let to_ms = |time_s: f64| (time_s * 1000.0).round() / 1000.0;
        let mut turn = 0;
        let taps = cycles.iter().map(|cycle| {
            // A tiring finger is slower to leave the screen.
            let share = dwell_share * random.factor(0.1) / cycle.size.sqrt().sqrt();
            let target_px = targets_px[turn % targets_px.len()];
            turn += usize::from(!random.chance(repeat_chance));
            Tap {
                down_s: to_ms(cycle.start_s),
                up_s: to_ms(cycle.start_s + cycle.length_s * share.min(0.8)),
                position_px: target_px.map(|px| (px + scatter_px * random.normal()).round()),
                target_px,
            }
        });
        Tapped {
            taps: taps.filter(|tap| tap.up_s <= self.duration_s).collect(),
            frequency_hz,
        }
    }
}
