//! Packed stacks of symmetric matrices, and the only calls into BLAS and LAPACK.

mod blas;
mod congruence;
mod dense;
mod guest;
mod hessian;
mod join;
mod lapack;
mod log_det;
mod low_rank;
mod parallel;
mod runtime;
mod sparse;
mod stack;
#[cfg(test)]
mod tests;
mod turns;
mod vector;
mod workspace;

#[cfg(test)]
pub use dense::log_det_spd;
pub use dense::{cholesky_lower, inverse_spd, matmul, matmul_into, symmetric_eigen};
pub use guest::{BorrowedBlas, switch_to_best_kernels};
pub use hessian::RestrictedHessian;
pub use join::repeat;
pub use lapack::{LinalgError, MAX_ORDER};
pub use log_det::{LogDetProx, distance_from_inverse, invert, log_det};
pub use low_rank::LowRank;
pub use parallel::Sums;
pub use runtime::{hold_to_one_thread, most_threads, use_best_kernels};
pub use sparse::{Adjacency, Elimination, Factors, PANEL, Panel, Pattern, Sandwich};
pub use stack::{Layout, Stack};
pub use vector::{dot, squared_distance, vectorized};
pub use workspace::Workspaces;

// Links the library that `cblas_sys` and `lapack_sys` only declare.
use openblas_src as _;
