//! The real recordings, whose they are, and what they show.

use std::fs;
use std::ops::Range;

use motorscore::{Activity, Task};
use serde_json::Value;

use crate::data;
use crate::simulator::{GRAVITY_M_S2, Samples};

/// What a person's recordings may be used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    /// Fitting the weights.
    Training,
    /// Choosing the design and the thresholds.
    Tuning,
    /// The reported figures, and nothing else.
    Test,
}

impl Split {
    /// Every split.
    pub const ALL: [Self; 3] = [Self::Training, Self::Tuning, Self::Test];

    /// Its name in files and on the command line.
    pub const fn id(self) -> &'static str {
        match self {
            Self::Training => "training",
            Self::Tuning => "tuning",
            Self::Test => "test",
        }
    }
}

/// A real recording.
#[derive(Clone, Debug)]
pub struct Real {
    /// The file's path in the data folder.
    pub name: String,
    /// The data set and the person in it.
    pub person: String,
    /// What the person did, by the data set's own label.
    pub activity: Activity,
    /// The test that it is a proper run of, if any.
    pub task: Option<Task>,
    /// When the person's gait froze.
    pub freezes_s: Vec<Range<f64>>,
    /// The samples.
    pub samples: Samples,
}

impl Real {
    /// The folder that the file is in.
    pub fn folder(&self) -> &str {
        self.name.rsplit_once('/').map_or("", |(folder, _)| folder)
    }
}

/// The recordings of the people in `split`.
///
/// # Panics
///
/// If the data folder lacks a file, or one is malformed.
pub fn real_recordings(split: Split) -> Vec<Real> {
    let mut recordings = Vec::new();
    for folder in FOLDERS {
        let entries = fs::read_dir(data::path(folder)).expect("the folder is readable");
        let names = entries.map(|entry| entry.expect("the folder is readable").file_name());
        let mut names = Vec::from_iter(names.filter_map(|name| name.into_string().ok()));
        names.sort();
        for name in names {
            let Some((person, activity, task)) = label(folder, &name) else {
                continue;
            };
            if split_of(&person) == split {
                recordings.push(Real {
                    person,
                    activity,
                    task,
                    freezes_s: freezes_s(folder, &name),
                    samples: samples(folder, &name),
                    name: format!("{folder}/{name}"),
                });
            }
        }
    }
    recordings
}

const FOLDERS: [&str; 14] = [
    "cloudupdrs/2458",
    "cloudupdrs/3037",
    "cloudupdrs/loose",
    "everyday/pocket",
    "everyday/wrist",
    "gait/freezing",
    "gait/freezing-course",
    "gait/freezing-lab",
    "gait/lab",
    "gait/pocket",
    "gait/turns",
    "limbs/rest",
    "limbs/turning",
    "mpower",
];

fn split_of(person: &str) -> Split {
    match person.split_once(' ').expect("a set and a person") {
        ("motionsense" | "geotec", number) if number <= "s08" => Split::Training,
        ("motionsense" | "geotec", "s09" | "s10") | ("daphnet", "s06") => Split::Tuning,
        ("daphnet", "s01" | "s02" | "s03")
        | ("cloudupdrs", "2458")
        | ("stanford", "pt5")
        | ("mobilised", "ha001")
        | ("glove", "p1" | "p2" | "p5" | "p7")
        | ("oxford", _) => Split::Training,
        ("openneuro" | "tdcs", id) => match id[1..].parse::<u32>().expect("a number") % 8 {
            1 | 5 => Split::Test,
            3 => Split::Tuning,
            _ => Split::Training,
        },
        _ => Split::Test,
    }
}

fn label(folder: &str, name: &str) -> Option<(String, Activity, Option<Task>)> {
    let stem = name.strip_suffix(if folder == "mpower" { ".json" } else { ".csv" })?;
    let (first, second) = stem.split_once('_')?;
    let walk = (Activity::Walking, Some(Task::Gait));
    let (set, person, (activity, task)) = match folder {
        "everyday/pocket" => {
            let shown = match first {
                "wlk" => walk,
                "jog" => (Activity::Running, None),
                // Sitting with the phone on the thigh is the nearest thing to the leg's rest test.
                "sit" => (Activity::Still, Some(Task::RestTremorLeg)),
                "std" => (Activity::Still, None),
                _ => (Activity::Walking, None),
            };
            ("motionsense", second, shown)
        }
        "everyday/wrist" => ("geotec", first, (Activity::Walking, None)),
        "gait/turns" => ("geotec", first, walk),
        "gait/freezing" => ("daphnet", &first[..3], walk),
        "gait/freezing-course" => ("stanford", first, walk),
        // Some patients walked dozens of times. Their first four keep them from outweighing the rest.
        "gait/freezing-lab" if second <= "04" => ("tdcs", first, walk),
        "gait/freezing-lab" => return None,
        "limbs/rest" => (
            "openneuro",
            first,
            (Activity::Still, Some(Task::RestTremorHand)),
        ),
        "limbs/turning" => (
            "glove",
            first,
            (Activity::Turning, Some(Task::PronationSupination)),
        ),
        "gait/lab" => ("mobilised", first, walk),
        "gait/pocket" => ("oxford", first, walk),
        // These two files' names say the opposite of what they hold.
        "mpower" if second == "tremor" => ("mpower", "1", (Activity::Walking, None)),
        "mpower" if second == "gait" => ("mpower", "1", (Activity::Still, None)),
        "cloudupdrs/loose" if second == "gait" => ("cloudupdrs", "loose-gait", walk),
        _ => (
            "cloudupdrs",
            folder.strip_prefix("cloudupdrs/")?,
            limb_test(stem)?,
        ),
    };
    Some((format!("{set} {person}"), activity, task))
}

fn limb_test(stem: &str) -> Option<(Activity, Option<Task>)> {
    let has = |word| stem.to_lowercase().contains(word);
    let (activity, task) = match () {
        () if has("wrong_format") => return None,
        () if has("kinetic") => (Activity::Reaching, Task::KineticTremor),
        () if has("pronation") => (Activity::Turning, Task::PronationSupination),
        () if has("agility") => (Activity::Stamping, Task::LegAgility),
        () if has("postural") => (Activity::Still, Task::PosturalTremor),
        () if has("rest") && has("leg") => (Activity::Still, Task::RestTremorLeg),
        () if has("rest") => (Activity::Still, Task::RestTremorHand),
        () => return None,
    };
    Some((activity, Some(task)))
}

fn freezes_s(folder: &str, name: &str) -> Vec<Range<f64>> {
    if !folder.starts_with("gait/freezing") {
        return Vec::new();
    }
    let truth = json(&format!("{folder}/truth.json"));
    let spans = truth[name]["freezes_s"]
        .as_array()
        .expect("a list of freezes");
    spans
        .iter()
        .map(|span| number(&span[0])..number(&span[1]))
        .collect()
}

/// The first four columns, in order of time and from time 0.
pub(super) fn samples(folder: &str, name: &str) -> Samples {
    let path = format!("{folder}/{name}");
    let mut rows: Vec<[f64; 4]> = if folder == "mpower" {
        let in_si = |row: &Value| {
            let [x, y, z] = ["x", "y", "z"].map(|axis| -GRAVITY_M_S2 * number(&row[axis]));
            [number(&row["timestamp"]), x, y, z]
        };
        json(&path)
            .as_array()
            .expect("a list of samples")
            .iter()
            .map(in_si)
            .collect()
    } else {
        let tick_s = if folder.starts_with("cloudupdrs") {
            1e-9
        } else {
            1.0
        };
        let row = |line: &str| {
            let mut cells = line.split(',').map(|cell| cell.trim().parse::<f64>().ok());
            Some([
                cells.next()?? * tick_s,
                cells.next()??,
                cells.next()??,
                cells.next()??,
            ])
        };
        String::from_utf8_lossy(&data::read(&path))
            .lines()
            .filter_map(row)
            .collect()
    };
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Samples {
        times_s: rows.iter().map(|row| row[0] - rows[0][0]).collect(),
        acceleration_m_s2: rows.iter().map(|&[_, x, y, z]| [x, y, z]).collect(),
        rotation_rad_s: None,
    }
}

fn json(path: &str) -> Value {
    serde_json::from_slice(&data::read(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}
