//! The voluntary movements: reaching, turning the forearm and stamping.

use std::f64::consts::TAU;

use super::rhythm::{self, Beat, Cycle, Impairment, Pause};
use super::style::Style;
use super::{Pose, Random, Rotation, Simulation, Task, Truth, Vector, at_severity};

/// A joint that swings out from its resting angle and back, once a cycle.
pub(super) struct Movement {
    joint: Joint,
    frequency_hz: f64,
    cycles: Vec<Cycle>,
    beat: Beat,
    /// How much quicker one half of the cycle is than the other.
    skew: f64,
    style: Option<Style>,
}

impl Movement {
    /// The movement of a simulation's task, if it has one.
    pub(super) fn new(simulation: &Simulation, random: &mut Random) -> Option<Self> {
        let severity = simulation.severity;
        let (mut joint, usual_hz) = match simulation.task {
            Task::KineticTremor => (Joint::elbow(random), random.uniform(0.5, 1.1)),
            Task::PronationSupination => (
                Joint::forearm(severity, random),
                at_severity([2.9, 2.4, 1.9, 1.4, 0.9], severity) * random.factor(0.06),
            ),
            Task::LegAgility => (
                Joint::hip(severity, random),
                at_severity([3.3, 2.8, 2.3, 1.8, 1.3], severity) * random.factor(0.06),
            ),
            Task::RestTremorHand | Task::RestTremorLeg | Task::PosturalTremor => return None,
        };
        joint.range_rad *= simulation.vigour;
        let (frequency_hz, impairment) = if simulation.task.rates_tremor() {
            let impairment = Impairment::at(2.5 * simulation.roughness);
            (simulation.reach_hz.unwrap_or(usual_hz), impairment)
        } else {
            let frequency_hz = simulation.frequency_hz.unwrap_or(usual_hz);
            (frequency_hz, Impairment::at(severity))
        };
        // Without a lead-in, the movement is under way when the recording starts.
        let start_s = match simulation.getting_into_position_s {
            0.0 => -random.uniform(0.5, 1.5) / frequency_hz,
            seconds => seconds,
        };
        let span_s = (start_s, simulation.duration_s);
        let cycles = rhythm::cycles(frequency_hz, impairment, span_s, random);
        let skew = random.uniform(-0.15, 0.15);
        let travel_m = joint.range_rad * joint.lever_m.length();
        let style = (simulation.roughness > 0.0)
            .then(|| Style::new(simulation, frequency_hz, joint.range_rad, travel_m, random));
        Some(Self {
            joint,
            frequency_hz,
            beat: Beat::new(&cycles, simulation.duration_s),
            cycles,
            skew,
            style,
        })
    }

    pub(super) fn pose(&self, time_s: f64) -> Pose {
        let even = TAU * self.beat.count.at(time_s);
        let phase = even + self.skew * (1.0 - libm::cos(even));
        let excursion = self.joint.stroke.excursion(phase);
        let size = self.beat.size.at(time_s);
        match &self.style {
            None => self.joint.pose(excursion * size),
            Some(style) => {
                let plain = self.joint.pose(style.linger(excursion) * size);
                style.apply(plain, time_s, phase, size)
            }
        }
    }

    /// Writes what the movement did before `end_s` into `truth`.
    pub(super) fn describe(&self, end_s: f64, truth: &mut Truth) {
        let count = |pause| {
            let pairs = self.cycles.windows(2);
            let ended = pairs.filter(|pair| pair[1].start_s < end_s);
            ended.filter(|pair| pair[0].pause == Some(pause)).count()
        };
        let travel_m = self.joint.pose(1.0).position_m - self.joint.pose(0.0).position_m;
        truth.frequency_hz = self.frequency_hz;
        truth.amplitude_cm = 100.0 * travel_m.length();
        truth.hesitations = count(Pause::Hesitation);
        truth.halts = count(Pause::Halt);
    }
}

struct Joint {
    axis: Vector,
    /// From the axis to the sensor.
    lever_m: Vector,
    resting_rad: f64,
    range_rad: f64,
    /// How far the phone slides over the full range, as other joints join in.
    slide_m_per_rad: Vector,
    /// How far it twists meanwhile.
    twist_per_rad: Vector,
    stroke: Stroke,
}

impl Joint {
    /// Finger to nose: the elbow bends, while shoulder and wrist keep the hand on course.
    fn elbow(random: &mut Random) -> Self {
        Self {
            axis: (Vector::Y + Vector::random(random) * 0.9).unit(),
            lever_m: Vector::X * random.uniform(0.2, 0.33),
            resting_rad: random.uniform(-1.2, 0.0),
            range_rad: random.uniform(0.5, 1.2),
            slide_m_per_rad: Vector::random(random) * random.uniform(0.0, 0.15),
            twist_per_rad: Vector::random(random) * random.uniform(0.0, 0.7),
            stroke: Stroke::Free,
        }
    }

    /// The phone lies a few centimetres off the forearm's axis, and turns against gravity.
    fn forearm(severity: f64, random: &mut Random) -> Self {
        let range_deg = at_severity([130.0, 110.0, 85.0, 55.0, 28.0], severity);
        let around = Rotation::about(Vector::X, random.uniform(0.0, TAU));
        let raised = Rotation::about(Vector::Y, random.uniform(-0.7, 0.2));
        Self {
            axis: raised.apply(Vector::X),
            lever_m: (raised * around).apply(Vector::Z * random.uniform(0.015, 0.04)),
            resting_rad: random.uniform(-1.5, 0.0),
            range_rad: range_deg.to_radians() * random.factor(0.08),
            slide_m_per_rad: Vector::random(random) * random.uniform(0.0, 0.01),
            twist_per_rad: Vector::random(random) * random.uniform(0.0, 0.15),
            stroke: Stroke::Free,
        }
    }

    /// The phone lies on the thigh, which rises with the foot and stops when it lands.
    fn hip(severity: f64, random: &mut Random) -> Self {
        let lift_m = at_severity([0.036, 0.031, 0.026, 0.02, 0.013], severity);
        let thigh_m = random.uniform(0.22, 0.38);
        Self {
            axis: (Vector::Y * -1.0 + Vector::random(random) * 0.3).unit(),
            lever_m: Vector([thigh_m, 0.0, random.uniform(0.03, 0.09)]),
            resting_rad: random.uniform(-0.25, 0.1),
            range_rad: lift_m / thigh_m * random.factor(0.08),
            slide_m_per_rad: Vector::random(random) * random.uniform(0.0, 0.06),
            twist_per_rad: Vector::random(random) * random.uniform(0.0, 0.5),
            stroke: Stroke::Landing {
                floor: random.uniform(0.05, 0.3),
                softness: random.uniform(0.08, 0.25),
            },
        }
    }

    fn pose(&self, excursion: f64) -> Pose {
        let angle_rad = excursion * self.range_rad;
        let turn = Rotation::about(self.axis, self.resting_rad + angle_rad);
        let hinged = Pose::hinged(turn, self.lever_m);
        Pose {
            position_m: hinged.position_m + self.slide_m_per_rad * angle_rad,
            attitude: hinged.attitude * Rotation::by(self.twist_per_rad * angle_rad),
        }
    }
}

#[derive(Clone, Copy)]
enum Stroke {
    /// Turns round smoothly at both ends.
    Free,
    /// The floor cuts off the lowest share of the swing, over a depth of `softness`.
    Landing { floor: f64, softness: f64 },
}

impl Stroke {
    /// From 0 between two cycles to 1 in the middle of one.
    fn excursion(self, phase: f64) -> f64 {
        let (sin, cos) = libm::sincos(phase);
        let free = (1.0 - cos) / 2.0;
        match self {
            Self::Free => free,
            Self::Landing { floor, softness } => {
                let height = |free: f64, softness: f64| {
                    let above = free - floor;
                    above + (above * above + softness * softness).sqrt()
                };
                // The foot lands harder than it leaves.
                let now = height(free, softness * (1.0 + 0.6 * sin));
                let (lowest, highest) = (height(0.0, softness), height(1.0, softness));
                (now - lowest) / (highest - lowest)
            }
        }
    }
}
