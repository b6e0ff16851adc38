//! How well scores agree with raters.

mod bland_altman;
mod icc;
mod kappa;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

pub use bland_altman::{BlandAltman, PlotPoint};
pub use icc::Icc;
pub use kappa::WeightedKappa;

use super::Interval;
use crate::document::{self, Version};
use crate::error::Error;
use crate::statistics::sample::mean;

/// With fewer cases, a line through the differences has no error left to estimate.
const FEWEST_CASES: usize = 3;

/// No rating scale comes near this. It keeps squares finite and kappa's table small.
const LARGEST_VALUE: f64 = 10_000.0;

/// The agreement of scores with one or more raters.
///
/// The intervals assume that the cases are independent. Several cases from one patient make them
/// too narrow.
///
/// ```
/// use motorscore::history::{Agreement, RatingTable};
///
/// let mut table = RatingTable::new(["first", "second"]);
/// table.push(None, 0.0, &[Some(0.0), Some(1.0)])?;
/// table.push(None, 2.0, &[Some(2.0), None])?;
/// table.push(None, 3.0, &[Some(4.0), Some(3.0)])?;
/// table.push(None, 1.0, &[Some(2.0), Some(2.0)])?;
///
/// let agreement = Agreement::of(&table)?;
/// assert_eq!(agreement.overall.bland_altman.bias.value, -0.5);
/// assert_eq!(agreement.overall.matches_any_rater.map(|share| share.value), Some(0.75));
/// # Ok::<(), motorscore::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Agreement {
    schema_version: Version<1>,
    /// The scores against the raters' mean, over all cases.
    #[serde(flatten)]
    pub overall: Comparison,
    /// The scores against each rater who rated three or more cases.
    pub raters: Vec<NamedComparison>,
    /// The scores against the raters' mean, for each item with three or more cases.
    pub items: Vec<NamedComparison>,
    /// The raters against each other: what the scores can at best be expected to reach.
    pub among_raters: Option<Icc>,
    /// The scores and all raters together, with the scores as one more judge.
    pub among_all: Option<Icc>,
    /// The points of the Bland-Altman plot.
    pub points: Vec<PlotPoint>,
}

/// Scores against ratings.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Comparison {
    /// How many cases have a score and a rating.
    pub count: usize,
    /// Bias and limits of agreement.
    pub bland_altman: BlandAltman,
    /// The intraclass correlations. Unknown if the cases don't differ.
    pub icc: Option<Icc>,
    /// Weighted kappa of the scores, rounded to grades, over every pair of a score and a rating.
    /// Unknown unless the ratings are whole grades.
    pub weighted_kappa: Option<WeightedKappa>,
    /// The share of cases whose rounded score equals one of their ratings. Unknown unless the
    /// ratings are whole grades.
    pub matches_any_rater: Option<Interval>,
}

/// The comparison for one rater or one item.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct NamedComparison {
    /// The rater's or the item's name in the table.
    pub name: String,
    /// The statistics.
    #[serde(flatten)]
    pub comparison: Comparison,
}

/// Scores, each beside the ratings of the same case.
#[derive(Clone, Debug, PartialEq)]
pub struct RatingTable {
    raters: Vec<String>,
    cases: Vec<Case>,
}

impl Agreement {
    /// Compares the table's scores with its ratings. A case that nobody rated is left out.
    ///
    /// # Errors
    ///
    /// If fewer than three cases have a rating.
    pub fn of(table: &RatingTable) -> Result<Self, Error> {
        let rated: Vec<_> = table.cases.iter().filter_map(Case::rated).collect();
        let overall = Comparison::of(&rated).ok_or(Error::TooFewRatings {
            found: rated.len(),
            needed: FEWEST_CASES,
        })?;

        let complete: Vec<Vec<f64>> = (rated.iter())
            .filter(|case| case.ratings.len() == table.raters.len())
            .map(|case| [&[case.score], &case.ratings[..]].concat())
            .collect();
        let ratings_only: Vec<_> = complete.iter().map(|row| &row[1..]).collect();

        Ok(Self {
            schema_version: Version,
            overall,
            raters: table.by_rater(),
            items: table.by_item(),
            among_raters: Icc::of(&ratings_only),
            among_all: Icc::of(&complete),
            points: rated.iter().map(|c| PlotPoint::of(&c.pair())).collect(),
        })
    }

    /// The statistics as JSON.
    pub fn to_json(&self) -> String {
        document::to_json(self)
    }
}

impl RatingTable {
    /// An empty table with a column for each of the named raters.
    pub fn new(raters: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            raters: raters.into_iter().map(Into::into).collect(),
            cases: Vec::new(),
        }
    }

    /// Adds a case: the name of its item if the table holds several, its score, and each rater's
    /// rating or `None`.
    ///
    /// # Errors
    ///
    /// If there isn't one entry for each rater, or a value is not a number within ±10,000.
    pub fn push(
        &mut self,
        item: Option<&str>,
        score: f64,
        ratings: &[Option<f64>],
    ) -> Result<(), Error> {
        if ratings.len() != self.raters.len() {
            let expected = format!("{}, one for each rater", self.raters.len());
            return Err(Error::invalid_value(
                "number of ratings",
                ratings.len(),
                expected,
            ));
        }
        let mut values = ratings.iter().flatten().chain([&score]);
        if let Some(value) = values.find(|v| !(-LARGEST_VALUE..=LARGEST_VALUE).contains(*v)) {
            let expected = format!("a number within ±{LARGEST_VALUE}");
            return Err(Error::invalid_value("score or rating", value, expected));
        }
        self.cases.push(Case {
            item: item.map(str::to_owned),
            score,
            ratings: ratings.to_vec(),
        });
        Ok(())
    }

    fn by_rater(&self) -> Vec<NamedComparison> {
        let compare = |(column, name): (usize, &String)| {
            let cases = self.cases.iter().filter_map(|case| {
                Some(Rated {
                    score: case.score,
                    ratings: vec![case.ratings[column]?],
                })
            });
            NamedComparison::of(name, &cases.collect::<Vec<_>>())
        };
        self.raters.iter().enumerate().filter_map(compare).collect()
    }

    fn by_item(&self) -> Vec<NamedComparison> {
        let mut items = BTreeMap::<&str, Vec<Rated>>::new();
        for case in &self.cases {
            if let Some(item) = &case.item {
                items.entry(item).or_default().extend(case.rated());
            }
        }
        (items.iter())
            .filter_map(|(name, cases)| NamedComparison::of(name, cases))
            .collect()
    }
}

impl NamedComparison {
    fn of(name: &str, cases: &[Rated]) -> Option<Self> {
        Some(Self {
            name: name.to_owned(),
            comparison: Comparison::of(cases)?,
        })
    }
}

impl Comparison {
    fn of(cases: &[Rated]) -> Option<Self> {
        if cases.len() < FEWEST_CASES {
            return None;
        }
        let pairs: Vec<_> = cases.iter().map(Rated::pair).collect();
        let grades: Option<Vec<_>> = cases.iter().map(Rated::grades).collect();
        Some(Self {
            count: cases.len(),
            bland_altman: BlandAltman::of(&pairs),
            icc: Icc::of(&pairs),
            weighted_kappa: (grades.as_ref()).and_then(|all| WeightedKappa::of(&all.concat())),
            matches_any_rater: grades.map(|all| {
                let matches = all.iter().filter(|case| case.iter().any(|[a, b]| a == b));
                kappa::share(matches.count(), cases.len())
            }),
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Case {
    item: Option<String>,
    score: f64,
    ratings: Vec<Option<f64>>,
}

impl Case {
    fn rated(&self) -> Option<Rated> {
        let ratings: Vec<_> = self.ratings.iter().flatten().copied().collect();
        (!ratings.is_empty()).then_some(Rated {
            score: self.score,
            ratings,
        })
    }
}

/// A case with at least one rating.
struct Rated {
    score: f64,
    ratings: Vec<f64>,
}

impl Rated {
    fn pair(&self) -> [f64; 2] {
        [self.score, mean(&self.ratings)]
    }

    /// The rounded score beside each rating, if the ratings are whole.
    fn grades(&self) -> Option<Vec<[i64; 2]>> {
        let score = self.score.round() as i64;
        (self.ratings.iter())
            .map(|&rating| (rating.fract() == 0.0).then_some([score, rating as i64]))
            .collect()
    }
}
