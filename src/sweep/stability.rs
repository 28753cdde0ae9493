//! How often each edge is selected when the model is fitted to random subsets of the rows.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;

use super::constants::stand_in;
use super::resample::{subsample_rows, subsample_size};
use super::workers::{Notice, complete, distribute};
use super::{CellStatus, Controls, Ending, Progress, SweepError, replace_limits, require, same_method};
use crate::data::Dataset;
use crate::fit::{Fit, Settings, Solution, concurrent_fits};
use crate::model::{Model, Pair, Problem};

const MAX_SUBSAMPLES: usize = 100_000;

/// How the rows are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StabilityPlan {
    pub subsamples: usize,
    /// The share of each class's rows in a subsample.
    pub fraction: f64,
    pub seed: u64,
}

impl Default for StabilityPlan {
    fn default() -> Self {
        Self { subsamples: 100, fraction: 0.5, seed: 0 }
    }
}

/// A finished subsample. Only converged ones count towards the frequencies.
#[derive(Clone, Debug, PartialEq)]
pub struct Subsample {
    pub index: usize,
    pub status: CellStatus,
    pub seconds: f64,
}

/// A stability analysis, at any stage from not begun to finished.
#[derive(Clone, Debug)]
pub struct Stability {
    pub plan: StabilityPlan,
    pub model: Model,
    pub settings: Settings,
    /// In the order in which they finished.
    pub finished: Vec<Subsample>,
    /// For each pair that was ever selected, how many subsamples selected it in each class.
    pub selections: Arc<BTreeMap<Pair, Vec<u32>>>,
}

impl Stability {
    /// An analysis with no finished subsample. Checks that the plan suits the data.
    pub fn new(
        plan: StabilityPlan,
        model: &Model,
        settings: &Settings,
        data: &Dataset,
    ) -> Result<Self, SweepError> {
        require(data.has_rows(), || {
            "edge stability draws subsets of the rows, and this data has only covariances".into()
        })?;
        settings.validate()?;
        Problem::new(data.covariances.clone(), model.clone())?;
        let stability = Self {
            plan,
            model: model.clone(),
            settings: settings.clone(),
            finished: Vec::new(),
            selections: Arc::default(),
        };
        stability.validate(data.covariances.classes(), data.covariances.samples())?;
        Ok(stability)
    }

    /// Checks the plan against the classes, and the results against the plan.
    pub fn validate(&self, classes: &[String], samples: &[usize]) -> Result<(), SweepError> {
        let StabilityPlan { subsamples, fraction, .. } = self.plan;
        require((1..=MAX_SUBSAMPLES).contains(&subsamples), || {
            format!("the number of subsamples must be 1 to {MAX_SUBSAMPLES}, not {subsamples}")
        })?;
        require(fraction > 0.0 && fraction < 1.0, || {
            format!("the fraction of rows must be above 0 and below 1, not {fraction}")
        })?;
        for (class, &rows) in classes.iter().zip(samples) {
            require(subsample_size(rows, fraction) >= 2, || {
                format!("{fraction} of the {rows} rows of class '{class}' is fewer than 2; raise --fraction")
            })?;
        }
        let indices = || self.finished.iter().map(|subsample| subsample.index);
        require(indices().all_unique() && indices().all(|index| index < subsamples), || {
            format!("the finished subsamples must have distinct indices below {subsamples}")
        })?;
        let counted = self.counted();
        require(self.selections.values().flatten().all(|&count| count as usize <= counted), || {
            format!("an edge is selected more often than the {counted} converged subsamples allow")
        })
    }

    /// The number of subsamples behind the frequencies.
    pub fn counted(&self) -> usize {
        self.finished.iter().filter(|subsample| subsample.status.is_converged()).count()
    }

    /// The share of subsamples that selected the pair, for each class; `None` if none ever did.
    pub fn frequencies(&self, pair: Pair) -> Option<Vec<f64>> {
        let counted = self.counted().max(1) as f64;
        self.selections.get(&pair).map(|counts| shares(counts, counted))
    }

    /// Every pair that was ever selected, in order, with its frequency in each class.
    pub fn edges(&self) -> impl Iterator<Item = (Pair, Vec<f64>)> {
        let counted = self.counted().max(1) as f64;
        self.selections.iter().map(move |(&pair, counts)| (pair, shares(counts, counted)))
    }

    /// Sets the limits that are given. If they are new, subsamples that met the old ones are reopened.
    pub fn set_limits(&mut self, max_iterations: Option<u64>, time_limit: Option<Duration>) {
        if replace_limits(&mut self.settings, max_iterations, time_limit) {
            self.finished.retain(|subsample| !subsample.status.met_a_limit());
        }
    }

    /// Whether `other` would give the same frequencies.
    pub fn is_same_analysis(&self, other: &Self) -> bool {
        self.plan == other.plan && self.model == other.model && same_method(&self.settings, &other.settings)
    }

    pub fn is_finished(&self) -> bool {
        self.finished.len() == self.plan.subsamples
    }

    /// Finished subsamples, and the time that the rest would take on this many threads.
    pub fn progress(&self, threads: usize) -> Progress {
        let seconds = self.finished.iter().map(|subsample| subsample.seconds);
        Progress::new(self.finished.len(), self.plan.subsamples, seconds, threads)
    }

    /// Fits the missing subsamples, calling `report` on this thread as they finish.
    ///
    /// Every fit starts cold, so the frequencies do not depend on the order of the work.
    pub fn run(
        &mut self,
        data: &Dataset,
        controls: &Controls,
        mut report: impl FnMut(&Self),
    ) -> Result<Ending, SweepError> {
        let finished: HashSet<usize> = self.finished.iter().map(|subsample| subsample.index).collect();
        let missing = (0..self.plan.subsamples).filter(|index| !finished.contains(index)).collect_vec();
        let (plan, model, settings) = (self.plan, self.model.clone(), self.settings.clone());
        let work = |&index: &usize| {
            let rows = subsample_rows(plan.seed, index, data.covariances.samples(), plan.fraction);
            let mut covariances = data.subsample(&rows)?;
            stand_in(&mut covariances, None);
            let problem = Problem::new(covariances, model.clone())?;
            Ok(complete(Fit::new(&problem, &settings)?, controls)?.map(|(solution, _)| solution))
        };
        // A subsample is noisier than all the rows, so their blocks say little about its own.
        let at_once =
            concurrent_fits(&Problem::new(data.covariances.clone(), model.clone())?, false, controls.threads);
        distribute(&missing, at_once, controls, work, |news| {
            let before = self.finished.len();
            for (&index, notice) in news {
                match notice {
                    Notice::Started => {}
                    Notice::Finished(solution) => self.count(index, &solution),
                    Notice::Failed(reason) => {
                        self.finished.push(Subsample {
                            index,
                            status: CellStatus::Failed(reason),
                            seconds: 0.0,
                        });
                    }
                }
            }
            if self.finished.len() > before {
                report(self);
            }
        })?;
        Ok(if self.is_finished() { Ending::Finished } else { Ending::Interrupted })
    }

    fn count(&mut self, index: usize, Solution { estimate, summary }: &Solution) {
        let status = CellStatus::Solved(summary.status);
        if status.is_converged() {
            let selections = Arc::make_mut(&mut self.selections);
            for edge in estimate.edges() {
                let pair = Pair { row: edge.row, col: edge.col };
                let counts = selections.entry(pair).or_insert_with(|| vec![0; edge.values.len()]);
                for (count, &value) in counts.iter_mut().zip(edge.values) {
                    *count += u32::from(value != 0.0);
                }
            }
        }
        self.finished.push(Subsample { index, status, seconds: summary.solve_seconds });
    }
}

fn shares(counts: &[u32], total: f64) -> Vec<f64> {
    counts.iter().map(|&count| f64::from(count) / total).collect()
}
