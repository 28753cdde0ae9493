//! A sweep as it stands: its plan, its finished cells and its winner.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;

use super::{Cell, Criterion, Plan, Progress, Shard, SweepError, replace_limits, require, same_method};
use crate::data::Dataset;
use crate::fit::{Record, Settings, Status, Summary};
use crate::model::{Estimate, Model, Penalties, Problem};

/// A looser tolerance than this does not widen what counts as a tie.
const LOOSEST_TIE_TOLERANCE: f64 = 1e-6;

/// The winning cell, fitted again on all rows.
#[derive(Clone, Debug)]
pub struct Refit {
    pub model: Model,
    pub estimate: Arc<Estimate>,
    pub summary: Summary,
    pub log: Vec<Record>,
}

/// A search over a grid of penalties, at any stage from not begun to finished.
#[derive(Clone, Debug)]
pub struct Sweep {
    pub plan: Plan,
    /// Every option but μ₁ and μ₂, which each cell sets.
    pub model: Model,
    pub settings: Settings,
    /// Limits the work to a share of the cells, and leaves the winner open.
    pub shard: Option<Shard>,
    /// Scores closer than this differ by the solver's rounding alone.
    pub tie_margin: f64,
    /// In the order in which they finished.
    pub cells: Vec<Cell>,
    /// Present only while every cell is finished.
    pub refit: Option<Refit>,
}

impl Sweep {
    /// A sweep with no finished cell. Checks that the plan suits the data.
    pub fn new(plan: Plan, model: &Model, settings: &Settings, data: &Dataset) -> Result<Self, SweepError> {
        let covariances = &data.covariances;
        let cross_validated = plan.criterion == Criterion::CrossValidation;
        require(data.has_rows() || !cross_validated, || {
            "cross-validation needs the rows, and this data has only covariances; \
             use --criterion ebic, bic or aic"
                .into()
        })?;
        plan.validate(covariances.classes(), covariances.samples())?;
        settings.validate()?;
        // What is wrong even at the largest penalties is wrong with the data, not with a cell.
        let (mu1, mu2) = (plan.grid.mu1.largest(), plan.grid.mu2.largest());
        Problem::new(covariances.clone(), model.with_penalties(Penalties { mu1, mu2 }))?;
        // A score's size depends on the data's units; its error grows with its number of terms.
        let losses = match cross_validated {
            true => plan.folds * covariances.classes().len(),
            false => covariances.samples().iter().sum(),
        };
        let mut sweep = Self {
            plan,
            model: Model { mu1: 0.0, mu2: 0.0, ..model.clone() },
            settings: settings.clone(),
            shard: None,
            tie_margin: 0.0,
            cells: Vec::new(),
            refit: None,
        };
        let tolerance = sweep.cell_settings().tolerance.min(LOOSEST_TIE_TOLERANCE);
        sweep.tie_margin = tolerance * losses as f64 * covariances.variables().len() as f64;
        Ok(sweep)
    }

    /// The model of one cell.
    pub fn model_at(&self, penalties: Penalties) -> Model {
        self.model.with_penalties(penalties)
    }

    /// Information criteria count zeros and ties, which settle later than the values do. Solving
    /// further keeps the counts from depending on where a fit started.
    pub(super) fn cell_settings(&self) -> Settings {
        let mut settings = self.settings.clone();
        if self.plan.criterion != Criterion::CrossValidation && !settings.paper {
            settings.tolerance = (1e-3 * settings.tolerance).max(settings.tolerance.min(1e-9));
        }
        settings
    }

    /// The cell at these penalties, if it is finished.
    pub fn cell(&self, mu1: f64, mu2: f64) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.mu1 == mu1 && cell.mu2 == mu2)
    }

    /// The converged cell with the lowest score so far. A tie goes to the larger μ₁, then μ₂.
    pub fn best(&self) -> Option<&Cell> {
        let lowest = self.cells.iter().filter_map(Cell::eligible_score).reduce(f64::min)?;
        (self.cells.iter())
            .filter(|cell| cell.eligible_score().is_some_and(|score| score <= lowest + self.tie_margin))
            .max_by(|a, b| a.mu1.total_cmp(&b.mu1).then(a.mu2.total_cmp(&b.mu2)))
    }

    /// The cells of this sweep, or of its shard, in the order of work.
    fn assigned(&self) -> impl Iterator<Item = Penalties> {
        (self.plan.grid.path().enumerate())
            .filter(|&(position, _)| self.shard.is_none_or(|shard| shard.owns(position)))
            .map(|(_, penalties)| penalties)
    }

    /// The assigned cells that are not finished, in the order of work.
    pub(super) fn missing(&self) -> Vec<Penalties> {
        let finished: HashSet<_> = self.cells.iter().map(|cell| key(cell.penalties())).collect();
        self.assigned().filter(|&penalties| !finished.contains(&key(penalties))).collect()
    }

    /// Whether every cell of the whole grid is finished.
    pub fn has_every_cell(&self) -> bool {
        self.cells.len() == self.plan.grid.cell_count()
    }

    /// Whether `run` has nothing left to do.
    pub fn is_finished(&self) -> bool {
        self.missing().is_empty() && !self.needs_refit()
    }

    /// Whether the choice is final, and falls on this model.
    pub fn is_won_by(&self, model: &Model) -> bool {
        self.has_every_cell() && self.best().is_some_and(|best| self.model_at(best.penalties()) == *model)
    }

    pub(super) fn needs_refit(&self) -> bool {
        self.refit.is_none() && self.has_every_cell() && self.best().is_some()
    }

    /// Finished cells, and the time that the rest would take on this many threads.
    pub fn progress(&self, threads: usize) -> Progress {
        let (done, total) = match self.shard {
            None => (self.cells.len(), self.plan.grid.cell_count()),
            Some(_) => {
                let total = self.assigned().count();
                (total - self.missing().len(), total)
            }
        };
        // Cost changes along the path, so only the last line of cells predicts the next.
        let line = self.plan.grid.mu2.values().len().max(3);
        let recent = self.cells.iter().rev().take(line).map(|cell| cell.seconds);
        Progress::new(done, total, recent, threads)
    }

    /// Sets the limits that are given. If they are new, cells that met the old ones are reopened.
    pub fn set_limits(&mut self, max_iterations: Option<u64>, time_limit: Option<Duration>) {
        if replace_limits(&mut self.settings, max_iterations, time_limit) {
            self.cells.retain(|cell| !cell.status.met_a_limit());
            let converged = |refit: &Refit| refit.summary.status == Status::Converged;
            self.refit = self.refit.take().filter(|refit| self.has_every_cell() && converged(refit));
        }
    }

    /// Names what would make this sweep's scores incomparable with those of `other`.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let (rule, other_rule) = (self.plan.describe(), other.plan.describe());
        if rule != other_rule {
            Some(format!("the scoring differs ({rule}, against {other_rule})"))
        } else if self.plan.grid != other.plan.grid {
            Some("the grids differ".into())
        } else if self.model != other.model {
            Some("the model options differ".into())
        } else if !same_method(&self.settings, &other.settings) {
            Some("the solver settings differ".into())
        } else {
            None
        }
    }

    /// Takes in the cells of another part of the same sweep.
    pub fn absorb(&mut self, other: Self) -> Result<(), SweepError> {
        if let Some(difference) = self.difference(&other) {
            return Err(SweepError::Invalid(difference));
        }
        // Of two results for one cell, a converged one is kept.
        let converged = |cell: &Cell| cell.status.is_converged();
        let improved: HashSet<_> =
            other.cells.iter().filter(|cell| converged(cell)).map(|cell| key(cell.penalties())).collect();
        self.cells.retain(|cell| converged(cell) || !improved.contains(&key(cell.penalties())));
        self.cells =
            self.cells.drain(..).chain(other.cells).unique_by(|cell| key(cell.penalties())).collect();
        self.refit =
            self.refit.take().into_iter().chain(other.refit).find(|refit| self.is_won_by(&refit.model));
        Ok(())
    }

    /// Checks what `run` and the reports rely on, for a sweep that was read from a file.
    pub fn validate(&self, classes: &[String], samples: &[usize]) -> Result<(), SweepError> {
        self.plan.validate(classes, samples)?;
        require(self.tie_margin.is_finite() && self.tie_margin >= 0.0, || {
            "the tie margin must be finite and not negative".into()
        })?;
        let mut seen = HashSet::new();
        for cell in &self.cells {
            let place = || format!("the cell at μ₁ = {:?}, μ₂ = {:?}", cell.mu1, cell.mu2);
            require(self.plan.grid.contains(cell.penalties()), || format!("{} is not on the grid", place()))?;
            require(seen.insert(key(cell.penalties())), || format!("{} appears twice", place()))?;
            let consistent = cell.score.is_none_or(|score| {
                let sum: f64 = cell.fold_scores.iter().sum();
                cell.fold_scores.len() == self.plan.fits_per_cell()
                    && (score == sum || (score - sum).abs() <= 1e-9 * score.abs())
            });
            require((0.0..=1.0).contains(&cell.density), || {
                format!("the density of {} is not between 0 and 1", place())
            })?;
            require(consistent, || format!("the score of {} is not the sum of one term a fold", place()))?;
        }
        Ok(())
    }
}

/// Penalties as a hashable value.
fn key(penalties: Penalties) -> [u64; 2] {
    [penalties.mu1, penalties.mu2].map(|value| value.abs().to_bits())
}
