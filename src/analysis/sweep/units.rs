//! A sweep as the engine sees it: a unit is a cell, and its parts are the folds at each μ₃.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use itertools::Itertools;

use super::outlook::Outlook;
use super::scorer::Scorer;
use super::{Cell, Refit, Sweep, key};
use crate::analysis::fits::complete;
use crate::analysis::{Analysis, AnalysisError, Controls, Shard};
use crate::data::Dataset;
use crate::fit::{Fit, Solution, Threads, concurrent_fits};
use crate::model::{Penalties, Problem};

/// The factor by which the cost of cells may differ from their outlook.
const OUTLOOK_ERROR: f64 = 2.0;

impl Analysis for Sweep {
    const NOUN: &str = "sweep";
    const UNIT: &str = "cell";
    const KEEPS_UNITS_APART: bool = true;

    type Unit = Penalties;
    type Shared = Scorer;
    type Outcome = Cell;

    fn units(&self) -> impl Iterator<Item = Penalties> {
        self.plan.grid.path()
    }

    fn open_units(&self) -> impl Fn(Penalties) -> bool {
        let finished: HashSet<_> = self.cells.iter().map(|cell| key(cell.penalties())).collect();
        let is_over = self.next_step().is_some_and(|step| step.is_empty());
        move |penalties| !is_over && !finished.contains(&key(penalties))
    }

    fn next_units(&self) -> Vec<Penalties> {
        self.next_step().unwrap_or_else(|| self.missing())
    }

    fn parts(&self) -> usize {
        self.plan.fits_per_cell() * self.plan.prices().len()
    }

    fn shard(&self) -> Option<Shard> {
        self.shard
    }

    fn set_shard(&mut self, shard: Option<Shard>) {
        // A shard cannot see where the other shards' paths end.
        if shard.is_some() {
            self.want_every_cell();
        }
        self.shard = shard;
    }

    fn prepare(&mut self, data: &Dataset, controls: &Controls) -> Result<Option<Scorer>, AnalysisError> {
        let look_ahead = || Outlook::of(self, &data.covariances, controls.interrupt);
        self.outlook = Threads::new(Some(controls.threads))?.install(look_ahead);
        Scorer::new(self, data).map(Some)
    }

    fn at_once(&self, data: &Dataset, threads: usize) -> usize {
        // The last cells have the smallest penalties, and so the largest blocks.
        let problem = |penalties| Problem::new(data.covariances.clone(), self.model_at(penalties)).ok();
        let largest = self.next_units().into_iter().rev().find_map(problem);
        largest.map_or(1, |problem| concurrent_fits(&problem, self.settings.screening, threads))
    }

    fn compute(
        scorer: &Scorer,
        penalties: Penalties,
        part: usize,
        controls: &Controls,
    ) -> Result<Option<Cell>, AnalysisError> {
        scorer.score(penalties, part, controls)
    }

    fn record(&mut self, penalties: Penalties, folds: Vec<Result<Cell, String>>) {
        let folds: Result<Vec<Cell>, String> = folds.into_iter().collect();
        let join = |fits: Vec<Cell>| {
            Cell::best_of(fits.chunks(self.plan.fits_per_cell()).map(Cell::across).collect(), self.tie_margin)
        };
        self.cells.push(folds.map_or_else(|why| Cell::failed(penalties, why), join));
    }

    fn grow(&mut self) -> bool {
        self.grow_once()
    }

    fn needs_conclusion(&self) -> bool {
        self.refit.is_none() && self.best().is_some()
    }

    /// Refits the winner. It starts cold, so that the estimate is the one a plain fit at its penalties gives.
    fn conclude(&mut self, data: &Dataset, controls: &Controls) -> Result<(), AnalysisError> {
        let Some(model) = self.best().map(|best| self.model_at(best.penalties())) else {
            return Ok(());
        };
        let problem = Problem::new(data.covariances.clone(), model.clone())?;
        let fitted = Threads::new(Some(controls.threads))?
            .install(|| complete(Fit::new(&problem, &self.settings)?, controls))?;
        self.refit = fitted.map(|(Solution { estimate, summary }, log)| Refit {
            model,
            estimate: Arc::new(estimate),
            summary,
            log,
        });
        Ok(())
    }

    fn absorb(&mut self, mut newer: Self) -> Result<(), String> {
        // A sweep may have grown already: as `newer` asks it to, or since `newer` was copied from it.
        let is_old_copy =
            !newer.cells.is_empty() && !newer.cells.iter().map(Cell::penalties).any(self.open_units());
        if (newer.growth.is_wanted() || is_old_copy) && self.plan.grid.includes(&newer.plan.grid) {
            newer.plan.grid = self.plan.grid.clone();
        }
        if let Some(difference) = self.difference(&newer) {
            return Err(difference);
        }
        self.growth = newer.growth;
        if newer.clear_margin.is_none() {
            self.want_every_cell();
        }
        // Of two results for one cell, a converged one is kept.
        let converged = |cell: &Cell| cell.status.is_converged();
        let improved: HashSet<_> =
            newer.cells.iter().filter(|cell| converged(cell)).map(|cell| key(cell.penalties())).collect();
        self.cells.retain(|cell| converged(cell) || !improved.contains(&key(cell.penalties())));
        self.cells =
            self.cells.drain(..).chain(newer.cells).unique_by(|cell| key(cell.penalties())).collect();
        self.refit =
            self.refit.take().into_iter().chain(newer.refit).find(|refit| self.is_won_by(&refit.model));
        Ok(())
    }

    fn seconds_for(&self, cells: &[Penalties]) -> Option<f64> {
        Some(self.outlook.as_ref()?.seconds_for(cells, &self.cells, self.parts()))
    }

    /// The search may end after its next step or go on to the last cell, and the outlook is rough.
    fn seconds_left(&self) -> Option<RangeInclusive<f64>> {
        let [least, most] = [self.next_units(), self.missing()].map(|cells| self.seconds_for(&cells));
        Some(least? / OUTLOOK_ERROR..=most? * OUTLOOK_ERROR)
    }
}
