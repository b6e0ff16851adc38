//! The traceability matrix as CSV: one row for each chain of links.

use anyhow::Result;
use serde_json::json;

use crate::dossier::sources::Kind;
use crate::dossier::trace::{Item, Trace};

/// From hazards and needs to tests.
pub(super) fn downwards(trace: &Trace) -> Result<String> {
    table(trace, COLUMNS, |item| Vec::from_iter(&item.below))
}

/// From tests to needs and hazards.
pub(super) fn upwards(trace: &Trace) -> Result<String> {
    let mut columns = COLUMNS;
    columns.reverse();
    table(trace, columns, |item| Vec::from_iter(&item.above))
}

const COLUMNS: [Kind; 5] = [
    Kind::Need,
    Kind::Hazard,
    Kind::Control,
    Kind::Requirement,
    Kind::Test,
];

fn table(trace: &Trace, columns: [Kind; 5], next: fn(&Item) -> Vec<&String>) -> Result<String> {
    let items = trace.items();
    let reached: Vec<&String> = items.values().flat_map(next).collect();
    let starts = items.keys().rev().filter(|id| !reached.contains(id));
    let mut chains: Vec<Vec<&String>> = starts.map(|id| vec![id]).collect();

    let mut table = csv::Writer::from_writer(Vec::new());
    let names = columns.map(|kind| word(&kind));
    table.write_record(
        names
            .iter()
            .flat_map(|n| [n.clone(), format!("{n}_status")]),
    )?;
    while let Some(chain) = chains.pop() {
        let further = chain.last().map_or_else(Vec::new, |id| next(&items[*id]));
        if further.is_empty() {
            let cells = |kind| match chain.iter().find(|id| items[**id].kind == kind) {
                Some(id) => [id.to_string(), word(&items[*id].status)],
                None => Default::default(),
            };
            table.write_record(columns.into_iter().flat_map(cells))?;
        }
        chains.extend(
            further
                .into_iter()
                .rev()
                .map(|id| [&chain[..], &[id]].concat()),
        );
    }
    Ok(String::from_utf8(table.into_inner()?)?)
}

/// A variant's name as the JSON files write it.
fn word(variant: &impl serde::Serialize) -> String {
    json!(variant).as_str().unwrap_or_default().to_owned()
}
