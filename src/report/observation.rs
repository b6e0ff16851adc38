//! One recording's entry in a report.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::finding::Finding;
use crate::limits::MAX_DURATION_S;
use crate::measure::Measures;
use crate::number::round_to_decimals;
use crate::protocol::Observation;
use crate::quality::QualityCheck;
use crate::recording::{Source, Take};
use crate::score::Score;
use crate::time::LocalTime;

/// One recording's entry in a [`Report`](super::Report).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct ObservationReport {
    observation: Observation,
    started_at: Option<LocalTime>,
    source: Option<Source>,
    duration_s: f64,
    content: Content,
}

/// What the engine made of a recording.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Content {
    Evaluated(Outcome),
    /// Measured without any check.
    Measured(Measures),
}

impl ObservationReport {
    /// What was recorded.
    pub fn observation(&self) -> Observation {
        self.observation
    }

    /// When it was recorded.
    pub fn started_at(&self) -> Option<LocalTime> {
        self.started_at
    }

    /// The file that it came from.
    pub fn source(&self) -> Option<&Source> {
        self.source.as_ref()
    }

    /// The length of the whole recording.
    pub fn duration_s(&self) -> f64 {
        self.duration_s
    }

    /// What came of it. `None` in a report of measures alone, where nothing was checked.
    pub fn outcome(&self) -> Option<&Outcome> {
        match &self.content {
            Content::Evaluated(outcome) => Some(outcome),
            Content::Measured(_) => None,
        }
    }

    /// Whether the test must be repeated.
    pub fn is_rejected(&self) -> bool {
        matches!(self.outcome(), Some(Outcome::Rejected(_)))
    }

    /// All that the checks found, the gravest first.
    pub fn findings(&self) -> &[Finding] {
        self.outcome().map_or(&[], Outcome::findings)
    }

    /// What was measured, unless the recording was rejected.
    pub fn measures(&self) -> Option<&Measures> {
        match &self.content {
            Content::Evaluated(outcome) => Some(outcome.accepted()?.measures()),
            Content::Measured(measures) => Some(measures),
        }
    }

    /// The score, if the recording was accepted and has one.
    pub fn score(&self) -> Option<Score> {
        self.outcome()?.accepted()?.score()
    }

    pub(crate) fn new(take: &Take, content: Content) -> Self {
        Self {
            observation: take.observation(),
            started_at: take.started_at(),
            source: take.source().cloned(),
            duration_s: round_to_decimals(take.recording().duration_s(), 3),
            content,
        }
    }
}

/// One recording's entry in a report.
#[derive(Serialize, Deserialize, JsonSchema)]
struct Stored {
    observation: Observation,
    /// When it was recorded.
    started_at: Option<LocalTime>,
    /// The file that it came from.
    source: Option<Source>,
    /// The length of the whole recording.
    duration_s: f64,
    /// Null in a report of measures alone.
    quality: Option<Quality>,
    /// Null if the recording was rejected.
    measures: Option<Measures>,
    /// Null if the recording was rejected, in a report of measures alone, and for gait unless the
    /// calibration scores it.
    score: Option<Score>,
}

/// What the checks made of a recording.
#[derive(Serialize, Deserialize, JsonSchema)]
struct Quality {
    verdict: Verdict,
    /// The gravest first.
    findings: Vec<Finding>,
    /// The checks that ran. None of them can tell left from right, or rest from posture for sure.
    #[serde(default)]
    checks: Vec<QualityCheck>,
}

#[derive(PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Verdict {
    Accepted,
    Rejected,
}

impl TryFrom<Stored> for ObservationReport {
    type Error = String;

    fn try_from(stored: Stored) -> Result<Self, String> {
        let observation = stored.observation;
        if !(0.0..=MAX_DURATION_S).contains(&stored.duration_s) {
            return Err(format!("the duration of {observation} can't be"));
        }
        let fits = stored
            .measures
            .as_ref()
            .is_none_or(|measures| measures.belong_to(observation.task()));
        let content = match (stored.quality, stored.measures, stored.score) {
            (None, Some(measures), None) => Some(Content::Measured(measures)),
            (
                Some(Quality {
                    verdict: Verdict::Rejected,
                    findings,
                    checks,
                }),
                None,
                None,
            ) => Outcome::rejection(&findings)
                .map(|outcome| Content::Evaluated(outcome.after(checks))),
            (
                Some(Quality {
                    verdict: Verdict::Accepted,
                    findings,
                    checks,
                }),
                Some(measures),
                score,
            ) => {
                let outcome = Outcome::new(findings, measures, score).after(checks);
                let is_whole = outcome.accepted().is_some()
                    && (score.is_some() || observation.item().is_none());
                is_whole.then_some(Content::Evaluated(outcome))
            }
            _ => None,
        };
        match content {
            Some(content) if fits => Ok(Self {
                observation,
                started_at: stored.started_at,
                source: stored.source,
                duration_s: stored.duration_s,
                content,
            }),
            _ => Err(format!(
                "the verdict, findings, measures and score of {observation} contradict each other"
            )),
        }
    }
}

impl From<ObservationReport> for Stored {
    fn from(report: ObservationReport) -> Self {
        let quality = report.outcome().map(|outcome| Quality {
            verdict: match outcome {
                Outcome::Accepted(_) => Verdict::Accepted,
                Outcome::Rejected(_) => Verdict::Rejected,
            },
            findings: outcome.findings().to_vec(),
            checks: outcome.checks().to_vec(),
        });
        Self {
            quality,
            measures: report.measures().cloned(),
            score: report.score(),
            observation: report.observation,
            started_at: report.started_at,
            source: report.source,
            duration_s: report.duration_s,
        }
    }
}
