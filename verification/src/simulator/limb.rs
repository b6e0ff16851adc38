//! The tests in which the phone is held in a hand or lies on a thigh.

use std::f64::consts::TAU;

use super::curve::{Wander, ease};
use super::movement::Movement;
use super::{Pattern, Phone, Pose, Random, Rotation, Samples, Tremor, Vector, at_severity};

/// A limb's motion test. Left and right differ only in how the phone is turned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// The hand rests on the lap or an armrest.
    RestTremorHand,
    /// The leg rests, with its foot on the floor.
    RestTremorLeg,
    /// The arm is held out.
    PosturalTremor,
    /// The hand reaches out and comes back.
    KineticTremor,
    /// The forearm turns to and fro.
    PronationSupination,
    /// The foot is raised and stamped down.
    LegAgility,
}

impl Task {
    /// Every task.
    pub const ALL: [Self; 6] = [
        Self::RestTremorHand,
        Self::RestTremorLeg,
        Self::PosturalTremor,
        Self::KineticTremor,
        Self::PronationSupination,
        Self::LegAgility,
    ];

    /// Whether the severity is that of a tremor, and not of bradykinesia.
    pub fn rates_tremor(self) -> bool {
        !matches!(self, Self::PronationSupination | Self::LegAgility)
    }
}

/// A simulated recording, and what really happened in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Simulated {
    /// What the phone reported.
    pub samples: Samples,
    /// What the limb did.
    pub truth: Truth,
}

/// What a simulated limb did: its tremor in a tremor test, and otherwise its movement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Truth {
    /// The frequency, pauses aside.
    pub frequency_hz: f64,
    /// The phone's peak-to-peak displacement: a tremor's median, or a movement's at its outset.
    /// The unsteadiness of a healthy limb, 0.01 to 0.03 cm, comes on top.
    pub amplitude_cm: f64,
    /// The share of the test with tremor.
    pub constancy: f64,
    /// Pauses of about one cycle.
    pub hesitations: usize,
    /// Pauses of more than a second.
    pub halts: usize,
}

/// One person doing one test. Whatever isn't set follows from the severity and the seed.
#[derive(Clone, Copy, Debug)]
pub struct Simulation {
    pub(super) task: Task,
    pub(super) severity: f64,
    seed: u64,
    pub(super) duration_s: f64,
    phone: Phone,
    pub(super) frequency_hz: Option<f64>,
    pub(super) reach_hz: Option<f64>,
    amplitude_cm: Option<f64>,
    pattern: Pattern,
    tremor: Option<Tremor>,
    pub(super) getting_into_position_s: f64,
    unsteadiness: f64,
    pub(super) vigour: f64,
    pub(super) roughness: f64,
}

impl Simulation {
    /// 30 s on a typical phone, at a severity from 0 to 4.
    ///
    /// # Panics
    ///
    /// If the severity is outside that range.
    pub fn new(task: Task, severity: f64, seed: u64) -> Self {
        assert!((0.0..=4.0).contains(&severity), "severity {severity}");
        Self {
            task,
            severity,
            seed,
            duration_s: 30.0,
            phone: Phone::typical(),
            frequency_hz: None,
            reach_hz: None,
            amplitude_cm: None,
            pattern: Pattern::Constant,
            tremor: None,
            getting_into_position_s: 0.0,
            unsteadiness: 1.0,
            vigour: 1.0,
            roughness: 0.0,
        }
    }

    /// Sets the recording's length.
    pub fn duration_s(mut self, duration_s: f64) -> Self {
        self.duration_s = duration_s;
        self
    }

    /// Sets the phone.
    pub fn phone(mut self, phone: Phone) -> Self {
        self.phone = phone;
        self
    }

    /// Sets the frequency: the tremor's in a tremor test, and otherwise the movement's.
    pub fn frequency_hz(mut self, frequency_hz: f64) -> Self {
        self.frequency_hz = Some(frequency_hz);
        self
    }

    /// Sets how often the hand reaches out in the kinetic test.
    pub fn reach_hz(mut self, reach_hz: f64) -> Self {
        self.reach_hz = Some(reach_hz);
        self
    }

    /// Sets the peak-to-peak displacement of a tremor test's tremor.
    pub fn amplitude_cm(mut self, amplitude_cm: f64) -> Self {
        self.amplitude_cm = Some(amplitude_cm);
        self
    }

    /// Sets when a tremor test's tremor is there.
    pub fn pattern(mut self, pattern: Pattern) -> Self {
        self.pattern = pattern;
        self
    }

    /// Sets the tremor in full. In a test of bradykinesia it rides on the movement.
    pub fn tremor(mut self, tremor: Tremor) -> Self {
        self.tremor = Some(tremor);
        self
    }

    /// Spends the first seconds carrying the phone into place and turning it over.
    pub fn getting_into_position_s(mut self, seconds: f64) -> Self {
        self.getting_into_position_s = seconds;
        self
    }

    /// Scales the irregular sway and shake that every limb has.
    pub fn unsteadiness(mut self, factor: f64) -> Self {
        self.unsteadiness = factor;
        self
    }

    /// Scales the size of the reach, the turn or the lift.
    pub fn vigour(mut self, factor: f64) -> Self {
        self.vigour = factor;
        self
    }

    /// Adds a personal style to the reach, the turn or the lift, from 0 for none to 1 for a lot:
    /// a tilted limb, a looping path, lingering at the ends, and jolts in every cycle.
    pub fn roughness(mut self, roughness: f64) -> Self {
        self.roughness = roughness;
        self
    }

    /// Does the test.
    pub fn run(&self) -> Simulated {
        // Each part has its own sequence, so that setting one leaves the others as they were.
        let seeds = &mut Random::new(self.seed);
        let mut part = || Random::new(seeds.seed());
        let tremor = self.chosen_tremor(&mut part());
        let swing = tremor.swing(self.duration_s, &mut part());
        let movement = Movement::new(self, &mut part());
        let sway = self.sway(&mut part());
        let arrival = self.arrival(&mut part());

        let samples = self.phone.record(self.duration_s, part().seed(), |time_s| {
            let moving = movement.as_ref().map_or(Pose::REST, |it| it.pose(time_s));
            let limb = arrival(time_s).carrying(sway(time_s)).carrying(moving);
            limb.carrying(swing.pose(time_s))
        });

        let mut truth = Truth {
            frequency_hz: tremor.frequency_hz,
            amplitude_cm: tremor.amplitude_cm,
            constancy: f64::from(tremor.amplitude_cm > 0.0)
                * swing.constancy(self.getting_into_position_s, self.duration_s),
            hesitations: 0,
            halts: 0,
        };
        if let Some(movement) = movement.filter(|_| !self.task.rates_tremor()) {
            movement.describe(self.duration_s, &mut truth);
        }
        Simulated { samples, truth }
    }

    fn chosen_tremor(&self, random: &mut Random) -> Tremor {
        if let Some(tremor) = self.tremor {
            return tremor;
        }
        let (frequency_hz, lever_m) = match self.task {
            Task::RestTremorHand => (random.uniform(4.0, 6.0), random.uniform(0.07, 0.15)),
            Task::RestTremorLeg => (random.uniform(4.0, 6.0), random.uniform(0.25, 0.4)),
            Task::PosturalTremor => (random.uniform(4.5, 7.0), random.uniform(0.08, 0.25)),
            Task::KineticTremor => (random.uniform(5.0, 7.5), random.uniform(0.08, 0.25)),
            Task::PronationSupination | Task::LegAgility => return Tremor::new(5.0, 0.0),
        };
        let amplitude_cm = if self.severity < 1.0 {
            self.severity * self.severity * 0.1
        } else {
            let logarithms = [0.1, 0.1, 0.35, 1.0, 3.0].map(libm::log);
            libm::exp(at_severity(logarithms, self.severity))
        };
        Tremor {
            pattern: self.pattern,
            lever_m,
            harmonics: random.uniform(0.1, 0.4),
            ..Tremor::new(
                self.frequency_hz.unwrap_or(frequency_hz),
                self.amplitude_cm.unwrap_or(amplitude_cm),
            )
        }
    }

    /// The unsteadiness of a healthy limb: heartbeat, breath, muscle noise and slow drift.
    fn sway(&self, random: &mut Random) -> impl Fn(f64) -> Pose + use<> {
        let (shake_m_s2, drift_rad) = match self.task {
            Task::RestTremorLeg => (0.006, 0.0005),
            Task::RestTremorHand => (0.02, 0.004),
            Task::PosturalTremor => (0.05, 0.015),
            Task::LegAgility => (0.05, 0.01),
            Task::KineticTremor | Task::PronationSupination => (0.1, 0.05),
        };
        let shake_m_s2 = shake_m_s2 * self.unsteadiness;
        let [fast, middle, slow] = [(0.05, 1.0), (0.13, 0.4), (0.4, 0.3)].map(|(knot_s, share)| {
            Wander::shaking(self.duration_s, knot_s, shake_m_s2 * share, random)
        });
        let drift = Wander::new(self.duration_s, 2.5, drift_rad * self.unsteadiness, random);
        move |time_s| Pose {
            position_m: fast.at(time_s) + middle.at(time_s) + slow.at(time_s),
            attitude: Rotation::by(drift.at(time_s)),
        }
    }

    fn arrival(&self, random: &mut Random) -> impl Fn(f64) -> Pose + use<> {
        let seconds = self.getting_into_position_s;
        let from_m = Vector::random(random) * random.uniform(0.1, 0.4);
        let heading = random.uniform(0.0, TAU);
        let from_rad =
            Rotation::about(Vector::Z, heading).apply(Vector::X * random.uniform(1.0, 3.0));
        let fumbling = Wander::shaking(seconds, 0.2, 0.8, random);
        move |time_s| {
            if time_s >= seconds || seconds == 0.0 {
                return Pose::REST;
            }
            let left = 1.0 - ease(time_s / seconds);
            Pose {
                position_m: from_m * left + fumbling.at(time_s) * ease(4.0 * left),
                attitude: Rotation::by(from_rad * left),
            }
        }
    }
}
