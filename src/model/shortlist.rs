//! The pairs whose covariances come near μ₁, noted while screening.
//!
//! Any other pair can fail the zero test on W − S only if W makes up the rest, so a sparse solver
//! need not form most covariances again.

use itertools::izip;
use petgraph::unionfind::UnionFind;

use super::penalty::Strengths;
use super::screening::{PairScan, is_zero, per_unit_of_mu1};
use super::strongest::Strongest;
use super::{Frame, Pair, Partition, Problem};
use crate::linalg::Adjacency;

/// The list starts at this share of μ₁, or higher if it would be too long.
const SHARE: f64 = 0.7;
const PAIRS_PER_VARIABLE: usize = 16;

/// Sizes are the largest |wₖSᵏᵢⱼ| / fᵢⱼ of a pair, in the data's units.
pub struct Shortlist {
    /// No other pair is larger.
    pub(super) floor: f64,
    pairs: Vec<(f64, Pair)>,
}

impl Shortlist {
    /// The list that rules out no pair.
    pub const NONE: Self = Self { floor: f64::INFINITY, pairs: Vec::new() };

    /// Finds the blocks and the list in one scan of the covariances. Gives `None` once `cancelled`.
    pub fn screen(problem: &Problem, cancelled: &(dyn Fn() -> bool + Sync)) -> Option<(Partition, Self)> {
        let mu1 = problem.model().mu1;
        let start = || Strongest::new(PAIRS_PER_VARIABLE * problem.variables(), SHARE * mu1);
        let (partition, lists) =
            PairScan::of(problem).partition_noting(mu1, SHARE * mu1, cancelled, start, Strongest::offer);
        let mut list = lists.into_iter().fold(start(), Strongest::merge);
        list.trim();
        list.pairs.sort_unstable_by_key(|&(_, pair)| pair);
        (!cancelled()).then_some((partition, Self { floor: list.floor, pairs: list.pairs }))
    }

    /// A μ₁, no less than the model's, at which no block has more than `size` variables. It is the
    /// smallest to a thousandth, unless that lies below the list; infinite if there is none.
    pub fn mu1_for_largest(&self, problem: &Problem, size: usize) -> f64 {
        let (model, classes) = (problem.model(), problem.classes());
        let presence = problem.covariances().presence();
        let mut values = vec![0.0; classes * self.pairs.len()];
        let restate = |(&(_, pair), values): (&(f64, Pair), &mut [f64])| {
            for (class, (value, weight)) in values.iter_mut().zip(problem.weights()).enumerate() {
                *value = weight * problem.covariances().entry(class, pair.row, pair.col);
            }
            per_unit_of_mu1(model, presence, pair, values)
        };
        let couplings: Vec<f64> = self.pairs.iter().zip(values.chunks_mut(classes)).map(restate).collect();
        let splits = |mu1: f64| {
            let mut sets = UnionFind::new(problem.variables());
            for (&(largest, pair), values, &coupling) in
                izip!(&self.pairs, values.chunks(classes), &couplings)
            {
                let strengths = Strengths { sparsity: mu1, coupling };
                if largest > mu1
                    && (largest.is_infinite()
                        || !is_zero(model.penalty, presence, pair, &mut values.to_vec(), strengths))
                {
                    sets.union(pair.row, pair.col);
                }
            }
            Partition::from_sets(sets).largest() <= size
        };
        let mut low = self.floor.max(model.mu1);
        let mut high =
            self.pairs.iter().map(|&(size, _)| size).filter(|size| size.is_finite()).fold(low, f64::max);
        if !splits(high) {
            return f64::INFINITY;
        }
        while high - low > 1e-3 * high {
            let middle = low.midpoint(high);
            *(if splits(middle) { &mut high } else { &mut low }) = middle;
        }
        high
    }

    /// The listed pairs of a block, with their sizes. A pair whose factor is below 1 needs less
    /// than μ₁ to fail, and is always listed, as infinite.
    pub(super) fn within(&self, frame: &Frame) -> Adjacency<f64> {
        let factors = &frame.problem.model().pair_factors;
        // A list that starts above μ₁ spares no work.
        let pairs = if self.floor < frame.problem.model().mu1 { &self.pairs[..] } else { &[] };
        let mut links = Vec::new();
        for (row, &variable) in frame.variables.iter().enumerate() {
            let later = &pairs[pairs.partition_point(|(_, pair)| pair.row < variable)..];
            let listed = later
                .iter()
                .take_while(|(_, pair)| pair.row == variable)
                .map(|&(size, pair)| (pair.col, size));
            let favoured = factors
                .in_row(variable, 0..usize::MAX)
                .filter(|&(col, factors)| col > variable && factors.mu1 < 1.0);
            let all = listed.chain(favoured.map(|(col, _)| (col, f64::INFINITY)));
            links.extend(all.filter_map(|(col, size)| Some((row, frame.row_of(col)?, size))));
        }
        Adjacency::new(frame.variables.len(), links.into_iter())
    }
}
