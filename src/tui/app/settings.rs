//! Opening the settings form, checking it against the data, and applying it.

use std::sync::Arc;

use super::dialog::Dialog;
use super::settings_form::{Field, SettingsForm, kept_factors};
use super::state::App;
use crate::data::read_pair_factors;
use crate::fit::Settings;
use crate::model::{Covariances, Model, Problem};
use crate::tui::control;
use crate::tui::notice::Notice;
use crate::tui::paths::typed_path;
use crate::tui::runs::Slot;
use crate::tui::screen_id::ScreenId;
use crate::tui::widgets::form::Invalid;
use crate::tui::wording::worded;
use crate::tui::workspace::Workspace;

pub struct CheckedSettings(Result<(Model, Settings), Invalid<Field>>);

fn check(
    mut model: Model,
    factors: Option<String>,
    covariances: Arc<Covariances>,
) -> Result<Model, Invalid<Field>> {
    if let Some(path) = factors {
        let factors = read_pair_factors(&typed_path(&path), covariances.variables());
        model.pair_factors =
            Arc::new(factors.map_err(|error| Invalid::new(Field::PairFactors, worded(error)))?);
    }
    Problem::new(covariances, model.clone()).map_err(|error| Invalid::new(Field::Mu1, worded(error)))?;
    Ok(model)
}

fn apply(model: Model, settings: &Settings, edited: &[Slot], workspace: &mut Workspace) {
    workspace.set_model(model);
    // Both sides of a comparison always get the same model and limits.
    let affected = if edited == [Slot::Current] { edited } else { &Slot::SIDES };
    for &slot in affected {
        let mut settings = settings.clone();
        if let Some(own) =
            workspace.runs.shown(slot).map(|run| &run.saved.settings).filter(|_| edited != [slot])
        {
            (settings.solver, settings.paper, settings.screening) = (own.solver, own.paper, own.screening);
        }
        control::configure(slot, settings, workspace);
    }
}

impl App {
    pub(super) fn edit_settings(&mut self, slots: &'static [Slot]) {
        let workspace = &self.workspace;
        match (workspace.dataset(), workspace.model(), workspace.runs.shown(slots[0])) {
            (Some(_), Some(model), Some(run)) => {
                let form = SettingsForm::new(slots, model.clone(), run.saved.settings.clone());
                self.dialogs.push(Dialog::Settings(form));
            }
            _ => self.show(Notice::warning(workspace.why_no_data())),
        }
    }

    /// The form stays open until `settings_checked` has the answer.
    pub(super) fn check_settings(&mut self, open: &mut SettingsForm) {
        let Some(covariances) = self.workspace.dataset().map(|dataset| dataset.covariances.clone()) else {
            return;
        };
        let read =
            open.read_model(covariances.classes().len()).and_then(|model| Ok((model, open.read_settings()?)));
        let (model, settings) = match read {
            Ok(both) => both,
            Err(invalid) => return open.form.reject(invalid),
        };
        if let ([_], Err(error)) = (open.slots, settings.applied_to(&model)) {
            return open.form.reject(Invalid::new(Field::Solver, worded(error)));
        }
        let file = open.form.text(Field::PairFactors);
        let factors = (file != kept_factors(&model)).then(|| file.to_owned());
        open.checking = Some(self.jobs.push(move |job| {
            job.send(CheckedSettings(check(model, factors, covariances).map(|model| (model, settings))));
        }));
    }

    pub(super) fn settings_checked(&mut self, CheckedSettings(result): CheckedSettings) {
        let Some(index) = self.dialogs.iter().position(|dialog| matches!(dialog, Dialog::Settings(_))) else {
            return;
        };
        let Dialog::Settings(open) = &mut self.dialogs[index] else {
            return;
        };
        let edited = open.slots;
        let (model, settings) = match result {
            Ok(both) => both,
            Err(invalid) => return open.form.reject(invalid),
        };
        self.dialogs.remove(index);
        self.workspace
            .undoable("the change of settings", |workspace| apply(model, &settings, edited, workspace));
        // Graphs has nothing to show without an estimate.
        if self.visible == ScreenId::Graphs {
            control::finish(&mut self.workspace);
        }
    }
}
