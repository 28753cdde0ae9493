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
/// Where this share of all pairs asks to join the set, μ₁ is too small to say how large it will grow.
const FLOOD: f64 = 0.84;

pub fn starts_sparse(inputs: &BlockInputs, size: usize, start: Option<&BlockEstimate>) -> bool {
    let forecast = Forecast::new(inputs, size, start.map_or(0, |start| start.pairs.len()), 0);
    let may_win = forecast.sparse(0.0) < forecast.accel();
    match inputs.settings.solver {
        SolverKind::Sparse => true,
        SolverKind::Auto => size >= SMALLEST_SPARSE && (may_win || !inputs.memory.holds_dense(size)),
        SolverKind::Accel | SolverKind::Ssnpal | SolverKind::Admm | SolverKind::Mgl => false,
    }
}

/// Whether `accel` would finish a block sooner than `sparse`, which has just made a pass.
pub fn hands_over(inputs: &BlockInputs, size: usize, outlook: &Outlook) -> bool {
    let forecast = Forecast::new(inputs, size, outlook.pairs, outlook.left_out);
    let growth = forecast.pairs / outlook.pairs.max(1) as f64;
    let flops = (outlook.flops * growth.powi(3)).min(forecast.order.powi(3));
    let (spent, accel) = (forecast.cost(outlook.spent), forecast.accel());
    // A run that has outlasted its forecast is ill-conditioned, which `accel` minds less.
    let is_dearer = forecast.sparse(flops) - spent > accel || spent > accel;
    let is_flooded = forecast.suitors > FLOOD * forecast.order;
    (is_dearer || is_flooded) && inputs.settings.solver == SolverKind::Auto && inputs.memory.holds_dense(size)
}

/// Whether a block that has stalled goes to `ssnpal`, whose Newton steps get through where the
/// covariance is all but singular. Nothing helps with a tolerance near rounding.
pub fn tries_newton(inputs: &BlockInputs, size: usize) -> bool {
    inputs.settings.solver == SolverKind::Auto
        && inputs.block_tolerance >= 1e-12
        && inputs.memory.holds_dense(size)
}

/// How a block's working set is likely to end.
struct Forecast {
    classes: usize,
    order: f64,
    /// The pairs for each variable that are in the set or ask to join. Both solvers' steps grow with it.
    suitors: f64,
    pairs: f64,
}

impl Forecast {
    fn new(inputs: &BlockInputs, size: usize, held: usize, left_out: usize) -> Self {
        let order = size as f64;
        let suitors = 2.0 * (held + left_out) as f64 / order;
        // Most violators stop violating once the worst have joined.
        let degree = suitors.min((10.0 * suitors).sqrt());
        let pairs = (0.5 * order * degree).max(held as f64);
        Self { classes: inputs.problem.classes(), order, suitors, pairs }
    }

    /// A few classes share each walk over the set.
    fn cost(&self, effort: Effort) -> f64 {
        effort.flops + effort.entries * (2400.0 + 4300.0 / self.classes.min(4) as f64)
    }

    /// Steps times their cost, with factors of these `flops`.
    fn sparse(&self, flops: f64) -> f64 {
        (16.0 + 1.45 * self.suitors) * self.cost(Effort { flops, entries: self.pairs + self.order })
    }

    fn accel(&self) -> f64 {
        (34.0 + self.suitors / 3.0).min(130.0) * (3.5 * self.order + 700.0) * self.order.powi(2)
    }
}
