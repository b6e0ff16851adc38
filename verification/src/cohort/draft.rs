//! Reports with chosen scores, made without any recording.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use jiff::SignedDuration;
use jiff::civil::date;
use motorscore::questionnaire::Questionnaire;
use motorscore::{Engine, Item, Observation, Report, Settings, Task};

use crate::simulator::Random;

/// What the shipped engine says about itself, as JSON.
static SOFTWARE: LazyLock<String> = LazyLock::new(|| {
    let engine = Engine::new(Settings::default()).expect("the shipped engine loads");
    to_json(&engine.software())
});

/// What a report is to say.
#[derive(Clone, Debug)]
pub struct Draft {
    /// The patient's pseudonym.
    pub patient_id: Option<String>,
    /// When the sitting began.
    pub started_at: String,
    /// The expected score of each observation that was recorded. It is rounded to 0.001.
    pub scores: BTreeMap<Observation, f64>,
    /// The patient's answers.
    pub questionnaire: Option<Questionnaire>,
}

impl Draft {
    /// A sitting with nothing recorded, `day` days after 1 January 2024, at `hour` o'clock.
    pub fn new(day: u32, hour: f64) -> Self {
        let elapsed = SignedDuration::from_secs(86_400 * i64::from(day) + (3600.0 * hour) as i64);
        Self {
            patient_id: None,
            started_at: (date(2024, 1, 1).at(0, 0, 0, 0) + elapsed).to_string(),
            scores: BTreeMap::new(),
            questionnaire: None,
        }
    }

    /// A full test with the given score for each item.
    pub fn full(day: u32, hour: f64, mut score: impl FnMut(Item) -> f64) -> Self {
        let mut draft = Self::new(day, hour);
        for &item in Item::ALL {
            let score = score(item);
            draft
                .scores
                .extend(item.observations().map(|one| (one, score)));
        }
        draft
    }

    /// The report.
    pub fn report(&self) -> Report {
        Report::from_json(self.to_json()).expect("a draft is a valid report")
    }

    /// The report as JSON.
    pub fn to_json(&self) -> String {
        // Scores are kept in ten-thousandths, so that the sums below are exact.
        let scores: BTreeMap<Observation, u32> = (self.scores.iter())
            .map(|(&one, score)| (one, 10 * (1000.0 * score.clamp(0.0, 4.0)).round() as u32))
            .collect();
        let random = &mut Random::new(scores.values().map(|&score| u64::from(score)).sum());
        let observations = scores.iter().map(|(observation, &score)| {
            format!(
                r#"{{"observation":"{observation}","duration_s":60,"measures":{},"score":{},
                "quality":{{"verdict":"accepted","findings":[]}}}}"#,
                measures(observation.task(), f64::from(score) / 1e4, random),
                Grades::pooled(&[score]).to_json(),
            )
        });

        let pooled = |item: &Item| {
            let own: Vec<_> = item
                .observations()
                .filter_map(|one| scores.get(&one).copied())
                .collect();
            (!own.is_empty()).then(|| Grades::pooled(&own))
        };
        let grades: Vec<_> = Item::ALL.iter().map(pooled).collect();
        let items = Item::ALL.iter().zip(&grades).map(|(item, grades)| {
            let score = grades.as_ref().map_or("null".into(), Grades::to_json);
            format!(r#"{{"item":"{item}","score":{score}}}"#)
        });
        let sum = |part: fn(&Grades) -> u32| -> Option<u32> {
            grades.iter().map(|grades| grades.as_ref().map(part)).sum()
        };
        let total = sum(Grades::value).zip(sum(Grades::expected));
        let missing = Observation::ALL
            .iter()
            .filter(|one| !scores.contains_key(one));

        format!(
            r#"{{"schema_version":1,"patient_id":{},"started_at":"{}","software":{},
            "observations":[{}],"missing":{},"unreadable":[],"items":[{}],"total":{},"questionnaire":{}}}"#,
            to_json(&self.patient_id),
            self.started_at,
            *SOFTWARE,
            Vec::from_iter(observations).join(","),
            to_json(&Vec::from_iter(missing)),
            Vec::from_iter(items).join(","),
            total.map_or("null".into(), |(value, expected)| {
                format!(r#"{{"value":{value},"expected":{expected}e-4}}"#)
            }),
            to_json(&self.questionnaire.as_ref().map(Questionnaire::summary)),
        )
    }
}

/// The chances of at least 1, 2, 3 and 4, in ten-thousandths.
struct Grades([u32; 4]);

impl Grades {
    /// The mean of scores that each lie on their two nearest grades.
    fn pooled(scores: &[u32]) -> Self {
        Self([0, 1, 2, 3].map(|grade| {
            let above = |score: &u32| score.saturating_sub(grade * 10_000).min(10_000);
            scores.iter().map(above).sum::<u32>() / scores.len() as u32
        }))
    }

    fn value(&self) -> u32 {
        self.0.iter().filter(|&&chance| chance > 5000).count() as u32
    }

    fn expected(&self) -> u32 {
        self.0.iter().sum()
    }

    fn to_json(&self) -> String {
        let [a, b, c, d] = self.0;
        let shares = [10_000 - a, a - b, b - c, c - d, d].map(|share| format!("{share}e-4"));
        let (value, expected, shares) = (self.value(), self.expected(), shares.join(","));
        format!(r#"{{"value":{value},"expected":{expected}e-4,"probabilities":[{shares}]}}"#)
    }
}

/// The measures that the paper's method reads, as they roughly go with a score.
fn measures(task: Task, score: f64, random: &mut Random) -> String {
    let mut about = |value: f64| format!("{:.4e}", value * random.factor(0.05));
    let spectral = |kind: &str, frequency_hz: String, power: String| {
        format!(
            r#"{{"kind":"{kind}","frequency_hz":{frequency_hz},"band_power_m2_s4":{power},"used":[],"reference":{{}}}}"#
        )
    };
    match task {
        Task::PronationSupination | Task::LegAgility => spectral(
            "bradykinesia",
            about(3.0 - 0.55 * score),
            about(30.0 * libm::exp(-score)),
        ),
        Task::OneTargetTapping | Task::TwoTargetTapping => format!(
            r#"{{"kind":"tapping","tap_count":100,"frequency_hz":{},"mean_move_time_ms":{},"mean_distance_cm":{}}}"#,
            about(5.0 - score),
            about(600.0 / (5.0 - score)),
            about(3.0),
        ),
        _ => {
            let frequency_hz = if score > 0.5 {
                about(5.0)
            } else {
                "null".into()
            };
            spectral(
                "tremor",
                frequency_hz,
                about(0.003 * libm::exp(2.3 * score)),
            )
        }
    }
}

fn to_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("plain data")
}
