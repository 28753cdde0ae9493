//! A sheet whose numbers are numbers already. Spelling them out would take longer than many a fit.

use std::sync::OnceLock;

use super::grid::{Grid, trim};
use super::sheet::{Declared, Format, Sheet};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::memory::{MemoryColumn, MemoryTable};

/// The title of the last column, when that holds the rows' names. There it shifts no other's position.
const ROW_NAMES: &str = "row names";

/// The cells of a [`MemoryTable`], under a row of names if it has them.
pub struct TypedCells {
    header: Option<Vec<String>>,
    columns: Vec<MemoryColumn>,
    /// A column of numbers as text, once that is asked for, as it is of class codes.
    spelled: Vec<OnceLock<Grid>>,
}

impl Sheet {
    pub fn of_table(table: &MemoryTable) -> Result<Self> {
        let MemoryTable { origin, class, mut columns, mut names, row_names, is_matrix } = table.clone();
        let (rows, has_row_names) = (table.row_count(), row_names.is_some());
        if let Some(row_names) = row_names {
            columns.push(MemoryColumn::Text(row_names));
            names.iter_mut().for_each(|names| names.push(ROW_NAMES.into()));
        }
        let width = columns.len();
        if table.columns.is_empty() {
            return Err(DataError::at(origin, "there are no columns"));
        }
        if columns.iter().any(|column| column.row_count() != rows)
            || names.as_ref().is_some_and(|names| names.len() != width)
        {
            return Err(DataError::at(origin, "the columns must be of one length, and each have one name"));
        }
        limits::check_table(rows, width, &origin)?;

        let has_header = names.is_some();
        let cells =
            TypedCells { header: names, columns, spelled: (0..width).map(|_| OnceLock::new()).collect() };
        Ok(Self {
            origin,
            class,
            format: Format::Typed { has_header, has_row_names, is_matrix },
            description: if is_matrix { "a matrix" } else { "a data frame" }.into(),
            grid: Grid::of_typed(cells, usize::from(!has_header)..=rows, width),
            declared: Declared::default(),
        })
    }
}

impl TypedCells {
    /// NaN where it is missing, and `None` in the header and in columns of text.
    pub fn number(&self, row: usize, column: usize) -> Option<f64> {
        match self.columns.get(column)? {
            MemoryColumn::Numbers(numbers) => Some(numbers[self.body_row(row)?]),
            MemoryColumn::Text(_) => None,
        }
    }

    pub fn text(&self, row: usize, column: usize) -> &str {
        let Some(row) = self.body_row(row) else {
            return self.header.as_ref().map_or("", |names| trim(&names[column]));
        };
        match &self.columns[column] {
            MemoryColumn::Text(cells) => trim(&cells[row]),
            MemoryColumn::Numbers(numbers) => {
                self.spelled[column].get_or_init(|| Grid::of_row(numbers)).cell(0, row)
            }
        }
    }

    fn body_row(&self, row: usize) -> Option<usize> {
        row.checked_sub(usize::from(self.header.is_some()))
    }
}
