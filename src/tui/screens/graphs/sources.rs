//! What a network is built from.

use std::sync::Arc;

use super::query::{Mode, Query};
use crate::analysis::Stability;
use crate::data::Annotation;
use crate::model::{Estimate, Pair};
use crate::study::Findings;
use crate::tui::widgets::text::widest;

const LONGEST_NAME: u16 = 32;

pub struct Names {
    pub classes: Vec<String>,
    pub variables: Vec<String>,
    pub annotation: Option<Annotation>,
    /// The cells that a column of variables' names would like.
    pub width: u16,
}

impl Names {
    pub fn new(classes: Vec<String>, variables: Vec<String>, annotation: Option<Annotation>) -> Self {
        Self { width: widest(&variables, 4, LONGEST_NAME), classes, variables, annotation }
    }

    pub fn label_of(&self, variable: usize) -> Option<&str> {
        let annotation = self.annotation.as_ref()?;
        Some(&annotation.labels[annotation.of_variable[variable]?])
    }
}

/// Cloning it copies no edges.
#[derive(Clone)]
pub struct Sources {
    pub names: Arc<Names>,
    /// The fit's, or in a tested mode the findings'.
    pub estimate: Arc<Estimate>,
    pub truth: Option<Arc<Estimate>>,
    /// Only an analysis of this estimate's own model.
    pub stability: Option<Stability>,
    pub findings: Option<Arc<Findings>>,
    /// Without one, there are only the tested modes.
    pub has_fit: bool,
}

impl Sources {
    /// The truth, if the query asks to compare with it.
    pub fn truth_for(&self, query: &Query) -> Option<&Estimate> {
        self.truth.as_deref().filter(|_| query.mode == Mode::Truth)
    }

    /// How often the pair was selected in each class; `None` without an analysis.
    pub fn frequencies(&self, pair: Pair) -> Option<Vec<f64>> {
        let never = || vec![0.0; self.estimate.classes()];
        Some(self.stability.as_ref()?.frequencies(pair).unwrap_or_else(never))
    }

    /// The q-value of a pair's difference, or with one class, of its edge. `None` if it is neither.
    pub(super) fn q_of(&self, pair: Pair) -> Option<f64> {
        let tested = self.findings.as_ref()?.pair(pair)?;
        Some(tested.difference.map_or(tested.edge_q(), |test| test.q))
    }

    pub(super) fn stability_of(&self, pair: Pair, scope: &[usize]) -> f64 {
        self.frequencies(pair)
            .map_or(0.0, |shares| scope.iter().map(|&class| shares[class]).fold(0.0, f64::max))
    }
}
