//! Makes a symmetric matrix positive semidefinite. It works on correlations, so that units do not matter.

use ndarray::{Array1, Array2};

use crate::data::error::{DataError, Result};
use crate::data::note::Note;
use crate::linalg::{cholesky_lower, matmul, symmetric_eigen};

/// Eigenvalues this far below zero are floating-point noise in a singular matrix.
const NOISE: f64 = 1e-10;

/// For an estimate that was made pair by pair, and so need not fit together. `what` names it.
pub fn repaired_with_warning(
    matrix: Array2<f64>,
    what: &str,
    place: &str,
    notes: &mut Vec<Note>,
) -> Result<Array2<f64>> {
    let Some(indefinite) = Correlations::if_indefinite(&matrix, place)? else {
        return Ok(matrix);
    };
    notes.push(Note::warning(format!(
        "{place}: the {what} was indefinite (correlation eigenvalue {:.2e}) and was repaired; variances are unchanged",
        indefinite.smallest_eigenvalue()
    )));
    Ok(indefinite.repaired())
}

pub struct Correlations {
    spreads: Array1<f64>,
    /// Ascending.
    eigenvalues: Array1<f64>,
    eigenvectors: Array2<f64>,
}

impl Correlations {
    pub fn if_indefinite(matrix: &Array2<f64>, place: &str) -> Result<Option<Self>> {
        let spreads = matrix.diag().mapv(|variance| variance.max(0.0).sqrt());
        let mut scaled = Array2::from_shape_fn(matrix.dim(), |(i, j)| match spreads[i] * spreads[j] {
            0.0 => 0.0,
            scale => matrix[[i, j]] / scale,
        });
        if !scaled.iter().all(|value| value.is_finite()) {
            return Err(DataError::at(
                place,
                "the values are too large or too small to compute with; change their units",
            ));
        }
        scaled.diag_mut().fill(1.0 + NOISE);
        if cholesky_lower(&scaled).is_some() {
            return Ok(None);
        }
        scaled.diag_mut().fill(1.0);
        let spectrum = symmetric_eigen(&scaled).map_err(|cause| DataError::at(place, cause.to_string()))?;
        Ok(Some(Self { spreads, eigenvalues: spectrum.values, eigenvectors: spectrum.vectors }))
    }

    pub fn smallest_eigenvalue(&self) -> f64 {
        self.eigenvalues[0]
    }

    /// Sets the negative eigenvalues to zero, then scales back to the original variances.
    pub fn repaired(self) -> Array2<f64> {
        let mut factor = self.eigenvectors * self.eigenvalues.mapv(|value| value.max(0.0).sqrt());
        for (mut row, spread) in factor.rows_mut().into_iter().zip(self.spreads) {
            let length = row.iter().map(|value| value * value).sum::<f64>().sqrt();
            row *= spread / length;
        }
        matmul(factor.view(), factor.t())
    }
}
