//! A search over a grid of penalties: its plan, its finished cells and its winner.

mod axis;
mod cell;
mod grid;
mod growth;
mod outlook;
mod plan;
mod scorer;
mod search;
mod units;
mod warm;
mod warnings;

pub use axis::Axis;
pub use cell::{Cell, CellRecovery};
pub use grid::{Border, Grid};
pub use growth::Growth;
pub use plan::{Criterion, FoldOrder, ParameterCount, Plan, SweepOptions};

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use self::outlook::Outlook;
use super::error::{AnalysisError, require};
use super::fits::{replace_limits, same_method};
use super::{Analysis, Shard};
use crate::advice::{Setting, message};
use crate::data::Dataset;
use crate::fit::{Record, Settings, Status, Summary};
use crate::model::{Estimate, Model, Penalties, Problem};

/// A looser tolerance than this does not widen what counts as a tie.
const LOOSEST_TIE_TOLERANCE: f64 = 1e-6;

/// The winning cell, fitted again on all rows.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the fields are those of a run")]
pub struct Refit {
    pub model: Model,
    pub estimate: Arc<Estimate>,
    pub summary: Summary,
    pub log: Vec<Record>,
}

/// A search over a grid of penalties, at any stage from not begun to finished.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The grid and its scoring.
    pub plan: Plan,
    /// Every option but μ₁, μ₂ and μ₃, which each cell sets.
    pub model: Model,
    /// Of every fit.
    pub settings: Settings,
    /// Limits the work to a share of the cells, and leaves the winner open.
    pub shard: Option<Shard>,
    /// What is still to be done to the grid. Sessions do not keep it.
    pub growth: Growth,
    /// Scores closer than this differ by the solver's rounding alone.
    pub tie_margin: f64,
    /// Scores this far above the best are clearly worse, and end a path. Without it, every cell is computed.
    pub clear_margin: Option<f64>,
    /// Known once work has begun. Sessions do not keep it.
    pub(crate) outlook: Option<Outlook>,
    /// In the order in which they finished.
    pub cells: Vec<Cell>,
    /// Present only while no cell is missing.
    pub refit: Option<Refit>,
}

impl Sweep {
    /// A sweep with no finished cell. Checks that the plan suits the data.
    pub fn new(
        plan: Plan,
        model: &Model,
        settings: &Settings,
        data: &Dataset,
    ) -> Result<Self, AnalysisError> {
        let covariances = &data.covariances;
        let cross_validated = plan.criterion == Criterion::CrossValidation;
        require(data.has_rows() || !cross_validated, || {
            message!(
                "cross-validation needs the rows, and this data has only covariances; use ",
                Setting::Criterion.to("ebic"),
                ", bic or aic"
            )
        })?;
        plan.validate(covariances.classes(), covariances.samples())?;
        settings.applied_to(&Model { latent: plan.prices()[0], ..model.clone() })?;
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
            model: Model { mu1: 0.0, mu2: 0.0, latent: None, ..model.clone() },
            settings: settings.clone(),
            shard: None,
            growth: Growth::default(),
            tie_margin: 0.0,
            clear_margin: None,
            outlook: None,
            cells: Vec::new(),
            refit: None,
        };
        let tolerance = sweep.cell_settings().tolerance.min(LOOSEST_TIE_TOLERANCE);
        sweep.tie_margin = tolerance * losses as f64 * covariances.variables().len() as f64;
        Ok(sweep)
    }

    /// The model of one cell, with the μ₃ that it chose, or until then the largest.
    pub fn model_at(&self, penalties: Penalties) -> Model {
        let chosen = |axis: &Axis| {
            self.cell(penalties.mu1, penalties.mu2).and_then(|cell| cell.latent).unwrap_or(axis.largest())
        };
        Model { latent: self.plan.latent.as_ref().map(chosen), ..self.model.with_penalties(penalties) }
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
        let eligible = || self.cells.iter().filter(|cell| cell.eligible_score().is_some());
        let simpler = |a: &&Cell, b: &&Cell| a.mu1.total_cmp(&b.mu1).then(a.mu2.total_cmp(&b.mu2));
        let best = eligible().filter(|cell| cell.score <= Some(lowest + self.tie_margin)).max_by(simpler)?;
        // Fused cells of one μ₁ have the same optimum, however loosely they were solved.
        eligible()
            .filter(|cell| best.fused && cell.fused && cell.mu1 == best.mu1)
            .max_by(simpler)
            .or(Some(best))
    }

    /// Whether the choice is final, and falls on this model.
    pub fn is_won_by(&self, model: &Model) -> bool {
        self.is_whole() && self.best().is_some_and(|best| self.model_at(best.penalties()) == *model)
    }

    /// Sets the limits that are given. If they are new, cells that met the old ones are reopened.
    pub fn set_limits(&mut self, max_iterations: Option<u64>, time_limit: Option<Duration>) {
        if replace_limits(&mut self.settings, max_iterations, time_limit) {
            self.cells.retain(|cell| !cell.status.met_a_limit());
            let converged = |refit: &Refit| refit.summary.status == Status::Converged;
            self.refit = self.refit.take().filter(|refit| self.is_whole() && converged(refit));
        }
    }

    /// Names what would make this sweep's scores incomparable with those of `other`.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let (rule, other_rule) = (self.plan.describe(), other.plan.describe());
        if rule != other_rule {
            Some(format!("the scoring differs ({rule}, against {other_rule})"))
        } else if self.plan.grid != other.plan.grid || self.plan.latent != other.plan.latent {
            Some("the grids differ".into())
        } else if self.model != other.model {
            Some("the model options differ".into())
        } else if !same_method(&self.settings, &other.settings) {
            Some("the solver settings differ".into())
        } else {
            None
        }
    }

    /// Checks what `run` and the reports rely on, for a sweep that was read from a file.
    pub(crate) fn validate(&self, classes: &[String], samples: &[usize]) -> Result<(), AnalysisError> {
        self.plan.validate(classes, samples)?;
        require(
            [self.tie_margin, self.clear_margin.unwrap_or(0.0)]
                .iter()
                .all(|margin| margin.is_finite() && *margin >= 0.0),
            || "the tie margin and the clear margin must be finite and not negative",
        )?;
        let mut seen = HashSet::new();
        for cell in &self.cells {
            let place = || format!("the cell at μ₁ = {:?}, μ₂ = {:?}", cell.mu1, cell.mu2);
            require(self.plan.grid.contains(cell.penalties()), || format!("{} is not on the grid", place()))?;
            require(seen.insert(key(cell.penalties())), || format!("{} appears twice", place()))?;
            require(cell.score.is_none() || self.plan.prices().contains(&cell.latent), || {
                format!("{} has a μ₃ that is not among the sweep's", place())
            })?;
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
