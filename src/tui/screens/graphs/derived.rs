//! Keeping the network, a variable's neighbours and the recovery figures up to date.

use std::sync::Arc;

use ratatui::layout::Size;

use super::diagram::{Diagram, Focus};
use super::network::Network;
use super::query::{Mode, Query};
use super::rows::{self, Row};
use super::sources::{Names, Sources};
use super::tested;
use crate::model::Estimate;
use crate::simulate::Recovery;
use crate::study::{Findings, StabilityPlan};

use crate::tui::context::Context;
use crate::tui::jobs::JobHandle;

/// An `Arc` that equals only itself, so that comparing estimates costs nothing.
struct Same<T>(Arc<T>);

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Jobs of one kind, one at a time. A new question waits for the last answer rather than
/// cancelling it, or a solver that sends pictures quickly would keep the screen empty.
struct Errand<Question>(Option<(Question, JobHandle)>);

impl<Question> Default for Errand<Question> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Question: PartialEq> Errand<Question> {
    fn ask(
        &mut self,
        question: Question,
        context: &mut Context,
        answer: impl FnOnce() -> Event + Send + 'static,
    ) {
        if self.0.as_ref().is_none_or(|(asked, job)| *asked != question && !job.is_running()) {
            self.0 = Some((question, context.spawn(move |job| job.send(answer()))));
        }
    }
}

/// All that a network depends on.
#[derive(PartialEq)]
struct NetworkQuestion {
    fit: Option<Same<Estimate>>,
    findings: Option<Same<Findings>>,
    query: Query,
    /// With its number of counted subsamples.
    stability: Option<(StabilityPlan, usize)>,
}

pub struct Neighbours {
    pub variable: usize,
    /// Strongest first.
    pub rows: Vec<Row>,
}

#[derive(Default)]
pub struct Derived {
    pub network: Option<Arc<Network>>,
    pub neighbours: Option<Neighbours>,
    pub diagram: Option<Diagram>,
    /// With the estimate that it measures.
    pub(super) recovery: Option<(Arc<Estimate>, Recovery)>,
    names: Option<Arc<Names>>,
    network_errand: Errand<NetworkQuestion>,
    neighbours_errand: Errand<(Same<Network>, usize)>,
    diagram_errand: Errand<(Same<Network>, Focus, Size)>,
    recovery_errand: Errand<Same<Estimate>>,
}

impl Derived {
    /// The figures of the estimate on show, once they are ready.
    pub fn recovery(&self) -> Option<&Recovery> {
        let (measured, recovery) = self.recovery.as_ref()?;
        Arc::ptr_eq(measured, &self.network.as_ref()?.sources.estimate).then_some(recovery)
    }

    pub(super) fn follow_estimate(
        &mut self,
        mut query: Query,
        findings: Option<Arc<Findings>>,
        context: &mut Context,
    ) {
        let (Some(session), Some(run)) = (context.workspace.session(), context.workspace.current()) else {
            return;
        };
        let fit = run.estimate().cloned();
        if fit.is_none() && !query.mode.is_tested() {
            // While a solve gets going, the last picture stays; a run that is not going shows nothing.
            if run.is_running() {
                return;
            } else if findings.is_none() {
                return (self.network, self.network_errand) = (None, Errand::default());
            }
            query.mode = Mode::TestedEdges;
        }
        let names = self.names.get_or_insert_with(|| {
            Arc::new(Names::new(
                session.classes.clone(),
                session.variables.clone(),
                session.annotation.clone(),
            ))
        });
        let stability = session.stability.as_ref().filter(|stability| {
            stability.model == run.saved.model && stability.counted() > 0 && !query.mode.is_tested()
        });
        let question = NetworkQuestion {
            fit: fit.clone().map(Same),
            findings: findings.clone().map(Same),
            query: query.clone(),
            stability: stability.map(|stability| (stability.plan, stability.counted())),
        };
        let (names, stability, has_fit) = (names.clone(), stability.cloned(), fit.is_some());
        let truth = session.truth.clone().filter(|_| has_fit);
        self.network_errand.ask(question, context, move || {
            let tested = findings.as_deref().filter(|_| query.mode.is_tested());
            let estimate = tested.map(|findings| Arc::new(tested::network(findings, query.mode))).or(fit);
            let estimate = estimate.expect("a tested mode has findings, and the others a fit");
            let sources = Sources { names, estimate, truth, stability, findings, has_fit };
            Event::Network(Arc::new(Network::build(sources, query)))
        });
    }

    pub(super) fn follow_variable(&mut self, variable: usize, context: &mut Context) {
        let Some(network) = self.network.clone() else {
            return;
        };
        self.neighbours_errand.ask((Same(network.clone()), variable), context, move || {
            let rows = rows::around(variable, &network.sources, &network.query);
            Event::Neighbours(Neighbours { variable, rows })
        });
    }

    pub(super) fn follow_focus(&mut self, focus: Focus, size: Size, context: &mut Context) {
        let Some(network) = self.network.clone() else {
            return;
        };
        self.diagram_errand.ask((Same(network.clone()), focus, size), context, move || {
            Event::Diagram(Diagram::build(&network, focus, size))
        });
    }

    pub(super) fn follow_truth(&mut self, context: &mut Context) {
        let Some(Sources { estimate, truth: Some(truth), .. }) =
            self.network.as_ref().map(|network| network.sources.clone())
        else {
            return;
        };
        self.recovery_errand.ask(Same(estimate.clone()), context, move || {
            let recovery = Recovery::measure(&estimate, &truth);
            Event::Recovery(estimate, recovery)
        });
    }
}

/// What this screen's jobs report.
pub enum Event {
    Network(Arc<Network>),
    Neighbours(Neighbours),
    Diagram(Diagram),
    Recovery(Arc<Estimate>, Recovery),
}
