//! Everything the Graphs screen shows of one estimate. It is built in a job, so a frame only looks things up.

use std::cmp::Reverse;
use std::sync::Arc;

use super::query::{Arrangement, Mode, Query, Tab};
use super::rows::{self, Row, Search, Verdict};
use super::sources::{Names, Sources};
use super::tested::{self, Account, Centralities};
use crate::model::Pair;
use crate::report::{EdgeCounts, Hub, SectorStatistics, hubs, sector_statistics};
use crate::tui::pattern::{Dot, Order, Pattern};

pub struct Picture {
    pub title: String,
    pub pattern: Pattern,
}

pub struct Network {
    pub sources: Sources,
    pub query: Query,
    pub counts: EdgeCounts,
    pub order: Arc<Order>,
    /// One for each class in scope, or one for the difference of two.
    pub pictures: Vec<Picture>,
    /// The edge table, searched and sorted.
    pub rows: Vec<Row>,
    /// The largest magnitude of a difference in the table; above zero.
    pub largest_difference: f64,
    /// The edges of the table, in one picture.
    pub listed: Pattern,
    pub hubs: Vec<Hub>,
    /// By class; empty without an annotation.
    pub sectors: Vec<SectorStatistics>,
    /// These two are empty without findings.
    pub centralities: Centralities,
    pub account: Account,
}

impl Network {
    pub fn build(sources: Sources, query: Query) -> Self {
        let (estimate, names) = (&sources.estimate, &sources.names);
        let mut rows = rows::admitted(&sources, &query);
        let mut order = match (query.arrangement, &names.annotation) {
            (Arrangement::Annotation, Some(annotation)) => Order::by_annotation(annotation),
            (Arrangement::AsRead, _) => Order::as_read(estimate.variables()),
            _ => Order::by_block(estimate.partition()),
        };
        if query.hides_isolated && !rows.is_empty() {
            order = order.of_only(&rows.iter().flat_map(|row| [row.pair.row, row.pair.col]).collect());
        }
        let order = Arc::new(order);
        let picture_of = |rows: &[Row]| {
            Pattern::new(order.clone(), rows.iter().map(|row| (row.pair, row.dot(query.mode))))
        };

        let pictures = match query.mode {
            Mode::Versus(a, b) => {
                vec![Picture {
                    title: format!("{} minus {}", names.classes[a], names.classes[b]),
                    pattern: picture_of(&rows),
                }]
            }
            _ => (query.scope(estimate.classes()).into_iter())
                .map(|class| {
                    let dots = rows
                        .iter()
                        .filter_map(|row| Some((row.pair, dot_in_class(&sources, &query, row.pair, class)?)));
                    Picture {
                        title: names.classes[class].clone(),
                        pattern: Pattern::new(order.clone(), dots),
                    }
                })
                .collect(),
        };

        let search = Search::new(&query.search, names);
        rows.retain(|row| search.finds(&[row.pair.row, row.pair.col]));
        rows::sort(&mut rows, &query, &names.variables);
        let mut hubs = hubs(estimate, query.mode.filter());
        hubs.retain(|hub| search.finds(&[hub.variable]));
        hubs.sort_by_key(|hub| Reverse(degree(hub, &query)));
        let findings = sources.findings.as_deref();
        let centralities =
            findings.map(|findings| Centralities::new(findings, query.scope(estimate.classes())));
        let centralities = centralities.unwrap_or_default();
        hubs.sort_by(|one, other| centralities.compare(query.hub_order, one.variable, other.variable));

        // Sectors count edges, whatever the other views are limited to.
        let tested_edges = findings
            .filter(|_| query.mode == Mode::TestedDifferences && names.annotation.is_some())
            .map(|findings| tested::network(findings, Mode::TestedEdges));

        Self {
            account: findings.map(Account::of).unwrap_or_default(),
            centralities,
            counts: EdgeCounts::of(estimate),
            listed: picture_of(&rows),
            largest_difference: rows.iter().map(|row| row.difference.abs()).fold(f64::MIN_POSITIVE, f64::max),
            sectors: names
                .annotation
                .as_ref()
                .map(|annotation| sector_statistics(tested_edges.as_ref().unwrap_or(estimate), annotation))
                .unwrap_or_default(),
            order,
            pictures,
            rows,
            hubs,
            sources,
            query,
        }
    }

    pub fn names(&self) -> &Names {
        &self.sources.names
    }

    /// The classes that tables give a column: the two that are compared, or else all.
    pub fn table_classes(&self) -> Vec<usize> {
        Query { mode: self.query.mode, ..Query::default() }.scope(self.names().classes.len())
    }
}

/// A variable's neighbours in the chosen class, or in any.
pub fn degree(hub: &Hub, query: &Query) -> usize {
    query.class.map_or(hub.degree, |class| hub.degree_by_class[class])
}

fn dot_in_class(sources: &Sources, query: &Query, pair: Pair, class: usize) -> Option<Dot> {
    let estimate = &sources.estimate;
    if let Some(truth) = sources.truth_for(query) {
        return Verdict::of(estimate, truth, pair, class).map(Verdict::dot);
    }
    let edge = estimate.edge(pair.row, pair.col).filter(|edge| edge.values[class] != 0.0)?;
    Some(Dot::signed(estimate.partial_correlation(&edge, class)))
}

/// The views that this session has something for.
pub fn tabs(network: &Network) -> Vec<Tab> {
    let factors = network.sources.estimate.ranks().find(|&rank| rank > 0).map(|_| Tab::Factors);
    let tests = network.sources.findings.as_ref().map(|_| Tab::Tests);
    let sectors = network.names().annotation.as_ref().map(|_| Tab::Sectors);
    let recovery = network.sources.truth.as_ref().map(|_| Tab::Recovery);
    [Tab::Edges, Tab::Pattern, Tab::Hubs]
        .into_iter()
        .chain(tests)
        .chain(sectors)
        .chain(factors)
        .chain(recovery)
        .chain([Tab::Network])
        .collect()
}
