//! The answer: K sparse precision matrices in the data's units.

use std::ops::Range;

use itertools::{EitherOrBoth, Itertools, izip};
use ndarray::{Array2, ArrayView2};
use petgraph::unionfind::UnionFind;

use super::{Covariances, ModelError, Partition, Presence};
use crate::linalg::{Elimination, Factors, Layout, Pattern, Stack, cholesky_lower, matmul};

/// Two different variables, by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pair {
    /// The smaller index.
    pub row: usize,
    /// The larger index.
    pub col: usize,
}

impl Pair {
    /// The pair of two variables given in either order.
    pub fn new(first: usize, second: usize) -> Self {
        Self { row: first.min(second), col: first.max(second) }
    }
}

/// A pair of variables that is linked in at least one class.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge<'a> {
    /// The smaller index.
    pub row: usize,
    /// The larger index.
    pub col: usize,
    /// The precision entry in each class, exactly 0 where the class lacks the edge.
    pub values: &'a [f64],
    presence: &'a Presence,
}

impl Edge<'_> {
    /// Whether a class has both variables. If it does not, its 0 means "not measured" rather than "no edge".
    pub fn is_measured(&self, class: usize) -> bool {
        self.presence.has_pair(class, self.row, self.col)
    }

    /// The values of the classes that have both variables.
    pub fn measured_values(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.values.len()).filter(|&class| self.is_measured(class)).map(|class| self.values[class])
    }

    /// A label for each class: 0 for no edge, and 1, 2, … for each different value.
    pub fn tie_groups(&self) -> Vec<usize> {
        let mut seen = vec![0.0];
        let label = |&value: &f64| {
            seen.iter().position(|&other| other == value).unwrap_or_else(|| {
                seen.push(value);
                seen.len() - 1
            })
        };
        self.values.iter().map(label).collect()
    }

    /// How many different non-zero values the classes have.
    pub fn distinct_values(&self) -> usize {
        self.tie_groups().into_iter().max().unwrap_or(0)
    }
}

/// The precision matrices Θᵏ of all classes, stored by block.
///
/// Classes and variables are indexed from 0, and an index out of range panics.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    classes: usize,
    partition: Partition,
    /// K values for each variable.
    diagonal: Vec<f64>,
    /// Ordered by block, then by pair.
    pairs: Vec<Pair>,
    /// K values for each pair.
    values: Vec<f64>,
    /// For each class, a row for each variable and a column for each hidden factor.
    loadings: Vec<Array2<f64>>,
    presence: Presence,
}

impl Estimate {
    /// Builds an estimate from K values for each variable and K for each pair, and checks that
    /// they fit together. Pairs that are zero in every class are left out.
    pub(crate) fn new(
        classes: usize,
        partition: Partition,
        diagonal: Vec<f64>,
        pairs: Vec<Pair>,
        values: Vec<f64>,
    ) -> Result<Self, ModelError> {
        let require = |holds: bool, fault| holds.then_some(()).ok_or(ModelError::BadEstimate(fault));
        let variables = partition.variables();
        require(classes > 0 && variables > 0, "it has no class or no variable")?;
        require(Some(diagonal.len()) == classes.checked_mul(variables), "its diagonal has the wrong length")?;
        require(
            Some(values.len()) == classes.checked_mul(pairs.len()),
            "its pairs and values differ in number",
        )?;
        require(diagonal.iter().chain(&values).all(|value| value.is_finite()), "a value is not finite")?;
        require(
            pairs.iter().all(|pair| pair.row < pair.col && pair.col < variables),
            "a pair is out of range",
        )?;
        require(
            pairs.iter().all(|pair| partition.block_of(pair.row) == partition.block_of(pair.col)),
            "an edge joins two blocks",
        )?;
        let linked = pairs
            .into_iter()
            .zip(values.chunks(classes))
            .filter(|(_, values)| values.iter().any(|&value| value != 0.0));
        let (pairs, values): (Vec<_>, Vec<_>) =
            linked.sorted_by_key(|&(pair, _)| (partition.block_of(pair.row), pair)).unzip();
        require(pairs.windows(2).all(|next| next[0] != next[1]), "a pair is listed twice")?;
        let loadings = vec![Array2::zeros((variables, 0)); classes];
        Ok(Self {
            classes,
            partition,
            diagonal,
            pairs,
            values: values.concat(),
            loadings,
            presence: Presence::default(),
        })
    }

    /// Adds each class's hidden factors.
    pub(crate) fn with_loadings(self, loadings: Vec<Array2<f64>>) -> Result<Self, ModelError> {
        let fits = |class: &Array2<f64>| {
            class.nrows() == self.variables() && class.iter().all(|value| value.is_finite())
        };
        match loadings.len() == self.classes && loadings.iter().all(fits) {
            true => Ok(Self { loadings, ..self }),
            false => Err(ModelError::BadEstimate(
                "its loadings are not one finite row for each class and variable",
            )),
        }
    }

    /// Notes which classes have which variables.
    pub(crate) fn with_presence(mut self, presence: Presence) -> Result<Self, ModelError> {
        for (class, loadings) in self.loadings.iter_mut().enumerate() {
            presence.unmeasured(class).for_each(|variable| loadings.row_mut(variable).fill(0.0));
        }
        self.presence = presence;
        let is_sound =
            |edge: Edge| (0..self.classes).all(|class| edge.values[class] == 0.0 || edge.is_measured(class));
        let is_sound = self.edges().all(is_sound);
        match is_sound {
            true => Ok(self),
            false => Err(ModelError::BadEstimate("a class has an edge at a variable that it lacks")),
        }
    }

    /// Takes the upper triangles of dense matrices; the blocks are the connected components.
    pub fn from_dense(matrices: &[Array2<f64>]) -> Result<Self, ModelError> {
        let variables = matrices.first().map_or(0, Array2::nrows);
        if matrices.iter().any(|matrix| matrix.dim() != (variables, variables)) {
            return Err(ModelError::BadEstimate("its matrices are not square and of one size"));
        }
        let across = |row, col| matrices.iter().map(move |matrix| matrix[(row, col)]);
        let all_pairs = (0..variables).tuple_combinations().map(|(row, col)| Pair { row, col });
        let pairs: Vec<_> =
            all_pairs.filter(|pair| across(pair.row, pair.col).any(|value| value != 0.0)).collect();
        let values = pairs.iter().flat_map(|pair| across(pair.row, pair.col)).collect();
        let diagonal = (0..variables).flat_map(|i| across(i, i)).collect();
        Self::from_edges(matrices.len(), diagonal, pairs, values)
    }

    /// Like [`new`](Self::new), with the connected components of `pairs` as the blocks.
    pub(crate) fn from_edges(
        classes: usize,
        diagonal: Vec<f64>,
        pairs: Vec<Pair>,
        values: Vec<f64>,
    ) -> Result<Self, ModelError> {
        let mut sets = UnionFind::new(diagonal.len() / classes.max(1));
        for pair in &pairs {
            sets.union(pair.row, pair.col);
        }
        Self::new(classes, Partition::from_sets(sets), diagonal, pairs, values)
    }

    /// The number of classes, K.
    pub fn classes(&self) -> usize {
        self.classes
    }

    /// The number of variables, p.
    pub fn variables(&self) -> usize {
        self.partition.variables()
    }

    /// The blocks; no edge joins two of them.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// Which classes have which variables. One that a class lacks has no edge there, and a diagonal entry that
    /// only keeps the matrix positive definite.
    pub fn presence(&self) -> &Presence {
        &self.presence
    }

    /// F, with a row for each variable and a column for each hidden factor of the class: L = FFᵀ, and the
    /// precision of the measured variables is Θ − L. The columns are orthogonal, the longest first.
    pub fn loadings(&self, class: usize) -> ArrayView2<'_, f64> {
        self.loadings[class].view()
    }

    /// The number of hidden factors in each class.
    pub fn ranks(&self) -> impl Iterator<Item = usize> + Clone {
        self.loadings.iter().map(Array2::ncols)
    }

    /// A variable's diagonal entry in each class.
    pub fn diagonal(&self, variable: usize) -> &[f64] {
        &self.diagonal[variable * self.classes..][..self.classes]
    }

    /// A variable's diagonal entries in the classes that have it.
    pub(crate) fn measured_diagonal(&self, variable: usize) -> impl Iterator<Item = f64> {
        let classes = (0..self.classes).filter(move |&class| self.presence.measures(class, variable));
        classes.map(move |class| self.diagonal(variable)[class])
    }

    fn edge_at(&self, index: usize) -> Edge<'_> {
        let Pair { row, col } = self.pairs[index];
        Edge {
            row,
            col,
            values: &self.values[index * self.classes..][..self.classes],
            presence: &self.presence,
        }
    }

    /// Every pair that is linked in some class, block by block.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge<'_>> + Clone {
        (0..self.pairs.len()).map(|index| self.edge_at(index))
    }

    /// The indices of a row's pairs with columns in `cols`.
    fn find(&self, row: usize, cols: Range<usize>) -> Range<usize> {
        let key = |pair: Pair| (self.partition.block_of(pair.row), pair);
        let before = |col| self.pairs.partition_point(|&pair| key(pair) < key(Pair { row, col }));
        before(cols.start)..before(cols.end)
    }

    /// The edges from `row` to later variables.
    pub(crate) fn edges_from(&self, row: usize) -> impl Iterator<Item = Edge<'_>> {
        self.find(row, row..self.variables()).map(|index| self.edge_at(index))
    }

    /// The edge between two variables, given in either order.
    pub fn edge(&self, first: usize, second: usize) -> Option<Edge<'_>> {
        let Pair { row, col } = Pair::new(first, second);
        (col < self.variables())
            .then(|| self.find(row, col..col + 1).next())?
            .map(|index| self.edge_at(index))
    }

    /// −Θᵢⱼ / √(Θᵢᵢ Θⱼⱼ), or 0 while an unfinished iterate has no positive diagonal there.
    pub fn partial_correlation(&self, edge: &Edge, class: usize) -> f64 {
        let (first, second) = (self.diagonal(edge.row)[class], self.diagonal(edge.col)[class]);
        if edge.values[class] == 0.0 || first <= 0.0 || second <= 0.0 {
            return 0.0;
        }
        -edge.values[class] / (first.sqrt() * second.sqrt())
    }

    /// The number of edges in one class.
    pub fn edge_count(&self, class: usize) -> usize {
        self.edges().filter(|edge| edge.values[class] != 0.0).count()
    }

    /// The share of off-diagonal entries that are not zero, over all classes.
    pub fn density(&self) -> f64 {
        let possible: usize =
            (0..self.classes).map(|class| self.presence.pairs_in(class, self.variables())).sum();
        self.values.iter().filter(|&&value| value != 0.0).count() as f64 / possible.max(1) as f64
    }

    /// One class's whole matrix.
    pub fn to_dense(&self, class: usize) -> Array2<f64> {
        self.submatrix(class, &(0..self.variables()).collect_vec())
    }

    /// One class's matrix on the given variables.
    pub fn submatrix(&self, class: usize, variables: &[usize]) -> Array2<f64> {
        let places: Vec<(usize, usize)> = variables.iter().copied().zip(0..).sorted_unstable().collect();
        let mut matrix = Array2::zeros((variables.len(), variables.len()));
        for &(variable, i) in &places {
            matrix[(i, i)] = self.diagonal(variable)[class];
            for edge in self.edges_from(variable) {
                if let Ok(found) = places.binary_search_by_key(&edge.col, |place| place.0) {
                    let j = places[found].1;
                    matrix[(i, j)] = edge.values[class];
                    matrix[(j, i)] = edge.values[class];
                }
            }
        }
        matrix
    }

    /// ‖Θ − Θ′‖ over the larger of the two norms; infinite if the shapes differ.
    pub fn distance(&self, other: &Self) -> f64 {
        if (self.classes, self.variables()) != (other.classes, other.variables()) {
            return f64::INFINITY;
        }
        let size = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();
        let apart =
            |left: &[f64], right: &[f64]| left.iter().zip(right).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
        let merged = (0..self.variables()).flat_map(|row| {
            self.edges_from(row).merge_join_by(other.edges_from(row), |a, b| a.col.cmp(&b.col))
        });
        let off_diagonal = merged.map(|edges| match edges {
            EitherOrBoth::Both(own, others) => apart(own.values, others.values),
            EitherOrBoth::Left(edge) | EitherOrBoth::Right(edge) => size(edge.values),
        });
        let difference = apart(&self.diagonal, &other.diagonal) + 2.0 * off_diagonal.sum::<f64>();
        let norm = |estimate: &Self| size(&estimate.diagonal) + 2.0 * size(&estimate.values);
        (difference / norm(self).max(norm(other)).max(f64::MIN_POSITIVE)).sqrt()
    }

    /// −log det Θᵏ + ⟨Sᵏ, Θᵏ⟩ for each class, or `None` unless every Θᵏ is positive definite
    /// and the shapes agree. With hidden factors, Θᵏ − Lᵏ takes the place of Θᵏ.
    pub fn losses(&self, covariances: &Covariances) -> Option<Vec<f64>> {
        if (covariances.classes().len(), covariances.variables().len()) != (self.classes, self.variables()) {
            return None;
        }
        let inner_product = |class: usize| {
            let diagonal =
                (0..self.variables()).map(|i| self.diagonal(i)[class] * covariances.variance(class, i));
            let edges = self.edges().filter(|edge| edge.values[class] != 0.0);
            let edges =
                edges.map(|edge| 2.0 * edge.values[class] * covariances.entry(class, edge.row, edge.col));
            diagonal.chain(edges).sum::<f64>()
        };
        let stand_ins = |class: usize| {
            let loss = |i: usize| {
                self.diagonal(i)[class] * covariances.variance(class, i) - self.diagonal(i)[class].ln()
            };
            self.presence.unmeasured(class).map(loss).sum::<f64>()
        };
        let loss = |(class, log_det): (usize, f64)| {
            let loadings = self.loadings(class);
            if loadings.is_empty() {
                return Some(inner_product(class) - log_det - stand_ins(class));
            }
            let marginal = self.to_dense(class) - matmul(loadings, loadings.t());
            let covariance = covariances.submatrix(class, &(0..self.variables()).collect_vec());
            let log_det = 2.0 * cholesky_lower(&marginal)?.diag().iter().map(|root| root.ln()).sum::<f64>();
            Some((&marginal * &covariance).sum() - log_det - stand_ins(class))
        };
        self.log_dets()?.into_iter().enumerate().map(loss).collect()
    }

    /// log det Θᵏ for each class, or `None` unless all are positive definite.
    pub(crate) fn log_dets(&self) -> Option<Vec<f64>> {
        let pattern = self.pattern([]);
        let mut factors = Factors::new(&pattern, Elimination::new(&pattern));
        factors.factorize(&self.pack(&pattern), &vec![1.0; self.classes])?;
        Some(factors.log_dets().collect())
    }

    /// ⟨(Θᵏ)⁻¹, Θ′ᵏ⟩ for each class, or `None` unless all Θᵏ are positive definite. The shapes must agree.
    pub(crate) fn inverse_products(&self, other: &Self) -> Option<Vec<f64>> {
        let (pattern, weights) = (self.pattern([other]), vec![1.0; self.classes]);
        let (mut factors, mut inverse) =
            (Factors::new(&pattern, Elimination::new(&pattern)), self.pack(&pattern));
        factors.factorize(&inverse, &weights)?;
        factors.invert(&weights, &mut inverse);
        let (other, mut products) = (other.pack(&pattern), vec![0.0; self.classes]);
        for entry in 0..pattern.layout().entries() {
            izip!(&mut products, inverse.across(entry), other.across(entry))
                .for_each(|(sum, a, b)| *sum += a * b);
        }
        Some(products)
    }

    /// Its edges, and those of `others`.
    fn pattern<const N: usize>(&self, others: [&Self; N]) -> Pattern {
        let pairs = others.into_iter().chain([self]).flat_map(|estimate| &estimate.pairs);
        Pattern::new(self.classes, self.variables(), pairs.map(|pair| (pair.row, pair.col)))
    }

    fn pack(&self, pattern: &Pattern) -> Stack {
        let mut stack = Stack::zeros(pattern.layout());
        (0..self.variables())
            .for_each(|i| stack.set_across(pattern.diagonal(i), self.diagonal(i).iter().copied()));
        for Edge { row, col, values, .. } in self.edges() {
            let entry = pattern.entry(row, col).expect("the pattern holds the edges");
            stack.set_across(entry, values.iter().map(|value| value * Layout::packing(row, col)));
        }
        stack
    }
}
