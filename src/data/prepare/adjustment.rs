//! Regresses covariates out of one class. The coefficients come from the training rows alone.

use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis, concatenate, s};

use super::scaling::{divisor, largest_size};
use crate::linalg::matmul;
use crate::model::Ddof;

/// What is left of a column, relative to its size, when the others explain it and only rounding remains.
const EXPLAINED: f64 = 1e-9;

/// Columns that span a constant and the covariates, orthonormal over the rows that teach. The constant comes first.
pub struct Basis {
    columns: Array2<f64>,
    /// 1 for a row that teaches, else 0.
    weights: Array1<f64>,
}

impl Basis {
    /// With every row teaching.
    pub fn of(covariates: &Array2<f64>) -> Self {
        Self::new(covariates, Array1::ones(covariates.nrows()))
    }

    /// By Gram–Schmidt, which passes over a covariate that is constant here or follows from the others.
    fn new(covariates: &Array2<f64>, weights: Array1<f64>) -> Self {
        let mut columns = vec![Array1::from_elem(weights.len(), weights.sum().max(1.0).sqrt().recip())];
        let first = weights.iter().position(|&weight| weight > 0.0).unwrap_or(0);
        for covariate in covariates.columns() {
            let mut column = &covariate - covariate[first];
            column /= largest_size(&(&column * &weights)).max(f64::MIN_POSITIVE);
            // The second round removes what rounding left of the first.
            for earlier in columns.iter().chain(&columns) {
                let along = (earlier * &weights).dot(&column);
                column.scaled_add(-along, earlier);
            }
            let length = (&column * &weights).dot(&column).sqrt();
            if length > EXPLAINED {
                columns.push(column / length);
            }
        }
        Self {
            columns: Array2::from_shape_fn((weights.len(), columns.len()), |(row, column)| {
                columns[column][row]
            }),
            weights,
        }
    }

    /// The degrees of freedom that the covariates take.
    pub fn rank(&self) -> usize {
        self.columns.ncols() - 1
    }

    /// Without the constant.
    pub fn covariates(&self) -> ArrayView2<'_, f64> {
        self.columns.slice(s![.., 1..])
    }

    /// Leaves the residuals. Those of the rows that teach are shrunk by the fit, and are enlarged so that their usual
    /// covariance divides by the degrees of freedom that are left.
    fn remove_from(&self, mut values: ArrayViewMut2<f64>, ddof: Ddof) {
        let Some(first) = self.weights.iter().position(|&weight| weight > 0.0) else {
            return;
        };
        values -= &values.row(first).to_owned();
        let mut taught = values.to_owned();
        for (mut row, _) in
            taught.rows_mut().into_iter().zip(&self.weights).filter(|(_, weight)| **weight == 0.0)
        {
            row.fill(0.0);
        }
        values -= &matmul(self.columns.view(), matmul(self.columns.t(), taught.view()).view());

        let freedom = divisor(self.weights.sum(), ddof);
        let enlargement = (freedom / (freedom - self.rank() as f64).max(1.0)).sqrt();
        for (mut residuals, before) in values.columns_mut().into_iter().zip(taught.columns()) {
            let is_explained =
                largest_size(&(&residuals * &self.weights)) <= EXPLAINED * largest_size(before);
            let factor = if is_explained { 0.0 } else { enlargement };
            residuals.zip_mut_with(&self.weights, |residual, &weight| {
                *residual *= if weight > 0.0 { factor } else { 1.0 }
            });
        }
    }
}

/// Rows with their covariates.
pub type Part<'a> = (&'a mut Array2<f64>, &'a Array2<f64>);

/// Replaces both sets of rows by their residuals. A variable with gaps is regressed on the rows that have it.
pub fn adjust((training, its_covariates): Part, (held_out, other_covariates): Part, ddof: Ddof) {
    let count = training.nrows();
    let covariates = concatenate![Axis(0), *its_covariates, *other_covariates];
    let mut values = concatenate![Axis(0), *training, *held_out];
    let basis = |has_value: &dyn Fn(usize) -> bool| {
        Basis::new(
            &covariates,
            Array1::from_shape_fn(covariates.nrows(), |row| f64::from(row < count && has_value(row))),
        )
    };
    let complete = basis(&|_| true);
    if training.iter().any(|value| value.is_nan()) {
        for (column, taught) in values.axis_chunks_iter_mut(Axis(1), 1).zip(training.columns()) {
            match taught.iter().any(|value| value.is_nan()) {
                true => basis(&|row| !taught[row].is_nan()).remove_from(column, ddof),
                false => complete.remove_from(column, ddof),
            }
        }
    } else {
        complete.remove_from(values.view_mut(), ddof);
    }
    training.assign(&values.slice(s![..count, ..]));
    held_out.assign(&values.slice(s![count.., ..]));
}
