//! From observations' scores to items and the total.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{EstimatedTotal, ObservationReport};
use crate::document::checked_when_read;
use crate::number::round_to_decimals;
use crate::protocol::{Item, Observation};
use crate::score::Score;

/// One item's score.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ItemScore {
    /// What is scored.
    pub item: Item,
    /// Unknown if none of its observations was accepted. Finger tapping has the mean probabilities
    /// of its two.
    pub score: Option<Score>,
}

/// The sum of the 14 limb items, from 0 to 56.
///
/// It is not the clinician's Part III total, whose severity bands don't apply to it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Total {
    /// The sum of the items' values.
    pub value: u8,
    /// The sum of the items' expected scores.
    pub expected: f64,
}

checked_when_read!(Total {
    value: u8,
    expected: f64,
});

impl Total {
    fn check(&self) -> Result<(), &'static str> {
        let is_on_scale = |sum: f64| (0.0..=EstimatedTotal::HIGHEST).contains(&sum);
        match is_on_scale(self.value.into()) && is_on_scale(self.expected) {
            true => Ok(()),
            false => Err("a total must lie between 0 and 56"),
        }
    }
}

/// The place of the take that counts, for each observation: the last accepted one, or else the last.
pub(super) type Counting = BTreeMap<Observation, usize>;

pub(super) fn counting(observations: &[ObservationReport]) -> Counting {
    let mut counting = Counting::new();
    for (index, take) in observations.iter().enumerate() {
        let counts = counting.entry(take.observation()).or_insert(index);
        if !take.is_rejected() || observations[*counts].is_rejected() {
            *counts = index;
        }
    }
    counting
}

pub(super) fn items(observations: &[ObservationReport], counting: &Counting) -> Vec<ItemScore> {
    let item_score = |&item: &Item| {
        let scores: Vec<Score> = item
            .observations()
            .filter_map(|one| observations[*counting.get(&one)?].score())
            .collect();
        ItemScore {
            item,
            score: Score::pooled(&scores),
        }
    };
    Item::ALL.iter().map(item_score).collect()
}

/// `None` unless every item has a score.
pub(super) fn total(items: &[ItemScore]) -> Option<Total> {
    let scores: Vec<Score> = items.iter().map(|item| item.score).collect::<Option<_>>()?;
    Some(Total {
        value: scores.iter().map(Score::value).sum(),
        expected: round_to_decimals(scores.iter().map(Score::expected).sum(), 4),
    })
}
