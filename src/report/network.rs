//! An estimate seen as a network: kinds of edges, the edge table, hubs and neighbours.

use itertools::Itertools;
use serde::Serialize;

use crate::model::{Edge, Estimate};

/// How the classes share an edge. Every edge is of exactly one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EdgeKind {
    /// In every class, with one value. With a single class, every edge.
    Tied,
    /// In every class, with values that differ.
    Shared,
    /// In several classes, but not in all.
    Partial,
    /// In one class only.
    Specific,
}

impl EdgeKind {
    /// The kind of an edge, among the classes that have both its variables.
    pub fn of(edge: &Edge) -> Self {
        let measured = edge.measured_values().count();
        match classes_with(edge.values) {
            // No other class shares what only one of several can have.
            1 if edge.values.len() > 1 => Self::Specific,
            count if count == measured && edge.measured_values().all_equal() => Self::Tied,
            count if count == measured => Self::Shared,
            _ => Self::Partial,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Tied => "tied",
            Self::Shared => "shared",
            Self::Partial => "partial",
            Self::Specific => "specific",
        }
    }
}

/// A subset of the edges. Unlike kinds, these overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeFilter {
    /// In any class.
    All,
    /// In every class, tied or not.
    Shared,
    /// In every class, with one value.
    Tied,
    /// In some class, and without one value in all.
    Untied,
    /// In one class only.
    Specific,
    /// With different entries in these two classes, where an absent edge is a zero.
    Differential(usize, usize),
}

impl EdgeFilter {
    /// Whether an edge belongs to the subset. A class that lacks one of its variables has no say.
    pub fn admits(self, edge: &Edge) -> bool {
        let values = edge.values;
        match self {
            Self::All => classes_with(values) > 0,
            Self::Shared => EdgeKind::of(edge) <= EdgeKind::Shared,
            Self::Tied => EdgeKind::of(edge) == EdgeKind::Tied,
            Self::Untied => !edge.measured_values().all_equal(),
            Self::Specific => EdgeKind::of(edge) == EdgeKind::Specific,
            Self::Differential(a, b) => edge.is_measured(a) && edge.is_measured(b) && values[a] != values[b],
        }
    }
}

fn classes_with(values: &[f64]) -> usize {
    values.iter().filter(|&&value| value != 0.0).count()
}

/// One line of the edge table. The entries themselves stay in the estimate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EdgeRow {
    pub row: usize,
    pub col: usize,
    pub kind: EdgeKind,
    /// How many classes have the edge.
    pub classes: usize,
    /// The partial correlation of largest magnitude among the classes, with its sign.
    pub strongest: f64,
    /// The [`spread`] over all classes.
    pub spread: f64,
}

impl EdgeRow {
    pub fn of(estimate: &Estimate, edge: &Edge) -> Self {
        let (lowest, highest) = (0..edge.values.len())
            .filter(|&class| edge.is_measured(class))
            .map(|class| estimate.partial_correlation(edge, class))
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        Self {
            row: edge.row,
            col: edge.col,
            kind: EdgeKind::of(edge),
            classes: classes_with(edge.values),
            strongest: if -lowest > highest { lowest } else { highest },
            spread: spread(estimate, edge, 0..edge.values.len()),
        }
    }
}

/// The largest partial correlation among `classes` minus the smallest, or 0 if they have one entry. The partial
/// correlations of such a tie still differ, but only through the diagonals, which says nothing about the edge.
pub fn spread(estimate: &Estimate, edge: &Edge, classes: impl Iterator<Item = usize> + Clone) -> f64 {
    let classes = classes.filter(|&class| edge.is_measured(class));
    if classes.clone().map(|class| edge.values[class]).all_equal() {
        return 0.0;
    }
    let correlations = classes.map(|class| estimate.partial_correlation(edge, class));
    correlations.minmax().into_option().map_or(0.0, |(lowest, highest)| highest - lowest)
}

/// The edges that pass the filter, strongest first.
pub fn edge_table(estimate: &Estimate, filter: EdgeFilter) -> Vec<EdgeRow> {
    strongest_first(estimate, |edge| filter.admits(edge))
}

/// The edges at one variable that pass the filter, strongest first.
pub fn neighbours(estimate: &Estimate, variable: usize, filter: EdgeFilter) -> Vec<EdgeRow> {
    strongest_first(estimate, |edge| (edge.row == variable || edge.col == variable) && filter.admits(edge))
}

fn strongest_first(estimate: &Estimate, keep: impl Fn(&Edge) -> bool) -> Vec<EdgeRow> {
    let mut rows: Vec<_> = estimate.edges().filter(keep).map(|edge| EdgeRow::of(estimate, &edge)).collect();
    rows.sort_by(|a, b| b.strongest.abs().total_cmp(&a.strongest.abs()));
    rows
}

/// A variable and its number of neighbours.
#[derive(Clone, Debug, PartialEq)]
pub struct Hub {
    pub variable: usize,
    /// Neighbours in any class.
    pub degree: usize,
    pub degree_by_class: Vec<usize>,
}

/// Every variable, the best connected first, counting the edges that pass the filter.
pub fn hubs(estimate: &Estimate, filter: EdgeFilter) -> Vec<Hub> {
    let mut hubs: Vec<_> = (0..estimate.variables())
        .map(|variable| Hub { variable, degree: 0, degree_by_class: vec![0; estimate.classes()] })
        .collect();
    for edge in estimate.edges().filter(|edge| filter.admits(edge)) {
        for end in [edge.row, edge.col] {
            hubs[end].degree += 1;
            for (degree, &value) in hubs[end].degree_by_class.iter_mut().zip(edge.values) {
                *degree += usize::from(value != 0.0);
            }
        }
    }
    hubs.sort_by_key(|hub| std::cmp::Reverse(hub.degree));
    hubs
}

/// How many edges there are in each class and of each [`EdgeKind`].
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct EdgeCounts {
    /// Pairs with an edge in any class: the sum of the four kinds.
    pub total: usize,
    pub by_class: Vec<usize>,
    pub tied: usize,
    pub shared: usize,
    pub partial: usize,
    pub specific: usize,
}

impl EdgeCounts {
    pub fn of(estimate: &Estimate) -> Self {
        let by_class = (0..estimate.classes()).map(|class| estimate.edge_count(class)).collect();
        let mut counts = Self { by_class, ..Self::default() };
        for edge in estimate.edges() {
            counts.total += 1;
            *match EdgeKind::of(&edge) {
                EdgeKind::Tied => &mut counts.tied,
                EdgeKind::Shared => &mut counts.shared,
                EdgeKind::Partial => &mut counts.partial,
                EdgeKind::Specific => &mut counts.specific,
            } += 1;
        }
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::example;

    fn pairs(filter: EdgeFilter) -> Vec<(usize, usize)> {
        edge_table(&example::estimate(), filter).iter().map(|edge| (edge.row, edge.col)).collect()
    }

    #[test]
    fn filters_pick_their_edges_strongest_first() {
        assert_eq!(pairs(EdgeFilter::All), [(1, 2), (0, 1), (2, 3), (0, 2)]);
        assert_eq!(pairs(EdgeFilter::Shared), [(1, 2), (0, 1)]);
        assert_eq!(pairs(EdgeFilter::Tied), [(0, 1)]);
        assert_eq!(pairs(EdgeFilter::Untied), [(1, 2), (2, 3), (0, 2)]);
        assert_eq!(pairs(EdgeFilter::Specific), [(2, 3)]);
        assert_eq!(pairs(EdgeFilter::Differential(0, 1)), [(1, 2)]);
    }

    #[test]
    fn a_row_holds_the_extremes_of_the_partial_correlations() {
        let rows = neighbours(&example::estimate(), 1, EdgeFilter::All);
        assert_eq!(rows.iter().map(|row| (row.row, row.col)).collect_vec(), [(1, 2), (0, 1)]);
        assert_eq!((rows[0].strongest, rows[0].spread, rows[0].classes), (-0.5, 0.75, 3));
    }

    #[test]
    fn a_tie_has_no_spread_whatever_the_diagonals() {
        let class = |entry: f64, diagonal| ndarray::array![[diagonal, entry], [entry, diagonal]];
        let tied = Estimate::from_dense(&[class(-0.5, 1.0), class(-0.5, 2.0)]).unwrap();
        assert_eq!(edge_table(&tied, EdgeFilter::All)[0].spread, 0.0);
        let partly = Estimate::from_dense(&[class(-0.5, 1.0), class(-0.5, 4.0), class(0.25, 1.0)]).unwrap();
        assert_eq!(edge_table(&partly, EdgeFilter::All)[0].spread, 0.75);
        assert_eq!(spread(&partly, &partly.edge(0, 1).unwrap(), 0..2), 0.0);
    }

    #[test]
    fn counts_and_degrees_add_up() {
        let estimate = example::estimate();
        let expected =
            EdgeCounts { total: 4, by_class: vec![3, 3, 3], tied: 1, shared: 1, partial: 1, specific: 1 };
        assert_eq!(EdgeCounts::of(&estimate), expected);
        let hubs = hubs(&estimate, EdgeFilter::All);
        assert_eq!(hubs[0], Hub { variable: 2, degree: 3, degree_by_class: vec![2, 2, 2] });
        assert_eq!((hubs[4].variable, hubs[4].degree), (4, 0));
    }
}
