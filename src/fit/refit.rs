//! The second stage of a fit with [`Model::refit`](crate::Model::refit): each block again, without its penalty.

use super::FitError;
use super::dense::Examined;
use crate::model::{BlockEstimate, Problem};
use crate::solver::Refitter;

/// The share of the tolerance that is aimed at. The last digits are cheap, and leave room for the sum over blocks.
const AIM: f64 = 0.01;
/// Steps without a lower residual, after which rounding has the last word.
const PATIENCE: u32 = 100;
const MOST_STEPS: u32 = 3000;
/// A variable with less of its variance unexplained counts as predicted exactly.
const EXACT: f64 = 1e-9;

/// Gives what it has reached once `stop` is true.
pub(super) fn refit(
    problem: &Problem,
    variables: &[usize],
    start: &BlockEstimate,
    tolerance: f64,
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<Examined, FitError> {
    let mut refitter =
        Refitter::new(problem, variables, start).ok_or(FitError::Mismatch("estimate to refit"))?;
    let (mut evidence, mut lowest, mut idle) = (refitter.evidence(), f64::INFINITY, 0);
    let mut stopped = false;
    for _ in 0..MOST_STEPS {
        let (residual, exists) = (evidence.kkt().max(evidence.gap()), evidence.gap().is_finite());
        (idle, lowest) =
            if residual < lowest || !exists { (0, residual.min(lowest)) } else { (idle + 1, lowest) };
        let diverges = !exists && refitter.most_predictable().unexplained < EXACT;
        stopped = stop();
        if residual <= AIM * tolerance || idle > PATIENCE || diverges || stopped {
            break;
        }
        refitter.step();
        evidence = refitter.evidence();
    }
    if evidence.gap().is_finite() || stopped {
        return Ok(Examined { estimate: refitter.picture(), evidence });
    }
    let (worst, data) = (refitter.most_predictable(), problem.covariances());
    Err(FitError::NoRefit {
        class: data.classes()[worst.class].clone(),
        variable: data.variables()[worst.variable].clone(),
        rows: data.samples()[worst.class],
    })
}
