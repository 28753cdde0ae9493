//! How `auto` chooses between `sparse` and `accel`.
//!
//! It goes by counts and constants that were measured once, never by the clock, so that a problem
//! has the same answer bit for bit however busy the machine is. A cost is the time for one class,
//! in flops of a dense double-precision product.

use super::block::BlockInputs;
use crate::model::BlockEstimate;
use crate::solver::{Effort, Outlook, SolverKind};

/// Smaller blocks are solved densely before a working set has paid for its analysis.
const SMALLEST_SPARSE: usize = 32;

pub fn starts_sparse(inputs: &BlockInputs, size: usize, start: Option<&BlockEstimate>) -> bool {
    let forecast = Forecast::new(inputs, size, start.map_or(0, |start| start.pairs.len()) as f64);
    let may_win = forecast.sparse(0.0) < forecast.accel();
    match inputs.settings.solver {
        SolverKind::Sparse => true,
        SolverKind::Auto => size >= SMALLEST_SPARSE && (may_win || !inputs.memory.holds_dense(size)),
        SolverKind::Accel | SolverKind::Ssnpal | SolverKind::Admm | SolverKind::Mgl => false,
    }
}

/// Whether `accel` would finish a block sooner than `sparse`, which has just made a pass.
pub fn hands_over(inputs: &BlockInputs, size: usize, outlook: &Outlook) -> bool {
    let held = outlook.pairs.max(1) as f64;
    // Most violators stop violating once the worst have joined. The set ends near this mean.
    let forecast = Forecast::new(inputs, size, (held * (held + outlook.left_out as f64)).sqrt());
    let flops = (outlook.flops * (forecast.pairs / held).powi(3)).min(forecast.order.powi(3));
    let (spent, accel) = (forecast.cost(outlook.spent), forecast.accel());
    // A run that has outlasted its forecast is ill-conditioned, which `accel` minds less.
    let is_dearer = forecast.sparse(flops) - spent > accel || spent > accel;
    is_dearer && inputs.settings.solver == SolverKind::Auto && inputs.memory.holds_dense(size)
}

/// Whether a block that has stalled goes to `ssnpal`, whose Newton steps get through where the
/// covariance is all but singular. Nothing helps with a tolerance near rounding.
pub fn tries_newton(inputs: &BlockInputs, size: usize) -> bool {
    inputs.settings.solver == SolverKind::Auto
        && inputs.block_tolerance >= 1e-12
        && inputs.memory.holds_dense(size)
}

/// A block whose working set will end with this many pairs.
struct Forecast {
    classes: usize,
    order: f64,
    pairs: f64,
}

impl Forecast {
    fn new(inputs: &BlockInputs, size: usize, pairs: f64) -> Self {
        Self { classes: inputs.problem.classes(), order: size as f64, pairs }
    }

    fn degree(&self) -> f64 {
        2.0 * self.pairs / self.order
    }

    /// A few classes share each walk over the set.
    fn cost(&self, effort: Effort) -> f64 {
        effort.flops + effort.entries * (3500.0 + 12_000.0 / self.classes.min(4) as f64)
    }

    /// Steps times their cost, with factors of these `flops`.
    fn sparse(&self, flops: f64) -> f64 {
        (20.0 + 6.0 * self.degree()) * self.cost(Effort { flops, entries: self.pairs + self.order })
    }

    fn accel(&self) -> f64 {
        (30.0 + 2.0 * self.degree()).min(130.0) * (3.5 * self.order + 600.0) * self.order.powi(2)
    }
}
