//! Cuts text into rows of trimmed cells.

use std::ops::Range;

use csv::{Reader, ReaderBuilder, StringRecord};

use super::plain;

/// One row's cells.
#[derive(Default)]
pub(super) struct Cells {
    pub(super) all: Vec<Cell>,
    /// The cells' text, if the table has quotes. Otherwise they lie in the table's own text.
    pub(super) unquoted: String,
}

pub(super) struct Cell {
    pub(super) place: Range<usize>,
    /// Its value, if it was seen to be a plain number with at most a decimal point.
    pub(super) plain: Option<f64>,
}

/// A cursor over the rows of some text.
pub(super) enum Splitter<'a> {
    /// Text without a quote, as sensors write it, needs no parser and no copy.
    Plain {
        text: &'a str,
        delimiter: u8,
        offset: usize,
    },
    Quoted(Box<(Reader<&'a [u8]>, StringRecord)>),
}

impl<'a> Splitter<'a> {
    pub(super) fn new(text: &'a str, delimiter: u8, has_quotes: bool) -> Self {
        if !has_quotes {
            return Self::Plain {
                text,
                delimiter,
                offset: 0,
            };
        }
        let mut builder = ReaderBuilder::new();
        builder
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter);
        Self::Quoted(Box::new((
            builder.from_reader(text.as_bytes()),
            StringRecord::new(),
        )))
    }

    /// Replaces `cells` with the next row's. Gives the offset at which that row, or the empty lines
    /// above it, start.
    #[inline]
    pub(super) fn next(&mut self, cells: &mut Cells) -> Option<usize> {
        cells.all.clear();
        match self {
            Self::Plain {
                text,
                delimiter,
                offset,
            } => {
                let start = Some(*offset).filter(|&start| start < text.len())?;
                *offset = split_line(text, start, *delimiter, &mut cells.all);
                Some(start)
            }
            Self::Quoted(parser) => split_quoted(&mut parser.0, &mut parser.1, cells),
        }
    }
}

/// Adds the cells of the line at `start`, and gives the start of the next.
#[inline]
fn split_line(text: &str, mut start: usize, delimiter: u8, cells: &mut Vec<Cell>) -> usize {
    let bytes = text.as_bytes();
    loop {
        let ahead = bytes.get(start..).and_then(<[u8]>::first_chunk);
        if let Some(ahead) = ahead {
            if let Some((value, len)) = plain::number(ahead)
                && ends_cell(ahead[len], delimiter)
            {
                cells.push(Cell {
                    place: start..start + len,
                    plain: Some(value),
                });
                start += len + 1;
                if ahead[len] == delimiter {
                    continue;
                }
                return start;
            } else if ahead[0] == b' ' {
                start += 1;
                continue;
            }
        }
        let end = split_other(text, start, delimiter, cells);
        start = end + 1;
        if bytes.get(end) != Some(&delimiter) {
            return start;
        }
    }
}

/// Adds the cell at `start`, whatever it holds, and gives its end.
#[cold]
fn split_other(text: &str, start: usize, delimiter: u8, cells: &mut Vec<Cell>) -> usize {
    let rest = &text[start..];
    let len = rest.bytes().position(|byte| ends_cell(byte, delimiter));
    let cell = &rest[..len.unwrap_or(rest.len())];
    let first = start + cell.len() - cell.trim_start().len();
    cells.push(Cell {
        place: first..first + cell.trim().len(),
        plain: None,
    });
    start + cell.len()
}

#[inline]
fn ends_cell(byte: u8, delimiter: u8) -> bool {
    byte == delimiter || byte == b'\n' || byte == b'\r'
}

fn split_quoted(
    reader: &mut Reader<&[u8]>,
    record: &mut StringRecord,
    cells: &mut Cells,
) -> Option<usize> {
    // The text is valid UTF-8 in memory and rows may differ in length, so only its end stops the
    // reader.
    reader.read_record(record).ok()?.then_some(())?;
    cells.unquoted.clear();
    for cell in record.iter() {
        let start = cells.unquoted.len();
        cells.unquoted.push_str(unquote(cell));
        cells.all.push(Cell {
            place: start..cells.unquoted.len(),
            plain: None,
        });
    }
    record.position().map(|position| position.byte() as usize)
}

/// Takes off spaces, and the quotes that the parser leaves on a cell that starts with a space.
fn unquote(cell: &str) -> &str {
    let cell = cell.trim();
    let inside = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(cell, str::trim)
}
