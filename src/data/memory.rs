//! Tables that a program already holds, which are read as files are.

use std::sync::Arc;

/// A data frame or a matrix, with a row for each sample.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MemoryTable {
    /// What messages call it. Each table of a spec needs its own.
    pub origin: String,
    /// The class that its rows make when nothing else gives one.
    pub class: String,
    /// All of one length.
    pub columns: Vec<MemoryColumn>,
    /// One for each column. Without them the variables are V1, V2, ….
    pub names: Option<Vec<String>>,
    /// A name or a date for each row.
    pub row_names: Option<Arc<[String]>>,
    /// Every column of a matrix is a variable, even one that looks like an identifier.
    pub is_matrix: bool,
}

/// The cells of one column.
#[derive(Clone, Debug, PartialEq)]
pub enum MemoryColumn {
    /// NaN where missing.
    Numbers(Arc<[f64]>),
    /// Read as the cells of a text file are, so they may be labels, dates or numbers. Empty where missing.
    Text(Arc<[String]>),
}

impl MemoryTable {
    /// A data frame without names, whose class is called as it is.
    pub fn new(origin: impl Into<String>, columns: Vec<MemoryColumn>) -> Self {
        let origin = origin.into();
        Self { class: origin.clone(), origin, columns, names: None, row_names: None, is_matrix: false }
    }

    pub(crate) fn row_count(&self) -> usize {
        self.columns.first().map_or(0, MemoryColumn::row_count)
    }
}

impl MemoryColumn {
    pub(super) fn row_count(&self) -> usize {
        match self {
            Self::Numbers(cells) => cells.len(),
            Self::Text(cells) => cells.len(),
        }
    }
}
