//! The largest input that is accepted. docs/input.md states the same figures.

use std::fmt::Display;

use super::error::{DataError, Result};
use crate::advice::{Message, Setting, message};
use crate::model::MAX_CLASSES;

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
