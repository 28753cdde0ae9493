//! A table that gives labels to names. Its key is whichever column holds the most of those names.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::names::NameIndex;
use crate::data::note::{quoted, quoted_few};
use crate::data::read::{Grid, Sheet, is_missing_label};

pub struct Lookup<'a> {
    sheet: &'a Sheet,
    /// Numbers from 1 where the file has no header.
    titles: Vec<String>,
    has_header: bool,
    key: usize,
    matches: Vec<Match>,
    names: &'a [String],
}

/// A row that gives one of the names.
#[derive(Clone, Copy)]
struct Match {
    row: usize,
    name: usize,
}

impl<'a> Lookup<'a> {
    /// `noun` says what the names are, for messages.
    pub fn new(sheet: &'a Sheet, names: &'a [String], noun: &str) -> Result<Self> {
        let grid = &sheet.grid;
        let index = NameIndex::new(names);
        // Spreadsheets drop the leading zeros of a name such as 01005.
        let unpadded = names.iter().map(|name| name.trim_start_matches('0').to_owned()).collect_vec();
        let unpadded = NameIndex::new(&unpadded);
        let find = |cell: &str| {
            // Row numbers must not pass for the names X1, X2, … or 01, 02, ….
            let could_count = cell.parse().is_ok_and(|number: usize| number <= grid.row_count());
            let respelled = || index.find(&as_in_r(cell)).or_else(|_| unpadded.find(cell)).ok();
            index
                .find_exported(cell)
                .ok()
                .or_else(|| respelled().filter(|_| !could_count && !cell.is_empty()))
        };
        let mut by_column: HashMap<usize, Vec<Match>> = HashMap::new();
        for row in 0..grid.row_count() {
            for (column, name) in
                grid.cells(row).enumerate().filter_map(|(column, cell)| Some((column, find(cell)?)))
            {
                by_column.entry(column).or_default().push(Match { row, name });
            }
        }
        let best = by_column.into_iter().max_by_key(|(column, matches)| {
            let names = matches.iter().map(|found| found.name).unique().count();
            // Samples named 1, 2, … also match the row numbers that R and pandas write.
            let numbers = matches.iter().map(|found| grid.cell(found.row, *column).parse::<u64>().ok());
            let counts_rows =
                *column == 0 && numbers.clone().all(|number| number.is_some()) && numbers.is_sorted();
            (names, !counts_rows, Reverse(*column))
        });
        let Some((key, matches)) = best else {
            let problem = format!(
                "no column holds the data's {noun} names, such as {}; give each a row with its label",
                quoted_few(names.iter().take(3))
            );
            return Err(DataError::at(&sheet.origin, problem));
        };

        let last = matches[matches.len() - 1].row;
        let width = matches.iter().map(|found| grid.extent(found.row)).max().unwrap_or(0);
        let header = find_header(grid, key, &matches);
        let shift = usize::from(
            header.is_some_and(|row| sheet.is_text() && grid.length(row) + 1 == grid.length(last)),
        );
        let title = |column: usize| {
            let given =
                header.zip(column.checked_sub(shift)).map_or("", |(row, column)| grid.cell(row, column));
            if given.is_empty() { (column + 1).to_string() } else { given.to_owned() }
        };
        Ok(Self {
            sheet,
            titles: (0..width).map(title).collect(),
            has_header: header.is_some(),
            key,
            matches,
            names,
        })
    }

    pub fn title(&self, column: usize) -> Option<&str> {
        self.has_header.then(|| self.titles[column].as_str())
    }

    /// The column that a setting names.
    pub fn named_column(&self, setting: Setting, name: &str) -> Result<usize> {
        let index = NameIndex::new(&self.titles);
        index.name_or_position(name).map_err(|why| {
            DataError::at(&self.sheet.origin, message!(setting, ": ", index.explain("column", name, &why)))
        })
    }

    /// The columns that could hold the labels: those in which a label repeats, or else any but row numbers.
    pub fn label_columns(&self) -> Result<Vec<usize>> {
        let cells = |column| {
            self.matches
                .iter()
                .map(move |found| self.sheet.grid.cell(found.row, column))
                .filter(|cell| !is_missing_label(cell))
        };
        let numbers_rows = |column| {
            column < self.key
                && cells(column).all(|cell| cell.parse::<u64>().is_ok())
                && cells(column).all_unique()
        };
        let others = (0..self.titles.len())
            .filter(|&column| column != self.key && cells(column).next().is_some() && !numbers_rows(column));
        let (mut repeating, distinct): (Vec<usize>, Vec<usize>) =
            others.partition(|&column| !cells(column).all_unique());
        // A column that says the same in every row is a last resort.
        if repeating.iter().any(|&column| !cells(column).all_equal()) {
            repeating.retain(|&column| !cells(column).all_equal());
        }
        let columns = if repeating.is_empty() { distinct } else { repeating };
        if columns.is_empty() {
            return Err(DataError::at(
                &self.sheet.origin,
                "there are names but no labels beside them; add a second column",
            ));
        }
        Ok(columns)
    }

    pub fn quoted_titles(&self, columns: &[usize]) -> String {
        quoted_few(columns.iter().map(|&column| &self.titles[column]))
    }

    /// Each name's label, if it has one.
    pub fn labels(&self, column: usize) -> Result<Vec<Option<&'a str>>> {
        let mut labels = vec![None; self.names.len()];
        for &Match { row, name } in &self.matches {
            let label = self.sheet.grid.cell(row, column);
            if is_missing_label(label) {
                continue;
            }
            if let Some(earlier) = labels[name].replace(label).filter(|&earlier| earlier != label) {
                let (name, earlier, label) = (quoted(&self.names[name]), quoted(earlier), quoted(label));
                return Err(DataError::at(
                    self.sheet.place(row),
                    format!("{name} is labelled {label} here and {earlier} above; keep one row"),
                ));
            }
        }
        Ok(labels)
    }
}

/// The header is among the rows above the first match. So are titles, and rows about names that the data lacks.
fn find_header(grid: &Grid, key: usize, matches: &[Match]) -> Option<usize> {
    let labels_in =
        |row| grid.cells(row).enumerate().filter(|&(column, cell)| column != key && !cell.is_empty());
    let labels: HashSet<(usize, &str)> = matches.iter().flat_map(|found| labels_in(found.row)).collect();
    let above = (0..matches[0].row).take_while(|&row| !labels_in(row).any(|label| labels.contains(&label)));
    // R and pandas write no title over the row names, so a header may be one cell short.
    let width = grid.filled(matches[0].row).count();
    let candidates = above
        .filter(|&row| !grid.cell(row, 0).starts_with("# ") && grid.filled(row).count() + 1 >= width)
        .collect_vec();
    candidates.iter().find(|&&row| grid.filled(row).count() > 1).or(candidates.last()).copied()
}

/// What R's `read.csv` makes of a name in a header: `BRK-B` becomes `BRK.B`, and `1005_at` becomes `X1005_at`.
fn as_in_r(name: &str) -> String {
    let prefix = if name.starts_with(char::is_alphabetic) { "" } else { "X" };
    format!("{prefix}{}", name.replace(|letter: char| !letter.is_alphanumeric() && letter != '_', "."))
}
