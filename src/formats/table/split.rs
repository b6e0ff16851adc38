//! Cuts text into rows of trimmed cells.

use std::borrow::Cow;

use csv::{Reader, ReaderBuilder, StringRecord};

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
    pub(super) fn next(&mut self, cells: &mut Vec<Cow<'a, str>>) -> Option<usize> {
        cells.clear();
        match self {
            Self::Plain {
                text,
                delimiter,
                offset,
            } => {
                let row_start = Some(*offset).filter(|&start| start < text.len())?;
                loop {
                    let rest = &text[*offset..];
                    let is_end = |byte: u8| byte == *delimiter || byte == b'\n' || byte == b'\r';
                    let len = rest.bytes().position(is_end).unwrap_or(rest.len());
                    cells.push(Cow::Borrowed(trim(&rest[..len])));
                    *offset += len + 1;
                    if rest.as_bytes().get(len) != Some(delimiter) {
                        return Some(row_start);
                    }
                }
            }
            Self::Quoted(parser) => {
                let (reader, record) = &mut **parser;
                // The text is valid UTF-8 in memory and rows may differ in length, so only its end
                // stops the reader.
                reader.read_record(record).ok()?.then_some(())?;
                cells.extend(
                    record
                        .iter()
                        .map(|cell| Cow::Owned(unquote(cell).to_owned())),
                );
                record.position().map(|position| position.byte() as usize)
            }
        }
    }
}

fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => cell,
        _ => cell.trim(),
    }
}

/// Takes off spaces, and the quotes that the parser leaves on a cell that starts with a space.
fn unquote(cell: &str) -> &str {
    let cell = cell.trim();
    let inside = cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(cell, str::trim)
}
