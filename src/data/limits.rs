//! The largest input that is accepted. docs/input.md states the same figures.

use std::fmt::Display;

use super::error::{DataError, Result};

pub struct Limit {
    pub most: usize,
    unit: &'static str,
    way_out: &'static str,
}

const FEWER_VARIABLES: &str = "keep fewer with --top or --columns";

/// Of one file, as stored and again after decompression.
pub const BYTES: Limit = Limit {
    most: 1 << 31,
    unit: "bytes (2 GiB)",
    way_out: "split it into one file per class",
};
pub const LINE_BYTES: Limit = Limit {
    most: 1 << 26,
    unit: "bytes (64 MiB) in one line",
    way_out: "save it as npy",
};
pub const CELLS: Limit = Limit {
    most: 200_000_000,
    unit: "cells",
    way_out: "remove rows or columns from the file",
};
pub const ROWS: Limit = Limit {
    most: 20_000_000,
    unit: "rows",
    way_out: "remove rows from the file",
};
pub const COLUMNS: Limit = Limit {
    most: 2_000_000,
    unit: "columns",
    way_out: "remove columns from the file",
};
pub const VARIABLES: Limit = Limit {
    most: 200_000,
    unit: "variables",
    way_out: FEWER_VARIABLES,
};
/// For covariances that must be held and decomposed as full matrices.
pub const DENSE_VARIABLES: Limit = Limit {
    most: 10_000,
    unit: "variables in a full covariance matrix",
    way_out: FEWER_VARIABLES,
};
pub const CLASSES: Limit = Limit {
    most: 1_000,
    unit: "classes",
    way_out: "check --group, or choose a longer --period",
};

impl Limit {
    pub fn check(&self, count: usize, place: impl Display) -> Result<()> {
        if count <= self.most {
            return Ok(());
        }
        Err(DataError::at(
            place,
            format!(
                "over the limit of {} {}; {}",
                self.most, self.unit, self.way_out
            ),
        ))
    }

    #[cfg(test)]
    pub fn lowered_to(&self, most: usize) -> Self {
        Self { most, ..*self }
    }
}
