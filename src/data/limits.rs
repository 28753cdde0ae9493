//! The largest input that is accepted. docs/input.md states the same figures.

use std::fmt::Display;

use super::error::{DataError, Result};
use crate::advice::{Message, Setting, message};
use crate::model::MAX_CLASSES;
use crate::platform::usable_memory;
use crate::text::significant;

pub struct Limit {
    most: usize,
    unit: &'static str,
    way_out: fn() -> Message,
}

const FEWER_VARIABLES: fn() -> Message =
    || message!("keep fewer with ", Setting::Top, " or ", Setting::Columns);

/// Of one file, as stored and again after decompression.
pub const BYTES: Limit = Limit::new(1 << 31, "bytes (2 GiB)", || "split it into one file per class".into());
pub const LINE_BYTES: Limit = Limit::new(1 << 26, "bytes (64 MiB) in one line", || "save it as npy".into());
pub const CELLS: Limit = Limit::new(200_000_000, "cells", || "remove rows or columns from the file".into());
pub const ROWS: Limit = Limit::new(20_000_000, "rows", || "remove rows from the file".into());
pub const COLUMNS: Limit = Limit::new(2_000_000, "columns", || "remove columns from the file".into());
pub const VARIABLES: Limit = Limit::new(200_000, "variables", FEWER_VARIABLES);
/// For covariances that must be held and decomposed as full matrices.
pub const DENSE_VARIABLES: Limit =
    Limit::new(10_000, "variables in a full covariance matrix", FEWER_VARIABLES);
pub const CLASSES: Limit = Limit::new(MAX_CLASSES, "classes", || {
    message!("check ", Setting::Group, ", or choose a longer ", Setting::Period)
});

/// The most memory that a table takes on its way to covariances.
pub fn table_bytes(rows: usize, cells: usize) -> usize {
    // Its numbers as read, by class and centred; and a row's class, date and name.
    const PER_CELL: usize = 3 * size_of::<f64>();
    const PER_ROW: usize = 250;
    cells.saturating_mul(PER_CELL).saturating_add(rows.saturating_mul(PER_ROW))
}

/// To be called before such a table is allocated.
pub fn check_table(rows: usize, columns: usize, place: &str) -> Result<()> {
    let cells = rows.saturating_mul(columns);
    ROWS.check(rows, place)?;
    COLUMNS.check(columns, place)?;
    CELLS.check(cells, place)?;
    check_memory(table_bytes(rows, cells), place)
}

/// Fails unless this many more bytes can be had.
pub fn check_memory(bytes: usize, place: &str) -> Result<()> {
    // Asking the system takes longer than reading a small file.
    const SURELY_FREE: usize = 1 << 23;
    if bytes < SURELY_FREE { Ok(()) } else { check_room(bytes as f64, usable_memory(), place) }
}

fn check_room(needed: f64, usable: f64, place: &str) -> Result<()> {
    if needed <= usable {
        return Ok(());
    }
    let [needed, usable] = [needed, usable].map(|bytes| significant(bytes / 1e9, 2));
    let problem = format!(
        "reading this needs about {needed} GB of memory, and {usable} GB can be had; \
         remove rows or columns from the file, or allow the program more memory"
    );
    Err(DataError::at(place, problem))
}

impl Limit {
    const fn new(most: usize, unit: &'static str, way_out: fn() -> Message) -> Self {
        Self { most, unit, way_out }
    }

    pub fn check(&self, count: usize, place: impl Display) -> Result<()> {
        if count <= self.most {
            return Ok(());
        }
        let Self { most, unit, way_out } = self;
        Err(DataError::at(place, message!("over the limit of {most} {unit}; ", way_out())))
    }

    #[cfg(test)]
    pub fn lowered_to(&self, most: usize) -> Self {
        Self { most, ..*self }
    }
}
