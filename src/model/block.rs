//! One block's problem in packed form, and the way back to the data's units.

use super::penalty::Penalty;
use super::{Estimate, ModelError, Pair, Partition, Problem};
use crate::linalg::{Layout, Stack, Workspaces};

/// The units a block is solved in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Units {
    /// The data's own.
    Raw,
    /// Each variable scaled by dᵢ = (mean over k of Sᵏᵢᵢ)^(−1/2). The problem stays the same,
    /// because pair (i, j) gets its penalty times dᵢdⱼ.
    Equilibrated,
}

/// min Σ [−wₖ log det Θᵏ + ⟨wₖSᵏ, Θᵏ⟩] + P(Θ) on some variables, with weights of mean 1.
pub struct BlockProblem {
    pub layout: Layout,
    /// wₖSᵏ.
    pub covariance: Stack,
    pub weights: Vec<f64>,
    pub penalty: Penalty,
    /// μ₁ in the data's units, on which the paper bases SSNPAL's first σ.
    pub mu1: f64,
    pub workspaces: Workspaces,
    variables: Vec<usize>,
    /// d.
    scales: Vec<f64>,
}

impl BlockProblem {
    /// `variables` must be ascending.
    pub fn new(problem: &Problem, variables: &[usize], units: Units) -> Self {
        let (model, mean_weight) = (problem.model(), problem.mean_weight());
        let layout = Layout::new(problem.classes(), variables.len());
        let weights: Vec<f64> = problem.weights().iter().map(|weight| weight / mean_weight).collect();
        let scale = |&variable: &usize| {
            if units == Units::Raw { 1.0 } else { equilibrating_scale(problem, variable) }
        };
        let scales: Vec<f64> = variables.iter().map(scale).collect();
        let covariance = Stack::from_matrices(layout, |class| {
            let mut matrix = problem.covariances().submatrix(class, variables);
            for (mut row, own) in matrix.rows_mut().into_iter().zip(&scales) {
                row.iter_mut().zip(&scales).for_each(|(value, other)| *value *= weights[class] * own * other);
            }
            matrix.into_raw_vec_and_offset().0
        });
        let strengths = layout.pairs().map(|(row, col)| {
            // A packed entry is √2 times a value that stands twice in the matrix.
            let factor = scales[row] * scales[col] * Layout::packing(row, col) / mean_weight;
            model.strengths(variables[row], variables[col]).times(factor)
        });
        let penalty = Penalty::new(model.penalty, layout, strengths);
        Self {
            layout,
            covariance,
            weights,
            penalty,
            mu1: model.mu1,
            workspaces: Workspaces::new(layout.order),
            variables: variables.to_vec(),
            scales,
        }
    }

    /// p Σ wₖ (1 − log wₖ): with the log-determinant of wS + X, the dual objective.
    pub fn dual_offset(&self) -> f64 {
        self.layout.order as f64 * self.weights.iter().map(|weight| weight * (1.0 - weight.ln())).sum::<f64>()
    }

    /// Θᵏ = Diag(1 / Sᵏᵢᵢ), the answer for a graph with no edge.
    pub fn independent(&self) -> Stack {
        Stack::diagonal(self.layout, |class, i| self.weights[class] / self.covariance.get(class, i, i))
    }

    /// A lower bound on a diagonal entry of the solution: Θᵢᵢ ≥ 1 / (Θ⁻¹)ᵢᵢ, and optimality keeps
    /// the latter within the penalty's reach of Sᵢᵢ.
    pub fn least_diagonal(&self, class: usize, variable: usize) -> f64 {
        let reach = self.penalty.largest_slope(self.layout.entry(variable, variable));
        self.weights[class] / (self.covariance.get(class, variable, variable) + reach)
    }

    /// The block's part of an estimate, in this problem's units.
    pub fn restrict(&self, estimate: &Estimate) -> Stack {
        let mut stack = Stack::zeros(self.layout);
        for (row, &variable) in self.variables.iter().enumerate() {
            let edges = estimate
                .edges_from(variable)
                .filter_map(|edge| Some((self.variables.binary_search(&edge.col).ok()?, edge.values)));
            for (col, values) in edges.chain([(row, estimate.diagonal(variable))]) {
                for (class, value) in values.iter().enumerate() {
                    stack.set(class, row, col, value / (self.scales[row] * self.scales[col]));
                }
            }
        }
        stack
    }

    /// The non-zero entries of `precision`, in the data's units.
    pub fn extract(&self, precision: &Stack) -> BlockEstimate {
        let Layout { classes, width, .. } = self.layout;
        let mut part = BlockEstimate::default();
        for (entry, (row, col)) in self.layout.pairs().enumerate() {
            let packed = precision[self.layout.position(0, entry)..].iter().step_by(width).take(classes);
            let factor = self.scales[row] * self.scales[col] / Layout::packing(row, col);
            // Adding zero turns the prox's −0 into 0.
            let values = packed.clone().map(|value| value * factor + 0.0);
            if row == col {
                part.diagonal.extend(values);
            } else if packed.clone().any(|&value| value != 0.0) {
                part.pairs.push(Pair { row: self.variables[row], col: self.variables[col] });
                part.values.extend(values);
            }
        }
        part
    }

    /// K upper triangles by rows, each entry times (dᵢdⱼ)^`power`. Power 1 takes a precision to
    /// the data's units, and −1 a covariance or a multiplier.
    pub fn to_triangles(&self, stack: &Stack, power: i32) -> Vec<f64> {
        self.triangle_entries(power).map(|(position, factor)| stack[position] * factor).collect()
    }

    /// The inverse of [`Self::to_triangles`].
    pub fn to_stack(&self, triangles: &[f64], power: i32) -> Stack {
        let mut stack = Stack::zeros(self.layout);
        for ((position, factor), value) in self.triangle_entries(power).zip(triangles) {
            stack[position] = value / factor;
        }
        stack
    }

    fn triangle_entries(&self, power: i32) -> impl Iterator<Item = (usize, f64)> {
        (0..self.layout.classes).flat_map(move |class| {
            self.layout.pairs().enumerate().map(move |(entry, (row, col))| {
                (
                    self.layout.position(class, entry),
                    (self.scales[row] * self.scales[col]).powi(power) / Layout::packing(row, col),
                )
            })
        })
    }
}

/// dᵢ.
pub fn equilibrating_scale(problem: &Problem, variable: usize) -> f64 {
    let total: f64 =
        (0..problem.classes()).map(|class| problem.covariances().variance(class, variable)).sum();
    (total / problem.classes() as f64).sqrt().recip()
}

/// One block's share of an [`Estimate`], laid out like the arguments of [`Estimate::new`].
#[derive(Clone, Debug, Default)]
pub struct BlockEstimate {
    pub diagonal: Vec<f64>,
    pub pairs: Vec<Pair>,
    pub values: Vec<f64>,
}

impl BlockEstimate {
    /// Θᵏ = Diag(1 / Sᵏᵢᵢ) on the given variables.
    pub fn independent(problem: &Problem, variables: &[usize]) -> Self {
        let precisions = |&variable: &usize| {
            (0..problem.classes()).map(move |class| problem.covariances().variance(class, variable).recip())
        };
        Self { diagonal: variables.iter().flat_map(precisions).collect(), ..Self::default() }
    }

    /// The entries of `estimate` among the given variables, which must be ascending.
    pub fn part_of(estimate: &Estimate, variables: &[usize]) -> Self {
        let mut part = Self::default();
        for &variable in variables {
            part.diagonal.extend(estimate.diagonal(variable));
            for edge in
                estimate.edges_from(variable).filter(|edge| variables.binary_search(&edge.col).is_ok())
            {
                part.pairs.push(Pair { row: edge.row, col: edge.col });
                part.values.extend(edge.values);
            }
        }
        part
    }

    pub fn is_finite(&self) -> bool {
        self.diagonal.iter().chain(&self.values).all(|value| value.is_finite())
    }

    /// Joins one part for each block of `partition`.
    pub fn assemble(
        classes: usize,
        partition: &Partition,
        parts: impl IntoIterator<Item = Self>,
    ) -> Result<Estimate, ModelError> {
        let mut whole = Self { diagonal: vec![0.0; classes * partition.variables()], ..Self::default() };
        for (block, part) in partition.blocks().iter().zip(parts) {
            for (variable, values) in block.iter().zip(part.diagonal.chunks(classes)) {
                whole.diagonal[variable * classes..][..classes].copy_from_slice(values);
            }
            whole.pairs.extend(part.pairs);
            whole.values.extend(part.values);
        }
        Estimate::new(classes, partition.clone(), whole.diagonal, whole.pairs, whole.values)
    }
}
