//! Prints how often the movement checks decide rightly, as the table of the model card.
//!
//! Takes `training`, `tuning` or `test`. Wrong decisions are listed on standard error.

use std::env;
use std::error::Error;

use motorscore::{Engine, Finding, FindingCode, MovementModel, Outcome, Settings};
use motorscore_verification::study::{Group, Split, trials};

/// Invented people for each limb test.
const SIMULATED: usize = 100;

fn main() -> Result<(), Box<dyn Error>> {
    let name = env::args().nth(1).unwrap_or_default();
    let split = Split::ALL.into_iter().find(|split| split.id() == name);
    let split = split.ok_or("usage: movement-trials training|tuning|test")?;
    let physics = Engine::new(Settings::default())?.without_movement_model();
    let engine = physics
        .clone()
        .with_movement_model(MovementModel::shipped()?);

    println!(
        "| Recordings | People | Files | Should be | Engine | Network alone | Without the network |"
    );
    println!("|---|---|---|---|---|---|---|");
    for group in trials(split, SIMULATED) {
        let outcomes = evaluate(&engine, &group)?;
        let is_accepted = |outcome: &Outcome| outcome.accepted().is_some();
        let is_networks = |finding: &Finding| finding.code() == FindingCode::WrongMovement;
        let both = group.tally(outcomes.iter().map(is_accepted));
        println!(
            "| {} | {} | {} | {} | {both} | {:.1}% | {:.1}% |",
            group.name,
            both.people,
            both.sources,
            if group.is_proper() {
                "accepted"
            } else {
                "rejected"
            },
            100.0
                * group
                    .tally(
                        outcomes
                            .iter()
                            .map(|it| !it.findings().iter().any(is_networks))
                    )
                    .share(),
            100.0
                * group
                    .tally(evaluate(&physics, &group)?.iter().map(is_accepted))
                    .share(),
        );
        for (trial, outcome) in group.trials.iter().zip(&outcomes) {
            if is_accepted(outcome) != group.is_proper() {
                let codes = Vec::from_iter(outcome.findings().iter().map(|it| it.code().id()));
                let duration_s = trial.recording.duration_s();
                eprintln!(
                    "{}: {} as {}, {duration_s:.0} s: {codes:?}",
                    group.name, trial.source, trial.observation
                );
            }
        }
    }
    Ok(())
}

fn evaluate(engine: &Engine, group: &Group) -> Result<Vec<Outcome>, motorscore::Error> {
    let trials = group.trials.iter();
    trials
        .map(|trial| engine.evaluate(trial.observation, &trial.recording.clone().into()))
        .collect()
}
