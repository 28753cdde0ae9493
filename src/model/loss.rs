//! The smooth part of a block's objective, as a function of Θ alone.
//!
//! With hidden factors it is the likelihood of Θ − L plus μ₃ tr L, at the best L for that Θ. Its gradient
//! is still a covariance less Θ⁻¹, so a solver that needs no more than derivatives serves both models.

use itertools::izip;
use ndarray::{Array2, Axis};

use super::BlockProblem;
use crate::linalg::{LowRank, Stack, invert, matmul, symmetric_eigen};

pub struct Loss(Option<LowRank>);

impl Loss {
    pub fn new(block: &BlockProblem) -> Self {
        let frame = &block.frame;
        Self(frame.problem.model().latent.map(|mu3| {
            let prices = frame
                .scales
                .iter()
                .map(|scale| (mu3 * scale * scale / frame.mean_weight).clamp(1e-150, 1e150));
            LowRank::new(&block.covariance, &block.weights, prices.collect())
        }))
    }

    /// Moves to `precision`, writes wΘ⁻¹, and returns Σ wₖ log det(Θᵏ − Lᵏ); `None` unless Θ is positive definite.
    pub fn invert(&mut self, block: &BlockProblem, precision: &Stack, inverse: &mut Stack) -> Option<f64> {
        match &mut self.0 {
            None => invert(precision, &block.weights, &block.workspaces, inverse),
            Some(low_rank) => low_rank.invert(precision, &block.covariance, &block.workspaces, inverse),
        }
    }

    /// wS, less what the factors explain. The loss is its inner product with Θ, less the log-determinant.
    pub fn covariance<'a>(&'a self, block: &'a BlockProblem) -> &'a Stack {
        self.0.as_ref().map_or(&block.covariance, LowRank::remainder)
    }

    pub fn low_rank(&self) -> Option<&LowRank> {
        self.0.as_ref()
    }

    /// The dual problem with hidden factors asks for X ⪰ −μ₃I too. This shrinks the X in `point` = wS + X until
    /// that holds, which leaves it a subgradient of the penalty at zero.
    pub(super) fn make_feasible(&self, block: &BlockProblem, point: &mut Stack) {
        let Some(low_rank) = &self.0 else { return };
        let (order, prices) = (block.layout.order, low_rank.prices());
        let overreach = |class| {
            let scaled = Array2::from_shape_fn((order, order), |(i, j)| {
                let (row, col) = (i.min(j), i.max(j));
                (point.get(class, row, col) - block.covariance.get(class, row, col))
                    / (prices[i] * prices[j]).sqrt()
            });
            symmetric_eigen(&scaled).map_or(f64::INFINITY, |spectrum| -spectrum.values[0])
        };
        let share = (0..block.layout.classes).map(overreach).fold(1.0, f64::max).recip();
        izip!(point.iter_mut(), block.covariance.iter())
            .for_each(|(point, s)| *point = s + share * (*point - s));
    }

    /// Each class's loadings in the data's units, for the `precision` of the last move. None without hidden factors.
    pub(super) fn loadings(&self, block: &BlockProblem, precision: &Stack) -> Vec<Array2<f64>> {
        let of_class = |low_rank: &LowRank, class| {
            let mut root = low_rank.root(class, precision);
            izip!(root.rows_mut(), &block.frame.scales).for_each(|(mut row, &scale)| row *= scale);
            principal_axes(root)
        };
        self.0
            .iter()
            .flat_map(|low_rank| (0..block.layout.classes).map(move |class| of_class(low_rank, class)))
            .collect()
    }
}

/// FFᵀ fixes F up to a rotation. This one has orthogonal columns, the longest first, each with a positive sum.
fn principal_axes(root: Array2<f64>) -> Array2<f64> {
    let Ok(mut spectrum) = symmetric_eigen(&matmul(root.t(), root.view())) else { return root };
    spectrum.vectors.invert_axis(Axis(1));
    let mut loadings = matmul(root.view(), spectrum.vectors.as_standard_layout().view());
    for mut column in loadings.columns_mut() {
        column *= column.sum().signum();
    }
    loadings
}
