//! Scores against examiners' ratings.

use motorscore::{Calibration, RatedRecording, Score, Study, Task};

use super::interval::{ByPerson, hundredths, share};
use super::{Row, Section, aim};
use crate::calibration;
use crate::gait::mean;

const METHOD: &str = "Each person is scored by a fit that left them out. No row is blind: the cycle finder, the \
measures and the priors were chosen with these ratings in view. \"Median\" gives every recording the other people's \
median rating. \"0.1.0\" is that version's prior, fitted and measured by today's code. \"Rate\" ranks by the cycle \
rate alone, which misses a movement that is small, fades or halts. Where nearly all limbs are still, as for leg \
tremor, the correlation is an artefact of leaving one out.";

/// A recording with its rating, and its score under today's prior and under 0.1.0's.
type Trial<'a> = (&'a RatedRecording, [Score; 2]);

/// Of some trials' ratings, and their first or second scores.
type Statistic = fn(&[Trial<'_>], usize) -> f64;

pub(super) fn sections() -> Vec<Section> {
    let study = calibration::study();
    let [now, then] =
        [calibration::prior(), calibration::first_prior()].map(|it| left_out(&study, &it));
    let scored = (study
        .recordings()
        .iter()
        .zip(now.scores())
        .zip(then.scores()))
    .filter_map(|((rated, &now), &then)| Some((rated, [now?, then?])));
    let trials = Vec::from_iter(scored);

    let mut rows = Vec::new();
    for accuracy in &now.tasks {
        let task = accuracy.task.expect("each is of one task");
        let own = trials.iter().filter(|it| it.0.observation().task() == task);
        let rated = own.clone().count();
        let held = own.clone().filter(|it| is_in_likely_range(it)).count();
        let own = ByPerson::of(own.map(|&it| (it.0.patient_id(), it)));
        let is_movement = [Task::PronationSupination, Task::LegAgility].contains(&task);
        let data = if is_movement { "McKay" } else { "CUSSP" };
        let median = hundredths(
            accuracy
                .baseline_mean_absolute_error
                .expect("there are others"),
        );
        let rate = is_movement.then(|| format!("Rate {}; ", hundredths(own.value(rate_alone))));
        let statistics: [(_, Statistic, _); 3] = [
            ("mean absolute error", error, format!("Median {median}; ")),
            ("quadratic kappa", kappa, String::new()),
            ("Spearman", correlation, rate.unwrap_or_default()),
        ];
        rows.extend(statistics.map(|(name, statistic, rival)| Row {
            claim: format!("{}: {name}", task.label()),
            data: data.to_owned(),
            people: own.people(),
            result: own.result(|trials| statistic(trials, 0), hundredths),
            beside: format!(
                "{rival}0.1.0 {}",
                hundredths(own.value(|it| statistic(it, 1)))
            ),
            is_blind: false,
        }));
        rows.push(Row {
            claim: format!("{}: ratings in the likely range", task.label()),
            data: data.to_owned(),
            people: own.people(),
            result: share(held, rated, own.people()),
            beside: aim("80%", 5 * held >= 4 * rated),
            is_blind: false,
        });
    }
    vec![Section {
        title: "Scores",
        method: METHOD,
        rows,
    }]
}

fn left_out(study: &Study, prior: &Calibration) -> motorscore::Validation {
    study
        .validate(prior)
        .expect("the study has enough patients")
}

fn is_in_likely_range((recording, [score, _]): &Trial<'_>) -> bool {
    score.likely_range().contains(&recording.rating())
}

fn pairs(trials: &[Trial<'_>], score: impl Fn(&Trial<'_>) -> f64) -> [Vec<f64>; 2] {
    let ratings = trials.iter().map(|it| it.0.rating().into());
    [trials.iter().map(score).collect(), ratings.collect()]
}

fn error(trials: &[Trial<'_>], which: usize) -> f64 {
    let errors = trials
        .iter()
        .map(|it| it.1[which].value().abs_diff(it.0.rating()));
    mean(&Vec::from_iter(errors.map(f64::from)))
}

/// With quadratic weights, kappa is the concordance correlation.
fn kappa(trials: &[Trial<'_>], which: usize) -> f64 {
    let [x, y] = pairs(trials, |it| it.1[which].value().into());
    let offset = mean(&x) - mean(&y);
    2.0 * covariance(&x, &y) / (covariance(&x, &x) + covariance(&y, &y) + offset * offset)
}

fn correlation(trials: &[Trial<'_>], which: usize) -> f64 {
    spearman(pairs(trials, |it| it.1[which].expected()))
}

fn rate_alone(trials: &[Trial<'_>]) -> f64 {
    let known = trials
        .iter()
        .filter(|it| it.0.measure("cycle_rate_hz").is_some());
    let slowness = |it: &Trial<'_>| -it.0.measure("cycle_rate_hz").expect("it is known");
    spearman(pairs(&Vec::from_iter(known.copied()), slowness))
}

fn spearman(columns: [Vec<f64>; 2]) -> f64 {
    let [x, y] = columns.map(|values| {
        let rank = |&value: &f64| {
            let below = values.iter().filter(|&&other| other < value).count();
            (below + values.iter().filter(|&&other| other <= value).count()) as f64
        };
        Vec::from_iter(values.iter().map(rank))
    });
    covariance(&x, &y) / (covariance(&x, &x) * covariance(&y, &y)).sqrt()
}

fn covariance(x: &[f64], y: &[f64]) -> f64 {
    let (mean_x, mean_y) = (mean(x), mean(y));
    mean(&Vec::from_iter(
        x.iter().zip(y).map(|(x, y)| (x - mean_x) * (y - mean_y)),
    ))
}
