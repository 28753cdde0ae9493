//! Parses a frame's cells and decides what each column is.

use itertools::Itertools;
use ndarray::Array2;

use super::absent::is_below_detection;
use super::date;
use super::frame::Frame;
use super::number::{Value, is_missing, parse_cell};
use super::reading::Reading;
use super::titles::{names_a_class, names_a_date, names_an_identifier};
use crate::data::error::Result;
use crate::data::names::folded;
use crate::data::progress::Stage;
use crate::data::spec::{Decimal, Transform};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Numbers,
    /// Meant as numbers, but the cell in this row is not one.
    Flawed {
        row: usize,
    },
    /// Names, codes or counts that tell the rows apart.
    Identifier,
    /// Numbers that the file's layout marks as no measurements.
    Description,
    Dates,
    Text,
    Empty,
}

pub struct Survey {
    /// NaN wherever a cell is not a number.
    pub values: Array2<f64>,
    pub decimal: Decimal,
    tallies: Vec<Tally>,
    /// In a table of word counts, "id" and "year" are words like any other.
    trusts_names: bool,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    numbers: usize,
    words: usize,
    first_word: usize,
    has_fraction: bool,
}

/// Over this many rows, no measurement counts or rises by chance.
const CONVINCING_COUNT: usize = 10;

impl Survey {
    pub fn new(frame: &Frame, decimal: Decimal, reading: &Reading) -> Result<Self> {
        let mut tallies = vec![Tally::default(); frame.names.len()];
        let mut values = Array2::from_elem((frame.row_count(), tallies.len()), f64::NAN);
        for (row, mut numbers) in values.rows_mut().into_iter().enumerate() {
            for (column, (slot, tally)) in numbers.iter_mut().zip(&mut tallies).enumerate() {
                match frame.value(row, column, decimal) {
                    Value::Number(number) => {
                        *slot = number;
                        tally.numbers += 1;
                        tally.has_fraction = tally.has_fraction || number.fract() != 0.0;
                    }
                    Value::Text if tally.words == 0 => (tally.first_word, tally.words) = (row, 1),
                    Value::Text => tally.words += 1,
                    Value::Missing => {}
                }
            }
            reading.progress.report(Stage::Parsing, row, frame.row_count())?;
        }
        let trusts_names = !reading.spec.applies(Transform::LogEntropy);
        Ok(Self { values, decimal, tallies, trusts_names })
    }

    /// The row of the column's first cell that is neither a number nor missing.
    pub fn first_word(&self, column: usize) -> Option<usize> {
        Some(self.tallies[column]).filter(|tally| tally.words > 0).map(|tally| tally.first_word)
    }

    /// The cells of the column that gave no number and do not say that they are missing.
    pub fn words<'a>(&self, frame: &'a Frame, column: usize) -> impl Iterator<Item = &'a str> {
        let rows = self.values.column(column).into_iter().positions(|value| value.is_nan());
        rows.map(move |row| frame.cell(row, column))
            .filter(|cell| parse_cell(cell, self.decimal) == Value::Text)
    }

    /// Reads the cells that gave no number again, with `meaning`. NaN makes a word missing.
    pub fn reread(&mut self, frame: &Frame, column: usize, meaning: impl Fn(&str) -> Option<f64>) {
        let tally = &mut self.tallies[column];
        tally.words = 0;
        for (row, value) in
            self.values.column_mut(column).into_iter().enumerate().filter(|(_, value)| value.is_nan())
        {
            let cell = frame.cell(row, column);
            match meaning(cell) {
                Some(number) if number.is_nan() => {}
                Some(number) => {
                    *value = number;
                    tally.numbers += 1;
                    tally.has_fraction |= number.fract() != 0.0;
                }
                None if parse_cell(cell, self.decimal) != Value::Text => {}
                None if tally.words == 0 => (tally.first_word, tally.words) = (row, 1),
                None => tally.words += 1,
            }
        }
    }

    /// Makes the numbers that `is_code` picks missing, and counts them.
    pub fn blank(&mut self, columns: &[usize], is_code: impl Fn(usize, f64) -> bool) -> usize {
        let mut count = 0;
        for mut numbers in self.values.rows_mut() {
            for &column in columns {
                if is_code(column, numbers[column]) {
                    numbers[column] = f64::NAN;
                    self.tallies[column].numbers -= 1;
                    count += 1;
                }
            }
        }
        count
    }

    /// The role of a column that the user named as a variable, whatever it looks like.
    pub fn role_as_variable(&self, column: usize) -> Role {
        match self.tallies[column] {
            Tally { words: 0, numbers: 0, .. } => Role::Empty,
            Tally { words: 0, .. } => Role::Numbers,
            Tally { first_word, .. } => Role::Flawed { row: first_word },
        }
    }

    pub fn role(&self, frame: &Frame, column: usize) -> Role {
        let tally = self.tallies[column];
        let name = &frame.names[column];
        let plain = self.role_as_variable(column);
        if plain == Role::Empty {
            return if frame.describes(column) { Role::Description } else { plain };
        }
        let is_variable = frame.is_matrix() && !frame.describes(column) && frame.row_names() != Some(column);
        if is_variable && tally.words == 0 {
            return plain;
        }
        if self.holds_dates(frame, column) {
            return Role::Dates;
        }
        if frame.describes(column) && frame.row_names() != Some(column) {
            return match tally.numbers < tally.words {
                true => Role::Text,
                false if names_an_identifier(name) => Role::Identifier,
                false => Role::Description,
            };
        }
        let codes = !tally.has_fraction && self.trusts_names && names_an_identifier(name);
        let years = self.trusts_names
            && folded(name) == "year"
            && self.all_numbers(column, |year| (1800.0..2200.0).contains(&year));
        let leads = column == usize::from(frame.row_names() == Some(0));
        let counts = frame.row_count() >= CONVINCING_COUNT
            && (self.counts_rows(column)
                || (leads && self.is_whole(column) && self.steps(column, |step| step > 0.0)));
        // Sample codes such as 01005 and LAL4 may share a column, and a remark may be a number.
        let varied_words =
            || self.words(frame, column).filter(|word| !is_below_detection(word)).unique().nth(2).is_some();
        let mixed_codes =
            tally.words > tally.numbers && tally.numbers > 0 && !tally.has_fraction && varied_words();
        // pandas calls an index "Unnamed: 0" once it has been saved, read and saved again.
        let old_index = !tally.has_fraction && name.starts_with("Unnamed: 0");
        if frame.row_names() == Some(column) || old_index || codes || years || counts {
            Role::Identifier
        } else if (tally.numbers == 0 && !frame.column(column).all(resembles_number)) || mixed_codes {
            Role::Text
        } else {
            plain
        }
    }

    pub fn has_class_name(frame: &Frame, column: usize) -> bool {
        names_a_class(&frame.names[column])
    }

    /// Columns with a few repeating labels, the likeliest first.
    pub fn likely_groups(&self, frame: &Frame, roles: &[Role]) -> Vec<usize> {
        let worded = roles.iter().positions(|role| matches!(role, Role::Text | Role::Identifier));
        // Counts repeat too, so numbers are offered only under a telling name, or first or last.
        let titled = frame.names.iter().positions(|name| self.trusts_names && names_a_class(name));
        let ends = [usize::from(frame.has_unnamed_start()), roles.len().saturating_sub(1)];
        let coded = titled.chain(ends).unique().filter(|&column| {
            matches!(roles.get(column), Some(Role::Numbers | Role::Description)) && self.is_whole(column)
        });
        let likely = worded.chain(coded).filter(|&column| {
            frame.could_group(column, matches!(roles[column], Role::Numbers | Role::Description))
        });
        likely.sorted_by_key(|&column| !Self::has_class_name(frame, column)).collect()
    }

    pub fn has_mostly_fractions(&self, columns: &[usize]) -> bool {
        2 * columns.iter().filter(|&&column| self.is_whole(column)).count() <= columns.len()
    }

    fn is_whole(&self, column: usize) -> bool {
        !self.tallies[column].has_fraction
    }

    /// Whether a variable may be an identifier after all: it counts the rows, or it comes first and has
    /// distinct whole numbers where most variables have fractions and no words name the rows.
    pub fn resembles_identifier(&self, frame: &Frame, column: usize, variables: &[usize]) -> bool {
        let values = self.values.column(column);
        let stands_out = || {
            values.len() >= 2 * CONVINCING_COUNT
                && frame.row_names().is_none_or(|names| self.tallies[names].words == 0)
                && self.is_whole(column)
                && values.iter().map(|value| value.to_bits()).all_unique()
                && self.has_mostly_fractions(variables)
        };
        !frame.is_matrix()
            && ((values.len() > 4 && self.counts_rows(column))
                || (variables.first() == Some(&column) && stands_out()))
    }

    /// Whether the column goes up or down in steps of one.
    fn counts_rows(&self, column: usize) -> bool {
        self.is_whole(column) && [1.0, -1.0].into_iter().any(|size| self.steps(column, |step| step == size))
    }

    fn steps(&self, column: usize, test: impl Fn(f64) -> bool) -> bool {
        self.values.column(column).iter().tuple_windows().all(|(before, after)| test(after - before))
    }

    fn holds_dates(&self, frame: &Frame, column: usize) -> bool {
        let tally = self.tallies[column];
        if tally.words > tally.numbers {
            const SAMPLE: usize = 100;
            let sample = frame.column(column).filter(|cell| !is_missing(cell)).take(SAMPLE).collect_vec();
            return 2 * sample.iter().filter(|cell| date::parse(cell).is_some()).count() > sample.len();
        }
        let named = self.trusts_names && names_a_date(&frame.names[column]);
        let read = if named { date::from_number } else { date::from_compact };
        // From December to January, 200312 goes up by 89.
        let months = || frame.row_count() > 12 && self.steps(column, |step| step == 1.0 || step == 89.0);
        self.all_numbers(column, |number| read(number).is_some())
            || (self.all_numbers(column, |number| number > 1e5 && date::from_number(number).is_some())
                && months()
                && !self.counts_rows(column))
    }

    fn all_numbers(&self, column: usize, test: impl Fn(f64) -> bool) -> bool {
        self.tallies[column].words == 0
            && self.values.column(column).iter().all(|&value| value.is_nan() || test(value))
    }
}

/// A measurement in a spelling that is not understood, such as `1.5 mg` or `<0.01`, must not pass for a label.
fn resembles_number(cell: &str) -> bool {
    let start = cell.trim_start_matches(['-', '+', '<', '>', '~', ' ']);
    let rest = start.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let has_fraction = rest
        .strip_prefix(['.', ','])
        .is_some_and(|digits| digits.starts_with(|letter: char| letter.is_ascii_digit()));
    is_missing(cell) || (rest.len() < start.len() && has_fraction)
}
