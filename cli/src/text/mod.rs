//! Results as text for a terminal.

mod measures;
mod scores;
mod validation;
mod verification;

pub(crate) use measures::measures;
pub(crate) use scores::scores;
pub(crate) use validation::validation;
pub(crate) use verification::verification;

/// What stands for a value that is unknown.
const UNKNOWN: &str = "-";

/// Prose is wrapped at this many characters.
const WIDTH: usize = 100;

/// Text from a user, with control characters spelled out so that a terminal doesn't act on them.
pub(crate) fn printable(text: &str) -> String {
    let spell = |mark: char| match mark.is_control() {
        true => mark.escape_default().to_string(),
        false => mark.to_string(),
    };
    text.chars().map(spell).collect()
}

/// A number to so many decimals, or the mark for unknown.
fn fixed(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(|| UNKNOWN.to_owned(), |value| format!("{value:.decimals$}"))
}

/// Rows as columns that line up on the left.
fn columns(rows: &[Vec<String>]) -> String {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    // A row's last cell may run on without widening its column.
    let width = |column: usize| {
        let inner = rows.iter().filter(|row| column + 1 < row.len());
        inner
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..count).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: Vec<String> = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:width$}"))
            .collect();
        cells.join("   ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A paragraph, wrapped, with every line indented.
fn paragraph(indent: usize, text: &str) -> String {
    let mut lines = vec![String::new()];
    for word in printable(text).split(' ') {
        match lines.last_mut() {
            Some(line) if line.is_empty() => line.push_str(word),
            Some(line) if indent + line.chars().count() + word.chars().count() < WIDTH => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
        .iter()
        .map(|line| format!("{:indent$}{line}\n", ""))
        .collect()
}
