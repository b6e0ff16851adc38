//! Evenly spaced readings, which can be turned, stretched and joined.

use std::ops::Range;

use crate::simulator::{Random, Rotation, Samples, Vector};

const RATE_HZ: f64 = 50.0;
/// The posture is the mean over this time.
const POSTURE_S: f64 = 2.0;

/// An accelerometer's readings at 50 Hz.
#[derive(Clone, Debug)]
pub(super) struct Trace(Vec<Vector>);

impl Trace {
    pub(super) fn of(samples: &Samples) -> Self {
        let (times_s, readings) = (&samples.times_s, &samples.acceleration_m_s2);
        let mut next = 1;
        let reading = |index: usize| {
            let time_s = index as f64 / RATE_HZ;
            while times_s[next] <= time_s {
                next += 1;
            }
            let ahead = (time_s - times_s[next - 1]) / (times_s[next] - times_s[next - 1]);
            Vector(readings[next - 1]) * (1.0 - ahead) + Vector(readings[next]) * ahead
        };
        Self((0..count(samples.duration_s())).map(reading).collect())
    }

    pub(super) fn samples(&self) -> Samples {
        Samples {
            times_s: (0..self.0.len()).map(|it| it as f64 / RATE_HZ).collect(),
            acceleration_m_s2: self.0.iter().map(|reading| reading.0).collect(),
            rotation_rad_s: None,
        }
    }

    pub(super) fn duration_s(&self) -> f64 {
        self.0.len() as f64 / RATE_HZ
    }

    pub(super) fn cut(&self, span_s: Range<f64>) -> Self {
        Self(self.0[count(span_s.start)..count(span_s.end).min(self.0.len())].to_vec())
    }

    /// Any piece of `duration_s`, or the whole if it is shorter.
    pub(super) fn piece(&self, duration_s: f64, random: &mut Random) -> Self {
        let start_s = random.uniform(0.0, 1.0) * (self.duration_s() - duration_s).max(0.0);
        self.cut(start_s..start_s + duration_s)
    }

    pub(super) fn reversed(mut self) -> Self {
        self.0.reverse();
        self
    }

    /// The mean reading.
    pub(super) fn up(&self) -> Vector {
        self.0.iter().fold(Vector::ZERO, |sum, &it| sum + it) * (1.0 / self.0.len() as f64)
    }

    /// As a phone would have read it that is turned so that `from` points along `to`.
    pub(super) fn turned(&self, from: Vector, to: Vector) -> Self {
        let (from, to) = (from.unit(), to.unit());
        let angle_rad = 2.0 * libm::atan2((from - to).length(), (from + to).length());
        let turn = Rotation::about(from.cross(to).unit(), angle_rad);
        Self(self.0.iter().map(|&reading| turn.apply(reading)).collect())
    }

    /// Goes on with `next`, fading from one to the other over the last `fade_s` of this.
    pub(super) fn then(mut self, next: &Self, fade_s: f64) -> Self {
        let shared = count(fade_s).min(self.0.len()).min(next.0.len());
        let kept = self.0.len() - shared;
        for (index, (old, &new)) in self.0[kept..].iter_mut().zip(&next.0).enumerate() {
            let share = (index as f64 + 0.5) / shared as f64;
            *old = *old * (1.0 - share) + new * share;
        }
        self.0.extend(&next.0[shared..]);
        self
    }

    /// With the movement of `other` added, over and over if it is shorter.
    pub(super) fn shaken(&self, other: &Self, gain: f64, random: &mut Random) -> Self {
        let turn = Rotation::random(random);
        let movement = other.movement().into_iter().cycle();
        let both = self.0.iter().zip(movement);
        Self(
            both.map(|(&own, added)| own + turn.apply(added) * gain)
                .collect(),
        )
    }

    /// With the movement about the posture changed by `reshape`.
    pub(super) fn reshaped(&self, reshape: impl Fn(Vector) -> Vector) -> Self {
        let both = self.0.iter().zip(self.movement());
        Self(
            both.map(|(&own, moved)| own - moved + reshape(moved))
                .collect(),
        )
    }

    /// The same readings, taking `factor` times as long.
    pub(super) fn stretched(&self, factor: f64) -> Samples {
        let mut samples = self.samples();
        samples.times_s.iter_mut().for_each(|it| *it *= factor);
        samples
    }

    /// The median change of a reading in a tenth of a second: half the period of a rest tremor.
    pub(super) fn trembling_m_s2(&self) -> f64 {
        let pairs = self.0.iter().zip(&self.0[count(0.1)..]);
        let mut changes = Vec::from_iter(pairs.map(|(&a, &b)| (a - b).length()));
        changes.sort_by(f64::total_cmp);
        changes[changes.len() / 2]
    }

    fn movement(&self) -> Vec<Vector> {
        let mut sums = vec![Vector::ZERO];
        for (index, &reading) in self.0.iter().enumerate() {
            sums.push(sums[index] + reading);
        }
        let reach = count(POSTURE_S / 2.0);
        let about_posture = |(index, &reading): (usize, &Vector)| {
            let (from, to) = (index.saturating_sub(reach), self.0.len().min(index + reach));
            reading - (sums[to] - sums[from]) * (1.0 / (to - from) as f64)
        };
        self.0.iter().enumerate().map(about_posture).collect()
    }
}

fn count(duration_s: f64) -> usize {
    (duration_s * RATE_HZ) as usize
}
