//! Prior knowledge of single entries, as factors on their penalties.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{ModelError, Pair};

/// What multiplies μ₁ and μ₂ on one entry of the precision matrices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EntryFactors {
    /// The factor on μ₁. Infinity forbids the edge, even where μ₁ is 0.
    pub mu1: f64,
    /// The factor on μ₂.
    pub mu2: f64,
}

impl EntryFactors {
    /// The same factor on both penalties.
    pub const fn both(factor: f64) -> Self {
        Self { mu1: factor, mu2: factor }
    }

    /// Whether the entry is held at zero in every class.
    pub fn forbids(self) -> bool {
        self.mu1 == f64::INFINITY
    }
}

/// Factors on the penalties of single pairs of variables: 0 frees a pair, and infinity forbids it.
/// Pairs not listed have the factor 1.
///
/// ```
/// use cmggm::{EntryFactors, PairFactors};
///
/// let mut factors = PairFactors::default();
/// factors.set(0, 1, f64::INFINITY)?;
/// // Certainly an edge, whose values are still drawn together.
/// factors.set_each(1, 2, EntryFactors { mu1: 0.0, mu2: 1.0 })?;
/// assert!(factors.listed(1, 0).is_some_and(EntryFactors::forbids));
/// # Ok::<(), cmggm::ModelError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PairFactors(BTreeMap<Pair, EntryFactors>);

impl PairFactors {
    /// Sets one factor on both penalties of two different variables, given in either order.
    pub fn set(&mut self, first: usize, second: usize, factor: f64) -> Result<(), ModelError> {
        if first == second {
            return Err(ModelError::BadPair { row: first, col: second });
        }
        self.set_each(first, second, EntryFactors::both(factor))
    }

    /// Sets a factor on each penalty. One variable given twice is its diagonal entry, for which
    /// the factors take the place of the model's `penalize_diagonal` and `fuse_diagonal`.
    pub fn set_each(&mut self, first: usize, second: usize, factors: EntryFactors) -> Result<(), ModelError> {
        if let Some(value) =
            [factors.mu1, factors.mu2].into_iter().find(|value| value.is_nan() || *value < 0.0)
        {
            return Err(ModelError::BadFactor { value });
        }
        let forbidden = factors.forbids() && first != second;
        if !forbidden && factors.mu1.max(factors.mu2).is_infinite() {
            return Err(ModelError::InfiniteFactor);
        }
        self.0.insert(
            Pair::new(first, second),
            if forbidden { EntryFactors::both(f64::INFINITY) } else { factors },
        );
        Ok(())
    }

    /// The factor on a pair's μ₁.
    pub fn get(&self, first: usize, second: usize) -> f64 {
        self.listed(first, second).map_or(1.0, |factors| factors.mu1)
    }

    /// Both factors of an entry, if they were set.
    pub fn listed(&self, first: usize, second: usize) -> Option<EntryFactors> {
        self.0.get(&Pair::new(first, second)).copied()
    }

    /// The listed pairs, in order, with their factors on μ₁.
    pub fn iter(&self) -> impl Iterator<Item = (Pair, f64)> + '_ {
        self.0.iter().filter(|(pair, _)| pair.row != pair.col).map(|(&pair, factors)| (pair, factors.mu1))
    }

    /// The row, column and factors of every listed entry, in order.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (usize, usize, EntryFactors)> + '_ {
        self.0.iter().map(|(pair, &factors)| (pair.row, pair.col, factors))
    }

    /// Whether no entry is listed.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether [`set`](Self::set) could have made them all.
    pub(crate) fn are_single(&self) -> bool {
        self.entries().all(|(row, col, factors)| row != col && factors.mu1 == factors.mu2)
    }

    /// The listed columns of one row, with their factors.
    pub(super) fn in_row(
        &self,
        row: usize,
        cols: Range<usize>,
    ) -> impl Iterator<Item = (usize, EntryFactors)> + '_ {
        self.0
            .range(Pair { row, col: cols.start }..Pair { row, col: cols.end })
            .map(|(pair, &factors)| (pair.col, factors))
    }
}
