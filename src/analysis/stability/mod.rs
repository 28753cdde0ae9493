//! How often each edge is selected when the model is fitted to random subsets of the rows.

mod units;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;

use super::error::{AnalysisError, require};
use super::fits::replace_limits;
use super::resample::subsample_size;
use super::{CellStatus, Shard};
use crate::advice::{Setting, message};
use crate::data::Dataset;
use crate::fit::Settings;
use crate::model::{Model, Pair, Problem};

const MAX_SUBSAMPLES: usize = 100_000;

/// How the rows are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StabilityPlan {
    /// How many subsets are drawn.
    pub subsamples: usize,
    /// The share of each class's rows in a subsample.
    pub fraction: f64,
    /// The same seed draws the same rows.
    pub seed: u64,
}

impl Default for StabilityPlan {
    fn default() -> Self {
        Self { subsamples: 100, fraction: 0.5, seed: 0 }
    }
}

impl StabilityPlan {
    /// How many of a class's rows a subsample takes.
    pub(crate) fn rows_drawn(&self, rows: usize) -> usize {
        subsample_size(rows, self.fraction)
    }
}

/// A finished subsample. Only converged ones count towards the frequencies.
#[derive(Clone, Debug, PartialEq)]
pub struct Subsample {
    /// Which of the subsets it is, from 0.
    pub index: usize,
    /// How its fit ended.
    pub status: CellStatus,
    /// The solver's time.
    pub seconds: f64,
}

/// A stability analysis, at any stage from not begun to finished.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stability {
    /// How the rows are drawn.
    pub plan: StabilityPlan,
    /// Of every fit.
    pub model: Model,
    /// Of every fit.
    pub settings: Settings,
    /// Limits the work to a share of the subsamples.
    pub shard: Option<Shard>,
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
    ) -> Result<Self, AnalysisError> {
        require(
            data.has_rows(),
            || "edge stability draws subsets of the rows, and this data has only covariances",
        )?;
        settings.applied_to(model)?;
        Problem::new(data.covariances.clone(), model.clone())?;
        let stability = Self {
            plan,
            model: model.clone(),
            settings: settings.clone(),
            shard: None,
            finished: Vec::new(),
            selections: Arc::default(),
        };
        stability.validate(data.covariances.classes(), data.covariances.samples())?;
        Ok(stability)
    }

    /// Checks the plan against the classes, and the results against the plan.
    pub(crate) fn validate(&self, classes: &[String], samples: &[usize]) -> Result<(), AnalysisError> {
        let StabilityPlan { subsamples, fraction, .. } = self.plan;
        require((1..=MAX_SUBSAMPLES).contains(&subsamples), || {
            format!("the number of subsamples must be 1 to {MAX_SUBSAMPLES}, not {subsamples}")
        })?;
        require(fraction > 0.0 && fraction < 1.0, || {
            format!("the fraction of rows must be above 0 and below 1, not {fraction}")
        })?;
        for (class, &rows) in classes.iter().zip(samples) {
            require(self.plan.rows_drawn(rows) >= 2, || {
                message!(
                    "{fraction} of the {rows} rows of class '{class}' is fewer than 2; raise ",
                    Setting::Fraction
                )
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

    /// Says so if some subsamples are not counted.
    pub fn warning(&self) -> Option<String> {
        let first = self.finished.iter().find(|subsample| !subsample.status.is_converged())?;
        let left_out = self.finished.len() - self.counted();
        Some(format!("{left_out} subsamples did not converge and are not counted; one {}", first.status))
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
}

fn shares(counts: &[u32], total: f64) -> Vec<f64> {
    counts.iter().map(|&count| f64::from(count) / total).collect()
}
