//! SSNPAL's parameter rules, as the paper states them and as tuned.

use crate::linalg::dot;
use crate::model::BlockProblem;
use crate::solver::Rules;

/// Whether the warm start is good enough for Newton steps.
pub fn is_warm(rules: Rules, residual: f64, iterations: u32, tolerance: f64) -> bool {
    match rules {
        Rules::Paper => residual < 100.0 * tolerance || (residual < 400.0 * tolerance && iterations > 800),
        // Earlier, the line search wastes more eigendecompositions than ADMM needs.
        Rules::Tuned => residual < (10.0 * tolerance).max(1e-4) || iterations >= 500,
    }
}

/// σ₀, after a warm start that ended with `admm_sigma`.
pub fn first_sigma(rules: Rules, block: &BlockProblem, admm_sigma: f64) -> f64 {
    match rules {
        Rules::Paper => {
            block.mu1.min(1.0).min(dot(&block.covariance, &block.covariance).sqrt().recip()).max(0.02)
        }
        Rules::Tuned => 50.0 * admm_sigma,
    }
}

/// Whether to leave a subproblem short of its criteria, after these Newton `steps` of which the
/// last `failures` made no progress. The paper never does, and has no smaller σ to retreat to.
pub fn abandons(rules: Rules, steps: u32, failures: u32) -> bool {
    rules == Rules::Tuned && (steps >= 30 || failures >= 5)
}

/// How an outer iteration went.
pub struct Outcome {
    /// The dual infeasibility χ over the one before.
    pub infeasibility_ratio: f64,
    pub newton_steps: u32,
    /// Whether the Newton steps ended short of their criteria.
    pub gave_up: bool,
    /// ‖Θ‖ / ‖X + S‖, the σ at which both have the same weight.
    pub natural_sigma: f64,
}

pub fn next_sigma(rules: Rules, sigma: f64, outcome: &Outcome) -> f64 {
    match rules {
        Rules::Paper if outcome.infeasibility_ratio <= 0.6 || outcome.gave_up => sigma,
        Rules::Paper => sigma * if sigma < 1e7 { 2.0 } else { 1.3 },
        Rules::Tuned if outcome.gave_up => (sigma / 5.0).max(outcome.natural_sigma),
        Rules::Tuned if outcome.newton_steps > 6 => sigma,
        // Beyond the cap, Ω + σX rounds away the digits of Ω that a tight tolerance needs.
        Rules::Tuned => (3.0 * sigma).min(1e4 * outcome.natural_sigma),
    }
}

/// τₜ, with t counted from 0.
pub fn tau(rules: Rules, outer: u32, sigma: f64) -> f64 {
    match rules {
        Rules::Paper if outer > 0 => sigma * (1e-2 * f64::from(outer).powf(-2.5)).max(1e-12),
        Rules::Paper | Rules::Tuned => 1.0,
    }
}

/// The largest ‖∇Γ‖ that meets both of the paper's criteria for ending a subproblem. In units of
/// min(√τ, 1) / σ, (A) allows εₜ, and (B) allows δₜ times the distance `moved` in the norm Qₜ.
/// The paper asks only that εₜ and δₜ < 1 be summable.
pub fn gradient_bound(outer: u32, sigma: f64, tau: f64, moved: f64, precision_norm: f64) -> f64 {
    let decay = f64::from(outer + 1).powf(-1.1);
    let (epsilon, delta) = (decay * (1.0 + precision_norm), 0.9 * decay);
    tau.sqrt().min(1.0) / sigma * epsilon.min(delta * moved)
}

/// The residual that CG must reach for Newton step `inner` of iteration `outer`, both from 0.
pub fn cg_tolerance(rules: Rules, outer: u32, inner: u32, gradient_norm: f64, wanted: f64) -> f64 {
    match rules {
        Rules::Paper => gradient_norm.powf(1.1).min(if outer < 2 && inner < 5 { 1.0 } else { 0.1 }),
        // Digits beyond what ends the subproblem are wasted.
        Rules::Tuned => {
            (gradient_norm * gradient_norm.powf(0.3).min(0.1)).max(0.5 * wanted.min(gradient_norm))
        }
    }
}
