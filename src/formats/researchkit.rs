//! ResearchKit's JSON, and the mPower app's forms of it.

use std::fmt;

use serde::de::{IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::Samples;
use crate::document::json_cause;
use crate::error::Error;
use crate::recording::{MotionRecording, Recording, Tap, TouchRecording, distance};
use crate::{limits, vector};

pub(super) fn read(text: &str) -> Result<Recording, Error> {
    let file = match text.trim_start().starts_with('[') {
        true => serde_json::from_str(text).map(|items| File {
            items: Some(items),
            ..File::default()
        }),
        false => serde_json::from_str(text),
    };
    let file: File = file.map_err(|error| {
        Error::malformed(format!("its JSON can't be read: {}", json_cause(&error)))
    })?;
    let items = file.items.ok_or_else(|| {
        Error::malformed(
            "it is JSON, but not a recording: it has no items, samples or TappingSamples",
        )
    })?;
    let Items {
        acceleration,
        rotation,
        mut taps,
    } = items.0?;
    let buttons = [file.one_button, file.other_button];
    if taps.is_empty() && buttons.iter().all(Option::is_none) {
        let motion = MotionRecording::from_ios(&acceleration.times, &acceleration.values)?;
        return Ok(match rotation.times.is_empty() {
            true => motion.into(),
            false => motion
                .with_gyroscope(&rotation.times, &rotation.values)?
                .into(),
        });
    }
    if !acceleration.times.is_empty() {
        return Err(lacks(0, "location"));
    }
    let targets: Vec<_> = buttons.iter().flatten().filter_map(Shape::centre).collect();
    for tap in &mut taps {
        let away = |target: &[f64; 2]| distance(*target, tap.position);
        tap.target = targets
            .iter()
            .copied()
            .min_by(|a, b| away(a).total_cmp(&away(b)));
    }
    Ok(TouchRecording::new(taps)?.into())
}

/// What a file's items hold. The first says whether they are taps or motion.
#[derive(Default)]
struct Items {
    /// In g.
    acceleration: Samples,
    rotation: Samples,
    taps: Vec<Tap>,
}

impl Items {
    fn add(&mut self, item: &Item) -> Result<(), Error> {
        let index = self.taps.len() + self.acceleration.times.len();
        let time_s = item.timestamp.ok_or_else(|| lacks(index, "timestamp"))?;
        if !self.taps.is_empty() || (index == 0 && item.location.is_some()) {
            limits::check_tap_count(index + 1)?;
            let position = item.location.as_ref().and_then(Shape::centre);
            let mut tap = Tap::new(time_s, position.ok_or_else(|| lacks(index, "location"))?);
            // The duration stays 0 for a finger that was still down when the test ended.
            let duration = item.duration.filter(|&duration| duration != 0.0);
            tap.up = duration.map(|duration| time_s + duration);
            self.taps.push(tap);
            return Ok(());
        }
        let in_g = match (item.x, item.y, item.z, item.user_acceleration, item.gravity) {
            (Some(x), Some(y), Some(z), ..) => [x, y, z],
            (.., Some(user), Some(gravity)) => vector::add(user.into(), gravity.into()),
            _ => return Err(lacks(index, "x, y and z, nor userAcceleration and gravity")),
        };
        self.acceleration.push(time_s, in_g)?;
        item.rotation_rate
            .map_or(Ok(()), |rate| self.rotation.push(time_s, rate.into()))
    }
}

/// The items, or the first fault among them. They are taken one by one, since an [`Item`] can be
/// sixty times the size of its text.
struct Streamed(Result<Items, Error>);

impl<'de> Deserialize<'de> for Streamed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self(Ok(Items::default())))
    }
}

impl<'de> Visitor<'de> for Streamed {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of samples")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Ok(items) = &mut self.0
            && let Some(item) = list.next_element()?
        {
            if let Err(fault) = items.add(&item) {
                self.0 = Err(fault);
                IgnoredAny.visit_seq(&mut list)?;
            }
        }
        Ok(self)
    }
}

fn lacks(index: usize, fields: &str) -> Error {
    Error::malformed(format!("the item at index {index} has no {fields}"))
}

#[derive(Default, Deserialize)]
struct File {
    #[serde(alias = "samples", alias = "TappingSamples")]
    items: Option<Streamed>,
    #[serde(rename = "buttonRect1", alias = "ButtonRectLeft")]
    one_button: Option<Shape>,
    #[serde(rename = "buttonRect2", alias = "ButtonRectRight")]
    other_button: Option<Shape>,
}

/// A sample of the accelerometer or of device motion, or a tap.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a sample")]
struct Item {
    #[serde(alias = "TapTimeStamp")]
    timestamp: Option<f64>,
    x: Option<f64>,
    y: Option<f64>,
    z: Option<f64>,
    gravity: Option<Axes>,
    user_acceleration: Option<Axes>,
    rotation_rate: Option<Axes>,
    duration: Option<f64>,
    #[serde(alias = "TapCoordinate")]
    location: Option<Shape>,
}

#[derive(Clone, Copy, Deserialize)]
struct Axes {
    x: f64,
    y: f64,
    z: f64,
}

impl From<Axes> for [f64; 3] {
    fn from(axes: Axes) -> Self {
        [axes.x, axes.y, axes.z]
    }
}

/// A point or a rectangle, as an object or in Core Graphics' text: `{x, y}` or `{{x, y}, {w, h}}`.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a point or a rectangle")]
enum Shape {
    Box {
        x: f64,
        y: f64,
        width: f64,
        height: f64,
    },
    Point(Point),
    Rectangle {
        origin: Point,
        size: Size,
    },
    Text(String),
}

#[derive(Deserialize)]
struct Point {
    x: f64,
    y: f64,
}

#[derive(Deserialize)]
struct Size {
    #[serde(alias = "w")]
    width: f64,
    #[serde(alias = "h")]
    height: f64,
}

impl Shape {
    fn centre(&self) -> Option<[f64; 2]> {
        let numbers = match self {
            &Self::Box {
                x,
                y,
                width,
                height,
            } => vec![x, y, width, height],
            Self::Point(point) => vec![point.x, point.y],
            Self::Rectangle { origin, size } => vec![origin.x, origin.y, size.width, size.height],
            Self::Text(text) => {
                let parts = text
                    .split(',')
                    .map(|part| part.trim_matches(['{', '}', ' ']).parse().ok());
                parts.collect::<Option<_>>()?
            }
        };
        match numbers[..] {
            [x, y] => Some([x, y]),
            [x, y, width, height] => Some([x + width / 2.0, y + height / 2.0]),
            _ => None,
        }
    }
}
