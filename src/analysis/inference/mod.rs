//! Which edges, and which differences between the classes, are real.
//!
//! One sparse pilot on the pooled rows gives each class de-biased partial correlations. A pair's
//! spread over the classes is compared with its spread under permuted labels, for which nothing is refitted.

mod basis;
mod cautions;
mod differences;
mod edges;
mod findings;
mod group;
mod grouping;
mod histogram;
mod memory;
mod methods;
mod multiple;
mod null;
mod pilot;
mod prior;
mod residuals;
mod sample;
mod scan;
mod score;
mod strata;
#[cfg(test)]
mod tests;
mod units;
mod words;

use std::ops::Range;
use std::sync::Arc;

pub use findings::{
    Centrality, Comparison, Findings, Link, NetworkTests, Sampling, Significance, TestedPair,
};
pub(crate) use histogram::{BINS, Histogram};
pub(crate) use null::{Batch, Null};
pub(crate) use score::{Contrast, Overall};
pub use words::{CROSS_VALIDATION_CAUTION, p_value};

use super::error::{AnalysisError, require};
use super::shard::Shard;
use crate::advice::{Setting, message};
use crate::data::Dataset;
use sample::Sample;

/// The permutations in a unit of work.
const BATCH: usize = 20;
const MAX_PERMUTATIONS: usize = 1_000_000;
/// With more variables, the pairs of a few permutations already fill the null distribution.
const MANY_VARIABLES: usize = 500;

/// What to test, and how. Start from `InferencePlan::default()` and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct InferencePlan {
    /// The share of the reported differences that may be false, on average. 0.1 by default.
    pub fdr: f64,
    /// The same for the edges. 0.05 by default.
    pub edge_fdr: f64,
    /// How often the labels are permuted. By default 999 times, or 199 with more than 500 variables.
    pub permutations: Option<usize>,
    /// For a time series: runs of this many consecutive rows move together.
    pub block: Option<usize>,
    /// The same seed gives the same findings, however the work is shared out.
    pub seed: u64,
}

impl Default for InferencePlan {
    fn default() -> Self {
        Self { fdr: 0.1, edge_fdr: 0.05, permutations: None, block: None, seed: 0 }
    }
}

impl InferencePlan {
    /// Checks that each value is in its range.
    pub fn validate(&self) -> Result<(), AnalysisError> {
        for (rate, setting) in [(self.fdr, Setting::Fdr), (self.edge_fdr, Setting::EdgeFdr)] {
            require(rate > 0.0 && rate < 1.0, || {
                message!(setting, " must be above 0 and below 1, such as 0.05 for 5%, not {rate}")
            })?;
        }
        require(self.permutations.is_none_or(|count| (1..=MAX_PERMUTATIONS).contains(&count)), || {
            message!(Setting::Permutations, " must be 1 to {MAX_PERMUTATIONS}")
        })?;
        require(self.block != Some(0), || message!(Setting::Block, " must be at least 1"))
    }
}

/// An inference, at any stage from not begun to finished.
#[derive(Clone, Debug, PartialEq)]
pub struct Inference {
    pub(crate) plan: InferencePlan,
    /// How many the plan comes to for this data.
    pub(crate) permutations: usize,
    pub(crate) shard: Option<Shard>,
    pub(crate) null: Null,
    pub(crate) findings: Option<Arc<Findings>>,
}

impl Inference {
    /// An inference with no work done. Checks that the plan suits the data.
    pub fn new(plan: InferencePlan, data: &Dataset) -> Result<Self, AnalysisError> {
        plan.validate()?;
        strata::Stratum::all(&data.covariances)?;
        let has_rows = Sample::of(data, plan.block)?.rows().is_some();
        let permutations = match plan.permutations {
            _ if !has_rows || data.covariances.classes().len() == 1 => 0,
            Some(count) => count,
            None if data.covariances.variables().len() > MANY_VARIABLES => 199,
            None => 999,
        };
        Ok(Self { plan, permutations, shard: None, null: Null::default(), findings: None })
    }

    /// What was asked for.
    pub fn plan(&self) -> &InferencePlan {
        &self.plan
    }

    /// How many permutations it has in all: none with one class, or with covariances only.
    pub fn permutations(&self) -> usize {
        self.permutations
    }

    /// How many of them are done.
    pub fn permutations_done(&self) -> usize {
        self.null.permutations()
    }

    /// The result, once it is finished.
    pub fn findings(&self) -> Option<&Arc<Findings>> {
        self.findings.as_ref()
    }

    /// Changes the false discovery rates. The permutations still hold, so only the last step has to run again.
    pub fn set_rates(&mut self, fdr: f64, edge_fdr: f64) -> Result<(), AnalysisError> {
        let plan = InferencePlan { fdr, edge_fdr, ..self.plan };
        plan.validate()?;
        if plan != self.plan {
            (self.plan, self.findings) = (plan, None);
        }
        Ok(())
    }

    /// Checks the work that is done against the plan.
    pub(crate) fn validate(&self) -> Result<(), AnalysisError> {
        self.plan.validate()?;
        let fits = |(&number, batch): (&usize, &Batch)| {
            number < self.batch_count() && batch.overall.len() == self.batch(number).len()
        };
        require(self.permutations <= MAX_PERMUTATIONS && self.null.batches.iter().all(fits), || {
            format!("the finished batches do not belong to {} permutations", self.permutations)
        })
    }

    fn batch_count(&self) -> usize {
        self.permutations.div_ceil(BATCH)
    }

    /// The numbers of a batch's permutations.
    fn batch(&self, number: usize) -> Range<usize> {
        number * BATCH..self.permutations.min((number + 1) * BATCH)
    }
}
