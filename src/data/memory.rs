//! Tables that a program already holds, which are read as files are.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::spec::{DataSpec, Source};
use crate::files::STANDARD_INPUT;

/// A data frame or a matrix, with a row for each sample.
///
/// ```
/// use cmggm::study::{DataSpec, LoadProgress, MemoryColumn, MemoryTable, ModelOptions, Study};
///
/// let columns = [[1.0, 2.5, 0.5, 4.0], [0.3, 0.1, 0.7, 0.2]].map(|cells| MemoryColumn::Numbers(cells.into()));
/// let mut table = MemoryTable::new("visits", columns.into());
/// table.names = Some(vec!["dose".into(), "pain".into()]);
/// let spec = DataSpec::memory([table]);
/// let study = Study::load(spec, &ModelOptions::default(), Default::default(), &LoadProgress::default())?;
/// assert_eq!(study.session.variables, ["dose", "pain"]);
/// # Ok::<(), cmggm::study::StudyError>(())
/// ```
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

impl DataSpec {
    /// These tables, with every option at its default.
    pub fn memory(tables: impl IntoIterator<Item = MemoryTable>) -> Self {
        let mut spec = Self::default();
        spec.source = Source::Files(tables.into_iter().map(|table| spec.stand_in(table)).collect());
        spec
    }

    /// Has a table stand in for a file, such as that of [`annotate`](Self::annotate). Returns the path to give.
    pub fn stand_in(&mut self, table: MemoryTable) -> PathBuf {
        let path = PathBuf::from(&table.origin);
        self.stand_ins.push(table);
        path
    }

    pub(super) fn table_for(&self, path: &Path) -> Option<&MemoryTable> {
        self.stand_ins.iter().find(|table| path.as_os_str() == table.origin.as_str())
    }

    /// The spec that a session keeps. Like standard input, tables in memory cannot be read again.
    pub(crate) fn without_tables(mut self) -> Self {
        let is_table = |path: &PathBuf| self.table_for(path).is_some();
        let data = matches!(&self.source, Source::Files(paths) if paths.iter().any(is_table));
        let [labels, truth] = [&self.annotate, &self.truth].map(|path| path.as_ref().is_some_and(is_table));
        if data {
            self.source = Source::Files(vec![STANDARD_INPUT.into()]);
        }
        // The session has its own copy of these two.
        if labels {
            (self.annotate, self.annotate_column) = (None, None);
        }
        Self { truth: self.truth.filter(|_| !truth), stand_ins: Vec::new(), ..self }
    }
}
