//! The strongly convex function Γₜ(X) that one outer iteration minimises.
//!
//! With T = φ⁺_σ(Θ − σ(X + S)) and Z = prox_σP(Ω + σX), and up to a constant,
//!
//! ```text
//! Γ = Σ log det Tᵏ + (‖T‖² + ‖Z‖² + τ‖X − Xₜ‖²) / 2σ        ∇Γ = Z − T + τ(X − Xₜ) / σ
//! ```
//!
//! This form of the value has none of the large terms that cancel in the paper's.

use itertools::izip;

use crate::linalg::{LinalgError, LogDetProx, Stack, dot, squared_distance};
use crate::model::BlockProblem;
use crate::solver::Context;

pub struct Subproblem {
    pub sigma: f64,
    pub tau: f64,
    /// Θₜ.
    pub precision: Stack,
    /// Ωₜ.
    pub penalised: Stack,
    /// Xₜ.
    pub centre: Stack,
}

/// Γ and all that its evaluation gives at one X.
pub struct Evaluation {
    /// X.
    pub multiplier: Stack,
    /// T, the next Θ.
    pub positive: Stack,
    /// Z, the next Ω.
    pub sparse: Stack,
    pub gradient: Stack,
    pub log_det: LogDetProx<f32>,
    pub sizes: Sizes,
}

#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub value: f64,
    /// The sum of the sizes of the value's terms, which sets its rounding error.
    pub magnitude: f64,
    pub gradient: f64,
    /// ‖T‖.
    pub precision: f64,
    /// ‖T − Z‖.
    pub apart: f64,
    /// The distance from (Xₜ, Θₜ, Ωₜ) to (X, T, Z) in the norm Qₜ.
    pub moved: f64,
}

impl Evaluation {
    pub fn new(block: &BlockProblem, multiplier: Stack, sparse: Stack) -> Self {
        let zeros = || Stack::zeros(block.layout);
        Self {
            multiplier,
            positive: zeros(),
            sparse,
            gradient: zeros(),
            log_det: LogDetProx::new(block.layout, &block.weights),
            sizes: Sizes::default(),
        }
    }
}

impl Subproblem {
    /// Fills in `at` for its multiplier.
    pub fn evaluate(&self, context: &mut Context, at: &mut Evaluation) -> Result<(), LinalgError> {
        let (block, sigma, tau) = (context.block, self.sigma, self.tau);
        block.layout.for_tiles(
            (&mut at.positive[..], &mut at.sparse[..]),
            #[inline(always)]
            |tile, (work, sparse)| {
                let multiplier = at.multiplier.tile(tile);
                for (work, omega, x) in izip!(&mut *work, self.penalised.tile(tile), multiplier) {
                    *work = omega + sigma * x;
                }
                block.penalty.prox(tile, sigma, work, sparse);
                for (work, theta, x, s) in
                    izip!(work, self.precision.tile(tile), multiplier, block.covariance.tile(tile))
                {
                    *work = theta - sigma * (x + s);
                }
            },
        );
        let log_det = at.log_det.evaluate(sigma, &mut at.positive, &block.workspaces)?;
        context.operations.eigendecompositions += 1;
        let sums = block.layout.for_tiles(
            &mut at.gradient[..],
            #[inline(always)]
            |tile, gradient| {
                let (positive, sparse) = (at.positive.tile(tile), at.sparse.tile(tile));
                let (multiplier, centre) = (at.multiplier.tile(tile), self.centre.tile(tile));
                for (gradient, t, z, x, centre) in izip!(&mut *gradient, positive, sparse, multiplier, centre)
                {
                    *gradient = z - t + tau / sigma * (x - centre);
                }
                let proximal = tau * squared_distance(multiplier, centre);
                let moved = proximal
                    + squared_distance(positive, self.precision.tile(tile))
                    + squared_distance(sparse, self.penalised.tile(tile));
                [
                    dot(positive, positive),
                    dot(sparse, sparse) + proximal,
                    dot(gradient, gradient),
                    squared_distance(positive, sparse),
                    moved,
                ]
            },
        );
        let quadratic = (sums[0] + sums[1]) / (2.0 * sigma);
        let [precision, _, gradient, apart, moved] = sums.map(f64::sqrt);
        let terms = (block.layout.classes * block.layout.order) as f64;
        at.sizes = Sizes {
            value: log_det + quadratic,
            magnitude: terms + log_det.abs() + quadratic,
            gradient,
            precision,
            apart,
            moved,
        };
        Ok(())
    }
}
