//! Working through a sweep's missing cells, then refitting the winner.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::{Itertools, iproduct};

use super::cell::free_parameters;
use super::constants::stand_in;
use super::queue::Task;
use super::resample::training_rows;
use super::warm::WarmStarts;
use super::workers::{Notice, complete, distribute};
use super::{Cell, Controls, Criterion, Ending, Refit, Sweep, SweepError};
use crate::data::Dataset;
use crate::fit::{Fit, Solution, Status, Threads, concurrent_fits};
use crate::model::{Covariances, Estimate, Model, Penalties, Problem};
use crate::simulate::Recovery;

/// Bounds the memory that each fold's estimates take, however long the grid's lines are.
const MOST_WARM_STARTS: usize = 24;

impl Sweep {
    /// Computes the missing cells and, once the whole grid is there, refits the winner.
    ///
    /// `report` is called on this thread when cells have started or finished, with the sweep so far
    /// and the cells under way. The solvers do not wait for it.
    pub fn run(
        &mut self,
        data: &Dataset,
        controls: &Controls,
        mut report: impl FnMut(&Self, &[Penalties]),
    ) -> Result<Ending, SweepError> {
        self.score_cells(data, controls, &mut report)?;
        if let Some(best) = self.best().filter(|_| self.needs_refit()).map(Cell::penalties) {
            report(self, &[best]);
            self.refit = self.fit_all_rows(best, data, controls)?;
        }
        report(self, &[]);
        Ok(if self.is_finished() { Ending::Finished } else { Ending::Interrupted })
    }

    /// [`run`](Self::run) without the refit, for a grid that may still grow.
    pub fn score_cells(
        &mut self,
        data: &Dataset,
        controls: &Controls,
        mut report: impl FnMut(&Self, &[Penalties]),
    ) -> Result<Ending, SweepError> {
        let missing = self.missing();
        if missing.is_empty() {
            return Ok(Ending::Finished);
        }
        let scorer = Scorer::new(self, data, controls)?;
        let fold_count = scorer.folds.len();
        // The folds of a cell run side by side, so each finds its own neighbour just finished.
        let tasks = iproduct!(0..missing.len(), 0..fold_count)
            .map(|(cell, fold)| FoldFit { cell, fold })
            .collect_vec();
        let mut under_way: BTreeMap<usize, BTreeMap<usize, Cell>> = BTreeMap::new();
        let work = |&FoldFit { cell, fold }: &FoldFit| scorer.score(missing[cell], &scorer.folds[fold]);
        // The last cells have the smallest penalties, and so the largest blocks.
        let largest = missing
            .iter()
            .rev()
            .find_map(|&penalties| Problem::new(data.covariances.clone(), self.model_at(penalties)).ok());
        let at_once =
            largest.map_or(1, |problem| concurrent_fits(&problem, self.settings.screening, controls.threads));
        distribute(&tasks, at_once, controls, work, |news| {
            let before = (self.cells.len(), under_way.len());
            for (&FoldFit { cell, fold }, notice) in news {
                let folds = under_way.entry(cell).or_default();
                folds.extend(match notice {
                    Notice::Started => None,
                    Notice::Finished(result) => Some((fold, result)),
                    Notice::Failed(reason) => Some((fold, Cell::failed(missing[cell], reason))),
                });
                if folds.len() == fold_count {
                    self.cells.push(Cell::across(&folds.values().cloned().collect_vec()));
                    under_way.remove(&cell);
                }
            }
            if (self.cells.len(), under_way.len()) != before {
                report(self, &under_way.keys().map(|&cell| missing[cell]).collect_vec());
            }
        })?;
        Ok(if self.missing().is_empty() { Ending::Finished } else { Ending::Interrupted })
    }

    /// Starts cold, so that the estimate is the one a plain fit at these penalties gives.
    fn fit_all_rows(
        &self,
        penalties: Penalties,
        data: &Dataset,
        controls: &Controls,
    ) -> Result<Option<Refit>, SweepError> {
        let model = self.model_at(penalties);
        let problem = Problem::new(data.covariances.clone(), model.clone())?;
        let fitted = Threads::new(Some(controls.threads))?
            .install(|| complete(Fit::new(&problem, &self.settings)?, controls))?;
        Ok(fitted.map(|(Solution { estimate, summary }, log)| Refit {
            model,
            estimate: Arc::new(estimate),
            summary,
            log,
        }))
    }
}

/// One fit of a sweep: a fold of one of the missing cells.
struct FoldFit {
    cell: usize,
    fold: usize,
}

impl Task for FoldFit {
    fn chain(&self) -> usize {
        self.fold
    }
}

/// The data of one fold. An information criterion has a single fold with nothing held out.
struct Fold {
    training: Arc<Covariances>,
    held_out: Option<Covariances>,
    starts: WarmStarts,
}

/// What the workers share.
struct Scorer<'a> {
    sweep: Sweep,
    controls: &'a Controls<'a>,
    folds: Vec<Fold>,
    truth: Option<Arc<Estimate>>,
}

impl<'a> Scorer<'a> {
    fn new(sweep: &Sweep, data: &Dataset, controls: &'a Controls<'a>) -> Result<Self, SweepError> {
        let plan = &sweep.plan;
        let fold = |index| -> Result<Fold, SweepError> {
            // Two lines of the path hold every finished neighbour of the next cell.
            let starts = WarmStarts::new((2 * plan.grid.mu2.values().len()).min(MOST_WARM_STARTS));
            if plan.criterion != Criterion::CrossValidation {
                return Ok(Fold { training: data.covariances.clone(), held_out: None, starts });
            }
            let mut split = data.split(&training_rows(plan, data.covariances.samples(), index))?;
            stand_in(&mut split.training, split.held_out.as_mut());
            Ok(Fold { training: Arc::new(split.training), held_out: split.held_out, starts })
        };
        let folds = (0..plan.fits_per_cell()).map(fold).try_collect()?;
        Ok(Self { sweep: sweep.clone(), controls, folds, truth: data.truth.clone() })
    }

    /// Fits one fold of one cell. `None` means interrupted.
    fn score(&self, penalties: Penalties, fold: &Fold) -> Result<Option<Cell>, SweepError> {
        let problem = Problem::new(fold.training.clone(), self.sweep.model_at(penalties))?;
        let Some(mut solution) = self.solve(&problem, fold.starts.best_for(penalties))? else {
            return Ok(None);
        };
        // The cell may have been solved further than asked, and have stopped short of that.
        if solution.summary.certificate.residual() <= self.sweep.settings.tolerance {
            solution.summary.status = Status::Converged;
        }
        let score = self.criterion(&solution.estimate, problem.model(), fold);
        let mut cell = Cell::solved(problem.model(), &solution, score.filter(|score| score.is_finite()));
        cell.recovery = self.truth.as_ref().map(|truth| Recovery::measure(&solution.estimate, truth).into());
        if self.controls.warm_starts && cell.status.is_converged() {
            fold.starts.keep(problem.model(), solution);
        }
        Ok(Some(cell))
    }

    fn solve(&self, problem: &Problem, start: Option<Arc<Estimate>>) -> Result<Option<Solution>, SweepError> {
        let settings = self.sweep.cell_settings();
        let finish = |fit| complete(fit, self.controls).map(|done| done.map(|(solution, _)| solution));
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
    fn criterion(&self, estimate: &Estimate, model: &Model, fold: &Fold) -> Option<f64> {
        if let Some(held_out) = &fold.held_out {
            return Some(estimate.losses(held_out)?.iter().sum());
        }
        let samples = fold.training.samples();
        let losses = estimate.losses(&fold.training)?;
        let deviance: f64 = losses.iter().zip(samples).map(|(loss, &rows)| loss * rows as f64).sum();
        let cost = self.sweep.plan.parameter_cost(samples.iter().sum(), estimate.variables());
        Some(deviance + cost * free_parameters(estimate, model) as f64)
    }
}
