//! A walk out and back, as a phone at the belt or in a pocket records it.
//!
//! The pelvis dips at each footfall, by as much as a stiff leg and the step's length demand, sways
//! towards the standing foot, and turns with the walker. A pocket adds the swing of the thigh. The
//! dip follows the same geometry that the library inverts to get a length from a height, so this
//! simulator is no evidence for that measure.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use super::{Phone, Pose, Random, Rotation, Samples, Vector};

/// A walker and the test that they do. Start from a constructor and override fields.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Walk {
    /// The walker's height.
    pub height_m: f64,
    /// The length of the way out, and of the way back.
    pub distance_m: f64,
    /// Strides a second. A stride is two steps.
    pub stride_frequency_hz: f64,
    /// The length of a stride, before it is adjusted to fit whole steps into the distance.
    pub stride_length_m: f64,
    /// The standard deviation of a step's time, as a share of it.
    pub step_time_cv: f64,
    /// How much longer one foot's steps take than the mean, and how much shorter they are.
    pub limp: f64,
    /// How many steps the turn takes.
    pub turn_steps: usize,
    /// How far apart the feet land in the turn, as a share of a straight step.
    pub turn_span: f64,
    /// What the walker does at the finish.
    pub finish: Finish,
    /// How long the walker stands before and after.
    pub standing_s: f64,
    /// A stop halfway along the way out.
    pub stop: Option<Stop>,
    /// Where the phone is.
    pub placement: Placement,
}

/// A break in the stepping.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// The walker stands still for so many seconds.
    Standing(f64),
    /// The walker's legs tremble in place for so many seconds.
    Frozen(f64),
}

/// What a walker does at the finish. None of it is part of the distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// Brings the feet together.
    Stand,
    /// Turns round again, and takes a few more steps.
    TurnRound,
    /// Shuffles into place.
    Shuffle,
}

/// Where a walker carries the phone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// Fixed to the pelvis.
    Belt,
    /// On the thigh.
    FrontPocket,
    /// Over the buttock, which follows the thigh in part.
    BackPocket,
}

/// A simulated walk, and what really happened in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Walked {
    /// What the phone reported.
    pub samples: Samples,
    /// Every footfall: those of the turn, and the last, which brings the feet together.
    pub steps_s: Vec<f64>,
    /// Strides a second, on the straight parts.
    pub stride_frequency_hz: f64,
    /// The distance over the time spent walking it.
    pub speed_m_s: f64,
    /// When the walker turned.
    pub turn_s: Range<f64>,
    /// When the walker stopped on the way.
    pub stop_s: Option<Range<f64>>,
}

impl Walk {
    /// A healthy adult who walks 5 m with the phone at the belt.
    pub const HEALTHY: Self = Self {
        height_m: 1.72,
        distance_m: 5.0,
        stride_frequency_hz: 0.92,
        stride_length_m: 1.35,
        step_time_cv: 0.02,
        limp: 0.0,
        turn_steps: 4,
        turn_span: 0.7,
        finish: Finish::Stand,
        standing_s: 3.0,
        stop: None,
        placement: Placement::Belt,
    };

    /// Half a metre a second.
    pub const SLOW: Self = Self {
        stride_frequency_hz: 0.6,
        stride_length_m: 0.85,
        step_time_cv: 0.05,
        turn_steps: 5,
        ..Self::HEALTHY
    };

    /// Short, quick steps, and many of them in the turn.
    pub const SHUFFLING: Self = Self {
        stride_frequency_hz: 1.15,
        stride_length_m: 0.5,
        step_time_cv: 0.05,
        turn_steps: 8,
        ..Self::HEALTHY
    };

    /// A marked limp.
    pub const UNEVEN: Self = Self {
        stride_frequency_hz: 0.75,
        stride_length_m: 0.95,
        step_time_cv: 0.04,
        limp: 0.15,
        turn_steps: 5,
        ..Self::HEALTHY
    };

    /// Someone of the same kind, with another build and pace.
    pub fn varied(self, seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let build = random.uniform(0.9, 1.1);
        Self {
            height_m: self.height_m * build,
            stride_frequency_hz: self.stride_frequency_hz * random.uniform(0.9, 1.1),
            stride_length_m: self.stride_length_m * build * random.uniform(0.9, 1.1),
            turn_steps: self.turn_steps + random.pick(&[0, 1, 2]) - 1,
            ..self
        }
    }

    /// Walks the test, and records it with `phone`.
    pub fn record(&self, phone: &Phone, seed: u64) -> Walked {
        let random = &mut Random::new(seed);
        let plan = Plan::new(self, random);
        let duration_s = plan.now_s + self.standing_s;
        let straight = || plan.steps.iter().filter(|step| step.advance_m != 0.0);
        let straight_s: f64 = straight().map(|step| step.duration_s).sum();
        Walked {
            samples: phone.record(duration_s, random.seed(), |time_s| plan.pose(time_s)),
            steps_s: plan.steps.iter().map(|step| step.lands_s).collect(),
            stride_frequency_hz: straight().count() as f64 / 2.0 / straight_s,
            speed_m_s: 2.0 * self.distance_m / straight_s,
            turn_s: plan.turn_s,
            stop_s: plan.stop_s,
        }
    }
}

/// The footfalls of one walk.
struct Plan<'a> {
    walk: &'a Walk,
    steps: Vec<Step>,
    turn_s: Range<f64>,
    last_turn_s: Option<Range<f64>>,
    stop_s: Option<Range<f64>>,
    now_s: f64,
}

struct Step {
    lands_s: f64,
    duration_s: f64,
    /// How far apart the feet land.
    span_m: f64,
    /// How far it takes the walker along the world's x axis.
    advance_m: f64,
    /// 1 for the leg that carries the phone, -1 for the other.
    side: f64,
}

impl<'a> Plan<'a> {
    fn new(walk: &'a Walk, random: &mut Random) -> Self {
        let mut plan = Self {
            walk,
            steps: Vec::new(),
            turn_s: 0.0..0.0,
            last_turn_s: None,
            stop_s: None,
            now_s: walk.standing_s,
        };
        let count = (2.0 * walk.distance_m / walk.stride_length_m).round() as usize;
        let length_m = walk.distance_m / count as f64;

        plan.take(count / 2, length_m, 1.0, random);
        if let Some(Stop::Standing(stop_s) | Stop::Frozen(stop_s)) = walk.stop {
            plan.stop_s = Some(plan.now_s..plan.now_s + stop_s);
            plan.now_s += stop_s;
        }
        plan.take(count - count / 2, length_m, 1.0, random);
        plan.turn_s.start = plan.now_s;
        plan.take(walk.turn_steps, walk.turn_span * length_m, 0.0, random);
        plan.turn_s.end = plan.now_s;
        plan.take(count, length_m, -1.0, random);
        match walk.finish {
            Finish::Stand => {}
            Finish::TurnRound => {
                let start_s = plan.now_s;
                plan.take(walk.turn_steps, walk.turn_span * length_m, 0.0, random);
                plan.last_turn_s = Some(start_s..plan.now_s);
                plan.take(STEPS_AFTER_TURNING, length_m, 0.0, random);
            }
            Finish::Shuffle => plan.take(SHUFFLES, SHUFFLE_SPAN * length_m, 0.0, random),
        }
        plan.take(1, CLOSING_SPAN * length_m, 0.0, random);
        plan
    }

    fn take(&mut self, count: usize, length_m: f64, direction: f64, random: &mut Random) {
        let walk = self.walk;
        for _ in 0..count {
            let side = self.steps.last().map_or(1.0, |step| -step.side);
            let duration_s = (1.0 + side * walk.limp) * random.factor(walk.step_time_cv)
                / (2.0 * walk.stride_frequency_hz);
            let span_m = length_m * (1.0 - side * walk.limp);
            self.now_s += duration_s;
            self.steps.push(Step {
                lands_s: self.now_s,
                duration_s,
                span_m,
                advance_m: direction * span_m,
                side,
            });
        }
    }

    fn pose(&self, time_s: f64) -> Pose {
        let leg_m = 0.53 * self.walk.height_m;
        let step_s = 0.5 / self.walk.stride_frequency_hz;
        let (mut forward_m, mut sway_m, mut up_m, mut swing_rad) = (0.0, 0.0, 0.0, 0.0);
        for step in &self.steps {
            // In steps since this footfall.
            let since = (time_s - step.lands_s) / step_s;
            forward_m += step.advance_m * (1.0 + libm::tanh(1.6 * (since + 0.1))) / 2.0;
            if since.abs() > 4.0 {
                continue;
            }
            let reach_rad = libm::asin(step.span_m / (2.5 * leg_m));
            let dip_m = leg_m * (1.0 - libm::cos(reach_rad)) / 0.85;
            up_m -= dip_m * bell(since - 0.12, 0.22);
            up_m -= HEEL_STRIKE_M * step.span_m * bell(since - 0.06, 0.02 / step_s);
            sway_m += step.side * SWAY_M * bell(since - 0.5, 0.45);
            swing_rad += step.side * 1.3 * reach_rad * bell(since + 0.15, 0.45);
        }
        let trembling_m = self.trembling_m(time_s);
        let turned_rad = |turn_s: &Range<f64>| {
            let turned = (time_s - turn_s.start) / (turn_s.end - turn_s.start);
            PI * (1.0 - libm::cos(PI * turned.clamp(0.0, 1.0))) / 2.0
        };
        let heading_rad =
            turned_rad(&self.turn_s) + self.last_turn_s.as_ref().map_or(0.0, turned_rad);
        let pelvis = Pose {
            position_m: Vector([forward_m, sway_m + trembling_m, up_m + trembling_m]),
            attitude: Rotation::about(Vector::Z, heading_rad + 0.25 * swing_rad),
        };
        let (share, lever_m) = match self.walk.placement {
            Placement::Belt => (0.05, [-0.12, 0.0, 0.08]),
            Placement::FrontPocket => (1.0, [0.08, 0.05, -0.18]),
            Placement::BackPocket => (0.5, [-0.12, 0.05, -0.08]),
        };
        let thigh = Rotation::about(Vector::Y, -share * swing_rad);
        pelvis.carrying(Pose::hinged(thigh, Vector(lever_m)))
    }

    fn trembling_m(&self, time_s: f64) -> f64 {
        let (Some(Stop::Frozen(_)), Some(stop_s)) = (self.walk.stop, &self.stop_s) else {
            return 0.0;
        };
        let inside_s = (time_s - stop_s.start).min(stop_s.end - time_s);
        let strength = (1.0 + libm::tanh(inside_s / 0.15)) / 2.0;
        strength * TREMBLING_M * libm::sin(TAU * TREMBLING_HZ * time_s)
    }
}

fn bell(x: f64, width: f64) -> f64 {
    libm::exp(-0.5 * (x / width) * (x / width))
}

/// How many full steps follow a last turn.
const STEPS_AFTER_TURNING: usize = 3;
/// How many steps a last shuffle has.
const SHUFFLES: usize = 6;
/// Each of them, as a share of a straight step.
const SHUFFLE_SPAN: f64 = 0.45;
/// The step that brings the feet together, as a share of a straight one.
const CLOSING_SPAN: f64 = 0.55;
/// The jolt of a heel strike for each metre of step: about 2 m/s² in a healthy walk.
const HEEL_STRIKE_M: f64 = 0.0012;
/// How far the pelvis moves towards the standing foot.
const SWAY_M: f64 = 0.025;
/// Frozen legs tremble at 3-8 Hz.
const TREMBLING_HZ: f64 = 5.0;
/// The trembling's amplitude at the pelvis: about 0.8 m/s².
const TREMBLING_M: f64 = 0.0008;
