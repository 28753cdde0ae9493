//! Scores counted in narrow bins, and the false discovery rates that follow from two such counts.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::findings::Significance;

/// No score is lower: Q is not negative, and the weights have a floor.
const LOWEST: f64 = -8.0;
/// Scores in one bin count as tied, which raises a p-value by 3% at most.
const BINS_PER_UNIT: f64 = 16.0;
/// The last bin takes all higher scores.
pub(crate) const BINS: usize = 1 << 14;

/// How many scores fell in each bin, up to the last that has any. Counts add exactly, in any order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Histogram(pub Vec<u64>);

#[inline(always)]
fn bin(score: f64) -> usize {
    (((score - LOWEST) * BINS_PER_UNIT) as u32 as usize).min(BINS - 1)
}

impl Histogram {
    pub(super) fn of(scores: &[f64]) -> Self {
        let mut histogram = Self::default();
        histogram.add(scores);
        histogram
    }

    #[inline(always)]
    pub(super) fn add(&mut self, scores: &[f64]) {
        // A pair that is tested elsewhere has the score −∞.
        for bin in scores.iter().filter(|&&score| score != f64::NEG_INFINITY).map(|&score| bin(score)) {
            if bin >= self.0.len() {
                self.0.resize(bin + 1, 0);
            }
            self.0[bin] += 1;
        }
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(count, more)| *count += more);
    }

    /// For every bin, the scores in it or above.
    fn tails(&self) -> Vec<f64> {
        let mut tails = vec![0.0; BINS + 1];
        for (bin, &count) in self.0.iter().enumerate().rev() {
            tails[bin] = tails[bin + 1] + count as f64;
        }
        tails.truncate(BINS);
        tails
    }
}

/// For every bin, how many of a family's scores are expected in it or above when nothing differs.
pub(super) struct Expected(Vec<f64>);

impl Expected {
    /// From permutations. The observed labelling counts as one more, so that no p-value is 0.
    pub fn permuted(null: &Histogram, permutations: usize, observed: &Histogram) -> Self {
        let both = null.tails().into_iter().zip(observed.tails());
        Self(both.map(|(null, observed)| (null + observed) / (permutations + 1) as f64).collect())
    }

    /// For scores that are each a χ² with `freedom` degrees plus one of these bonuses.
    pub fn chi_squared(freedom: usize, bonuses: &Histogram) -> Self {
        let tails: Vec<f64> =
            (0..BINS).map(|bins| chi_squared_tail(freedom, bins as f64 / BINS_PER_UNIT)).collect();
        let occupied = || bonuses.0.iter().enumerate().filter(|&(_, &count)| count > 0);
        // Each bonus is taken at the top of its bin.
        let at = |bin: usize| {
            occupied().map(|(from, &count)| count as f64 * tails[bin.saturating_sub(from + 1)]).sum()
        };
        Self((0..BINS).map(at).collect())
    }

    /// Of two families together.
    pub fn plus(mut self, other: Self) -> Self {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own += other);
        self
    }

    pub fn at(&self, score: f64) -> f64 {
        self.0[bin(score)]
    }

    /// The least score of which at most `count` are expected.
    pub fn score_for(&self, count: f64) -> Option<f64> {
        self.0.iter().position(|&expected| expected <= count).map(|bin| LOWEST + bin as f64 / BINS_PER_UNIT)
    }
}

/// The p-value and Benjamini–Hochberg q-value of every score of a family.
#[derive(Clone)]
pub(super) struct Calibration(Vec<Significance>);

impl Calibration {
    pub fn new(expected: &Expected, observed: &Histogram) -> Self {
        let (found, mut q) = (observed.tails(), 1f64);
        let significance = |(expected, found_here): (&f64, &f64)| {
            q = q.min(expected / found_here);
            Significance {
                p: (expected / found[0]).clamp(f64::MIN_POSITIVE, 1.0),
                q: q.max(f64::MIN_POSITIVE),
            }
        };
        Self(expected.0.iter().zip(&found).take(observed.0.len()).map(significance).collect())
    }

    /// Of one of the observed scores.
    pub fn of(&self, score: f64) -> Significance {
        self.0[bin(score).min(self.0.len() - 1)]
    }

    /// The least q-value.
    pub fn best(&self) -> f64 {
        self.of(f64::MAX).q
    }
}

pub(super) fn chi_squared_tail(freedom: usize, value: f64) -> f64 {
    ChiSquared::new(freedom as f64).expect("there are two classes or more").sf(value)
}
