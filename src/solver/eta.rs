//! The paper's stopping measures η_S and η_A.

use itertools::izip;

use super::Eta;
use crate::linalg::{Stack, distance_from_inverse, dot, log_det, squared_distance};
use crate::model::{BlockProblem, relative_gap};

/// The variables that η compares.
pub struct Variables<'a> {
    /// Θ.
    pub precision: &'a Stack,
    /// What the penalty acts on: Ω in SSNPAL, Θ again in ADMM.
    pub penalised: &'a Stack,
    /// X.
    pub multiplier: &'a Stack,
    /// X + S in SSNPAL, Y in ADMM.
    pub covariance: &'a Stack,
    /// The method's own relative constraint violation.
    pub feasibility: f64,
}

impl Variables<'_> {
    /// Overwrites both scratch stacks.
    pub fn eta(&self, block: &BlockProblem, [point, nearest]: [&mut Stack; 2]) -> Eta {
        let [distance, norm, linear] =
            block.layout.for_tiles((&mut point[..], &mut nearest[..]), |tile, (point, nearest)| {
                let penalised = self.penalised.tile(tile);
                for (point, penalised, multiplier) in
                    izip!(&mut *point, penalised, self.multiplier.tile(tile))
                {
                    *point = penalised + multiplier;
                }
                block.penalty.prox(tile, 1.0, point, nearest);
                let linear = dot(block.covariance.tile(tile), self.precision.tile(tile))
                    + block.penalty.value(tile, penalised);
                [squared_distance(penalised, nearest), dot(penalised, penalised), linear]
            });
        let log_det = |stack| log_det(stack, &block.weights, &block.workspaces).unwrap_or(f64::NEG_INFINITY);
        let primal_objective = linear - log_det(self.precision);
        let dual_objective = log_det(self.covariance) + block.dual_offset();
        let inverse =
            distance_from_inverse(self.precision, self.covariance, &block.weights, &block.workspaces);
        Eta {
            prox: distance.sqrt() / (1.0 + norm.sqrt()),
            inverse: inverse / (1.0 + (block.layout.order as f64).sqrt()),
            feasibility: self.feasibility,
            gap: relative_gap(primal_objective, dual_objective),
            primal_objective,
            dual_objective,
        }
    }
}
