//! The cells of one table, whatever file they came from.

use super::grid::Grid;
use super::reading::Reading;
use crate::data::error::{DataError, Result};
use crate::data::names::NameIndex;
use crate::data::note::quoted;
use crate::data::spec::Delimiter;

/// A text file, one sheet of a workbook, one matrix or a data frame.
pub struct Sheet {
    /// The file and sheet, as messages name them.
    pub origin: String,
    /// The name of the class that these rows make when nothing else gives one.
    pub class: String,
    pub format: Format,
    /// The format in words.
    pub description: String,
    pub grid: Grid,
    pub declared: Declared,
}

/// What a file says about its cells.
#[derive(Clone, Default)]
pub struct Declared {
    /// By column; empty where the format has none.
    pub labels: Vec<Vec<ValueLabel>>,
    /// The columns that are an index or a weight.
    pub describing: Vec<usize>,
    /// The numbers that stand for a missing value.
    pub missing_codes: Vec<f64>,
    /// Workbooks from old Macs count their days from 1904, not 1900.
    pub days_from_1904: bool,
}

#[derive(Clone)]
pub struct ValueLabel {
    pub value: f64,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text(Delimiter),
    Workbook,
    /// Whether the first row holds names is known, not detected.
    Array {
        has_header: bool,
    },
    /// Columns that come with their types. The rows' names are then the last.
    Typed {
        has_header: bool,
        has_row_names: bool,
        is_matrix: bool,
    },
}

impl Sheet {
    pub fn is_text(&self) -> bool {
        matches!(self.format, Format::Text(_))
    }

    /// Whether people may have laid it out, with titles and remarks.
    pub fn is_written(&self) -> bool {
        matches!(self.format, Format::Text(_) | Format::Workbook)
    }

    /// What the user's program calls a row of the file.
    pub fn row_noun(&self) -> &'static str {
        if self.is_text() { "line" } else { "row" }
    }

    /// The file and line of one of the grid's rows.
    pub fn place(&self, row: usize) -> String {
        format!("{}, {} {}", self.origin, self.row_noun(), self.grid.line(row))
    }
}

/// The positions among `names` that the user chose, or `None` without a choice.
pub fn chosen_parts(
    names: &[String],
    noun: &str,
    origin: &str,
    reading: &Reading,
) -> Result<Option<Vec<usize>>> {
    let index = NameIndex::new(names);
    let mut chosen = Vec::new();
    for name in &reading.spec.dialect.sheets {
        chosen.extend(
            index.select(name).map_err(|why| DataError::at(origin, index.explain(noun, name, &why)))?,
        );
    }
    Ok(Some(chosen).filter(|chosen| !chosen.is_empty()))
}

/// How messages name one sheet or array of a file.
pub fn part_origin(origin: &str, noun: &str, name: &str) -> String {
    format!("{origin}, {noun} {}", quoted(name))
}
