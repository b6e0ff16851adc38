//! From the simulator's plain data to the library's types.

use motorscore::{MotionRecording, Observation, Side, TouchRecording};

use super::{SCREEN_DPI, Samples, Tapped, Targets, Task};

impl Samples {
    /// The time of the last sample.
    pub fn duration_s(&self) -> f64 {
        self.times_s.last().copied().unwrap_or_default()
    }

    /// The samples as the library takes them.
    ///
    /// # Panics
    ///
    /// If the library refuses them.
    pub fn recording(&self) -> MotionRecording {
        let motion = MotionRecording::from_si(&self.times_s, &self.acceleration_m_s2);
        let with_gyroscope = |motion: MotionRecording| match &self.rotation_rad_s {
            Some(rotation_rad_s) => motion.with_gyroscope(&self.times_s, rotation_rad_s),
            None => Ok(motion),
        };
        motion
            .and_then(with_gyroscope)
            .expect("the samples make a recording")
    }
}

/// The accelerometer's samples alone.
impl From<&MotionRecording> for Samples {
    fn from(recording: &MotionRecording) -> Self {
        Self {
            times_s: recording.acceleration().times_s().to_vec(),
            acceleration_m_s2: recording.acceleration().values().to_vec(),
            rotation_rad_s: None,
        }
    }
}

impl Tapped {
    /// The taps as the library takes them, with the screen's density.
    ///
    /// # Panics
    ///
    /// If the library refuses them.
    pub fn recording(&self) -> TouchRecording {
        let ms = |time_s: f64| (time_s * 1000.0).round() as i64;
        let taps = self.taps.iter().map(|tap| {
            let landed = motorscore::Tap::new(ms(tap.down_s), tap.position_px);
            landed.lifted_at(ms(tap.up_s)).aimed_at(tap.target_px)
        });
        TouchRecording::from_android(&Vec::from_iter(taps))
            .and_then(|recording| recording.with_screen_dpi(SCREEN_DPI))
            .expect("the taps make a recording")
    }
}

impl Task {
    /// The library's name for this test on one side.
    pub const fn observation(self, side: Side) -> Observation {
        match self {
            Self::RestTremorHand => Observation::RestTremorHand(side),
            Self::RestTremorLeg => Observation::RestTremorLeg(side),
            Self::PosturalTremor => Observation::PosturalTremor(side),
            Self::KineticTremor => Observation::KineticTremor(side),
            Self::PronationSupination => Observation::PronationSupination(side),
            Self::LegAgility => Observation::LegAgility(side),
        }
    }
}

impl Targets {
    /// The library's name for this test on one side.
    pub const fn observation(self, side: Side) -> Observation {
        match self {
            Self::One => Observation::OneTargetTapping(side),
            Self::Two => Observation::TwoTargetTapping(side),
        }
    }
}
