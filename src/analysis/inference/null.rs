//! The scores of permuted labellings, gathered batch by batch.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::histogram::Histogram;
use super::score::{Overall, Scores};

/// What chance alone gives. It does not depend on the order in which batches arrive.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Null {
    /// The scores of all pairs in all permutations.
    pub(crate) pairs: Histogram,
    /// Those of all variables' strengths.
    pub(crate) strengths: Histogram,
    /// By number.
    pub(crate) batches: BTreeMap<usize, Batch>,
}

/// The permutations of one unit of work.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Batch {
    pub overall: Arc<Vec<Overall>>,
    pub seconds: f64,
}

impl Null {
    pub(super) fn add(&mut self, batch: usize, scores: Scores) {
        self.pairs.absorb(&scores.pairs);
        self.strengths.add(&scores.strengths);
        Arc::make_mut(&mut self.batches.entry(batch).or_default().overall).push(scores.overall);
    }

    /// Takes in other batches than its own.
    pub(super) fn absorb(&mut self, other: Self) {
        self.pairs.absorb(&other.pairs);
        self.strengths.absorb(&other.strengths);
        self.batches.extend(other.batches);
    }

    pub(super) fn permutations(&self) -> usize {
        self.batches.values().map(|batch| batch.overall.len()).sum()
    }

    /// The observed labelling, and then the permuted ones in order.
    pub(super) fn labellings<'a>(&'a self, observed: &'a Overall) -> Vec<&'a Overall> {
        std::iter::once(observed)
            .chain(self.batches.values().flat_map(|batch| batch.overall.iter()))
            .collect()
    }
}
