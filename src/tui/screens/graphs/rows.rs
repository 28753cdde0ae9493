//! The lines of the edge table: which edges, with what figures, in what order.

use std::cmp::Ordering;

use itertools::Itertools;

use super::query::{Mode, Query, Sort};
use super::sources::{Names, Sources};
use crate::model::{Estimate, Pair};
use crate::report::{EdgeKind, EdgeRow, edge_table, neighbours};
use crate::tui::pattern::{Dot, Ink};

/// An entry of the estimate against the truth. Later variants are worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Right,
    Missed,
    False,
}

impl Verdict {
    pub const ALL: [Self; 3] = [Self::Right, Self::Missed, Self::False];

    /// `None` where neither has the edge.
    pub fn of(estimate: &Estimate, truth: &Estimate, pair: Pair, class: usize) -> Option<Self> {
        let has = |network: &Estimate| {
            network.edge(pair.row, pair.col).is_some_and(|edge| edge.values[class] != 0.0)
        };
        match (has(estimate), has(truth)) {
            (true, true) => Some(Self::Right),
            (false, true) => Some(Self::Missed),
            (true, false) => Some(Self::False),
            (false, false) => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::Missed => "missed",
            Self::False => "false",
        }
    }

    pub fn dot(self) -> Dot {
        Dot::plain(match self {
            Self::Right => Ink::Right,
            Self::Missed => Ink::Missed,
            Self::False => Ink::False,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    Kind(EdgeKind),
    /// The worst among the classes in scope.
    Verdict(Verdict),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    pub pair: Pair,
    pub label: Label,
    /// The partial correlation of largest magnitude among the classes in scope.
    pub strongest: f64,
    /// The edge's spread, or the first class's partial correlation minus the second's when two are compared.
    pub difference: f64,
    /// The highest selection frequency among the classes in scope.
    pub stability: f64,
    /// Of the pair's difference, or with one class of its edge; `None` unless the tests found either.
    pub q: Option<f64>,
}

impl Row {
    pub fn other_end(&self, variable: usize) -> usize {
        self.pair.row + self.pair.col - variable
    }

    /// The row as one dot of a picture.
    pub fn dot(&self, mode: Mode) -> Dot {
        match (self.label, mode) {
            (Label::Verdict(verdict), _) => verdict.dot(),
            (_, Mode::Versus(..)) => Dot::signed(self.difference),
            _ => Dot::signed(self.strongest),
        }
    }
}

/// Every row that the mode and the class admit, strongest first.
pub fn admitted(sources: &Sources, query: &Query) -> Vec<Row> {
    let mut rows = describe(edge_table(&sources.estimate, query.mode.filter()), sources, query);
    if let Some(truth) = sources.truth_for(query) {
        let scope = query.scope(truth.classes());
        let absent = truth.edges().filter(|edge| sources.estimate.edge(edge.row, edge.col).is_none());
        rows.extend(absent.filter(|edge| scope.iter().any(|&class| edge.values[class] != 0.0)).map(|edge| {
            let (pair, label) = (Pair::new(edge.row, edge.col), Label::Verdict(Verdict::Missed));
            Row {
                pair,
                label,
                strongest: 0.0,
                difference: 0.0,
                stability: sources.stability_of(pair, &scope),
                q: sources.q_of(pair),
            }
        }));
    }
    rows
}

/// The edges of one variable, strongest first.
pub fn around(variable: usize, sources: &Sources, query: &Query) -> Vec<Row> {
    let mut rows = describe(neighbours(&sources.estimate, variable, query.mode.filter()), sources, query);
    rows.sort_by(|a, b| by_magnitude(&b.strongest, &a.strongest));
    rows
}

/// Narrows the figures of whole edges to the classes in scope, and drops the edges outside it.
fn describe(edges: Vec<EdgeRow>, sources: &Sources, query: &Query) -> Vec<Row> {
    let estimate = &sources.estimate;
    let scope = query.scope(estimate.classes());
    let row = |whole: EdgeRow| {
        let (pair, edge) = (Pair::new(whole.row, whole.col), estimate.edge(whole.row, whole.col)?);
        let label = match sources.truth_for(query) {
            Some(truth) => Label::Verdict(
                scope.iter().filter_map(|&class| Verdict::of(estimate, truth, pair, class)).max()?,
            ),
            None => {
                scope.iter().any(|&class| edge.values[class] != 0.0).then_some(Label::Kind(whole.kind))?
            }
        };
        let correlation = |class| estimate.partial_correlation(&edge, class);
        let difference = match query.mode {
            Mode::Versus(a, b) => correlation(a) - correlation(b),
            _ => whole.spread,
        };
        let strongest = scope.iter().map(|&class| correlation(class)).max_by(by_magnitude)?;
        Some(Row {
            pair,
            label,
            strongest,
            difference,
            stability: sources.stability_of(pair, &scope),
            q: sources.q_of(pair),
        })
    };
    edges.into_iter().filter_map(row).collect()
}

fn by_magnitude(a: &f64, b: &f64) -> Ordering {
    a.abs().total_cmp(&b.abs())
}

/// The most remarkable first; equals stay in order of strength.
pub fn sort(rows: &mut [Row], query: &Query, variables: &[String]) {
    let names = |row: &Row| (&variables[row.pair.row], &variables[row.pair.col]);
    rows.sort_by(|a, b| {
        let order = match query.sort {
            Sort::Difference => by_magnitude(&b.difference, &a.difference),
            Sort::Strength => Ordering::Equal,
            Sort::Kind => b.label.cmp(&a.label),
            Sort::Name => names(a).cmp(&names(b)),
            Sort::Stability => b.stability.total_cmp(&a.stability),
            Sort::Significance => {
                a.q.unwrap_or(f64::INFINITY)
                    .total_cmp(&b.q.unwrap_or(f64::INFINITY))
                    .then_with(|| by_magnitude(&b.difference, &a.difference))
            }
        };
        order.then_with(|| by_magnitude(&b.strongest, &a.strongest))
    });
    if query.reversed {
        rows.reverse();
    }
}

/// For each word of a search, the variables whose name or label contains it, whatever the case.
pub struct Search(Vec<Vec<bool>>);

impl Search {
    pub fn new(text: &str, names: &Names) -> Self {
        let matches = |word: &str| {
            let contains = |text: &str| text.to_lowercase().contains(word);
            let variables = names.variables.iter().enumerate();
            variables
                .map(|(variable, name)| contains(name) || names.label_of(variable).is_some_and(contains))
                .collect_vec()
        };
        Self(text.to_lowercase().split_whitespace().map(matches).collect())
    }

    /// Every word must be found at one end or the other.
    pub fn finds(&self, ends: &[usize]) -> bool {
        self.0.iter().all(|matches| ends.iter().any(|&end| matches[end]))
    }
}
