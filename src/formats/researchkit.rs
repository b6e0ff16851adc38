//! ResearchKit's JSON, and the mPower app's forms of it.

use serde::Deserialize;

use super::Samples;
use crate::document::json_cause;
use crate::error::Error;
use crate::measure::distance;
use crate::recording::{MotionRecording, Recording, Tap, TouchRecording};
use crate::vector;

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
    let buttons = [file.one_button, file.other_button];
    if buttons.iter().any(Option::is_some)
        || items.first().is_some_and(|item| item.location.is_some())
    {
        let targets: Vec<_> = buttons.iter().flatten().filter_map(Shape::centre).collect();
        touch(&items, &targets).map(Recording::from)
    } else {
        motion(&items).map(Recording::from)
    }
}

fn motion(items: &[Item]) -> Result<MotionRecording, Error> {
    let (mut acceleration, mut rotation) = (Samples::default(), Samples::default());
    for (index, item) in items.iter().enumerate() {
        let time_s = item.timestamp.ok_or_else(|| lacks(index, "timestamp"))?;
        let in_g = match (item.x, item.y, item.z, item.user_acceleration, item.gravity) {
            (Some(x), Some(y), Some(z), ..) => [x, y, z],
            (.., Some(user), Some(gravity)) => vector::add(user.into(), gravity.into()),
            _ => return Err(lacks(index, "x, y and z, nor userAcceleration and gravity")),
        };
        acceleration.push(time_s, in_g);
        if let Some(rate) = item.rotation_rate {
            rotation.push(time_s, rate.into());
        }
    }
    let motion = MotionRecording::from_ios(&acceleration.times, &acceleration.values)?;
    match rotation.times.is_empty() {
        true => Ok(motion),
        false => motion.with_gyroscope(&rotation.times, &rotation.values),
    }
}

fn touch(items: &[Item], targets: &[[f64; 2]]) -> Result<TouchRecording, Error> {
    let tap = |(index, item): (usize, &Item)| {
        let down = item.timestamp.ok_or_else(|| lacks(index, "timestamp"))?;
        let position = item
            .location
            .as_ref()
            .and_then(Shape::centre)
            .ok_or_else(|| lacks(index, "location"))?;
        let nearest =
            |a: &[f64; 2], b: &[f64; 2]| distance(*a, position).total_cmp(&distance(*b, position));
        Ok(Tap {
            down,
            // The duration stays 0 for a finger that was still down when the test ended.
            up: item
                .duration
                .filter(|&duration| duration != 0.0)
                .map(|duration| down + duration),
            position,
            target: targets.iter().copied().min_by(nearest),
        })
    };
    TouchRecording::from_ios(
        &items
            .iter()
            .enumerate()
            .map(tap)
            .collect::<Result<Vec<_>, Error>>()?,
    )
}

fn lacks(index: usize, fields: &str) -> Error {
    Error::malformed(format!("the item at index {index} has no {fields}"))
}

#[derive(Default, Deserialize)]
struct File {
    #[serde(alias = "samples", alias = "TappingSamples")]
    items: Option<Vec<Item>>,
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
