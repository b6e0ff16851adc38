//! The quick test on 200 simulated patients. No setting was tuned on these seeds.

use std::sync::LazyLock;

use motorscore::quick_test::Method;
use motorscore::{Item, Observation, QuickTestProfile, Report, Side};
use motorscore_verification::check::{at_least, at_most, close};
use motorscore_verification::{cohort, data};

/// Each patient's five full tests of the first week, and ten more over the next six months.
static COHORT: LazyLock<Vec<[Vec<Report>; 2]>> = LazyLock::new(|| {
    let course = |mut patient: cohort::Patient| {
        [Vec::from_iter(0..5), Vec::from_iter((10..180).step_by(17))]
            .map(|days| days.into_iter().map(|day| patient.assess(day)).collect())
    };
    cohort::patients(200, 2018)
        .into_iter()
        .map(course)
        .collect()
});

fn total(report: &Report) -> f64 {
    report.total().unwrap().expected
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len() as f64
}

/// On the later tests: the mean absolute error, the share inside the interval, and its half-width.
fn trial(method: &Method) -> [f64; 3] {
    let mut results = Vec::new();
    for [first_week, later] in &*COHORT {
        let profile = QuickTestProfile::select_with(first_week, method.clone()).unwrap();
        for report in later {
            let (estimate, truth) = (profile.estimate(report).unwrap().unwrap(), total(report));
            let is_covered = (estimate.low..=estimate.high).contains(&truth);
            let margin = (estimate.high - estimate.low) / 2.0;
            results.push([
                (estimate.expected - truth).abs(),
                f64::from(is_covered),
                margin,
            ]);
        }
    }
    let figures = [0, 1, 2].map(|figure| mean(results.iter().map(|result| result[figure])));
    println!("simulated, {method:?}: error, coverage, margin {figures:.3?}");
    figures
}

// verifies: REQ-QUICK-03, REQ-QUICK-04
#[test]
fn the_default_method_wins_on_later_tests_and_its_interval_holds() {
    let [error, coverage, _] = trial(&Method::default());
    close("coverage of the 95% interval", coverage, 0.94, 0.04);

    // The three of the paper's example patient (section 8.3).
    let observations = vec![
        Observation::LegAgility(Side::Left),
        Observation::RestTremorHand(Side::Right),
        Observation::OneTargetTapping(Side::Left),
    ];
    let of_mean = COHORT.iter().flat_map(|[first_week, later]| {
        let usual = mean(first_week.iter().map(total));
        later
            .iter()
            .map(move |report| (total(report) - usual).abs())
    });
    at_most(
        "error against the trees'",
        error,
        trial(&Method::extra_trees(0))[0],
    );
    at_most(
        "error against a fixed three's",
        error,
        trial(&Method::fixed(observations))[0],
    );
    at_most("error against the patient's mean's", error, mean(of_mean));
}

// verifies: REQ-QUICK-01, REQ-QUICK-05
#[test]
fn variance_explained_foretells_the_later_tests() {
    let mut shares = Vec::new();
    for [first_week, later] in &*COHORT {
        let profile = QuickTestProfile::select(first_week).unwrap();
        assert!(profile.observations().len() <= 3 && profile.duration_s() < 240.0);
        let usual = mean(first_week.iter().map(total));
        let squares = |guess: &dyn Fn(&Report) -> f64| {
            mean(
                later
                    .iter()
                    .map(|report| (guess(report) - total(report)).powi(2)),
            )
        };
        let left = squares(&|report| profile.estimate(report).unwrap().unwrap().expected);
        let found = (1.0 - left / squares(&|_| usual)).max(0.0);
        shares.push((
            profile.variance_explained().unwrap(),
            found,
            profile.meets_target(),
        ));
    }
    let (claimed, found) = (
        mean(shares.iter().map(|it| it.0)),
        mean(shares.iter().map(|it| it.1)),
    );
    at_most(
        "mean variance explained, claimed against found",
        claimed,
        found + 0.02,
    );

    let meeting: Vec<_> = shares.iter().filter(|it| it.2).map(|it| it.1).collect();
    println!(
        "simulated: {} of {} profiles meet the target",
        meeting.len(),
        shares.len()
    );
    at_least("found where the target is claimed", mean(meeting), 0.8);
}

/// The mean total off medication, its fall when on, the gap between the sides, and the mean
/// correlation among the bradykinesia items, among the tremor items, and across the two.
fn traits(off: &[Vec<f64>], on: &[Vec<f64>]) -> [f64; 6] {
    let totals = |rows: &[Vec<f64>]| mean(rows.iter().map(|row| row.iter().sum()));
    let gap = |row: &Vec<f64>| {
        row.chunks(2)
            .map(|sides| sides[0] - sides[1])
            .sum::<f64>()
            .abs()
    };
    let covariance = |a: usize, b: usize| {
        let of = |item: usize| mean(off.iter().map(|row| row[item]));
        mean(off.iter().map(|row| row[a] * row[b])) - of(a) * of(b)
    };
    // The first eight items are the tremors.
    let correlation = |tremors: usize| {
        let pairs = (0..14).flat_map(|a| (0..a).map(move |b| (a, b)));
        let among = pairs.filter(|&(a, b)| usize::from(a < 8) + usize::from(b < 8) == tremors);
        mean(among.map(|(a, b)| covariance(a, b) / (covariance(a, a) * covariance(b, b)).sqrt()))
    };
    let [slow, across, tremor] = [0, 1, 2].map(correlation);
    [
        totals(off),
        totals(off) - totals(on),
        mean(off.iter().map(gap)),
        slow,
        tremor,
        across,
    ]
}

/// Each patient's ratings in the order of [`Item::ALL`], if all are there.
fn rated(name: &str) -> Vec<(String, Option<Vec<f64>>)> {
    let columns = [
        "17_b", "17_a", "17_d", "17_c", "15_b", "15_a", "16_b", "16_a", "6_b", "6_a", "8_b", "8_a",
        "4_b", "4_a",
    ];
    assert_eq!(columns.len(), Item::ALL.len());
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_path(data::path(name))
        .unwrap();
    let rows = reader
        .deserialize::<std::collections::HashMap<String, String>>()
        .map(Result::unwrap);
    rows.map(|row| {
        let ratings = columns
            .iter()
            .map(|column| row[&format!("3_{column}")].parse().ok());
        (row["participant_id"].clone(), ratings.collect())
    })
    .collect()
}

// verifies: REQ-QUICK-14
#[test]
#[ignore = "needs data"]
fn the_simulated_patients_resemble_rated_ones() {
    let on = rated("ratings/dbs-on.tsv");
    let paired = rated("ratings/dbs-off.tsv")
        .into_iter()
        .filter_map(|(id, off)| Some((off?, on.iter().find(|other| other.0 == id)?.1.clone()?)));
    let (off, on): (Vec<_>, Vec<_>) = paired.unzip();
    let simulated = cohort::patients(200, 2018);
    let ratings = |medication| Vec::from_iter(simulated.iter().map(|it| it.ratings(medication)));

    // Each tolerance is about two standard errors for so few real patients.
    let checks = [
        ("total off medication", 2.5),
        ("fall on medication", 2.0),
        ("gap between the sides", 1.3),
        ("correlation of bradykinesia items", 0.25),
        ("correlation of tremor items", 0.25),
        ("correlation across the two", 0.25),
    ];
    let (ours, real) = (traits(&ratings(0.0), &ratings(1.0)), traits(&off, &on));
    for (index, (name, tolerance)) in checks.into_iter().enumerate() {
        close(name, ours[index], real[index], tolerance);
    }
}
