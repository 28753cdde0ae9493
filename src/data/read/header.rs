//! Finds the header among titles and comments, and the rows of data under it.

use itertools::Itertools;

use super::Reading;
use super::columns::names_an_identifier;
use super::grid::Grid;
use super::number::{is_missing, is_numeric};
use super::sheet::{Format, Sheet};
use crate::data::error::{DataError, Result};
use crate::data::names::folded;
use crate::data::note::{first_few, quoted};
use crate::data::spec::Header;

/// Rows of the grid.
pub struct Layout {
    pub header: Option<usize>,
    pub body: Vec<usize>,
}

/// How many rows are searched for the header.
const LEADING_ROWS: usize = 200;
const SUMMARY_WORDS: [&str; 9] =
    ["total", "totals", "grandtotal", "sum", "mean", "average", "median", "summe", "gesamt"];

pub fn find(sheet: &Sheet, reading: &mut Reading) -> Result<Layout> {
    let grid = &sheet.grid;
    if let Format::Array { has_header } = sheet.format {
        return Ok(Layout {
            header: has_header.then_some(0),
            body: (usize::from(has_header)..grid.row_count()).collect(),
        });
    }
    let rows = (0..grid.row_count()).filter(|&row| !is_comment(grid, row)).collect_vec();
    let shape = Shape::of(grid, &rows);
    let asked = reading.spec.dialect.header;
    let first_untitled = rows.iter().copied().find(|&row| !shape.is_title(row)).unwrap_or(0);
    let header = match asked {
        Header::None => None,
        Header::Line(line) => {
            Some((0..grid.row_count()).find(|&row| grid.line(row) == line).ok_or_else(|| {
                DataError::at(
                    &sheet.origin,
                    format!("{} {line} is empty or past the end; check --header", sheet.row_noun()),
                )
            })?)
        }
        Header::Auto => shape.detect_header(&rows, first_untitled, reading),
    };

    let first = header.map_or(first_untitled, |header| header + 1);
    let mut body = rows.into_iter().filter(|&row| row >= first).collect_vec();
    if let Some(header) = header {
        if asked == Header::Auto && grid.cells(header).all(is_numeric) {
            reading.warn(format!(
                "{}: took these numbers as the header; if they are data, give --header none",
                sheet.place(header)
            ));
        }
        // Files joined with cat repeat their header.
        let has_words = shape.tally(header).words > 0;
        body.retain(|&row| !has_words || !grid.cells(row).eq(grid.cells(header)));
        // With --transpose a second row of words is a column of labels.
        let more_headers =
            body.iter().take_while(|&&row| !reading.spec.transpose && shape.is_only_words(row)).count();
        if more_headers > 0 && asked == Header::Auto {
            let (noun, first, second) = (sheet.row_noun(), grid.line(header), grid.line(body[0]));
            let problem = format!(
                "{noun}s {first} and {second} both hold words where numbers belong; \
                 say which has the names with --header {first} or --header {second}"
            );
            return Err(DataError::at(&sheet.origin, problem));
        }
        body.drain(..more_headers);
        // Under a header of several levels, pandas gives the name of the index a row of its own.
        let names_index = |row| grid.extent(row) == 1 && names_an_identifier(grid.cell(row, 0));
        if shape.width > 1 && body.first().is_some_and(|&row| names_index(row)) {
            body.remove(0);
        }
    }
    while let Some(&last) =
        body.last().filter(|&&last| shape.is_footer(last) || is_summary(grid, last, &body))
    {
        let start = quoted(grid.filled(last).next().unwrap_or_default());
        reading.warn(format!("{}: set aside the closing row that starts with {start}", sheet.place(last)));
        body.pop();
    }

    let end = body.last().map_or(grid.row_count(), |last| last + 1);
    let skipped = (0..end).filter(|row| Some(*row) != header && body.binary_search(row).is_err());
    let skipped = first_few(skipped.map(|row| grid.line(row)));
    if !skipped.is_empty() {
        reading.inform(format!(
            "{}: set aside {} {skipped} (titles, comments or further headers)",
            sheet.origin,
            sheet.row_noun()
        ));
    }
    Ok(Layout { header, body })
}

fn is_comment(grid: &Grid, row: usize) -> bool {
    let first = grid.cell(row, 0);
    first.starts_with('#')
        && !is_missing(first)
        && 2 * grid.filled(row).filter(|cell| is_numeric(cell) || is_missing(cell)).count()
            < grid.filled(row).count()
}

/// A last row such as "Total", unless other rows carry the same label, which makes it a class.
fn is_summary(grid: &Grid, row: usize, body: &[usize]) -> bool {
    let label = |row| grid.filled(row).next().unwrap_or_default();
    SUMMARY_WORDS.contains(&folded(label(row)).trim_end_matches(':'))
        && body.iter().filter(|&&other| label(other) == label(row)).count() == 1
}

/// What a row of data looks like, judged from rows that are far enough down to be past any title.
struct Shape<'a> {
    grid: &'a Grid,
    numeric: Vec<bool>,
    /// The number of columns in use.
    width: usize,
    /// Whether nearly all the numbers have a fraction.
    fractional: bool,
}

/// A row's cells in the numeric columns.
struct Tally<'a> {
    numbers: Vec<&'a str>,
    words: usize,
}

impl<'a> Shape<'a> {
    fn of(grid: &'a Grid, rows: &[usize]) -> Self {
        let leading = &rows[..rows.len().min(LEADING_ROWS)];
        let has_number = |&row: &usize| grid.cells(row).any(is_numeric);
        let mut sample = leading.iter().copied().filter(has_number).collect_vec();
        if sample.is_empty() {
            sample = leading.to_vec();
        }
        let sample = &sample[sample.len() / 2..];
        let sample = &sample[..sample.len().min(20)];

        let length = sample.iter().map(|&row| grid.length(row)).max().unwrap_or(0);
        let (mut numeric, mut width, mut all_numbers, mut integers) = (Vec::new(), 0, 0, 0);
        for column in 0..length {
            let filled = sample
                .iter()
                .map(|&row| grid.cell(row, column))
                .filter(|cell| !cell.is_empty())
                .collect_vec();
            let (numbers, words): (Vec<&str>, Vec<&str>) =
                filled.iter().filter(|cell| !is_missing(cell)).partition(|cell| is_numeric(cell));
            numeric.push(!numbers.is_empty() && numbers.len() >= words.len());
            width += usize::from(!filled.is_empty());
            all_numbers += numbers.len();
            integers += numbers.iter().filter(|cell| is_integer(cell)).count();
        }
        Self { grid, numeric, width, fractional: 10 * integers < all_numbers }
    }

    fn tally(&self, row: usize) -> Tally<'a> {
        let cells =
            self.grid.cells(row).zip(&self.numeric).filter(|&(cell, &numeric)| numeric && !is_missing(cell));
        let (numbers, words): (Vec<_>, Vec<_>) =
            cells.map(|(cell, _)| cell).partition(|cell| is_numeric(cell));
        Tally { numbers, words: words.len() }
    }

    fn filled(&self, row: usize) -> usize {
        self.grid.filled(row).count()
    }

    fn is_only_words(&self, row: usize) -> bool {
        let tally = self.tally(row);
        // One word is more likely a mistyped number.
        tally.words > 1 && tally.numbers.is_empty()
    }

    fn starts_with_word(&self, row: usize) -> bool {
        self.grid.filled(row).next().is_some_and(|cell| !is_numeric(cell) && !is_missing(cell))
    }

    fn is_title(&self, row: usize) -> bool {
        self.starts_with_word(row) && 2 * self.filled(row) <= self.width && self.tally(row).numbers.is_empty()
    }

    /// A lone remark such as "Source: …", or a rule of dashes. A label or date followed by nothing is a row of missing values instead.
    fn is_footer(&self, row: usize) -> bool {
        let is_remark = |cell: &str| {
            (cell.contains(' ') && cell.contains(char::is_alphabetic))
                || !cell.contains(char::is_alphanumeric)
        };
        self.width > 1
            && self.grid.filled(row).exactly_one().is_ok_and(|cell| is_remark(cell) && !is_missing(cell))
    }

    fn detect_header(&self, rows: &[usize], first_untitled: usize, reading: &Reading) -> Option<usize> {
        if !self.numeric.contains(&true) {
            return rows.first().map(|_| first_untitled);
        }
        let is_full_of_numbers = |row| {
            let tally = self.tally(row);
            tally.numbers.len() > tally.words && 4 * self.filled(row) > 3 * self.width
        };
        let is_wordy = |row| {
            let Tally { numbers, words } = self.tally(row);
            words > numbers.len()
                || (words > 0 && words == numbers.len() && numbers.iter().all(|cell| is_integer(cell)))
        };
        let leading = rows.iter().copied().take(LEADING_ROWS).take_while(|&row| !is_full_of_numbers(row));
        let candidates = leading
            .filter(|&row| is_wordy(row) && (2 * self.filled(row) > self.width || !self.is_title(row)));
        // Among rows of words, titles rarely have exactly one cell per column.
        let worded = candidates.min_by_key(|&row| self.filled(row).abs_diff(self.width));
        let commented = first_untitled
            .checked_sub(1)
            .filter(|&row| is_comment(self.grid, row) && self.filled(row) == self.width);
        let fits = |&row: &usize| self.filled(row) + 1 >= self.width;
        (worded.filter(fits))
            .or_else(|| self.is_numeric_header(first_untitled, reading).then_some(first_untitled))
            .or(worded)
            .or(commented)
    }

    /// Names can be numbers too: pandas' 0, 1, 2, gene identifiers, years, wavelengths.
    fn is_numeric_header(&self, row: usize, reading: &Reading) -> bool {
        let Tally { numbers, .. } = self.tally(row);
        if numbers.len() < 2 || !numbers.iter().all_unique() {
            return false;
        }
        let spec = reading.spec;
        let flagged =
            spec.group.iter().chain(&spec.dialect.date_column).map(|name| folded(name)).collect_vec();
        let mut words = self.grid.filled(row).filter(|cell| !is_numeric(cell));
        let has_known_name = words.any(|cell| flagged.contains(&folded(cell)) || names_an_identifier(cell));
        let counts_from =
            |start: usize| (start..).zip(&numbers).all(|(count, cell)| cell.parse() == Ok(count));
        let counts = counts_from(0) || (counts_from(1) && self.fractional);
        let whole_among_fractions =
            self.fractional && numbers.len() >= 3 && numbers.iter().all(|cell| is_integer(cell));
        let leaves_corner_empty =
            self.grid.cell(row, 0).is_empty() && !self.numeric[0] && self.filled(row) + 1 == self.width;
        has_known_name || counts || whole_among_fractions || leaves_corner_empty
    }
}

fn is_integer(cell: &str) -> bool {
    cell.parse::<i64>().is_ok()
}
