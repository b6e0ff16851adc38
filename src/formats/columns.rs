//! Tells from a motion table's header what each column holds.

use super::options::{AccelerationUnit, ReadOptions, TimeUnit};
use super::table::{Row, Rows, Table, heading};
use crate::error::{Error, excerpt};

/// Three columns of one sensor, and the column of their time.
#[derive(Clone)]
pub(super) struct Channel {
    pub(super) time: usize,
    pub(super) time_unit: Option<TimeUnit>,
    pub(super) axes: [usize; 3],
    /// As the header or the app gives it. Empty if neither does.
    pub(super) unit: String,
    /// Core Motion's acceleration has the opposite sign to Android's.
    pub(super) is_ios: bool,
}

/// Where a table keeps its samples.
pub(super) struct Layout {
    pub(super) acceleration: Option<Channel>,
    /// Gravity, where it is kept apart and must be added to the acceleration.
    pub(super) gravity: Option<Channel>,
    pub(super) rotation: Option<Channel>,
    pub(super) is_physics_toolbox: bool,
    /// How many sensors have columns, used or not.
    pub(super) sensors: usize,
    pub(super) headings: Vec<String>,
    /// The number of cells up to the header's last heading.
    pub(super) width: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Acceleration,
    LinearAcceleration,
    Gravity,
    Rotation,
    Other,
}

/// A heading taken apart: `Acc X (m/s²)` has the stem `acc`, the axis 0 and the unit `m/s²`.
struct Column {
    stem: String,
    axis: Option<usize>,
    unit: String,
}

impl Layout {
    /// The table's layout and its rows of data. `None` if it has no header of a motion table.
    pub(super) fn find<'a>(
        table: &Table<'a>,
        options: &ReadOptions,
    ) -> Result<Option<(Self, Rows<'a>)>, Error> {
        let Some(named) = &options.columns else {
            let found = table.find_header(|row| Self::recognise(row).transpose());
            return found.map(|(layout, rows)| Ok((layout?, rows))).transpose();
        };
        let found = table.find_header(|row| Self::named(row, named));
        found.map(Some).ok_or_else(|| {
            Error::malformed(format!(
                "no header has all the columns {}",
                named.join(", ")
            ))
        })
    }

    /// Sensor Logger's gyroscope file has the header of its accelerometer file.
    pub(super) fn named_for(mut self, is_gyroscope: bool) -> Self {
        let is_bare = |channel: &mut Channel| heading(&self.headings[channel.axes[0]]) == "x";
        if is_gyroscope && self.rotation.is_none() {
            let channel = self.acceleration.take_if(is_bare);
            self.rotation = channel.map(|channel| Channel {
                unit: "rad/s".to_owned(),
                ..channel
            });
        }
        self
    }

    fn named(row: &Row<'_>, names: &[String; 4]) -> Option<Self> {
        let position = |name: &String| {
            row.cells()
                .position(|cell| !cell.is_empty() && heading(cell) == heading(name))
        };
        let (time, axes) = (
            position(&names[0])?,
            [
                position(&names[1])?,
                position(&names[2])?,
                position(&names[3])?,
            ],
        );
        let channel = Channel {
            time,
            time_unit: Column::new(row.cell(time)).unit.parse().ok(),
            axes,
            unit: Column::new(row.cell(axes[0])).unit,
            is_ios: false,
        };
        Some(Self {
            acceleration: Some(channel),
            ..Self::empty(row)
        })
    }

    fn empty(row: &Row<'_>) -> Self {
        Self {
            acceleration: None,
            gravity: None,
            rotation: None,
            is_physics_toolbox: false,
            sensors: 1,
            headings: row.cells().map(excerpt).collect(),
            width: row.width(),
        }
    }

    fn recognise(row: &Row<'_>) -> Result<Option<Self>, Error> {
        /// More headings than any app writes.
        const WIDEST: usize = 500;
        if row.parse(0).is_some() || row.len() > WIDEST {
            return Ok(None);
        }
        let columns: Vec<Column> = row.cells().map(Column::new).collect();
        let triples = triples(&columns);
        let has = |stem: &str| columns.iter().any(|column| column.stem == stem);
        let is_physics_toolbox =
            has("time") && (has("gf") || (has("a") && (has("at") || has("atotal") || has("w"))));
        let is_sensor_logger = has("secondselapsed");

        let channel = |wanted: Quantity| -> Result<Option<Channel>, Error> {
            let mut found = triples
                .iter()
                .filter(|axes| columns[axes[0]].quantity() == wanted);
            let Some(&axes) = found.next() else {
                return Ok(None);
            };
            let first = &columns[axes[0]];
            let is_repeated = columns
                .iter()
                .filter(|other| other.stem == first.stem && other.axis.is_some())
                .count()
                > 3;
            if wanted != Quantity::Rotation && (is_repeated || found.next().is_some()) {
                return Err(row.error(
                    "several sets of columns hold acceleration: name the four to read (--columns)",
                ));
            }
            if axes
                .iter()
                .any(|&axis| columns[axis].unit != first.unit && !columns[axis].unit.is_empty())
            {
                return Err(row.error("one sensor's x, y and z columns have different units"));
            }
            let (time, time_unit) = time_column(&columns, &first.stem).ok_or_else(|| {
                row.error("no column holds the time: name the four columns to read (--columns)")
            })?;
            let implied = match first.stem.as_str() {
                "gf" => "g",
                "a" if is_physics_toolbox => "m/s2",
                "" if is_sensor_logger => "m/s2",
                "w" => "rad/s",
                _ => "",
            };
            Ok(Some(Channel {
                time,
                time_unit: time_unit.or(is_physics_toolbox.then_some(TimeUnit::Seconds)),
                axes,
                unit: if first.unit.is_empty() {
                    implied
                } else {
                    &first.unit
                }
                .to_owned(),
                is_ios: first.stem == "accelerometeracceleration"
                    || first.stem.starts_with("motion"),
            }))
        };
        let (acceleration, gravity) = match channel(Quantity::Acceleration)? {
            Some(total) => (Some(total), None),
            None => (
                channel(Quantity::LinearAcceleration)?,
                channel(Quantity::Gravity)?,
            ),
        };
        let layout = Self {
            acceleration,
            gravity,
            rotation: channel(Quantity::Rotation)?,
            is_physics_toolbox,
            sensors: triples.len(),
            ..Self::empty(row)
        };
        let has_some_axes = columns.iter().any(|column| column.axis.is_some())
            && time_column(&columns, "").is_some();
        match (&layout.acceleration, &layout.rotation) {
            (None, None) if has_some_axes => Err(row.error(
                "the header lacks one of the acceleration's x, y and z columns. If they have other names, give them (--columns)",
            )),
            (None, None) => Ok(None),
            _ => Ok(Some(layout)),
        }
    }
}

/// The columns of x, y and z for each stem that has all three.
fn triples(columns: &[Column]) -> Vec<[usize; 3]> {
    let triple = |x: &Column| {
        let find = |axis| {
            columns
                .iter()
                .position(|column| column.stem == x.stem && column.axis == Some(axis))
        };
        Some([find(0)?, find(1)?, find(2)?])
    };
    columns
        .iter()
        .filter(|column| column.axis == Some(0))
        .filter_map(triple)
        .collect()
}

/// The best column of time for the sensor whose headings start with `stem`, and its unit.
fn time_column(columns: &[Column], stem: &str) -> Option<(usize, Option<TimeUnit>)> {
    let rank = |column: &Column| match column.stem.as_str() {
        _ if column.axis.is_some() => None,
        // SensorLog gives each sensor its own clock column.
        own if own
            .strip_suffix("timestampsincereboot")
            .is_some_and(|sensor| stem.starts_with(sensor)) =>
        {
            Some(0)
        }
        "secondselapsed" | "timesincestartin" | "timesincestart" | "elapsed" | "elapsedtime"
        | "timeelapsed" => Some(1),
        "time" | "t" | "timestamp" | "ts" | "times" | "relativetime" | "sensortime" => Some(2),
        "" if column.unit.parse::<TimeUnit>().is_ok() => Some(3),
        "datetime" | "loggingtime" => Some(4),
        _ => None,
    };
    let (_, index) = (columns.iter().enumerate())
        .filter_map(|(index, column)| Some((rank(column)?, index)))
        .min()?;
    let implied = (columns[index].stem == "secondselapsed").then_some(TimeUnit::Seconds);
    Some((index, columns[index].unit.parse().ok().or(implied)))
}

impl Column {
    fn new(cell: &str) -> Self {
        let cell = cell.trim_start_matches(['#', ' ']).to_lowercase();
        let (name, unit) = match cell.split_once(['(', '[']) {
            Some((name, rest)) => (
                heading(name),
                rest.trim_end_matches([')', ']']).trim().to_owned(),
            ),
            None => split_unit(heading(&cell)),
        };
        let mut words: Vec<&str> = name.split('_').filter(|&word| word != "axis").collect();
        let axis_of = |word: &str| ["x", "y", "z"].iter().position(|&axis| axis == word);
        let axis = match words.iter().position(|word| axis_of(word).is_some()) {
            Some(index) => axis_of(words.remove(index)),
            // The axis may be the last letter of the last word, as in `gFx`.
            None => words.last_mut().and_then(|word| {
                let (rest, letter) = word.split_at_checked(word.len().checked_sub(1)?)?;
                axis_of(letter).inspect(|_| *word = rest)
            }),
        };
        Self {
            stem: words.concat(),
            axis,
            unit,
        }
    }

    fn quantity(&self) -> Quantity {
        match self.stem.as_str() {
            "" if rotation_in_rad_s(&self.unit).is_some() => Quantity::Rotation,
            "" if !self.unit.is_empty() && self.unit.parse::<AccelerationUnit>().is_err() => {
                Quantity::Other
            }
            ""
            | "acc"
            | "accel"
            | "acceleration"
            | "accelerometer"
            | "accelerometeracceleration"
            | "gf"
            | "totalacceleration"
            | "totalacc" => Quantity::Acceleration,
            "a"
            | "linacc"
            | "linearacc"
            | "linearacceleration"
            | "useracceleration"
            | "motionuseracceleration" => Quantity::LinearAcceleration,
            "gravity" | "motiongravity" => Quantity::Gravity,
            "w" | "gyr" | "gyro" | "gyroscope" | "gyrorotation" | "rotationrate"
            | "motionrotationrate" | "angularvelocity" => Quantity::Rotation,
            _ => Quantity::Other,
        }
    }
}

/// Takes a unit off the end of a heading that has no brackets, as in `time_ms` or `acc_x_m_s2`.
fn split_unit(name: String) -> (String, String) {
    const UNITS: [&str; 19] = [
        "m_s2",
        "m_s_2",
        "m_s²",
        "ms2",
        "mps2",
        "rad_s",
        "deg_s",
        "dps",
        "mg",
        "g",
        "ms",
        "us",
        "ns",
        "s",
        "sec",
        "seconds",
        "millis",
        "milliseconds",
        "nanoseconds",
    ];
    let split = |unit: &&str| {
        let rest = name.strip_suffix(unit)?;
        let rest = if rest.is_empty() {
            rest
        } else {
            rest.strip_suffix('_')?
        };
        Some((rest.to_owned(), (*unit).to_owned()))
    };
    UNITS
        .iter()
        .find_map(split)
        .unwrap_or((name.clone(), String::new()))
}

/// The size of a unit of rotation rate.
pub(super) fn rotation_in_rad_s(unit: &str) -> Option<f64> {
    match heading(&unit.replace('°', "deg")).as_str() {
        "rad_s" | "rad_sec" | "rads" => Some(1.0),
        "deg_s" | "deg_sec" | "degrees_s" | "dps" => Some(1.0_f64.to_radians()),
        _ => None,
    }
}
