//! Delimited text, as apps and spreadsheets save it. Every reader of tables goes through here.
//!
//! The delimiter and the decimal mark are found from the content. Cells are trimmed, and empty rows
//! and `#` comments are skipped.

mod number;

use csv::{Reader, ReaderBuilder, StringRecord};

use self::number::DecimalMark;
use crate::error::{Error, excerpt};

/// A header, and the evidence for the delimiter and the decimal mark, are looked for in this many
/// rows.
const HEAD_ROWS: usize = 200;

/// No table has a longer line.
const LONGEST_LINE_BYTES: usize = 1 << 20;

/// A table in some text.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    text: &'a str,
    delimiter: u8,
    decimal_mark: DecimalMark,
}

impl<'a> Table<'a> {
    /// `text` comes from [`crate::document::decode`].
    pub(crate) fn new(text: &'a str) -> Result<Self, Error> {
        if text.starts_with("PK\u{3}\u{4}") {
            return Err(Error::malformed(
                "it is a zip archive or a workbook: unpack it, or save it as CSV",
            ));
        }
        if text.bytes().take(4096).any(|byte| byte == 0) {
            return Err(Error::malformed("it is not a text file"));
        }
        if text
            .as_bytes()
            .chunks_exact(LONGEST_LINE_BYTES)
            .any(|chunk| !chunk.contains(&b'\n') && !chunk.contains(&b'\r'))
        {
            return Err(Error::malformed(
                "it has a line of over 1 MiB, so it is not a table",
            ));
        }
        let mut table = Self {
            text,
            delimiter: delimiter(text),
            decimal_mark: DecimalMark::Unknown,
        };
        let mut rows = table.rows();
        for _ in 0..HEAD_ROWS {
            let Some(row) = rows.next() else { break };
            table.decimal_mark = row.cells().fold(table.decimal_mark, DecimalMark::learn);
        }
        Ok(table)
    }

    /// All the rows.
    pub(crate) fn rows(&self) -> Rows<'a> {
        let mut builder = ReaderBuilder::new();
        builder
            .has_headers(false)
            .flexible(true)
            .delimiter(self.delimiter);
        Rows {
            reader: builder.from_reader(self.text.as_bytes()),
            row: Row {
                table: *self,
                record: StringRecord::new(),
            },
        }
    }

    /// What `recognise` makes of the first row that it takes for a header, and the rows below it.
    /// Titles and comments above are passed over.
    pub(crate) fn find_header<T>(
        &self,
        recognise: impl Fn(&Row<'a>) -> Option<T>,
    ) -> Option<(T, Rows<'a>)> {
        let mut rows = self.rows();
        for _ in 0..HEAD_ROWS {
            if let Some(header) = recognise(rows.next_or_comment()?) {
                return Some((header, rows));
            }
        }
        None
    }
}

/// The delimiter that most of the first lines have. A comma comes last, as it may be a decimal mark.
fn delimiter(text: &str) -> u8 {
    let lines = text
        .split(['\n', '\r'])
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let lines: Vec<&str> = lines.take(HEAD_ROWS).collect();
    let is_common = |&delimiter: &char| {
        let is_outside_quotes = |line: &&&str| {
            line.split('"')
                .step_by(2)
                .any(|part| part.contains(delimiter))
        };
        2 * lines.iter().filter(is_outside_quotes).count() > lines.len()
    };
    ['\t', ';', '|'].into_iter().find(is_common).unwrap_or(',') as u8
}

/// A table's rows, one at a time.
pub(crate) struct Rows<'a> {
    reader: Reader<&'a [u8]>,
    row: Row<'a>,
}

impl<'a> Rows<'a> {
    /// The next row that has anything in it.
    pub(crate) fn next(&mut self) -> Option<&Row<'a>> {
        // A spreadsheet's `#N/A`, or the patient `#12`, stands beside numbers and is no comment.
        let is_comment = |row: &Row<'_>| row.cell(0).starts_with('#') && row.number_count() == 0;
        while is_comment(self.next_or_comment()?) {}
        Some(&self.row)
    }

    /// Whether no row follows.
    pub(crate) fn is_done(&mut self) -> bool {
        self.next().is_none()
    }

    fn next_or_comment(&mut self) -> Option<&Row<'a>> {
        // The text is valid UTF-8 in memory and rows may differ in length, so reading can't fail.
        while self.reader.read_record(&mut self.row.record).ok()? {
            if self.row.cells().any(|cell| !cell.is_empty()) {
                return Some(&self.row);
            }
        }
        None
    }
}

/// One row of a table.
pub(crate) struct Row<'a> {
    table: Table<'a>,
    record: StringRecord,
}

impl Row<'_> {
    /// The cells, trimmed.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        self.record.iter().map(trim)
    }

    /// A cell, trimmed. Past the row's end it is empty.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.record.get(column).map_or("", trim)
    }

    /// How many cells there are up to the last that isn't empty.
    pub(crate) fn width(&self) -> usize {
        let is_filled = |&column: &usize| !self.cell(column).is_empty();
        (0..self.record.len())
            .rfind(is_filled)
            .map_or(0, |column| column + 1)
    }

    /// How many cells there are, empty or not.
    pub(crate) fn len(&self) -> usize {
        self.record.len()
    }

    /// How many cells hold a number.
    pub(crate) fn number_count(&self) -> usize {
        (0..self.len())
            .filter_map(|column| self.parse(column))
            .count()
    }

    /// A cell as a finite number, if it is one.
    pub(crate) fn parse(&self, column: usize) -> Option<f64> {
        self.table.decimal_mark.parse(self.cell(column))
    }

    /// A cell as a finite number. `what` names it in the error.
    pub(crate) fn number(&self, column: usize, what: &str) -> Result<f64, Error> {
        self.parse(column).ok_or_else(|| match self.cell(column) {
            "" => self.error(format!("{what} is missing")),
            cell => self.error(format!(
                "{what} is {:?}, which is not a number",
                excerpt(cell)
            )),
        })
    }

    /// As [`number`](Self::number), but an empty cell or a usual mark for "no value" is `None`.
    pub(crate) fn optional_number(&self, column: usize, what: &str) -> Result<Option<f64>, Error> {
        const NO_VALUE: [&str; 11] = [
            "", "-", "–", ".", "x", "na", "n/a", "#n/a", "nan", "null", "none",
        ];
        match NO_VALUE
            .iter()
            .any(|mark| mark.eq_ignore_ascii_case(self.cell(column)))
        {
            true => Ok(None),
            false => self.number(column, what).map(Some),
        }
    }

    /// An error that names this row's line. It counts the lines, so don't make one for each row.
    pub(crate) fn error(&self, cause: impl Into<String>) -> Error {
        // A record's position lies before any empty lines above it.
        let text = self.table.text;
        let position = self
            .record
            .position()
            .map_or(0, |position| position.byte() as usize);
        let rest = text
            .get(position..)
            .unwrap_or_default()
            .trim_start_matches(['\n', '\r']);
        let above = &text[..text.len() - rest.len()];
        let line_ends = above.matches('\n').count().max(above.matches('\r').count());
        Error::malformed_at(line_ends + 1, cause)
    }
}

/// Takes off spaces, and the quotes that the CSV reader leaves on a cell that starts with a space.
fn trim(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .map_or(cell, str::trim)
}

/// A heading in lower case, with `_` between its words: `Patient ID` is `patient_id`.
pub(crate) fn heading(cell: &str) -> String {
    let words = cell
        .split(|mark: char| !mark.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

/// Text for a cell that we write: what a spreadsheet would run as a formula stays text.
pub(crate) fn inert(text: &str) -> String {
    match text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
        true => format!("'{text}"),
        false => text.to_owned(),
    }
}

/// Rows as comma-separated text.
pub(crate) fn write(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::WriterBuilder::new()
        .flexible(true)
        .from_writer(Vec::new());
    for row in rows {
        // Writing to memory can't fail.
        let _ = writer.write_record(row);
    }
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}
