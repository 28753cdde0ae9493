//! Tells a header from titles, comments and data by comparing each with the rows further down.

use itertools::Itertools;

use super::absent::stands_for_a_value;
use super::grid::Grid;
use super::number::{is_missing, is_numeric};
use super::reading::Reading;
use super::titles::names_an_identifier;
use crate::data::names::folded;
use crate::data::spec::DataSpec;

/// How many rows are searched for the header.
const LEADING_ROWS: usize = 200;

pub fn is_comment(grid: &Grid, row: usize) -> bool {
    let first = grid.cell(row, 0);
    let values = || grid.filled(row).filter(|cell| is_numeric(cell) || is_missing(cell)).count();
    // "#12" may name a sample, however much text its row has.
    first.strip_prefix('#').is_some_and(|rest| !(is_integer(rest) && values() > 0))
        && !is_missing(first)
        && 2 * values() < grid.filled(row).count()
}

/// What a row of data looks like, judged from rows that are far enough down to be past any title.
pub struct Shape<'a> {
    grid: &'a Grid,
    spec: &'a DataSpec,
    numeric: Vec<bool>,
    /// The number of columns in use.
    pub width: usize,
    /// Whether nearly all the numbers have a fraction.
    fractional: bool,
}

/// A row's cells in the numeric columns.
struct Tally<'a> {
    numbers: Vec<&'a str>,
    words: usize,
}

impl<'a> Shape<'a> {
    pub fn of(grid: &'a Grid, rows: &[usize], spec: &'a DataSpec) -> Self {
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
        Self { grid, spec, numeric, width, fractional: 10 * integers < all_numbers }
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

    pub fn has_words(&self, row: usize) -> bool {
        self.tally(row).words > 0
    }

    pub fn is_only_words(&self, row: usize) -> bool {
        let tally = self.tally(row);
        // One word is more likely a mistyped number.
        tally.words > 1
            && tally.numbers.is_empty()
            && !self.grid.cells(row).any(|cell| stands_for_a_value(cell, self.spec))
    }

    fn starts_with_word(&self, row: usize) -> bool {
        self.grid.filled(row).next().is_some_and(|cell| !is_numeric(cell) && !is_missing(cell))
    }

    pub fn is_title(&self, row: usize) -> bool {
        self.starts_with_word(row) && 2 * self.filled(row) <= self.width && self.tally(row).numbers.is_empty()
    }

    pub fn detect_header(&self, rows: &[usize], first_untitled: usize, reading: &Reading) -> Option<usize> {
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
