//! Fitting and scoring one fold of one cell.

use std::sync::Arc;

use itertools::Itertools;

use super::warm::WarmStarts;
use super::{Cell, Criterion, Sweep};
use crate::analysis::constants::stand_in;
use crate::analysis::fits::complete;
use crate::analysis::resample::training_rows;
use crate::analysis::{AnalysisError, Controls};
use crate::data::Dataset;
use crate::fit::{Fit, Solution, Status};
use crate::model::{Covariances, Estimate, Model, Penalties, Problem};
use crate::simulate::Recovery;

/// Bounds the memory that each fold's estimates take, however long the grid's lines are.
const MOST_WARM_STARTS: usize = 24;

/// The data of one fold. An information criterion has a single fold with nothing held out.
struct Fold {
    training: Arc<Covariances>,
    held_out: Option<Covariances>,
    /// For each μ₃.
    starts: Vec<WarmStarts>,
}

/// What the workers share.
pub struct Scorer {
    sweep: Sweep,
    folds: Vec<Fold>,
    truth: Option<Arc<Estimate>>,
}

impl Scorer {
    pub(super) fn new(sweep: &Sweep, data: &Dataset) -> Result<Self, AnalysisError> {
        let plan = &sweep.plan;
        let fold = |index| -> Result<Fold, AnalysisError> {
            // Two lines of the path hold every finished neighbour of the next cell.
            let capacity = (2 * plan.grid.mu2.values().len()).min(MOST_WARM_STARTS);
            let starts = plan.prices().iter().map(|_| WarmStarts::new(capacity)).collect();
            if plan.criterion != Criterion::CrossValidation {
                return Ok(Fold { training: data.covariances.clone(), held_out: None, starts });
            }
            let mut split = data.split(&training_rows(plan, data.covariances.samples(), index))?;
            stand_in(&mut split.training, split.held_out.as_mut());
            Ok(Fold { training: Arc::new(split.training), held_out: split.held_out, starts })
        };
        let folds = (0..plan.fits_per_cell()).map(fold).try_collect()?;
        Ok(Self { sweep: sweep.clone(), folds, truth: data.truth.clone() })
    }

    /// Fits one fold of one cell at one μ₃. `None` means interrupted.
    pub(super) fn score(
        &self,
        penalties: Penalties,
        part: usize,
        controls: &Controls,
    ) -> Result<Option<Cell>, AnalysisError> {
        let (fold, price) = (&self.folds[part % self.folds.len()], part / self.folds.len());
        let model = Model { latent: self.sweep.plan.prices()[price], ..self.sweep.model_at(penalties) };
        let problem = Problem::new(fold.training.clone(), model)?;
        let Some(mut solution) = self.solve(&problem, fold.starts[price].best_for(penalties), controls)?
        else {
            return Ok(None);
        };
        // The cell may have been solved further than asked, and have stopped short of that.
        if solution.summary.certificate.residual() <= self.sweep.settings.tolerance {
            solution.summary.status = Status::Converged;
        }
        let parameters = self.sweep.plan.count.of(&solution.estimate, problem.model()) as f64;
        let score = self.criterion(&solution.estimate, parameters, fold).filter(|score| score.is_finite());
        let mut cell = Cell::solved(problem.model(), &solution, score, parameters);
        cell.recovery = self.truth.as_ref().map(|truth| Recovery::measure(&solution.estimate, truth).into());
        if controls.warm_starts && cell.status.is_converged() {
            fold.starts[price].keep(problem.model(), solution);
        }
        Ok(Some(cell))
    }

    fn solve(
        &self,
        problem: &Problem,
        start: Option<Arc<Estimate>>,
        controls: &Controls,
    ) -> Result<Option<Solution>, AnalysisError> {
        let settings = self.sweep.cell_settings();
        let finish = |fit| complete(fit, controls).map(|done| done.map(|(solution, _)| solution));
        if let Some(start) = start {
            // A cell must not fail for its start, which depends on the order of the work.
            match Fit::warm(problem, &settings, &start).and_then(finish) {
                Ok(Some(solution)) if solution.summary.status == Status::Stalled => {}
                Ok(outcome) => return Ok(outcome),
                Err(_) => {}
            }
        }
        Ok(finish(Fit::new(problem, &settings)?)?)
    }

    /// This fold's term of the score; `None` if the estimate is not positive definite.
    fn criterion(&self, estimate: &Estimate, parameters: f64, fold: &Fold) -> Option<f64> {
        if let Some(held_out) = &fold.held_out {
            return Some(estimate.losses(held_out)?.iter().sum());
        }
        let samples = fold.training.samples();
        let losses = estimate.losses(&fold.training)?;
        let deviance: f64 = losses.iter().zip(samples).map(|(loss, &rows)| loss * rows as f64).sum();
        let cost = self.sweep.plan.parameter_cost(samples.iter().sum(), estimate.variables());
        Some(deviance + cost * parameters)
    }
}
