//! What is kept of one pair of penalties.

use itertools::Itertools;

use crate::analysis::CellStatus;
use crate::fit::Solution;
use crate::model::{Estimate, Model, Penalties};
use crate::simulate::Recovery;

/// How close a cell's estimates are to a known truth. A figure is absent where it is undefined.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "docs/experiments.md defines the figures")]
pub struct CellRecovery {
    pub true_positive_rate: Option<f64>,
    pub false_positive_rate: Option<f64>,
    pub f1: Option<f64>,
    pub differential_f1: Option<f64>,
    pub frobenius: Option<f64>,
    pub kullback_leibler: Option<f64>,
}

impl From<Recovery> for CellRecovery {
    fn from(recovery: Recovery) -> Self {
        Self {
            true_positive_rate: recovery.edges.true_positive_rate,
            false_positive_rate: recovery.edges.false_positive_rate,
            f1: recovery.edges.f1,
            differential_f1: recovery.differential.f1,
            frobenius: Some(recovery.frobenius),
            kullback_leibler: recovery.kullback_leibler,
        }
    }
}

impl CellRecovery {
    fn mean(folds: &[Self]) -> Self {
        let mean = |figure: fn(&Self) -> Option<f64>| {
            Some(folds.iter().map(figure).sum::<Option<f64>>()? / folds.len() as f64)
        };
        Self {
            true_positive_rate: mean(|fold| fold.true_positive_rate),
            false_positive_rate: mean(|fold| fold.false_positive_rate),
            f1: mean(|fold| fold.f1),
            differential_f1: mean(|fold| fold.differential_f1),
            frobenius: mean(|fold| fold.frobenius),
            kullback_leibler: mean(|fold| fold.kullback_leibler),
        }
    }
}

/// A finished cell. Figures of the graph are means over the folds; costs are sums.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cell {
    /// The penalty on edges.
    pub mu1: f64,
    /// The penalty that draws the classes together.
    pub mu2: f64,
    /// With hidden factors, the μ₃ that scored best here. The other figures are that fit's.
    pub latent: Option<f64>,
    /// The number of hidden factors, as a mean over the classes too.
    pub rank: f64,
    /// How its worst fit ended.
    pub status: CellStatus,
    /// Lower is better. A failed cell has none, and an unconverged cell's is not to be trusted.
    pub score: Option<f64>,
    /// The terms of the score, one a fold.
    pub fold_scores: Vec<f64>,
    /// The share of possible edges that are present.
    pub density: f64,
    /// What information criteria charge for, as the plan counts it.
    pub parameters: f64,
    /// Whether every value that μ₂ acts on is the same in all classes, in every fold.
    pub fused: bool,
    /// The number of independent blocks.
    pub blocks: f64,
    /// The variables in the largest of them.
    pub largest_block: f64,
    /// The worst certificate among the folds.
    pub residual: f64,
    /// The solver's inner iterations.
    pub iterations: u64,
    /// The solver's time.
    pub seconds: f64,
    /// Present when the truth is known.
    pub recovery: Option<CellRecovery>,
}

impl Cell {
    /// Where the cell is on the grid.
    pub fn penalties(&self) -> Penalties {
        Penalties { mu1: self.mu1, mu2: self.mu2 }
    }

    /// The score, if the cell may be chosen.
    pub fn eligible_score(&self) -> Option<f64> {
        self.score.filter(|score| self.status.is_converged() && score.is_finite())
    }

    /// A cell of one fit.
    pub(super) fn solved(model: &Model, solution: &Solution, score: Option<f64>, parameters: f64) -> Self {
        let Solution { estimate, summary } = solution;
        Self {
            mu1: model.mu1,
            mu2: model.mu2,
            latent: model.latent,
            rank: estimate.ranks().sum::<usize>() as f64 / estimate.classes() as f64,
            status: CellStatus::Solved(summary.status),
            score,
            fold_scores: score.into_iter().collect(),
            density: estimate.density(),
            parameters,
            fused: is_fused(estimate, model),
            blocks: estimate.partition().len() as f64,
            largest_block: estimate.partition().largest() as f64,
            residual: summary.certificate.residual(),
            iterations: summary.counts.iterations,
            seconds: summary.solve_seconds,
            recovery: None,
        }
    }

    pub(super) fn failed(penalties: Penalties, reason: String) -> Self {
        Self {
            mu1: penalties.mu1,
            mu2: penalties.mu2,
            latent: None,
            rank: 0.0,
            status: CellStatus::Failed(reason),
            score: None,
            fold_scores: Vec::new(),
            density: 0.0,
            parameters: 0.0,
            fused: false,
            blocks: 0.0,
            largest_block: 0.0,
            residual: f64::INFINITY,
            iterations: 0,
            seconds: 0.0,
            recovery: None,
        }
    }

    /// The best of one cell's results at several μ₃, the largest first, with the cost of them all.
    /// A result that did not converge might have been the best, so it stands for the cell.
    pub(super) fn best_of(results: Vec<Self>, tie_margin: f64) -> Self {
        let lowest = results.iter().filter_map(Self::eligible_score).fold(f64::INFINITY, f64::min);
        let unsure = results.iter().find(|result| !result.status.is_converged());
        let best = || {
            results
                .iter()
                .find(|result| result.eligible_score().is_some_and(|score| score <= lowest + tie_margin))
        };
        Self {
            iterations: results.iter().map(|result| result.iterations).sum(),
            seconds: results.iter().map(|result| result.seconds).sum(),
            ..unsure.or_else(best).unwrap_or(&results[0]).clone()
        }
    }

    /// Joins the one-fit cells of all folds, in fold order.
    pub(super) fn across(folds: &[Self]) -> Self {
        let sum = |figure: fn(&Self) -> f64| folds.iter().map(figure).sum::<f64>();
        let mean = |figure| sum(figure) / folds.len() as f64;
        let worst = folds.iter().find(|fold| !fold.status.is_converged()).unwrap_or(&folds[0]);
        let recoveries: Option<Vec<_>> = folds.iter().map(|fold| fold.recovery).collect();
        let fold_scores: Option<Vec<f64>> = folds.iter().map(|fold| fold.score).collect();
        Self {
            mu1: worst.mu1,
            mu2: worst.mu2,
            latent: worst.latent,
            rank: mean(|fold| fold.rank),
            status: worst.status.clone(),
            score: fold_scores.as_ref().map(|scores| scores.iter().sum()),
            fold_scores: fold_scores.unwrap_or_default(),
            density: mean(|fold| fold.density),
            parameters: mean(|fold| fold.parameters),
            fused: folds.iter().all(|fold| fold.fused),
            blocks: mean(|fold| fold.blocks),
            largest_block: mean(|fold| fold.largest_block),
            residual: folds.iter().map(|fold| fold.residual).fold(0.0, f64::max),
            iterations: folds.iter().map(|fold| fold.iterations).sum(),
            seconds: sum(|fold| fold.seconds),
            recovery: recoveries.as_deref().map(CellRecovery::mean),
        }
    }
}

fn is_fused(estimate: &Estimate, model: &Model) -> bool {
    let mut fused = (0..estimate.variables()).filter(|&variable| model.factors(variable, variable).mu2 > 0.0);
    estimate.edges().all(|edge| edge.measured_values().all_equal())
        && fused.all(|variable| estimate.measured_diagonal(variable).all_equal())
}
