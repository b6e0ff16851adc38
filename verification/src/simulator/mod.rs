//! Simulates the protocol's movements as a phone would record them.
//!
//! A movement is the [`Pose`] of a rigid phone over time. A [`Phone`] turns it into samples, with
//! the faults of real hardware. Everything is seeded and computed with `libm`, so a seed gives the
//! same bytes on every target.
//!
//! The severities follow clinical descriptions of the signs and are not fitted to ratings. They
//! order the movements from mild to severe; they are no evidence for a calibration.

mod convert;
mod curve;
mod gait;
mod geometry;
mod limb;
mod movement;
mod phone;
mod random;
mod rhythm;
mod style;
mod tapping;
mod tremor;

pub use curve::Curve;
pub use gait::{Finish, Placement, Stop, Walk, Walked};
pub use geometry::{Pose, Rotation, Vector};
pub use limb::{Simulated, Simulation, Task, Truth};
pub use phone::{GRAVITY_M_S2, Phone, Samples};
pub use random::Random;
pub use tapping::{SCREEN_DPI, Tap, Tapped, Tapping, Targets};
pub use tremor::{Pattern, Tremor, sinusoid};

/// Interpolates a table that holds a value for each of the severities 0 to 4.
fn at_severity(table: [f64; 5], severity: f64) -> f64 {
    let below = (severity as usize).min(3);
    table[below] + (severity - below as f64) * (table[below + 1] - table[below])
}
