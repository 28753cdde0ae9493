//! The paper's ADMM on the dual problem, min −Σ log det Yᵏ + P*(X) subject to X + S = Y.
//!
//! Moreau's identity turns both updates into the primal proxes, which give a sparse precision Z
//! and a positive definite one T on the way:
//!
//! ```text
//! V = Θ + σ(Y − S)    Z = prox_σP(V)    X = (V − Z) / σ
//! A = Θ − σ(X + S)    T = φ⁺_σ(A)       Y = (T − A) / σ      Θ ← Θ + 1.618 (T − Θ)
//! ```

use itertools::izip;

use super::eta::Variables;
use super::{Context, Detail, Phase, Point, Rules, Solver, Step};
use crate::linalg::{LinalgError, LogDetProx, Stack, dot, squared_distance};
use crate::model::BlockProblem;

const STEP_LENGTH: f64 = 1.618;

pub struct Admm {
    rules: Rules,
    iteration: u32,
    sigma: f64,
    covariance_norm: f64,
    /// Θ.
    precision: Stack,
    /// X.
    multiplier: Stack,
    /// Y.
    fitted: Stack,
    /// Z.
    sparse: Stack,
    /// V, then A, then T.
    work: Stack,
    spare: Stack,
    log_det: LogDetProx<f32>,
}

impl Admm {
    pub fn new(block: &BlockProblem, rules: Rules, point: Option<Point>) -> Self {
        let point = point.unwrap_or_else(|| {
            if rules == Rules::Paper { identity_start(block) } else { Point::cold(block) }
        });
        let mut fitted = point.multiplier.clone();
        fitted.iter_mut().zip(block.covariance.iter()).for_each(|(fitted, covariance)| *fitted += covariance);
        Self {
            rules,
            iteration: point.outer,
            sigma: point.sigma,
            covariance_norm: dot(&block.covariance, &block.covariance).sqrt(),
            sparse: point.precision.clone(),
            precision: point.precision,
            multiplier: point.multiplier,
            fitted,
            work: Stack::zeros(block.layout),
            spare: Stack::zeros(block.layout),
            log_det: LogDetProx::new(block.layout, &block.weights),
        }
    }

    fn update_multiplier(&mut self, block: &BlockProblem) {
        let sigma = self.sigma;
        let data = (&mut self.work[..], &mut self.sparse[..], &mut self.multiplier[..]);
        block.layout.for_tiles(data, |tile, (work, sparse, multiplier)| {
            let (precision, covariance) = (self.precision.tile(tile), block.covariance.tile(tile));
            for (work, theta, y, s) in izip!(&mut *work, precision, self.fitted.tile(tile), covariance) {
                *work = theta + sigma * (y - s);
            }
            block.penalty.prox(tile, sigma, work, sparse);
            for (work, x, z, theta, s) in izip!(work, multiplier, &*sparse, precision, covariance) {
                *x = (*work - z) / sigma;
                *work = theta - sigma * (*x + s);
            }
        });
    }

    /// Sets Y and Θ from T.
    fn update_precision(&mut self, block: &BlockProblem) -> Sizes {
        let sigma = self.sigma;
        let data = (&mut self.precision[..], &mut self.fitted[..]);
        let [moved, apart, precision, fitted, trace] =
            block.layout.for_tiles(data, |tile, (precision, fitted)| {
                let (positive, sparse) = (self.work.tile(tile), self.sparse.tile(tile));
                let (multiplier, covariance) = (self.multiplier.tile(tile), block.covariance.tile(tile));
                let moved = squared_distance(positive, precision);
                for (theta, y, t, x, s) in izip!(precision, &mut *fitted, positive, multiplier, covariance) {
                    *y = x + s + (t - *theta) / sigma;
                    *theta += STEP_LENGTH * (t - *theta);
                }
                let trace = dot(sparse, multiplier) + dot(sparse, covariance);
                [
                    moved,
                    squared_distance(positive, sparse),
                    dot(positive, positive),
                    dot(fitted, fitted),
                    trace,
                ]
            });
        Sizes {
            violation: moved.sqrt() / sigma,
            apart: apart.sqrt(),
            precision: precision.sqrt(),
            fitted: fitted.sqrt(),
            trace,
        }
    }

    /// The paper's rule: raise σ while X + S = Y is violated most, and lower it in the opposite case.
    fn balance(&mut self, violation: f64, others: f64) {
        if violation > 5.0 * others {
            self.sigma *= 1.2;
        } else if others > 5.0 * violation {
            self.sigma /= 1.2;
        }
    }

    /// σ = ‖Θ‖ / ‖Y‖ gives both variables the same weight. Changes grow rarer, so that ADMM's
    /// convergence proof for a fixed σ applies.
    fn match_norms(&mut self, sizes: &Sizes) {
        if self.iteration <= 4 || self.iteration.is_multiple_of(self.iteration.next_power_of_two() / 4) {
            self.sigma = sizes.precision / sizes.fitted;
        }
    }
}

/// Norms after an iteration.
struct Sizes {
    /// ‖X + S − Y‖.
    violation: f64,
    /// ‖T − Z‖.
    apart: f64,
    precision: f64,
    fitted: f64,
    /// ⟨X + S, Z⟩, which is Kp at the optimum.
    trace: f64,
}

/// Θ = Y = I and σ = 1.
fn identity_start(block: &BlockProblem) -> Point {
    let precision = Stack::diagonal(block.layout, |_, _| 1.0);
    let mut multiplier = precision.clone();
    multiplier
        .iter_mut()
        .zip(block.covariance.iter())
        .for_each(|(multiplier, covariance)| *multiplier -= covariance);
    Point { precision, multiplier, sigma: 1.0, phase: Phase::WarmStart, outer: 0, inner: 0 }
}

impl Solver for Admm {
    fn step(&mut self, context: &mut Context) -> Result<Step, LinalgError> {
        let (block, sigma) = (context.block, self.sigma);
        self.update_multiplier(block);
        let log_det = self.log_det.evaluate(sigma, &mut self.work, &block.workspaces)?;
        context.operations.eigendecompositions += 1;
        let sizes = self.update_precision(block);
        self.iteration += 1;

        let primal = sizes.apart / (1.0 + sizes.precision);
        let dual = sizes.violation / (1.0 + self.covariance_norm);
        let size = (block.layout.classes * block.layout.order) as f64;
        let gap = (sizes.trace - size).abs() / (1.0 + 2.0 * (size - log_det).abs());
        let residual = primal.max(dual);
        let eta = (self.rules == Rules::Paper || residual <= context.goal).then(|| {
            let variables = Variables {
                precision: &self.precision,
                penalised: &self.precision,
                multiplier: &self.multiplier,
                covariance: &self.fitted,
                feasibility: dual,
            };
            variables.eta(block, [&mut self.work, &mut self.spare])
        });
        if let (Rules::Paper, Some(eta)) = (self.rules, eta) {
            let primal = eta.prox.max(eta.inverse);
            self.balance(dual, primal);
            let detail = Detail::Admm { primal, dual, gap: eta.gap, sigma, eta: Some(eta) };
            // The gap is infinite until Θ is positive definite, which says nothing of progress.
            return Ok(Step::main(if eta.gap.is_finite() { eta.max() } else { primal.max(dual) }, detail));
        }
        self.match_norms(&sizes);
        Ok(Step::main(residual, Detail::Admm { primal, dual, gap, sigma, eta }))
    }

    fn candidate(&self) -> &Stack {
        &self.sparse
    }

    fn point(&self, block: &BlockProblem) -> Point {
        // The next iteration reads Y − S where another solver has X.
        let mut multiplier = self.fitted.clone();
        multiplier
            .iter_mut()
            .zip(block.covariance.iter())
            .for_each(|(multiplier, covariance)| *multiplier -= covariance);
        Point {
            precision: self.precision.clone(),
            multiplier,
            sigma: self.sigma,
            phase: Phase::Main,
            outer: self.iteration,
            inner: 0,
        }
    }

    fn patience(&self) -> u64 {
        3000
    }
}
