//! One block's problem in packed form, and the way back to the data's units.

use ndarray::Array2;

use super::penalty::Penalty;
use super::{Estimate, Frame, ModelError, Pair, Partition, Problem, Units};
use crate::linalg::{Layout, Stack, Workspaces};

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
    pub frame: Frame,
}

impl BlockProblem {
    /// `variables` must be ascending.
    pub fn new(problem: &Problem, variables: &[usize], units: Units) -> Self {
        let (frame, layout) =
            (Frame::new(problem, variables, units), Layout::new(problem.classes(), variables.len()));
        let Frame { weights, scales, .. } = &frame;
        let covariance = Stack::from_matrices(layout, |class| {
            let mut matrix = problem.covariances().submatrix(class, variables);
            for (mut row, own) in matrix.rows_mut().into_iter().zip(scales) {
                row.iter_mut().zip(scales).for_each(|(value, other)| *value *= weights[class] * own * other);
            }
            matrix.into_raw_vec_and_offset().0
        });
        Self {
            layout,
            covariance,
            weights: weights.clone(),
            penalty: frame.penalty(layout, layout.pairs()),
            mu1: problem.model().mu1,
            workspaces: Workspaces::new(layout.order),
            frame,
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

    /// An estimate of the block, in this problem's units.
    pub fn restrict(&self, part: &BlockEstimate) -> Stack {
        self.frame.pack(part, self.layout, |row, col| self.layout.entry(row, col))
    }

    /// The non-zero entries of `precision`, in the data's units.
    pub fn extract(&self, precision: &Stack) -> BlockEstimate {
        self.frame.extract(precision, self.layout.pairs())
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
                    (self.frame.scales[row] * self.frame.scales[col]).powi(power) / Layout::packing(row, col),
                )
            })
        })
    }
}

/// One block's share of an [`Estimate`], laid out like the arguments of [`Estimate::new`].
#[derive(Clone, Debug, Default)]
pub struct BlockEstimate {
    pub diagonal: Vec<f64>,
    pub pairs: Vec<Pair>,
    pub values: Vec<f64>,
    /// Each class's hidden factors. A model that has them has one block, and only a certified point has these.
    pub loadings: Vec<Array2<f64>>,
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
        problem: &Problem,
        partition: &Partition,
        parts: impl IntoIterator<Item = Self>,
    ) -> Result<Estimate, ModelError> {
        let classes = problem.classes();
        let mut whole = Self { diagonal: vec![0.0; classes * partition.variables()], ..Self::default() };
        for (block, part) in partition.blocks().iter().zip(parts) {
            for (variable, values) in block.iter().zip(part.diagonal.chunks(classes)) {
                whole.diagonal[variable * classes..][..classes].copy_from_slice(values);
            }
            whole.pairs.extend(part.pairs);
            whole.values.extend(part.values);
            whole.loadings.extend(part.loadings);
        }
        let mut estimate =
            Estimate::new(classes, partition.clone(), whole.diagonal, whole.pairs, whole.values)?;
        if !whole.loadings.is_empty() {
            estimate = estimate.with_loadings(whole.loadings)?;
        }
        estimate.with_presence(problem.covariances().presence().clone())
    }
}
