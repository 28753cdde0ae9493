//! A sheet seen as named columns over rows of samples, whichever way round the file has them.

use itertools::Itertools;

use super::header::{self, Layout};
use super::number::{detect_decimal, is_missing, is_missing_label, is_numeric};
use super::reading::Reading;
use super::sheet::{Format, Sheet};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::names::NameIndex;
use crate::data::note::{counted, quoted, quoted_few};
use crate::data::spec::{Decimal, Delimiter};

pub struct Frame<'a> {
    pub sheet: &'a Sheet,
    pub names: Vec<String>,
    /// Whether the names come from the file rather than being V1, V2, ….
    pub named: bool,
    /// Columns to which the header gives no name. The first column is among them when it holds row names.
    pub unnamed: Vec<usize>,
    grid_rows: Vec<usize>,
    grid_columns: Vec<usize>,
    /// When the file has a row per variable: the samples' names, which make a last column.
    samples: Option<Vec<String>>,
}

impl<'a> Frame<'a> {
    pub fn new(sheet: &'a Sheet, reading: &mut Reading) -> Result<Self> {
        let Layout { header, body } = header::find(sheet, reading)?;
        if body.is_empty() {
            return Err(DataError::at(&sheet.origin, "there are no rows of data"));
        }
        let grid = &sheet.grid;
        let width = body.iter().map(|&row| grid.extent(row)).max().unwrap_or(0);
        limits::CELLS.check(width.saturating_mul(body.len()), &sheet.origin)?;
        let length = check_lengths(sheet, &body)?;
        let mut given = header.map_or_else(Vec::new, |header| header_names(sheet, header));
        if let (Some(header), Format::Text(_)) = (header, sheet.format) {
            if given.len() + 1 == width && length >= width && holds_names(sheet, &body, 0) {
                // R leaves out the header's cell over the row names.
                given.insert(0, "");
            } else if given.len() < width.min(length) || grid.extent(header) > length {
                let (names, cells) = (counted(grid.extent(header), "name"), counted(length, "cell"));
                let problem = message!(
                    "the header has {names} but the rows have {cells}; correct it, or check ",
                    Setting::Header,
                    " and ",
                    Setting::Delimiter
                );
                return Err(DataError::at(sheet.place(header), problem));
            }
        }

        let name_of = |column: usize| given.get(column).copied().unwrap_or_default();
        let in_use = |&column: &usize| {
            !name_of(column).is_empty()
                || (column < width && body.iter().any(|&row| !grid.cell(row, column).is_empty()))
        };
        let grid_columns = (0..width.max(given.len())).filter(in_use).collect_vec();
        let is_unnamed = |&column: &usize| header.is_some() && is_placeholder(name_of(column));
        let frame = Self {
            sheet,
            names: (1..)
                .zip(&grid_columns)
                .map(|(position, &column)| name_or_numbered(name_of(column), position))
                .collect(),
            named: header.is_some(),
            unnamed: grid_columns.iter().positions(is_unnamed).collect(),
            grid_rows: body,
            grid_columns,
            samples: None,
        };
        // Arrays are turned as they are read.
        let turn = reading.spec.transpose && !matches!(sheet.format, Format::Array { .. });
        if turn { frame.transposed(reading) } else { Ok(frame) }
    }

    fn transposed(self, reading: &mut Reading) -> Result<Self> {
        let Self { sheet, grid_rows, .. } = &self;
        let grid = &sheet.grid;
        let name_column = self.variable_names();
        let named = name_column.is_some();
        let name_in = |row| name_column.map_or("", |column| grid.cell(row, self.grid_columns[column]));
        let mut names = (1..)
            .zip(grid_rows)
            .map(|(position, &row)| name_or_numbered(name_in(row), position))
            .collect_vec();
        names.push("sample name".into());

        let mut wanted = vec![true; self.names.len()];
        let index = NameIndex::new(&self.names);
        for name in &reading.spec.exclude {
            if let Ok(column) = index.find(name) {
                wanted[column] = false;
                reading.mark_excluded(name);
            }
        }
        let has_numbers =
            |&column: &usize| (0..self.row_count()).any(|row| is_numeric(self.cell(row, column)));
        let candidates =
            (0..self.names.len()).filter(|&column| wanted[column] && Some(column) != name_column);
        let (samples, descriptions): (Vec<usize>, Vec<usize>) = candidates.partition(has_numbers);
        if samples.is_empty() {
            return Err(DataError::at(
                &sheet.origin,
                message!("no column holds numbers; check ", Setting::Delimiter, " and ", Setting::Transpose),
            ));
        }
        if !descriptions.is_empty() {
            let names = quoted_few(descriptions.iter().map(|&column| &self.names[column]));
            reading.inform(format!("{}: set aside {names} (no numbers, so not samples)", sheet.origin));
        }
        Ok(Self {
            names,
            named,
            unnamed: Vec::new(),
            grid_columns: samples.iter().map(|&column| self.grid_columns[column]).collect(),
            samples: Some(samples.iter().map(|&column| self.names[column].clone()).collect()),
            ..self
        })
    }

    /// Before turning: the column that names the variables. Numeric codes can do so only from the first.
    fn variable_names(&self) -> Option<usize> {
        let is_word = |cell: &str| !is_numeric(cell) && !is_missing(cell);
        let mostly_words =
            |&column: &usize| 2 * self.column(column).filter(|cell| is_word(cell)).count() > self.row_count();
        let coded = self.has_unnamed_start()
            || (self.named && holds_names(self.sheet, &self.grid_rows, self.grid_columns[0]));
        coded.then_some(0).or_else(|| (0..self.names.len()).find(mostly_words))
    }

    pub fn row_count(&self) -> usize {
        self.samples.as_ref().map_or(self.grid_rows.len(), Vec::len)
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        match &self.samples {
            None => self.sheet.grid.cell(self.grid_rows[row], self.grid_columns[column]),
            Some(samples) if column == self.grid_rows.len() => &samples[row],
            Some(_) => self.sheet.grid.cell(self.grid_rows[column], self.grid_columns[row]),
        }
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.row_count()).map(move |row| self.cell(row, column))
    }

    /// Whether the column has a few labels that repeat, as classes do. Counts and ratings repeat too,
    /// so `coded` labels must be fewer, and none may be a stray.
    pub fn could_group(&self, column: usize, coded: bool) -> bool {
        let most = if coded { 20 } else { 100 }.min(self.row_count() / 2);
        let labels = || self.column(column).filter(|cell| !is_missing_label(cell));
        let count = labels().unique().take(most + 1).count();
        let strays = || labels().counts().into_values().filter(|&rows| rows == 1).count();
        (2..=most).contains(&count) && strays() <= if coded { 0 } else { count / 2 }
    }

    pub fn has_unnamed_start(&self) -> bool {
        self.unnamed.first() == Some(&0)
    }

    /// The column that the file's layout marks as the rows' names.
    pub fn row_names(&self) -> Option<usize> {
        match self.samples {
            Some(_) => Some(self.grid_rows.len()),
            None => self.has_unnamed_start().then_some(0),
        }
    }

    /// What the user's program calls a sample's place in the file, and [`row_number`](Self::row_number) counts.
    pub fn row_noun(&self) -> &'static str {
        if self.samples.is_some() { "column" } else { self.sheet.row_noun() }
    }

    pub fn row_number(&self, row: usize) -> usize {
        if self.samples.is_some() {
            self.grid_columns[row] + 1
        } else {
            self.sheet.grid.line(self.grid_rows[row])
        }
    }

    /// The file, line and column of a cell.
    pub fn place(&self, row: usize, column: usize) -> String {
        match (&self.samples, self.grid_rows.get(column)) {
            (None, _) => {
                format!("{}, column {}", self.sheet.place(self.grid_rows[row]), quoted(&self.names[column]))
            }
            (Some(samples), Some(&line)) => {
                format!("{}, column {}", self.sheet.place(line), quoted(&samples[row]))
            }
            (Some(samples), None) => {
                format!("{}, column {}", self.sheet.origin, quoted(&samples[row]))
            }
        }
    }

    /// The decimal mark of the given columns, unless `--decimal` gives it.
    pub fn decimal(&self, columns: &[usize], reading: &Reading) -> Result<Decimal> {
        let cells =
            (0..self.row_count()).flat_map(|row| columns.iter().map(move |&column| self.cell(row, column)));
        let detected = match (self.sheet.format, reading.spec.dialect.decimal) {
            (Format::Array { .. }, _) | (Format::Workbook, Some(_)) => return Ok(Decimal::Point),
            (Format::Text(_), Some(decimal)) => return Ok(decimal),
            (Format::Text(delimiter), None) => detect_decimal(cells, delimiter != Delimiter::Semicolon),
            // True numbers were written with points, so a comma can only be in a number stored as text.
            (Format::Workbook, None) => {
                detect_decimal(cells.filter(|cell| cell.contains(',')), true).map(|_| Decimal::Point)
            }
        };
        detected.map_err(|cell| {
            let mut cells = (0..self.row_count()).cartesian_product(columns);
            let found = cells.find(|&(row, &column)| self.cell(row, column) == cell);
            let place =
                found.map_or_else(|| self.sheet.origin.clone(), |(row, &column)| self.place(row, column));
            let [point, comma] = [Decimal::Point, Decimal::Comma].map(|mark| Setting::Decimal.to(mark));
            let problem = message!(
                "the mark in ",
                quoted(cell),
                " could start a fraction or separate thousands; give ",
                point,
                " or ",
                comma
            );
            DataError::at(place, problem)
        })
    }
}

/// The usual number of cells in a row of text. A row with fewer was cut short, and one with more has a stray delimiter.
fn check_lengths(sheet: &Sheet, body: &[usize]) -> Result<usize> {
    let grid = &sheet.grid;
    let lengths = body.iter().map(|&row| grid.length(row)).counts();
    let first = grid.length(body[0]);
    let usual = lengths
        .into_iter()
        .max_by_key(|&(length, count)| (count, length == first, length))
        .map_or(0, |(length, _)| length);
    if !sheet.is_text() {
        return Ok(usual);
    }
    let needed =
        body.iter().filter(|&&row| grid.length(row) == usual).map(|&row| grid.extent(row)).max().unwrap_or(0);
    match body.iter().find(|&&row| grid.length(row) < needed || grid.extent(row) > usual) {
        None => Ok(usual),
        Some(&row) => {
            let way_out = match grid.length(row) < usual {
                true => message!("write NA for each missing value, or remove the line"),
                false => message!(
                    "put quotes around a cell that contains the delimiter, or check ",
                    Setting::Delimiter
                ),
            };
            let cells = counted(grid.length(row), "cell");
            let problem = message!("this line has {cells} where others have {usual}; ", way_out);
            Err(DataError::at(sheet.place(row), problem))
        }
    }
}

fn header_names(sheet: &Sheet, header: usize) -> Vec<&str> {
    let mut names = sheet.grid.cells(header).collect_vec();
    // NumPy and others write the header as a comment.
    if let Some(first) = names.first_mut().filter(|first| first.len() > 1) {
        *first = first.strip_prefix('#').map_or(*first, str::trim_start);
    }
    names
}

/// Whether a column of the grid could name the rows: mostly words, or distinct whole numbers.
fn holds_names(sheet: &Sheet, rows: &[usize], column: usize) -> bool {
    let cells = rows.iter().map(|&row| sheet.grid.cell(row, column));
    2 * cells.clone().filter(|cell| !is_numeric(cell)).count() > rows.len()
        || (cells.clone().all(|cell| !is_numeric(cell) || cell.parse::<u64>().is_ok())
            && cells.clone().all_unique())
}

/// No name, or the one that pandas or readr invents for a column without one.
fn is_placeholder(name: &str) -> bool {
    let numbered = |prefix| name.strip_prefix(prefix).is_some_and(|rest| rest.parse::<f32>().is_ok());
    name.is_empty() || numbered("Unnamed: ") || numbered("...")
}

fn name_or_numbered(name: &str, position: usize) -> String {
    if name.is_empty() { format!("V{position}") } else { name.to_owned() }
}
