use std::ops::RangeInclusive;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{TIME_BOUND_S, VALUE_BOUND, check_value};
use crate::error::Error;
use crate::finding::Finding;
use crate::limits;
use crate::number::round_to_decimals;

/// From positions in millimetres to beyond the densest screen.
const SCREEN_DPI: RangeInclusive<f64> = 20.0..=2000.0;

const MILLIMETRES_PER_INCH: f64 = 25.4;

/// One touch of the screen.
///
/// `Time` is `i64` for Android's milliseconds and `f64` for seconds, so the two can't be mixed up.
/// Positions are in the unit that the [`TouchRecording`]'s constructor names.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tap<Time = f64> {
    /// When the finger landed.
    pub down: Time,
    /// When it lifted, if that was recorded.
    pub up: Option<Time>,
    /// Where it landed: x and y.
    pub position: [f64; 2],
    /// The centre of the target that it was meant for, or was nearest to, if that is known.
    pub target: Option<[f64; 2]>,
}

impl<Time> Tap<Time> {
    /// A finger that landed at `position` at the time `down`.
    pub fn new(down: Time, position: [f64; 2]) -> Self {
        Self {
            down,
            up: None,
            position,
            target: None,
        }
    }

    /// Adds when the finger lifted.
    #[must_use]
    pub fn lifted_at(self, up: Time) -> Self {
        Self {
            up: Some(up),
            ..self
        }
    }

    /// Adds the centre of the target.
    #[must_use]
    pub fn aimed_at(self, target: [f64; 2]) -> Self {
        Self {
            target: Some(target),
            ..self
        }
    }
}

/// A recording from the touch screen.
///
/// ```
/// use motorscore::{Tap, TouchRecording};
///
/// let target = [360.0, 584.0];
/// let taps = [
///     Tap::new(81_000, [352.0, 590.0]).lifted_at(81_090).aimed_at(target),
///     Tap::new(81_250, [365.0, 579.0]).lifted_at(81_350).aimed_at(target),
/// ];
/// let recording = TouchRecording::from_android(&taps)?.with_screen_dpi(320.0)?;
/// assert_eq!(recording.duration_s(), 0.35);
/// # Ok::<(), motorscore::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "StoredTouch", into = "StoredTouch")]
pub struct TouchRecording {
    taps: Vec<Tap>,
    screen_dpi: Option<f64>,
    pub(super) findings: Vec<Finding>,
}

impl TouchRecording {
    /// From times in seconds on any clock, and positions in metres.
    ///
    /// ```
    /// use motorscore::{Tap, TouchRecording};
    ///
    /// let taps = [Tap::new(3.0, [0.030, 0.080]), Tap::new(3.25, [0.031, 0.082])];
    /// assert_eq!(TouchRecording::from_si(&taps)?.duration_s(), 0.25);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a number isn't finite, a finger lifts before it lands, or one of the
    /// [limits](crate::limits) is exceeded. Having no taps is not an error: such a recording
    /// is rejected.
    pub fn from_si(taps: &[Tap<f64>]) -> Result<Self, Error> {
        let millimetres = |point: [f64; 2]| point.map(|metres| metres * 1e3);
        let in_millimetres = |tap: &Tap| Tap {
            position: millimetres(tap.position),
            target: tap.target.map(millimetres),
            ..*tap
        };
        Self::new(taps.iter().map(in_millimetres).collect())?.with_screen_dpi(MILLIMETRES_PER_INCH)
    }

    /// From `MotionEvent.getEventTime()` in milliseconds, and positions in pixels.
    ///
    /// # Errors
    ///
    /// As for [`from_si`](Self::from_si).
    pub fn from_android(taps: &[Tap<i64>]) -> Result<Self, Error> {
        let origin_ms = taps.iter().map(|tap| tap.down).min().unwrap_or(0);
        let seconds = |ms: i64| ms.saturating_sub(origin_ms) as f64 / 1e3;
        let in_seconds = |tap: &Tap<i64>| Tap {
            down: seconds(tap.down),
            up: tap.up.map(seconds),
            position: tap.position,
            target: tap.target,
        };
        Self::new(taps.iter().map(in_seconds).collect())
    }

    /// From `UITouch.timestamp` in seconds, and positions in points.
    ///
    /// ```
    /// use motorscore::{Tap, TouchRecording};
    ///
    /// let taps = [Tap::new(5127.25, [190.0, 420.0]).lifted_at(5127.35)];
    /// let recording = TouchRecording::from_ios(&taps)?.with_screen_dpi(153.0)?;
    /// assert_eq!(recording.duration_s(), 0.1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`from_si`](Self::from_si).
    pub fn from_ios(taps: &[Tap<f64>]) -> Result<Self, Error> {
        Self::new(taps.to_vec())
    }

    /// Says how many of the positions' units make an inch: pixels on Android, points on iOS.
    /// Without it, distances in centimetres are unknown.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidValue`] if no screen has such a density, or the recording already has
    /// another, as one [from metres](Self::from_si) does.
    pub fn with_screen_dpi(self, screen_dpi: f64) -> Result<Self, Error> {
        if self.screen_dpi.is_some_and(|own| own != screen_dpi) {
            let expected = "none, as the size of the positions' unit is already known";
            return Err(Error::invalid_value("screen density", screen_dpi, expected));
        }
        Ok(Self {
            screen_dpi: Some(check_screen_dpi(screen_dpi)?),
            ..self
        })
    }

    /// The taps in order, with times in seconds from the first. Positions that came in metres are
    /// given in millimetres.
    pub fn taps(&self) -> &[Tap] {
        &self.taps
    }

    /// How many of the positions' units make an inch, if that is known.
    pub fn screen_dpi(&self) -> Option<f64> {
        self.screen_dpi
    }

    /// The time from the first touch event to the last.
    pub fn duration_s(&self) -> f64 {
        let ends_s = self.taps.iter().map(|tap| tap.up.unwrap_or(tap.down));
        ends_s.fold(0.0, f64::max)
    }

    /// From times in seconds, and positions in the screen's own unit.
    pub(crate) fn new(mut taps: Vec<Tap>) -> Result<Self, Error> {
        limits::check_tap_count(taps.len())?;
        for (index, tap) in taps.iter().enumerate() {
            check_tap(index, tap)?;
        }
        taps.sort_by(|a, b| a.down.total_cmp(&b.down));
        let origin_s = taps.first().map_or(0.0, |tap| tap.down);
        let from_origin = |time_s: f64| round_to_decimals(time_s - origin_s, 6);
        for tap in &mut taps {
            (tap.down, tap.up) = (from_origin(tap.down), tap.up.map(from_origin));
        }
        let touch = Self {
            taps,
            screen_dpi: None,
            findings: Vec::new(),
        };
        limits::check_duration(touch.duration_s())?;
        Ok(touch)
    }
}

pub(crate) fn check_screen_dpi(screen_dpi: f64) -> Result<f64, Error> {
    if !SCREEN_DPI.contains(&screen_dpi) {
        let expected = format!(
            "{} to {} dots per inch",
            SCREEN_DPI.start(),
            SCREEN_DPI.end()
        );
        return Err(Error::invalid_value("screen density", screen_dpi, expected));
    }
    Ok(screen_dpi)
}

fn check_tap(index: usize, tap: &Tap) -> Result<(), Error> {
    for time_s in [tap.down].into_iter().chain(tap.up) {
        check_value(index, "time", time_s, TIME_BOUND_S)?;
    }
    for coordinate in [tap.position].into_iter().chain(tap.target).flatten() {
        check_value(index, "position", coordinate, VALUE_BOUND)?;
    }
    match tap.up {
        Some(up) if up < tap.down => Err(Error::InvalidSample {
            index,
            quantity: "time on the screen",
            value: up - tap.down,
        }),
        _ => Ok(()),
    }
}

/// A recording from the touch screen.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct StoredTouch {
    taps: Vec<StoredTap>,
    /// How many of the positions' units make an inch.
    screen_dpi: Option<f64>,
    /// What was found when the recording was first read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    findings: Vec<Finding>,
}

/// One touch of the screen.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Tap")]
struct StoredTap {
    /// When the finger landed, on any clock.
    down_s: f64,
    /// When it lifted.
    up_s: Option<f64>,
    /// Where it landed: x and y.
    position: [f64; 2],
    /// The centre of its target.
    target: Option<[f64; 2]>,
}

impl TryFrom<StoredTouch> for TouchRecording {
    type Error = Error;

    fn try_from(stored: StoredTouch) -> Result<Self, Error> {
        let taps = stored.taps.into_iter().map(|tap| Tap {
            down: tap.down_s,
            up: tap.up_s,
            position: tap.position,
            target: tap.target,
        });
        Ok(Self {
            screen_dpi: stored.screen_dpi.map(check_screen_dpi).transpose()?,
            findings: stored.findings,
            ..Self::new(taps.collect())?
        })
    }
}

impl From<TouchRecording> for StoredTouch {
    fn from(touch: TouchRecording) -> Self {
        let taps = touch.taps.into_iter().map(|tap| StoredTap {
            down_s: tap.down,
            up_s: tap.up,
            position: tap.position,
            target: tap.target,
        });
        Self {
            taps: taps.collect(),
            screen_dpi: touch.screen_dpi,
            findings: touch.findings,
        }
    }
}
