//! Vectors, rotations and poses. The world's z axis points up.

use std::ops::{Add, Mul, Sub};

use super::Random;

/// Where a phone is, and which way it faces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// The sensor's place in the world.
    pub position_m: Vector,
    /// Takes directions in the limb's frame to the world's.
    pub attitude: Rotation,
}

impl Pose {
    /// At the origin, not turned.
    pub const REST: Self = Self::shifted(Vector::ZERO);

    /// Moved without turning.
    pub const fn shifted(position_m: Vector) -> Self {
        Self {
            position_m,
            attitude: Rotation::NONE,
        }
    }

    /// Turned about a joint, from which `lever_m` leads to the sensor's resting place.
    pub fn hinged(attitude: Rotation, lever_m: Vector) -> Self {
        Self {
            position_m: attitude.apply(lever_m) - lever_m,
            attitude,
        }
    }

    /// This pose, with `inner` carried along in its frame, as an arm carries a shaking hand.
    pub fn carrying(self, inner: Self) -> Self {
        Self {
            position_m: self.position_m + self.attitude.apply(inner.position_m),
            attitude: self.attitude * inner.attitude,
        }
    }
}

/// A vector in space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vector(pub [f64; 3]);

impl Vector {
    /// No length.
    pub const ZERO: Self = Self([0.0; 3]);
    /// Forwards, along the forearm or the thigh.
    pub const X: Self = Self([1.0, 0.0, 0.0]);
    /// To the left.
    pub const Y: Self = Self([0.0, 1.0, 0.0]);
    /// Up.
    pub const Z: Self = Self([0.0, 0.0, 1.0]);

    /// A unit vector, every direction being equally likely.
    pub fn random(random: &mut Random) -> Self {
        Self([(); 3].map(|()| random.normal())).unit()
    }

    /// The Euclidean norm.
    pub fn length(self) -> f64 {
        let [x, y, z] = self.0;
        (x * x + y * y + z * z).sqrt()
    }

    /// The same direction, with length 1.
    pub fn unit(self) -> Self {
        self * (1.0 / self.length())
    }

    /// The cross product.
    pub fn cross(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([a + x, b + y, c + z])
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([a - x, b - y, c - z])
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let [x, y, z] = self.0;
        Self([x * factor, y * factor, z * factor])
    }
}

/// A rotation, held as a unit quaternion. `a * b` applies `b` first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rotation {
    real: f64,
    imaginary: Vector,
}

impl Rotation {
    /// Leaves everything as it is.
    pub const NONE: Self = Self {
        real: 1.0,
        imaginary: Vector::ZERO,
    };

    /// Turns by `angle_rad` about the unit vector `axis`.
    pub fn about(axis: Vector, angle_rad: f64) -> Self {
        let (sin, cos) = libm::sincos(angle_rad / 2.0);
        Self {
            real: cos,
            imaginary: axis * sin,
        }
    }

    /// Turns about `angles_rad` by its length.
    pub fn by(angles_rad: Vector) -> Self {
        match angles_rad.length() {
            0.0 => Self::NONE,
            angle_rad => Self::about(angles_rad * (1.0 / angle_rad), angle_rad),
        }
    }

    /// Any orientation, all being equally likely.
    pub fn random(random: &mut Random) -> Self {
        let [real, x, y, z] = [(); 4].map(|()| random.normal());
        let scale = 1.0 / (real * real + x * x + y * y + z * z).sqrt();
        Self {
            real: real * scale,
            imaginary: Vector([x, y, z]) * scale,
        }
    }

    /// Turns a vector.
    pub fn apply(self, vector: Vector) -> Vector {
        let twice = self.imaginary.cross(vector) * 2.0;
        vector + twice * self.real + self.imaginary.cross(twice)
    }

    /// The rotation that undoes this one.
    pub fn inverse(self) -> Self {
        Self {
            real: self.real,
            imaginary: self.imaginary * -1.0,
        }
    }

    /// The axis times the angle, for a rotation of a few degrees at most.
    pub(super) fn small_angles_rad(self) -> Vector {
        self.imaginary * (2.0 / self.real)
    }
}

impl Mul for Rotation {
    type Output = Self;

    fn mul(self, first: Self) -> Self {
        let (left, right) = (self.imaginary, first.imaginary);
        let ([a, b, c], [x, y, z]) = (left.0, right.0);
        Self {
            real: self.real * first.real - (a * x + b * y + c * z),
            imaginary: right * self.real + left * first.real + left.cross(right),
        }
    }
}
