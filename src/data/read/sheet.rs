//! The cells of one table, whatever file they came from.

use super::grid::Grid;
use super::reading::Reading;
use crate::data::error::{DataError, Result};
use crate::data::names::NameIndex;
use crate::data::note::quoted;
use crate::data::spec::Delimiter;

/// A text file, one sheet of a workbook or one NumPy matrix.
pub struct Sheet {
    /// The file and sheet, as messages name them.
    pub origin: String,
    /// The name of the class that these rows make when nothing else gives one.
    pub class: String,
    pub format: Format,
    /// The format in words.
    pub description: String,
    pub grid: Grid,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text(Delimiter),
    Workbook,
    /// Whether the first row holds names is known, not detected.
    Array {
        has_header: bool,
    },
}

impl Sheet {
    pub fn is_text(&self) -> bool {
        matches!(self.format, Format::Text(_))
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
