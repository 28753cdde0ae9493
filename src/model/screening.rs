//! The exact screening rule: a pair that the penalty's prox sends to zero at wₖSᵏ links nothing,
//! and the remaining pairs' connected components are the solution's blocks.

use std::sync::Mutex;

use itertools::izip;
use ndarray::{Array3, s};
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::penalty::Strengths;
use super::{Covariances, Model, Pair, Partition, PenaltyKind, Presence, Problem};
use crate::linalg::vectorized;

/// The blocks of the solution, found without solving.
///
/// Hidden factors may link any two variables, so a model with them has one block.
pub fn screen(problem: &Problem) -> Partition {
    if problem.model().latent.is_some() {
        return Partition::whole(problem.variables());
    }
    PairScan::of(problem).partition_at(problem.model().mu1)
}

/// The smallest μ₁ that leaves no edge at the model's μ₂, apart from pairs with the factor 0.
pub fn emptying_mu1(problem: &Problem) -> f64 {
    PairScan::of(problem).emptying_mu1()
}

/// A walk over all pairs, one tile of the covariances at a time.
pub(super) struct PairScan<'a> {
    pub covariances: &'a Covariances,
    pub model: &'a Model,
    pub weights: &'a [f64],
}

impl<'a> PairScan<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        Self { covariances: problem.covariances(), model: problem.model(), weights: problem.weights() }
    }

    pub fn partition_at(&self, mu1: f64) -> Partition {
        self.partition_noting(mu1, mu1, &|| false, || (), |(), _, _| ()).0
    }

    /// The blocks at `mu1`. On the way, each thread takes `note` of the size of each pair above `floor`.
    pub fn partition_noting<N: Send>(
        &self,
        mu1: f64,
        floor: f64,
        cancelled: &(dyn Fn() -> bool + Sync),
        start: impl Fn() -> N + Sync,
        note: impl Fn(&mut N, f64, Pair) + Sync,
    ) -> (Partition, Vec<N>) {
        let variables = self.covariances.variables().len();
        let link = |(sets, notes): &mut (UnionFind<usize>, N), pair: Pair, values: &mut Candidate| {
            note(notes, values.size, pair);
            if values.size > mu1
                && sets.find_mut(pair.row) != sets.find_mut(pair.col)
                && !values.is_zero_at(mu1)
            {
                sets.union(pair.row, pair.col);
            }
        };
        let (mut whole, mut all_notes) = (UnionFind::new(variables), Vec::new());
        for (mut part, notes) in self.visit(floor, cancelled, || (UnionFind::new(variables), start()), link) {
            for variable in 0..variables {
                whole.union(variable, part.find_mut(variable));
            }
            all_notes.push(notes);
        }
        (Partition::from_sets(whole), all_notes)
    }

    pub fn emptying_mu1(&self) -> f64 {
        let raise = |largest: &mut f64, _, candidate: &mut Candidate| {
            if let Some(mu1) = candidate.mu1_to_remove(*largest).filter(|mu1| mu1.is_finite()) {
                *largest = mu1;
            }
        };
        self.visit(0.0, &|| false, || 0.0, raise).into_iter().fold(0.0, f64::max)
    }

    /// Shows `visitor` each pair with a value above `floor` in size. Each thread has its own
    /// state, and all the states are returned.
    pub fn visit<S: Send>(
        &self,
        floor: f64,
        cancelled: &(dyn Fn() -> bool + Sync),
        start: impl Fn() -> S + Sync,
        visitor: impl Fn(&mut S, Pair, &mut Candidate) + Sync,
    ) -> Vec<S> {
        let (classes, variables) = (self.weights.len(), self.covariances.variables().len());
        // Large enough for fast products, small enough that K tiles stay in cache.
        let side = (196_608 / classes).isqrt().clamp(32, 256).min(variables);
        let starts = move |from| (from..variables).step_by(side);
        let corners = Mutex::new(starts(0).flat_map(|row| starts(row).map(move |col| Pair { row, col })));
        let next = || corners.lock().ok()?.next().filter(|_| !cancelled());
        let worker = |_| {
            let (mut state, mut tiles) = (start(), Array3::zeros((classes, side, side)));
            while let Some(corner) = next() {
                self.visit_tile(corner, floor, &mut tiles, |pair, candidate| {
                    visitor(&mut state, pair, candidate)
                });
            }
            state
        };
        let workers = rayon::current_num_threads().min(variables.div_ceil(side));
        (0..workers).into_par_iter().map(worker).collect()
    }

    fn visit_tile(
        &self,
        corner: Pair,
        floor: f64,
        tiles: &mut Array3<f64>,
        mut visitor: impl FnMut(Pair, &mut Candidate),
    ) {
        let ((classes, side, _), variables) = (tiles.dim(), self.covariances.variables().len());
        let rows = corner.row..variables.min(corner.row + side);
        let cols = corner.col..variables.min(corner.col + side);
        for class in 0..classes {
            self.covariances.tile(
                class,
                rows.clone(),
                cols.clone(),
                tiles.slice_mut(s![class, ..rows.len(), ..cols.len()]),
            );
        }
        let tiles = tiles.as_slice_mut().expect("made in standard order");
        let mut sizes = vec![0.0; cols.len()];
        let (mut couplings, presence) = (sizes.clone(), self.covariances.presence());
        let mut values = vec![0.0; classes];
        for row in rows {
            let line = |class: usize| (class * side + row - corner.row) * side;
            couplings.fill(self.model.mu2);
            for (col, _) in self.model.pair_factors.in_row(row, cols.clone()).filter(|&(col, _)| col > row) {
                let places = (0..classes).map(|class| line(class) + col - corner.col);
                izip!(&mut values, places.clone(), self.weights)
                    .for_each(|(value, place, weight)| *value = weight * tiles[place]);
                couplings[col - corner.col] =
                    per_unit_of_mu1(self.model, presence, Pair { row, col }, &mut values);
                izip!(&values, places, self.weights)
                    .for_each(|(value, place, weight)| tiles[place] = value / weight);
            }
            let any_above = vectorized(
                #[inline(always)]
                || {
                    sizes.fill(0.0);
                    for (class, weight) in self.weights.iter().enumerate() {
                        sizes
                            .iter_mut()
                            .zip(&tiles[line(class)..])
                            .for_each(|(size, value)| *size = (weight * value).abs().max(*size));
                    }
                    sizes.iter().fold(false, |any, &size| any | (size > floor))
                },
            );
            if !any_above {
                continue;
            }
            for (col, &size) in cols.clone().zip(&sizes).filter(|&(col, &size)| col > row && size > floor) {
                let source = Source {
                    tiles: &tiles[line(0) + col - corner.col..],
                    stride: side * side,
                    weights: self.weights,
                };
                visitor(
                    Pair { row, col },
                    &mut Candidate {
                        penalty: self.model.penalty,
                        presence,
                        pair: Pair { row, col },
                        coupling: couplings[col - corner.col],
                        size,
                        source,
                        values: &mut values,
                    },
                );
            }
        }
    }
}

/// Restates a pair's zero test with the factor 1 on μ₁: the penalty is homogeneous, so a factor on it is a
/// divisor on the `values`. Returns the coupling to test with. Where μ₁ has no say, the values become 0 or infinite.
pub(super) fn per_unit_of_mu1(model: &Model, presence: &Presence, pair: Pair, values: &mut [f64]) -> f64 {
    let factors = model.factors(pair.row, pair.col);
    if factors.mu1 > 0.0 && !factors.forbids() {
        values.iter_mut().for_each(|value| *value /= factors.mu1);
        return model.mu2 * (factors.mu2 / factors.mu1);
    }
    let vanishes = factors.forbids()
        || is_zero(model.penalty, presence, pair, values, model.strengths(pair.row, pair.col));
    values.fill(if vanishes { 0.0 } else { f64::INFINITY });
    0.0
}

/// The penalty's zero test on a value for each class, among the classes that have the pair. It spoils the values.
pub(super) fn is_zero(
    penalty: PenaltyKind,
    presence: &Presence,
    Pair { row, col }: Pair,
    values: &mut [f64],
    strengths: Strengths,
) -> bool {
    let coupling = strengths.coupling * penalty.coupling_factor(presence.sharing(row, col));
    penalty.is_zero(presence.among(row, col, values), Strengths { coupling, ..strengths })
}

struct Source<'a> {
    tiles: &'a [f64],
    stride: usize,
    weights: &'a [f64],
}

/// One pair's weighted covariances, ready for the penalty's zero test.
pub(super) struct Candidate<'a> {
    penalty: PenaltyKind,
    presence: &'a Presence,
    pair: Pair,
    coupling: f64,
    /// The largest absolute value.
    size: f64,
    source: Source<'a>,
    values: &'a mut [f64],
}

impl Candidate<'_> {
    fn is_zero_at(&mut self, mu1: f64) -> bool {
        if self.size <= mu1 || self.size.is_infinite() {
            return self.size <= mu1;
        }
        for (class, value) in self.values.iter_mut().enumerate() {
            *value = self.source.weights[class] * self.source.tiles[class * self.source.stride];
        }
        is_zero(
            self.penalty,
            self.presence,
            self.pair,
            self.values,
            Strengths { sparsity: mu1, coupling: self.coupling },
        )
    }

    /// The smallest μ₁ that removes the pair, if that is more than `floor`.
    pub fn mu1_to_remove(&mut self, floor: f64) -> Option<f64> {
        if self.is_zero_at(floor) {
            return None;
        }
        // Non-negative floats order like their bits, so this bisection ends on the exact float.
        let (mut kept, mut removed) = (floor.to_bits(), self.size.to_bits());
        while removed - kept > 1 {
            let middle = kept.midpoint(removed);
            *(if self.is_zero_at(f64::from_bits(middle)) { &mut removed } else { &mut kept }) = middle;
        }
        Some(f64::from_bits(removed))
    }
}
