//! An inference's findings in the shapes that the views of a fit read.

use std::cmp::Ordering;

use itertools::Itertools;

use super::query::{HubOrder, Mode};
use crate::model::Estimate;
use crate::report::findings_facts;
use crate::study::{Centrality, Findings, Link};
use crate::text::counted;
use crate::tui::wording::AsKeys;

/// The tested edges, or the pairs that differ with every class's value, as a matrix with a unit diagonal.
pub fn network(findings: &Findings, mode: Mode) -> Estimate {
    let differences = mode == Mode::TestedDifferences;
    let entry = |link: &Link| {
        if link.is_edge || differences && link.is_measured() { -link.partial_correlation } else { 0.0 }
    };
    let pairs = findings.pairs.iter().filter(|tested| tested.differs() || !differences).collect_vec();
    let values = pairs.iter().flat_map(|tested| &tested.classes).map(entry).collect();
    let classes = findings.classes.len();
    let diagonal = vec![1.0; classes * findings.variables.len()];
    Estimate::from_edges(classes, diagonal, pairs.iter().map(|tested| tested.pair).collect(), values)
        .and_then(|network| network.with_presence(findings.presence.clone()))
        .expect("findings hold each pair once, with a finite value for each class")
}

/// Each variable's centralities in the tested networks.
#[derive(Default)]
pub struct Centralities {
    /// By class, then by variable.
    pub by_class: Vec<Vec<Centrality>>,
    /// The test of each variable's strength; empty with one class.
    pub q: Vec<f64>,
    scope: Vec<usize>,
}

impl Centralities {
    pub fn new(findings: &Findings, scope: Vec<usize>) -> Self {
        Self {
            by_class: (0..findings.classes.len()).map(|class| findings.centralities(class)).collect(),
            q: findings.tests.iter().flat_map(|tests| &tests.strengths).map(|test| test.q).collect(),
            scope,
        }
    }

    /// The mean over the classes in scope.
    pub fn mean(&self, variable: usize, figure: fn(&Centrality) -> f64) -> f64 {
        let sum: f64 = self.scope.iter().map(|&class| figure(&self.by_class[class][variable])).sum();
        sum / self.scope.len().max(1) as f64
    }

    /// Puts the more remarkable of two variables first. Degrees are left to the caller.
    pub fn compare(&self, order: HubOrder, one: usize, other: usize) -> Ordering {
        let key = |variable: usize| match order {
            HubOrder::Degree => 0.0,
            HubOrder::Strength => -self.mean(variable, |centrality| centrality.strength),
            HubOrder::Influence => -self.mean(variable, |centrality| centrality.expected_influence),
            HubOrder::Significance => self.q.get(variable).copied().unwrap_or(1.0),
        };
        key(one).total_cmp(&key(other))
    }
}

/// The findings in words.
#[derive(Default)]
pub struct Account {
    /// The counts, in a few words.
    pub tally: String,
    pub verdict: String,
    pub cautions: Vec<String>,
    /// The counts, the comparisons of classes, and the method.
    pub details: Vec<String>,
}

impl Account {
    pub fn of(findings: &Findings) -> Self {
        let edges = counted(findings.edge_count(), "edge");
        let facts = findings_facts(findings).into_iter().map(|fact| format!("{}: {}", fact.label, fact.text));
        Self {
            tally: match findings.tests {
                Some(_) => {
                    format!("tested: {edges}, {}", counted(findings.differences().len(), "difference"))
                }
                None => format!("tested: {edges}"),
            },
            verdict: findings.verdict(),
            cautions: findings.cautions().iter().map(|caution| caution.worded(&AsKeys)).collect(),
            details: facts.chain([format!("Methods: {}", findings.methods())]).collect(),
        }
    }
}
