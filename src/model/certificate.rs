//! The optimality certificate, computed from an estimate alone on the equilibrated problem.

use std::iter::Sum;

use itertools::izip;
use ndarray::Array2;

use super::frame::equilibrating_scale;
use super::penalty::Strengths;
use super::{BlockEstimate, BlockProblem, Loss, Problem};
use crate::linalg::{Stack, dot, log_det, squared_distance};

/// How near an estimate is to the optimum. The two residuals have no units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// The penalised loss, in the data's units.
    pub objective: f64,
    /// ‖Θ − prox(Θ + Θ⁻¹ − S)‖ / (1 + ‖Θ‖); infinite unless Θ is positive definite.
    pub kkt: f64,
    /// The relative duality gap; infinite while the dual point is not feasible.
    pub gap: f64,
}

impl Certificate {
    /// The larger residual, which convergence holds to the tolerance.
    pub fn residual(&self) -> f64 {
        self.kkt.max(self.gap)
    }
}

/// (primal − dual) / (1 + |primal| + |dual|), infinite if either is.
pub fn relative_gap(primal: f64, dual: f64) -> f64 {
    if primal.is_finite() && dual.is_finite() {
        (primal - dual) / (1.0 + primal.abs() + dual.abs())
    } else {
        f64::INFINITY
    }
}

/// The terms of a certificate, which add up over blocks: between blocks the screening rule
/// makes the residual and wS + X exactly zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    pub(super) squared_residual: f64,
    pub(super) squared_norm: f64,
    pub(super) primal: f64,
    pub(super) dual: f64,
}

impl Evidence {
    const NONE: Self = Self {
        squared_residual: f64::INFINITY,
        squared_norm: 0.0,
        primal: f64::INFINITY,
        dual: f64::NEG_INFINITY,
    };

    /// Solves a variable that is a block of its own, if its classes are not coupled.
    pub fn of_single(problem: &Problem, variable: usize) -> Option<(BlockEstimate, Self)> {
        let Strengths { sparsity: shift, coupling } = problem.strengths(variable, variable);
        if coupling > 0.0 {
            return None;
        }
        let squared_scale = equilibrating_scale(problem, variable).powi(2);
        let (mut part, mut evidence) = (BlockEstimate::default(), Self::default());
        for (class, weight) in problem.weights().iter().enumerate() {
            let shift = if problem.covariances().presence().measures(class, variable) { shift } else { 0.0 };
            let precision = (problem.covariances().variance(class, variable) + shift / weight).recip();
            part.diagonal.push(precision);
            evidence.squared_norm += (precision / squared_scale).powi(2);
            evidence.primal += weight / problem.mean_weight() * (1.0 - (precision / squared_scale).ln());
        }
        Some((part, Self { dual: evidence.primal, ..evidence }))
    }

    pub fn is_positive_definite(&self) -> bool {
        self.primal.is_finite()
    }

    pub fn kkt(&self) -> f64 {
        self.squared_residual.sqrt() / (1.0 + self.squared_norm.sqrt())
    }

    pub fn gap(&self) -> f64 {
        relative_gap(self.primal, self.dual)
    }

    /// The certificate of the given variables, which the evidence must cover.
    pub fn certificate(&self, problem: &Problem, variables: impl IntoIterator<Item = usize>) -> Certificate {
        let (covariances, mut own, mut offset) = (problem.covariances(), *self, 0.0);
        for variable in variables {
            let scale = equilibrating_scale(problem, variable);
            for (class, weight) in problem.weights().iter().enumerate() {
                if covariances.presence().measures(class, variable) {
                    offset -= 2.0 * weight * scale.ln();
                    continue;
                }
                // A variable that the class lacks is no part of the problem.
                let variance = covariances.variance(class, variable) * scale * scale;
                let loss = weight / problem.mean_weight() * (1.0 + variance.ln());
                (own.primal, own.dual) = (own.primal - loss, own.dual - loss);
                own.squared_norm = (own.squared_norm - variance.powi(-2)).max(0.0);
            }
        }
        Certificate { objective: problem.mean_weight() * own.primal + offset, kkt: own.kkt(), gap: own.gap() }
    }
}

impl Sum for Evidence {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |total, part| Self {
            squared_residual: total.squared_residual + part.squared_residual,
            squared_norm: total.squared_norm + part.squared_norm,
            primal: total.primal + part.primal,
            dual: total.dual + part.dual,
        })
    }
}

/// Buffers for examining estimates of one equilibrated block.
pub struct Certifier {
    loss: Loss,
    point: Stack,
    nearest: Stack,
}

impl Certifier {
    pub fn new(block: &BlockProblem) -> Self {
        Self {
            loss: Loss::new(block),
            point: Stack::zeros(block.layout),
            nearest: Stack::zeros(block.layout),
        }
    }

    /// The hidden factors of the `precision` that was examined last.
    pub fn loadings(&self, block: &BlockProblem, precision: &Stack) -> Vec<Array2<f64>> {
        self.loss.loadings(block, precision)
    }

    pub fn examine(&mut self, block: &BlockProblem, precision: &Stack) -> Evidence {
        let Some(own_log_det) = self.loss.invert(block, precision, &mut self.point) else {
            return Evidence::NONE;
        };
        let data = (&mut self.point[..], &mut self.nearest[..]);
        let [squared_residual, squared_norm, linear] =
            block.layout.for_tiles(data, |tile, (point, nearest)| {
                let (precision, covariance) = (precision.tile(tile), self.loss.covariance(block).tile(tile));
                for (point, precision, covariance) in izip!(&mut *point, precision, covariance) {
                    *point = precision + (*point - covariance);
                }
                block.penalty.prox(tile, 1.0, point, nearest);
                // What the prox takes off is a subgradient X of the penalty, so it is dual feasible.
                for (point, nearest, covariance) in izip!(point, &*nearest, block.covariance.tile(tile)) {
                    *point = covariance + (*point - nearest);
                }
                [
                    squared_distance(precision, nearest),
                    dot(precision, precision),
                    dot(covariance, precision) + block.penalty.value(tile, precision),
                ]
            });
        self.loss.make_feasible(block, &mut self.point);
        let dual = log_det(&self.point, &block.weights, &block.workspaces)
            .map_or(f64::NEG_INFINITY, |value| value + block.dual_offset());
        Evidence { squared_residual, squared_norm, primal: linear - own_log_det, dual }
    }
}
