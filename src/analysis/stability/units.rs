//! A stability analysis as the engine sees it: a unit is a subsample.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Stability, Subsample};
use crate::analysis::constants::stand_in;
use crate::analysis::fits::{complete, same_method};
use crate::analysis::progress::at_mean_cost;
use crate::analysis::resample::subsample_rows;
use crate::analysis::{Analysis, AnalysisError, CellStatus, Controls, Shard};
use crate::data::Dataset;
use crate::fit::{Fit, Solution, concurrent_fits};
use crate::model::{Model, Pair, Problem};

impl Analysis for Stability {
    const NOUN: &str = "stability analysis";
    const UNIT: &str = "subsample";

    type Unit = usize;
    type Shared = (Self, Dataset);
    type Outcome = Solution;

    fn units(&self) -> impl Iterator<Item = usize> {
        0..self.plan.subsamples
    }

    fn open_units(&self) -> impl Fn(usize) -> bool {
        let finished: HashSet<usize> = self.finished.iter().map(|subsample| subsample.index).collect();
        move |index| !finished.contains(&index)
    }

    fn shard(&self) -> Option<Shard> {
        self.shard
    }

    fn set_shard(&mut self, shard: Option<Shard>) {
        self.shard = shard;
    }

    fn prepare(&mut self, data: &Dataset, _: &Controls) -> Result<Option<Self::Shared>, AnalysisError> {
        Ok(Some((self.clone(), data.clone())))
    }

    fn at_once(&self, data: &Dataset, threads: usize) -> usize {
        // A subsample is noisier than all the rows, so their blocks say little about its own.
        Problem::new(data.covariances.clone(), self.model.clone())
            .map_or(1, |problem| concurrent_fits(&problem, false, threads))
    }

    /// Every fit starts cold, so the frequencies do not depend on the order of the work.
    fn compute(
        (Self { plan, model, settings, .. }, data): &Self::Shared,
        index: usize,
        _: usize,
        controls: &Controls,
    ) -> Result<Option<Solution>, AnalysisError> {
        let rows = subsample_rows(plan.seed, index, data.covariances.samples(), plan.fraction);
        let mut covariances = data.subsample(&rows)?;
        stand_in(&mut covariances, None);
        // A refit would select the same edges.
        let problem = Problem::new(covariances, Model { refit: false, ..model.clone() })?;
        Ok(complete(Fit::new(&problem, settings)?, controls)?.map(|(solution, _)| solution))
    }

    fn record(&mut self, index: usize, mut parts: Vec<Result<Solution, String>>) {
        let (status, seconds) = match parts.remove(0) {
            Err(reason) => (CellStatus::Failed(reason), 0.0),
            Ok(Solution { estimate, summary }) => {
                let status = CellStatus::Solved(summary.status);
                for edge in estimate.edges().filter(|_| status.is_converged()) {
                    let selected = edge.values.iter().map(|&value| u32::from(value != 0.0));
                    self.count(Pair { row: edge.row, col: edge.col }, selected);
                }
                (status, summary.solve_seconds)
            }
        };
        self.finished.push(Subsample { index, status, seconds });
    }

    /// `newer` may ask for more subsamples.
    fn absorb(&mut self, newer: Self) -> Result<(), String> {
        self.plan.subsamples = self.plan.subsamples.max(newer.plan.subsamples);
        if self.plan != newer.plan
            || self.model != newer.model
            || !same_method(&self.settings, &newer.settings)
        {
            return Err("the subsampling, model or solver settings differ".into());
        }
        // Counts cannot be taken apart, so of two copies that overlap, the one that has come further stays.
        if newer.finished.iter().map(|subsample| subsample.index).all(self.open_units()) {
            newer.selections.iter().for_each(|(&pair, counts)| self.count(pair, counts.iter().copied()));
            self.finished.extend(newer.finished);
        } else if newer.finished.len() > self.finished.len() {
            *self = newer;
        }
        Ok(())
    }

    fn seconds_for(&self, subsamples: &[usize]) -> Option<f64> {
        at_mean_cost(self.finished.iter().map(|subsample| subsample.seconds), subsamples.len())
    }
}

impl Stability {
    fn count(&mut self, pair: Pair, selected: impl ExactSizeIterator<Item = u32>) {
        let counts =
            Arc::make_mut(&mut self.selections).entry(pair).or_insert_with(|| vec![0; selected.len()]);
        counts.iter_mut().zip(selected).for_each(|(count, more)| *count += more);
    }
}
