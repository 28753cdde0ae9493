//! Covariances from rows with gaps: each pair of variables uses the rows that have both.

use ndarray::Array2;

use super::repair;
use super::scaling::{Moments, divisor};
use crate::data::error::Result;
use crate::data::note::{Note, counted};
use crate::linalg::matmul;
use crate::model::Ddof;

/// Agrees with pandas' `cov` and R's `pairwise.complete.obs`, unless that matrix is indefinite and has to be repaired.
pub fn covariance(rows: &Array2<f64>, ddof: Ddof, place: &str, notes: &mut Vec<Note>) -> Result<Array2<f64>> {
    let present = rows.mapv(|value| if value.is_nan() { 0.0 } else { 1.0 });
    let mut centred = rows.clone();
    for mut column in centred.columns_mut() {
        let mean = Moments::of(column.iter().copied()).mean();
        column.mapv_inplace(|value| if value.is_nan() { 0.0 } else { value - mean });
    }
    let counts = matmul(present.t(), present.view());
    // Entry (i, j) sums variable i over the rows that have variable j.
    let sums = matmul(centred.t(), present.view());
    let mut matrix = matmul(centred.t(), centred.view());
    let mut unknown = 0;
    for ((i, j), entry) in matrix.indexed_iter_mut() {
        let count = counts[[i, j]];
        *entry = if count < 2.0 {
            0.0
        } else {
            (*entry - sums[[i, j]] * sums[[j, i]] / count) / divisor(count, ddof)
        };
        unknown += usize::from(count < 2.0 && i < j);
    }

    let gaps = rows.len() - present.sum() as usize;
    if gaps > 0 {
        notes.push(Note::info(format!(
            "{place}: computed covariances pairwise around {}",
            counted(gaps, "missing value")
        )));
    }
    if unknown > 0 {
        let pairs = counted(unknown, "pair");
        notes.push(Note::warning(format!(
            "{place}: set the covariance to 0 for {pairs} of variables with fewer than 2 rows in common"
        )));
    }
    repair::repaired_with_warning(matrix, "pairwise covariance", place, notes)
}
