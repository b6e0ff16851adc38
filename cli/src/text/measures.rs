//! Every measure of every recording.

use motorscore::Report;
use motorscore::measure::Measures;

use super::{UNKNOWN, columns, printable};

pub(crate) fn measures(report: &Report) -> String {
    let mut text = String::from("Measures only: nothing was checked, and nothing is scored.\n");
    for take in report.observations() {
        let source = take
            .source()
            .map(|source| format!(", {}", printable(&source.name)));
        text += &format!(
            "\n{} ({} s{})\n",
            take.observation(),
            take.duration_s(),
            source.unwrap_or_default()
        );
        let row = |name: String| {
            let value = take.measures().and_then(|measures| measures.get(&name));
            vec![
                format!("  {name}"),
                value.map_or_else(|| UNKNOWN.to_owned(), |value| value.to_string()),
            ]
        };
        let names = Measures::names(take.observation().task());
        text += &columns(&names.into_iter().map(row).collect::<Vec<_>>());
    }
    text
}
