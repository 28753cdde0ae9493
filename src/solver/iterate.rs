//! The state that every solver can start from and hand over.

use itertools::izip;

use super::Phase;
use crate::linalg::{Stack, dot, invert};
use crate::model::BlockProblem;

/// A block's iterate in a form that does not depend on the solver or its units.
#[derive(Clone, Debug, PartialEq)]
pub struct Iterate {
    /// Θ: K upper triangles, row by row, in the data's units.
    pub precision: Vec<f64>,
    /// X, laid out alike.
    pub multiplier: Vec<f64>,
    /// The step parameter σ, in the solver's units.
    pub sigma: f64,
    pub phase: Phase,
    /// Outer iterations finished; iterations, for a one-level method.
    pub outer: u32,
    /// Inner steps finished since.
    pub inner: u32,
}

/// An [`Iterate`] packed for one block's problem.
pub struct Point {
    pub precision: Stack,
    pub multiplier: Stack,
    pub sigma: f64,
    pub phase: Phase,
    pub outer: u32,
    pub inner: u32,
}

impl Point {
    /// The start without a guess: no edge, and no force on any.
    pub fn cold(block: &BlockProblem) -> Self {
        Self::balanced(block, block.independent(), Stack::zeros(block.layout))
    }

    /// The start from a guess of Θ, with the multiplier that balances the loss's gradient.
    pub fn warm(block: &BlockProblem, precision: Stack) -> Option<Self> {
        let mut multiplier = Stack::zeros(block.layout);
        invert(&precision, &block.weights, &block.workspaces, &mut multiplier)?;
        multiplier
            .iter_mut()
            .zip(block.covariance.iter())
            .for_each(|(multiplier, covariance)| *multiplier -= covariance);
        Some(Self::balanced(block, precision, multiplier))
    }

    /// A first point, with the σ that gives Θ and X + S the same weight.
    pub fn balanced(block: &BlockProblem, precision: Stack, multiplier: Stack) -> Self {
        let fitted: f64 =
            izip!(multiplier.iter(), block.covariance.iter()).map(|(x, s)| (x + s) * (x + s)).sum();
        let sigma = (dot(&precision, &precision) / fitted).sqrt();
        Self { precision, multiplier, sigma, phase: Phase::WarmStart, outer: 0, inner: 0 }
    }

    /// `None` unless the iterate has the block's size and usable values.
    pub fn load(block: &BlockProblem, iterate: &Iterate) -> Option<Self> {
        let length = block.layout.classes * block.layout.entries();
        let usable = |values: &[f64]| values.len() == length && values.iter().all(|value| value.is_finite());
        let sound = usable(&iterate.precision)
            && usable(&iterate.multiplier)
            && iterate.sigma.is_finite()
            && iterate.sigma > 0.0;
        sound.then(|| Self {
            precision: block.to_stack(&iterate.precision, 1),
            multiplier: block.to_stack(&iterate.multiplier, -1),
            sigma: iterate.sigma,
            phase: iterate.phase,
            outer: iterate.outer.min(u32::MAX / 2),
            inner: iterate.inner.min(u32::MAX / 2),
        })
    }

    pub fn save(&self, block: &BlockProblem) -> Iterate {
        Iterate {
            precision: block.to_triangles(&self.precision, 1),
            multiplier: block.to_triangles(&self.multiplier, -1),
            sigma: self.sigma,
            phase: self.phase,
            outer: self.outer,
            inner: self.inner,
        }
    }
}
