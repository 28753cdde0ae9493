//! The variables, units and penalty of one block, whichever of its entries a solver holds.

use super::penalty::{Penalty, Strengths};
use super::{BlockEstimate, Pair, Problem};
use crate::linalg::{Layout, Stack};

/// The units a block is solved in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Units {
    /// The data's own.
    Raw,
    /// Each variable scaled by dᵢ = (mean over k of Sᵏᵢᵢ)^(−1/2). The problem stays the same,
    /// because pair (i, j) gets its penalty times dᵢdⱼ.
    Equilibrated,
}

/// Takes a problem to one block's rows and columns, with weights of mean 1, and back.
pub struct Frame {
    pub problem: Problem,
    pub variables: Vec<usize>,
    /// wₖ.
    pub weights: Vec<f64>,
    /// d.
    pub(super) scales: Vec<f64>,
    pub(super) mean_weight: f64,
}

impl Frame {
    /// `variables` must be ascending.
    pub fn new(problem: &Problem, variables: &[usize], units: Units) -> Self {
        let mean_weight = problem.mean_weight();
        let scale = |&variable: &usize| match units {
            Units::Raw => 1.0,
            Units::Equilibrated => equilibrating_scale(problem, variable),
        };
        Self {
            problem: problem.clone(),
            variables: variables.to_vec(),
            weights: problem.weights().iter().map(|weight| weight / mean_weight).collect(),
            scales: variables.iter().map(scale).collect(),
            mean_weight,
        }
    }

    /// The row of one of the problem's variables, if it is in the block.
    pub(super) fn row_of(&self, variable: usize) -> Option<usize> {
        self.variables.binary_search(&variable).ok()
    }

    /// What takes a covariance of the data to the packed entry `(row, col)`, but for its class's weight.
    pub(super) fn unit(&self, row: usize, col: usize) -> f64 {
        // A packed entry is √2 times a value that stands twice in the matrix.
        self.scales[row] * self.scales[col] * Layout::packing(row, col)
    }

    /// μ₁ and μ₂ as they act on the packed entry `(row, col)`.
    pub(super) fn strengths(&self, row: usize, col: usize) -> Strengths {
        let strengths = self.problem.strengths(self.variables[row], self.variables[col]);
        strengths.times(self.unit(row, col) / self.mean_weight)
    }

    /// The penalty on stacks whose packed entries are `pairs`.
    pub fn penalty(&self, layout: Layout, pairs: impl Iterator<Item = (usize, usize)> + Clone) -> Penalty {
        let variables = pairs.clone().map(|(row, col)| (self.variables[row], self.variables[col]));
        Penalty::new(self.problem.model().penalty, layout, pairs.map(|(row, col)| self.strengths(row, col)))
            .among(self.problem.covariances().presence(), variables)
    }

    /// `(row, col)` of each edge of `part`.
    pub fn pairs_of(&self, part: &BlockEstimate) -> impl Iterator<Item = (usize, usize)> {
        let row_of = |variable| self.row_of(variable).expect("a block's edges join its variables");
        part.pairs.iter().map(move |pair| (row_of(pair.row), row_of(pair.col)))
    }

    /// Packs `part`, given the packed `entry(row, col)` of each of its values.
    pub fn pack(&self, part: &BlockEstimate, layout: Layout, entry: impl Fn(usize, usize) -> usize) -> Stack {
        let mut stack = Stack::zeros(layout);
        let pairs = (0..layout.order).map(|i| (i, i)).chain(self.pairs_of(part));
        let values = part.diagonal.chunks(layout.classes).chain(part.values.chunks(layout.classes));
        for ((row, col), values) in pairs.zip(values) {
            let unit = self.scales[row] * self.scales[col];
            stack.set_across(
                entry(row, col),
                values.iter().map(|value| value / unit * Layout::packing(row, col)),
            );
        }
        stack
    }

    /// The non-zero entries of a `precision` whose packed entries are `pairs`, in the data's units.
    pub fn extract(&self, precision: &Stack, pairs: impl Iterator<Item = (usize, usize)>) -> BlockEstimate {
        let mut part = BlockEstimate::default();
        for (entry, (row, col)) in pairs.enumerate() {
            let mut packed = precision.across(entry);
            let factor = self.scales[row] * self.scales[col] / Layout::packing(row, col);
            // Adding zero turns the prox's −0 into 0.
            let values = packed.clone().map(|value| value * factor + 0.0);
            if row == col {
                part.diagonal.extend(values);
            } else if packed.any(|value| value != 0.0) {
                part.pairs.push(Pair { row: self.variables[row], col: self.variables[col] });
                part.values.extend(values);
            }
        }
        part
    }
}

/// dᵢ.
pub fn equilibrating_scale(problem: &Problem, variable: usize) -> f64 {
    let total: f64 =
        (0..problem.classes()).map(|class| problem.covariances().variance(class, variable)).sum();
    (total / problem.classes() as f64).sqrt().recip()
}
