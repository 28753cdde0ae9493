//! One-off operations on dense `ndarray` matrices, for work outside the solvers' loops.

use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, linalg::general_mat_mul};
use ndarray_linalg::{Cholesky, InverseC, UPLO};

use super::lapack::{self, LinalgError};
use super::runtime::{hold_to_one_thread, take_turn};

/// The eigendecomposition of a symmetric matrix.
pub struct Spectrum {
    /// Ascending.
    pub values: Array1<f64>,
    /// One eigenvector a column.
    pub vectors: Array2<f64>,
}

/// Makes ready for LAPACK, which must see neither an empty matrix nor a NaN.
fn admit(matrix: &Array2<f64>) -> Option<&Array2<f64>> {
    hold_to_one_thread();
    (!matrix.is_empty() && matrix.is_square() && matrix.iter().all(|value| value.is_finite()))
        .then_some(matrix)
}

/// L with LLᵀ = `matrix`, or `None` unless it is positive definite.
pub fn cholesky_lower(matrix: &Array2<f64>) -> Option<Array2<f64>> {
    let _turn = take_turn();
    admit(matrix)?.cholesky(UPLO::Lower).ok()
}

/// The inverse, or `None` unless the matrix is positive definite.
pub fn inverse_spd(matrix: &Array2<f64>) -> Option<Array2<f64>> {
    let _turn = take_turn();
    admit(matrix)?.invc().ok()
}

/// The log-determinant, or `None` unless the matrix is positive definite.
#[cfg(test)]
pub fn log_det_spd(matrix: &Array2<f64>) -> Option<f64> {
    use ndarray_linalg::DeterminantC;
    let _turn = take_turn();
    admit(matrix)?.ln_detc().ok()
}

pub fn symmetric_eigen(matrix: &Array2<f64>) -> Result<Spectrum, LinalgError> {
    let order = admit(matrix).ok_or(LinalgError::NotFinite)?.nrows();
    let (work, integers) = lapack::eigen_workspace(order);
    let (mut vectors, mut values) = (matrix.iter().copied().collect::<Vec<_>>(), vec![0.0; order]);
    lapack::eigen(&mut vectors, &mut values, &mut vec![0.0; work], &mut vec![0; integers])?;
    let vectors = Array2::from_shape_fn((order, order), |(row, col)| vectors[col * order + row]);
    Ok(Spectrum { values: values.into(), vectors })
}

pub fn matmul(left: ArrayView2<f64>, right: ArrayView2<f64>) -> Array2<f64> {
    let mut product = Array2::zeros((left.nrows(), right.ncols()));
    matmul_into(left, right, product.view_mut());
    product
}

pub fn matmul_into(left: ArrayView2<f64>, right: ArrayView2<f64>, mut product: ArrayViewMut2<f64>) {
    hold_to_one_thread();
    let _turn = take_turn();
    general_mat_mul(1.0, &left, &right, 0.0, &mut product);
}
