//! A sheet seen as named columns over rows of samples, whichever way round the file has them.

use itertools::Itertools;

use super::absent::stands_for_a_value;
use super::layouts::Layout;
use super::number::{Value, detect_decimal, is_missing, is_missing_label, is_numeric, parse_cell};
use super::pivot::Widened;
use super::reading::Reading;
use super::sheet::{Format, Sheet, ValueLabel};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::names::NameIndex;
use crate::data::note::{counted, quoted, quoted_few};
use crate::data::spec::{Decimal, Delimiter, Pivot};

pub struct Frame<'a> {
    pub sheet: &'a Sheet,
    pub names: Vec<String>,
    /// Whether the names come from the file rather than being V1, V2, ….
    pub named: bool,
    /// Columns to which the header gives no name. The first column is among them when it holds row names.
    pub unnamed: Vec<usize>,
    /// The columns that describe the samples and are no measurements, ascending.
    pub describing: Vec<usize>,
    grid_rows: Vec<usize>,
    grid_columns: Vec<usize>,
    arrangement: Arrangement,
}

enum Arrangement {
    AsWritten,
    /// The file has a row per variable. After the variables come the samples' traits, and last their names.
    Turned {
        added: Vec<Vec<String>>,
    },
    /// The file has a row per sample and variable.
    Pivoted(Widened),
}

/// Where a cell's content is.
enum Source<'a> {
    Grid { row: usize, column: usize },
    Added(&'a str),
}

impl<'a> Frame<'a> {
    pub fn new(sheet: &'a Sheet, reading: &mut Reading) -> Result<Self> {
        let mut layout = Layout::find(sheet, reading)?;
        let frame = Self::as_written(sheet, &mut layout)?;
        match &reading.spec.dialect.pivot {
            Some(pivot) => frame.pivoted(pivot, reading),
            // Arrays are turned as they are read.
            None if reading.spec.transpose && !matches!(sheet.format, Format::Array { .. }) => {
                frame.transposed(layout, reading)
            }
            None => Ok(frame),
        }
    }

    fn as_written(sheet: &'a Sheet, layout: &mut Layout) -> Result<Self> {
        let (header, body) = (layout.header, std::mem::take(&mut layout.body));
        if body.is_empty() {
            return Err(DataError::at(&sheet.origin, "there are no rows of data"));
        }
        let grid = &sheet.grid;
        let width = body.iter().map(|&row| grid.extent(row)).max().unwrap_or(0);
        let cells = width.saturating_mul(body.len());
        limits::CELLS.check(cells, &sheet.origin)?;
        limits::check_memory(cells * size_of::<f64>(), &sheet.origin)?;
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

        let name_of = |column: usize| {
            layout.renamed.get(&column).map(String::as_str).or(given.get(column).copied()).unwrap_or_default()
        };
        let in_use = |&column: &usize| {
            !name_of(column).is_empty()
                || !sheet.is_written()
                || (column < width && body.iter().any(|&row| !grid.cell(row, column).is_empty()))
        };
        let chosen = (0..width.max(given.len())).filter(|column| !layout.unchosen.contains(column));
        let grid_columns = chosen.filter(in_use).collect_vec();
        let is_unnamed = |&column: &usize| header.is_some() && is_placeholder(name_of(column));
        Ok(Self {
            sheet,
            names: (1..)
                .zip(&grid_columns)
                .map(|(position, &column)| name_or_numbered(name_of(column), position))
                .collect(),
            named: header.is_some() || !layout.renamed.is_empty(),
            unnamed: grid_columns.iter().positions(is_unnamed).collect(),
            describing: grid_columns.iter().positions(|column| layout.describing.contains(column)).collect(),
            grid_rows: body,
            grid_columns,
            arrangement: Arrangement::AsWritten,
        })
    }

    fn pivoted(self, pivot: &Pivot, reading: &mut Reading) -> Result<Self> {
        let wide = Widened::new(&self, pivot, reading)?;
        let kept = wide.kept.iter().map(|&column| self.names[column].clone());
        Ok(Self {
            names: kept.chain(wide.variables.iter().cloned()).collect(),
            named: true,
            unnamed: Vec::new(),
            describing: (0..wide.kept.len()).collect(),
            arrangement: Arrangement::Pivoted(wide),
            ..self
        })
    }

    fn transposed(self, layout: Layout, reading: &mut Reading) -> Result<Self> {
        let Self { sheet, grid_rows, .. } = &self;
        let grid = &sheet.grid;
        let mut name_columns = layout.variable_names;
        if name_columns.is_empty() {
            let found = self.variable_names();
            if let Some(column) =
                found.filter(|&column| Some(column) != self.row_names() && self.holds_number(0, column))
            {
                let title = quoted(&self.names[column]);
                reading
                    .inform(format!("{}: took the numbers in {title} as the variables' names", sheet.origin));
            }
            name_columns.extend(found.map(|column| self.grid_columns[column]));
        }
        let name_in = |row| {
            let names = name_columns.iter().map(|&column| grid.cell(row, column));
            names.find_or_first(|name| !is_missing_label(name)).unwrap_or_default()
        };
        let mut names = (1..)
            .zip(grid_rows)
            .map(|(position, &row)| name_or_numbered(name_in(row), position))
            .collect_vec();
        names.extend(layout.traits.iter().map(|about| about.name.clone()));
        let describing = (grid_rows.len()..names.len()).collect();
        names.push("sample name".into());

        let samples = self.samples(&name_columns, reading)?;
        let by_sample = |cells: &[String]| {
            samples
                .iter()
                .map(|&column| cells.get(self.grid_columns[column]).cloned().unwrap_or_default())
                .collect()
        };
        let mut added = layout.traits.iter().map(|about| by_sample(&about.cells)).collect_vec();
        added.push(samples.iter().map(|&column| self.names[column].clone()).collect());
        Ok(Self {
            names,
            named: !name_columns.is_empty(),
            unnamed: Vec::new(),
            describing,
            grid_columns: samples.iter().map(|&column| self.grid_columns[column]).collect(),
            arrangement: Arrangement::Turned { added },
            ..self
        })
    }

    /// Before turning: the columns that are samples. Says what happens to the others.
    fn samples(&self, name_columns: &[usize], reading: &mut Reading) -> Result<Vec<usize>> {
        const ROWS_SAMPLED: usize = 100;
        let (origin, spec) = (&self.sheet.origin, reading.spec);
        let mut wanted =
            self.grid_columns.iter().map(|column| name_columns.first() != Some(column)).collect_vec();
        let index = NameIndex::new(&self.names);
        for name in &spec.exclude {
            if let Ok(column) = index.find(name) {
                wanted[column] = false;
                reading.mark_excluded(name);
            }
        }
        let (described, others): (Vec<usize>, Vec<usize>) =
            wanted.iter().positions(|&wanted| wanted).partition(|&column| self.describes(column));
        let has_numbers = |column| (0..self.row_count()).any(|row| self.holds_number(row, column));
        // A column of remarks or synonyms may have a number here and there.
        let is_worded = |column| {
            let rows = 0..self.row_count().min(ROWS_SAMPLED);
            let words = rows.clone().filter(|&row| {
                self.holds_word(row, column) && !stands_for_a_value(self.cell(row, column), spec)
            });
            words.count() > rows.filter(|&row| self.holds_number(row, column)).count()
        };
        let spares_words = others
            .iter()
            .rev()
            .take(ROWS_SAMPLED)
            .filter(|&&column| has_numbers(column) && is_worded(column))
            .count()
            * 2
            >= others.len().min(ROWS_SAMPLED);
        let (samples, worded): (Vec<usize>, Vec<usize>) = others
            .into_iter()
            .partition(|&column| has_numbers(column) && (spares_words || !is_worded(column)));
        if samples.is_empty() {
            return Err(DataError::at(
                origin,
                message!("no column holds numbers; check ", Setting::Delimiter, " and ", Setting::Transpose),
            ));
        }
        for (columns, reason) in [(described, "they describe the variables"), (worded, "no numbers")] {
            let names = quoted_few(columns.iter().map(|&column| &self.names[column]));
            if !names.is_empty() {
                reading.inform(format!("{origin}: set aside {names} ({reason}, so not samples)"));
            }
        }
        Ok(samples)
    }

    /// Before turning: the column that names the variables. Numeric codes can do so only from the first.
    fn variable_names(&self) -> Option<usize> {
        let mostly_words = |&column: &usize| {
            2 * (0..self.row_count()).filter(|&row| self.holds_word(row, column)).count() > self.row_count()
        };
        // A sample's counts can be as distinct as codes, but its title is numbered like the next sample's.
        let mut stems = self.names.iter().take(2).map(|name| name.replace(|c: char| c.is_ascii_digit(), ""));
        let is_sample = self.names.len() > 1 && stems.all_equal() && !mostly_words(&0);
        let is_first = || {
            self.named
                && !is_sample
                && !self.is_matrix()
                && holds_names(self.sheet, &self.grid_rows, self.grid_columns[0])
        };
        let index = self.sheet.declared.describing.first().copied();
        self.row_names()
            .or(index)
            .or_else(|| is_first().then_some(0))
            .or_else(|| (0..self.names.len()).find(mostly_words))
    }

    pub fn row_count(&self) -> usize {
        match &self.arrangement {
            Arrangement::AsWritten => self.grid_rows.len(),
            Arrangement::Turned { .. } => self.grid_columns.len(),
            Arrangement::Pivoted(wide) => wide.first_rows.len(),
        }
    }

    fn source(&self, row: usize, column: usize) -> Source<'_> {
        let in_grid = |(row, column): (usize, usize)| Source::Grid {
            row: self.grid_rows[row],
            column: self.grid_columns[column],
        };
        match &self.arrangement {
            Arrangement::AsWritten => in_grid((row, column)),
            Arrangement::Turned { added } => match column.checked_sub(self.grid_rows.len()) {
                None => in_grid((column, row)),
                Some(position) => Source::Added(&added[position][row]),
            },
            Arrangement::Pivoted(wide) => wide.source(row, column).map_or(Source::Added(""), in_grid),
        }
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        match self.source(row, column) {
            Source::Grid { row, column } => self.sheet.grid.cell(row, column),
            Source::Added(text) => text,
        }
    }

    fn stored_number(&self, row: usize, column: usize) -> Option<f64> {
        match self.source(row, column) {
            Source::Grid { row, column } => self.sheet.grid.stored_number(row, column),
            Source::Added(_) => None,
        }
    }

    pub fn value(&self, row: usize, column: usize, decimal: Decimal) -> Value {
        match self.stored_number(row, column) {
            Some(number) if number.is_nan() => Value::Missing,
            Some(number) => Value::Number(number),
            None => parse_cell(self.cell(row, column), decimal),
        }
    }

    fn holds_number(&self, row: usize, column: usize) -> bool {
        self.stored_number(row, column)
            .map_or_else(|| is_numeric(self.cell(row, column)), |number| !number.is_nan())
    }

    fn holds_word(&self, row: usize, column: usize) -> bool {
        self.stored_number(row, column).is_none()
            && !self.holds_number(row, column)
            && !is_missing(self.cell(row, column))
    }

    pub fn value_labels(&self, column: usize) -> &[ValueLabel] {
        let column = match &self.arrangement {
            Arrangement::AsWritten => column,
            Arrangement::Turned { .. } => return &[],
            Arrangement::Pivoted(wide) => wide.kept.get(column).copied().unwrap_or(wide.values),
        };
        self.sheet.declared.labels.get(self.grid_columns[column]).map_or(&[], Vec::as_slice)
    }

    /// The label that the file gives the cell's value, or else the cell.
    pub fn label(&self, row: usize, column: usize) -> &str {
        let value = self.stored_number(row, column);
        let label = self
            .value_labels(column)
            .iter()
            .find(|label| Some(label.value) == value && !label.text.is_empty());
        label.map_or_else(|| self.cell(row, column), |label| &label.text)
    }

    pub fn describes(&self, column: usize) -> bool {
        self.describing.binary_search(&column).is_ok()
    }

    /// Whether every column of numbers is a variable, even one that looks like an identifier.
    pub fn is_matrix(&self) -> bool {
        matches!(self.sheet.format, Format::Typed { is_matrix: true, .. })
            || matches!(self.arrangement, Arrangement::Pivoted(_))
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
        match (&self.arrangement, self.sheet.format) {
            (Arrangement::Pivoted(_), _) => None,
            (Arrangement::Turned { .. }, _) | (_, Format::Typed { has_row_names: true, .. }) => {
                Some(self.names.len() - 1)
            }
            (Arrangement::AsWritten, _) => self.has_unnamed_start().then_some(0),
        }
    }

    /// What the user's program calls a sample's place in the file, and [`row_number`](Self::row_number) counts.
    pub fn row_noun(&self) -> &'static str {
        if matches!(self.arrangement, Arrangement::Turned { .. }) { "column" } else { self.sheet.row_noun() }
    }

    pub fn row_number(&self, row: usize) -> usize {
        match &self.arrangement {
            Arrangement::AsWritten => self.sheet.grid.line(self.grid_rows[row]),
            Arrangement::Turned { .. } => self.grid_columns[row] + 1,
            Arrangement::Pivoted(wide) => self.sheet.grid.line(self.grid_rows[wide.first_rows[row]]),
        }
    }

    /// The file, line and column of a cell.
    pub fn place(&self, row: usize, column: usize) -> String {
        let line = match self.source(row, column) {
            Source::Grid { row, .. } => self.sheet.place(row),
            Source::Added(_) => self.sheet.origin.clone(),
        };
        match &self.arrangement {
            Arrangement::AsWritten => format!("{line}, column {}", quoted(&self.names[column])),
            Arrangement::Turned { .. } => {
                format!("{line}, column {}", quoted(self.cell(row, self.names.len() - 1)))
            }
            Arrangement::Pivoted(_) => format!("{line}, variable {}", quoted(&self.names[column])),
        }
    }

    /// The decimal mark of the given columns, unless `--decimal` gives it.
    pub fn decimal(&self, columns: &[usize], reading: &Reading) -> Result<Decimal> {
        // A description such as "1,3" says nothing of the measurements' marks.
        let is_telling =
            |&column: &usize| !self.describes(column) || columns.iter().all(|&other| self.describes(other));
        let columns = &columns.iter().copied().filter(is_telling).collect_vec();
        let written = (0..self.row_count())
            .cartesian_product(columns)
            .filter(|&(row, &column)| self.stored_number(row, column).is_none());
        let cells = written.map(|(row, &column)| self.cell(row, column));
        let detected = match (self.sheet.format, reading.spec.dialect.decimal) {
            (Format::Array { .. }, _) | (Format::Workbook, Some(_)) => return Ok(Decimal::Point),
            (Format::Text(_) | Format::Typed { .. }, Some(decimal)) => return Ok(decimal),
            (Format::Text(delimiter), None) => detect_decimal(cells, delimiter != Delimiter::Semicolon),
            (Format::Typed { .. }, None) => detect_decimal(cells, true),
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
