//! Edge stability from the workbench: its form and its job. The analysis lives in the session.

use crossterm::event::KeyEvent;

use super::derived::Event;
use super::stability_form::{Field, read};
use super::state::GraphsScreen;
use crate::analysis::{Analysis, Controls, Stability, StabilityPlan};
use crate::text::counted;
use crate::tui::context::{Context, Request};
use crate::tui::runs::unwatched;
use crate::tui::widgets::form::Form;
use crate::tui::wording::worded;

impl GraphsScreen {
    pub(super) fn open_stability_form(&mut self, context: &mut Context) {
        if !context.workspace.dataset().is_some_and(|dataset| dataset.has_rows()) {
            return context
                .warn("Edge stability draws subsets of the rows, and this data has only covariances.");
        }
        let last = context.workspace.stability();
        let plan = last.map(|stability| stability.plan).unwrap_or_default();
        let title = match last {
            Some(last) => format!(
                "Edge stability, in place of the {}",
                counted(last.finished.len(), "finished subsample")
            ),
            None => "Edge stability".to_owned(),
        };
        let form = Form::new(title)
            .with_text(Field::Subsamples, "Subsamples", plan.subsamples,
                "The current run's model is fitted this many times. The edge table then shows how often each edge appears.")
            .with_text(Field::Fraction, "Share of rows", plan.fraction, "Each fit draws this share of every class's rows.")
            .with_text(Field::Seed, "Seed", plan.seed, "The same seed draws the same rows.");
        self.form = Some(form);
    }

    pub(super) fn stability_form_key(&mut self, key: KeyEvent, context: &mut Context) {
        if let Some(plan) = Form::feed(&mut self.form, key, read) {
            self.resample(Some(plan), context);
        }
    }

    /// Starts an analysis of the current run's model, or without a plan resumes the session's.
    pub(super) fn resample(&mut self, plan: Option<StabilityPlan>, context: &mut Context) {
        let workspace = &context.workspace;
        let (Some(dataset), Some(run)) = (workspace.dataset().cloned(), workspace.current()) else {
            return;
        };
        let (model, settings, threads) =
            (run.saved.model.clone(), unwatched(&run.saved.settings), workspace.threads().count());
        let unfinished = workspace.stability().filter(|_| plan.is_none()).cloned();
        self.resampling = Some(context.spawn(move |job| {
            let report = |stability: &Stability| job.send(Event::Stability(Ok(Box::new(stability.clone()))));
            let stability = unfinished
                .map_or_else(|| Stability::new(plan.unwrap_or_default(), &model, &settings, &dataset), Ok);
            let ending = stability.and_then(|mut stability| {
                report(&stability);
                stability.run(&dataset, &Controls::new(threads, &|| job.should_stop()), |now, _| report(now))
            });
            if let Err(error) = ending {
                job.send(Event::Stability(Err(worded(error))));
            }
        }));
    }

    pub(super) fn keep_stability(&mut self, stability: Stability, context: &mut Context) {
        if stability.finished.is_empty() {
            self.derived.forget_stability();
        }
        if let Some(session) = context.workspace.session_mut() {
            session.stability = Some(stability);
            context.request(Request::SaveProgress);
        }
    }
}
