//! How `auto` chooses between `sparse` and `accel`.
//!
//! It goes by counts and constants that were measured once, never by the clock, so that a problem
//! has the same answer bit for bit however busy the machine is.

use super::block::BlockInputs;
use crate::solver::{Outlook, SolverKind};

/// Smaller blocks are solved densely before a working set has paid for its analysis.
const SMALLEST_SPARSE: usize = 150;

/// What `accel` spends on a class, in flops over p³.
const ACCEL_CUBES: f64 = 200.0;

pub fn starts_sparse(inputs: &BlockInputs, size: usize) -> bool {
    match inputs.settings.solver {
        SolverKind::Sparse => true,
        SolverKind::Auto => size >= SMALLEST_SPARSE,
        SolverKind::Accel | SolverKind::Ssnpal | SolverKind::Admm | SolverKind::Mgl => false,
    }
}

/// Whether `accel` would finish a block sooner than `sparse`, which has just made a pass.
pub fn hands_over(inputs: &BlockInputs, size: usize, outlook: &Outlook) -> bool {
    inputs.settings.solver == SolverKind::Auto
        && inputs.memory.holds_dense(size)
        && f64::from(outlook.steps) * outlook.flops > ACCEL_CUBES * (size as f64).powi(3)
}
