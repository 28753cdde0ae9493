//! The tests from the workbench: their form, starting them, and turning to what they found.

use std::sync::Arc;

use crossterm::event::KeyEvent;

use super::query::{Mode, Sort, Tab};
use super::state::GraphsScreen;
use crate::study::{Inference, InferencePlan};
use crate::tui::analyses::{self, Watched};
use crate::tui::context::Context;
use crate::tui::widgets::form::{Form, Invalid};

impl Watched for Inference {
    const DOING: &str = "testing";
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Fdr,
    EdgeFdr,
    Block,
    Permutations,
    Seed,
}

/// Keeps the session's permutations if the plan differs from theirs only in its rates.
pub fn start(plan: InferencePlan, context: &mut Context) {
    analyses::start::<Inference>(context, move |study| study.revise_inference(plan).map(drop));
}

fn read(form: &Form<Field>) -> Result<InferencePlan, Invalid<Field>> {
    let rate = |field| form.number(field, "a number between 0 and 1", |rate: f64| rate > 0.0 && rate < 1.0);
    let count = |field| {
        let number = || form.number(field, "a whole number from 1, or nothing", |count: usize| count >= 1);
        (!form.text(field).is_empty()).then(number).transpose()
    };
    Ok(InferencePlan {
        fdr: rate(Field::Fdr)?,
        edge_fdr: rate(Field::EdgeFdr)?,
        block: count(Field::Block)?,
        permutations: count(Field::Permutations)?,
        seed: form.number(Field::Seed, "a whole number", |_| true)?,
    })
}

impl GraphsScreen {
    pub(super) fn open_inference_form(&mut self, context: &Context) {
        let plan = context.workspace.analysis::<Inference>().map(|last| *last.plan()).unwrap_or_default();
        let optional = |count: Option<usize>| count.map(|count| count.to_string()).unwrap_or_default();
        let form = Form::new("Test the edges and differences")
            .with_text(Field::Fdr, "False differences", plan.fdr, "The share of the reported differences that may be false.")
            .with_text(Field::EdgeFdr, "False edges", plan.edge_fdr, "The share of the reported edges that may be false.")
            .with_text(Field::Block, "Run length", optional(plan.block),
                "For a time series: this many consecutive rows move together. Leave it empty for independent rows.")
            .with_text(Field::Permutations, "Permutations", optional(plan.permutations),
                "How often the labels are permuted. Empty means 999, or 199 with over 500 variables.")
            .with_text(Field::Seed, "Seed", plan.seed, "The same seed gives the same answer.");
        self.inference_form = Some(form);
    }

    pub(super) fn inference_form_key(&mut self, key: KeyEvent, context: &mut Context) {
        if let Some(plan) = Form::feed(&mut self.inference_form, key, read) {
            start(plan, context);
        }
    }

    /// Turns to findings that are new, and back to the fit when they are gone or its model changes.
    pub(super) fn follow_findings(&mut self, context: &Context) {
        let model = context.workspace.current().map(|run| &run.saved.model);
        if model != self.model.as_ref() {
            self.model = model.cloned();
            self.leave_findings();
        }
        let findings = context.workspace.analysis::<Inference>().and_then(Inference::findings);
        if findings.map(Arc::as_ptr) == self.findings.as_ref().map(Arc::as_ptr) {
            return;
        }
        self.findings = findings.cloned();
        if findings.is_some() {
            self.show_findings();
        } else {
            self.leave_findings();
        }
    }

    pub(super) fn leave_findings(&mut self) {
        if self.tab == Tab::Tests {
            self.tab = Tab::Edges;
        }
        if self.query.mode.is_tested() || self.query.sort == Sort::Significance {
            self.ask(|query| (query.mode, query.sort) = Default::default());
        }
    }

    /// The differences, or the edges if there are none.
    pub(super) fn show_findings(&mut self) {
        let differs =
            self.findings.iter().flat_map(|findings| &findings.pairs).any(|tested| tested.differs());
        self.tab = Tab::Edges;
        self.ask(|query| {
            (query.mode, query.sort) = match differs {
                true => (Mode::TestedDifferences, Sort::Significance),
                false => (Mode::TestedEdges, Sort::Strength),
            };
            (query.class, query.reversed) = (None, false);
        });
    }
}
