//! Edge stability from the workbench: its form, and starting it.

use crossterm::event::KeyEvent;

use super::stability_form::{Field, read};
use super::state::GraphsScreen;
use crate::study::Stability;
use crate::text::counted;
use crate::tui::analyses::{self, Watched};
use crate::tui::context::Context;
use crate::tui::runs::unwatched;
use crate::tui::widgets::form::Form;

impl Watched for Stability {
    const DOING: &str = "resampling";
}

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

    /// The analysis is of the current run's model.
    pub(super) fn stability_form_key(&mut self, key: KeyEvent, context: &mut Context) {
        if let (Some(plan), Some(run)) = (Form::feed(&mut self.form, key, read), context.workspace.current())
        {
            let method = (run.saved.model.clone(), unwatched(&run.saved.settings));
            self.leave_findings();
            analyses::start::<Stability>(context, move |study| {
                (study.session.model, study.session.settings) = method;
                study.plan_stability(plan).map(drop)
            });
        }
    }
}
