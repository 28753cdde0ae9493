//! LAPACK factorisations of a column-major matrix given by its lower triangle.

use std::ffi::c_char;

use super::blas::index;
use super::runtime::take_turn;

/// The largest matrix whose `dsyevd` workspace still has a 32-bit length.
pub const MAX_ORDER: usize = 32_000;

const LOWER: c_char = b'L' as c_char;

/// A factorisation that could not be computed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LinalgError {
    /// The matrix holds an infinity or a NaN.
    #[error("a matrix holds a value that is not finite")]
    NotFinite,
    /// LAPACK's eigenvalue iteration failed.
    #[error("an eigendecomposition did not converge")]
    NoConvergence,
}

/// Lengths of `dsyevd`'s real and integer workspaces: its documented minimum, plus room for
/// the blocked back-transformation of small matrices.
pub fn eigen_workspace(order: usize) -> (usize, usize) {
    let blocking = if order > 32 { 64 * order + 4160 } else { 0 };
    (1 + 6 * order + 2 * order * order + blocking, 3 + 5 * order)
}

/// Overwrites `matrix` with its eigenvectors and `values` with its eigenvalues, ascending.
pub fn eigen(
    matrix: &mut [f64],
    values: &mut [f64],
    work: &mut [f64],
    integers: &mut [i32],
) -> Result<(), LinalgError> {
    let order = values.len();
    let (work_length, integer_length) = eigen_workspace(order);
    assert!(
        order > 0
            && order * order <= matrix.len()
            && work_length <= work.len()
            && integer_length <= integers.len()
    );

    if !is_finite(order, matrix) {
        return Err(LinalgError::NotFinite);
    }
    let (n, mut info) = (index(order), 0);
    let _turn = take_turn();
    // SAFETY: the assertion covers every buffer at the lengths passed.
    unsafe {
        lapack_sys::dsyevd_(
            &(b'V' as c_char),
            &LOWER,
            &n,
            matrix.as_mut_ptr(),
            &n,
            values.as_mut_ptr(),
            work.as_mut_ptr(),
            &index(work_length),
            integers.as_mut_ptr(),
            &index(integer_length),
            &mut info,
        );
    }
    if succeeded(info) { Ok(()) } else { Err(LinalgError::NoConvergence) }
}

/// Solves `left` · `right` · b = λb for a positive definite `right`, which it overwrites with its Cholesky factor.
/// The rising λ go to `values`, and the b to `left`, scaled so that bᵀ · `right` · b = 1. Gives the
/// log-determinant of `right`, or `None` if that is not positive definite or the iteration fails.
pub fn eigen_of_product(
    left: &mut [f64],
    right: &mut [f64],
    values: &mut [f64],
    work: &mut [f64],
    integers: &mut [i32],
) -> Option<f64> {
    const PRODUCT: i32 = 2;
    let order = values.len();
    let (work_length, integer_length) = eigen_workspace(order);
    assert!(
        order > 0
            && order * order <= left.len().min(right.len())
            && work_length <= work.len()
            && integer_length <= integers.len()
    );
    if !is_finite(order, left) || !is_finite(order, right) {
        return None;
    }
    let (n, mut info) = (index(order), 0);
    let _turn = take_turn();
    // SAFETY: the assertion covers every buffer at the lengths passed.
    unsafe {
        lapack_sys::dsygvd_(
            &PRODUCT,
            &(b'V' as c_char),
            &LOWER,
            &n,
            left.as_mut_ptr(),
            &n,
            right.as_mut_ptr(),
            &n,
            values.as_mut_ptr(),
            work.as_mut_ptr(),
            &index(work_length),
            integers.as_mut_ptr(),
            &index(integer_length),
            &mut info,
        );
    }
    factored_log_det(order, right).filter(|_| succeeded(info) && values.iter().all(|value| value.is_finite()))
}

/// LAPACK promises nothing, not even to return, for input that is not finite.
fn is_finite(order: usize, matrix: &[f64]) -> bool {
    (0..order).all(|col| {
        matrix[col * order + col..(col + 1) * order].iter().fold(true, |all, value| all & value.is_finite())
    })
}

/// `None` unless it is finite: OpenBLAS reports success on NaN input.
fn factored_log_det(order: usize, factor: &[f64]) -> Option<f64> {
    Some(2.0 * (0..order).map(|i| factor[i * order + i].ln()).sum::<f64>())
        .filter(|log_det| log_det.is_finite())
}

/// Overwrites `matrix` with its Cholesky factor. Gives the log-determinant, or `None` unless
/// the matrix is positive definite.
pub fn cholesky(order: usize, matrix: &mut [f64]) -> Option<f64> {
    assert!(order > 0 && order * order <= matrix.len());
    let (n, mut info) = (index(order), 0);
    let _turn = take_turn();
    // SAFETY: `matrix` holds `order`² values.
    unsafe { lapack_sys::dpotrf_(&LOWER, &n, matrix.as_mut_ptr(), &n, &mut info) };
    factored_log_det(order, matrix).filter(|_| succeeded(info))
}

/// Overwrites a Cholesky factor with the lower triangle of the inverse matrix.
pub fn invert_factored(order: usize, factor: &mut [f64]) -> Option<()> {
    assert!(order > 0 && order * order <= factor.len());
    let (n, mut info) = (index(order), 0);
    let _turn = take_turn();
    // SAFETY: `factor` holds `order`² values.
    unsafe { lapack_sys::dpotri_(&LOWER, &n, factor.as_mut_ptr(), &n, &mut info) };
    succeeded(info).then_some(())
}

/// A negative `info` names a bad argument, which no input can cause; a positive one is numerical.
fn succeeded(info: i32) -> bool {
    assert!(info >= 0, "LAPACK refused argument {}", -info);
    info == 0
}
