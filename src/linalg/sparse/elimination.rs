//! The order in which a pattern's variables are eliminated, and what its factor will cost.

use std::cmp::Reverse;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMat;
use faer::sparse::linalg::cholesky::simplicial::{
    prefactorize_symbolic_cholesky, prefactorize_symbolic_cholesky_scratch,
};
use faer::sparse::linalg::cholesky::supernodal::{
    SymbolicSupernodalCholesky, factorize_supernodal_symbolic_cholesky,
    factorize_supernodal_symbolic_cholesky_scratch,
};
use faer::sparse::linalg::{SymbolicSupernodalParams, amd};
use itertools::Itertools;

use super::Pattern;

/// How many flops of a dense factorisation take as long as one in a scattered column.
const SCATTER_COST: f64 = 4.0;

/// Approximate minimum degree, with the fullest columns moved into a dense tail. It is known
/// before any room for the factor is taken.
pub struct Elimination {
    /// The variable at each place, and the place of each variable.
    pub(super) variables: Vec<usize>,
    pub(super) places: Vec<usize>,
    tail: usize,
    /// Entries of the factor before the tail.
    scattered: f64,
    flops: f64,
}

impl Elimination {
    /// [`Self::bytes`] over p², when the factor is full.
    pub const MOST_BYTES_PER_ENTRY: f64 = 24.0;

    pub fn new(pattern: &Pattern) -> Self {
        let order = pattern.layout().order;
        let (mut variables, mut places) = (vec![0; order], vec![0; order]);
        let graph = columns(order, |col| pattern.links().of(col).map(|(row, _)| row));
        let mut room = MemBuffer::new(amd::order_scratch::<usize>(order, graph.row_idx().len()));
        amd::order(&mut variables, &mut places, graph.as_ref(), Default::default(), MemStack::new(&mut room))
            .expect("a pattern that is in memory has indices that fit");
        let mut plain = Self { variables, places, tail: 0, scattered: 0.0, flops: 0.0 };

        let (mut parents, mut counts) = (vec![0; order], vec![0; order]);
        let mut room = MemBuffer::new(prefactorize_symbolic_cholesky_scratch::<usize>(order, 0));
        let upper = plain.upper_triangle(pattern);
        prefactorize_symbolic_cholesky(&mut parents, &mut counts, upper.as_ref(), MemStack::new(&mut room));
        plain.gather_tail(&parents, &counts);
        plain
    }

    /// Makes the tail as long as saves time. It holds the ancestors of all its columns, so the
    /// others keep their `counts`.
    fn gather_tail(&mut self, parents: &[isize], counts: &[usize]) {
        let mut fullest_below = counts.to_vec();
        for (place, &parent) in parents.iter().enumerate() {
            if let Ok(parent) = usize::try_from(parent) {
                fullest_below[parent] = fullest_below[parent].max(fullest_below[place]);
            }
        }
        let mut ranked = (0..counts.len())
            .sorted_unstable_by_key(|&place| Reverse((fullest_below[place], place)))
            .collect_vec();
        let cost = |place: usize| SCATTER_COST * (counts[place] as f64).powi(2);
        let mut flops: f64 = ranked.iter().map(|&place| cost(place)).sum();
        self.flops = f64::INFINITY;
        for (&place, tail) in ranked.iter().zip(1..) {
            flops += (tail as f64).powi(2) - cost(place);
            if flops < self.flops {
                (self.flops, self.tail) = (flops, tail);
            }
        }
        let (tail, rest) = ranked.split_at_mut(self.tail);
        tail.sort_unstable();
        rest.sort_unstable();
        self.scattered = rest.iter().map(|&place| counts[place] as f64).sum();
        self.variables = rest.iter().chain(&*tail).map(|&place| self.variables[place]).collect();
        self.variables.iter().enumerate().for_each(|(place, &variable)| self.places[variable] = place);
    }

    /// The entries of one class's factor.
    pub fn factor_entries(&self) -> f64 {
        self.scattered + (self.tail * (self.tail + 1) / 2) as f64
    }

    /// The time of one class's factorisation and selected inversion, in flops of dense products.
    pub fn flops(&self) -> f64 {
        3.0 * self.flops
    }

    /// An estimate from above of what one class's factor, inverse and scratch space take.
    pub fn bytes(&self) -> f64 {
        8.0 * (6.0 * self.scattered + 3.0 * (self.tail as f64).powi(2))
    }

    /// The permuted pattern, with the tail's first column filled, which fills the whole tail.
    fn upper_triangle(&self, pattern: &Pattern) -> SymbolicSparseColMat<usize> {
        let (order, first) = (self.places.len(), self.places.len() - self.tail);
        columns(order, |col| {
            let rows = pattern.links().of(self.variables[col]).map(|(row, _)| self.places[row]);
            rows.filter(move |&row| row <= col && row != first).chain((first <= col).then_some(first))
        })
    }

    pub(super) fn supernodes(&self, pattern: &Pattern) -> SymbolicSupernodalCholesky<usize> {
        let (order, upper) = (self.places.len(), self.upper_triangle(pattern));
        let (mut parents, mut counts) = (vec![0; order], vec![0; order]);
        let mut room = MemBuffer::new(factorize_supernodal_symbolic_cholesky_scratch::<usize>(order));
        let stack = MemStack::new(&mut room);
        let tree = prefactorize_symbolic_cholesky(&mut parents, &mut counts, upper.as_ref(), stack);
        // Widths, each with the share of zeros that a supernode of up to that width may hold.
        let relax = [(4, 1.0), (16, 0.7), (48, 0.2), (usize::MAX, 0.05)];
        let params = SymbolicSupernodalParams { relax: Some(&relax) };
        factorize_supernodal_symbolic_cholesky(upper.as_ref(), tree, &counts, stack, params)
            .expect("the factor was priced before it was analysed")
    }
}

/// The square pattern with these `rows` in each column.
pub(super) fn columns<R: Iterator<Item = usize>>(
    order: usize,
    rows: impl Fn(usize) -> R,
) -> SymbolicSparseColMat<usize> {
    let (mut starts, mut all) = (vec![0], Vec::new());
    for col in 0..order {
        all.extend(rows(col));
        starts.push(all.len());
    }
    SymbolicSparseColMat::new_unsorted_checked(order, order, starts, None, all)
}
