//! Exporting results and figures to a folder.

use itertools::Itertools;

use super::dialog::{Answer, Dialog, Question};
use super::export_form::{Export, ExportField};
use super::figure_form;
use super::state::App;
use crate::study::{self, Format};
use crate::tui::keys::Key;
use crate::tui::notice::Notice;
use crate::tui::paths::{file_stem, typed_path};
use crate::tui::runs::RunId;
use crate::tui::snapshot::Snapshot;
use crate::tui::widgets::form::{Form, Invalid};

impl App {
    pub(super) fn ask_export(&mut self, id: RunId) {
        let (Some(session), Some(run)) = (self.workspace.session(), self.workspace.runs.get(id)) else {
            return;
        };
        if run.estimate().is_none() && self.workspace.study().and_then(study::Study::findings).is_none() {
            return self.show(Notice::warning("There is nothing to export yet. Space runs the solver."));
        }
        let folder = format!("{}-{}", file_stem(&session.title), file_stem(&run.saved.name));
        let form = Form::new(format!("Export {}", run.saved.name));
        let form = form.with_path(ExportField::Folder, "Folder", folder, "It is created if need be.");
        let form = Format::ALL.into_iter().fold(form, |form, format| {
            form.with_switch(
                ExportField::Format(format),
                format.name(),
                Format::DEFAULT.contains(&format),
                format.description(),
            )
        });
        self.dialogs.push(Dialog::Export { form, run: Some(id) });
    }

    pub(super) fn ask_figures(&mut self) {
        let Some(session) = self.workspace.session() else {
            return self.show(Notice::warning(self.workspace.why_no_data()));
        };
        let run = self.workspace.current().filter(|run| run.estimate().is_some()).map(|run| run.id);
        if run.is_none() && session.sweep.is_none() && session.inference.is_none() {
            return self.show(Notice::warning("There is nothing to draw yet. Space runs the solver."));
        }
        let folder = format!("{}-figures", file_stem(&session.title));
        let form = Form::new("Figures").with_path(
            ExportField::Folder,
            "Folder",
            folder,
            "It is created if need be.",
        );
        self.dialogs.push(Dialog::Export { form: figure_form::fill(form, &session.figures), run });
    }

    pub(super) fn export(
        &mut self,
        form: &Form<ExportField>,
        run: Option<RunId>,
    ) -> Result<(), Invalid<ExportField>> {
        let folder = form.text(ExportField::Folder);
        let formats =
            Format::ALL.into_iter().filter(|&format| form.is_on(ExportField::Format(format))).collect_vec();
        if folder.is_empty() {
            return Err(Invalid::new(ExportField::Folder, "Enter a folder."));
        }
        if formats.is_empty() {
            let first = Format::ALL.into_iter().map(ExportField::Format).find(|&field| form.has(field));
            return Err(Invalid::new(first.unwrap_or(ExportField::Folder), "Choose at least one format."));
        }
        let Some(session) = self.workspace.session() else { return Ok(()) };
        let options = figure_form::read(form, session)?;
        if options != session.figures
            && let Some(session) = self.workspace.session_mut()
        {
            session.figures = options;
        }
        let figures = Vec::from_iter(form.text(ExportField::Figures).parse());
        let files = study::Export { formats, figures, ..study::Export::to(typed_path(folder)) };
        self.start_export(Export { run, files }, false);
        Ok(())
    }

    pub(super) fn start_export(&mut self, export: Export, may_replace: bool) {
        let Some(study) = self.workspace.study().cloned() else { return };
        let snapshot = Snapshot::new(study, export.run.and_then(|run| self.workspace.runs.get(run)));
        self.errands.push(self.jobs.push(move |job| {
            if !may_replace && export.would_replace() {
                let folder = export.files.folder.display();
                let text = format!(
                    "The folder {folder} is not empty. Files of an earlier export in it will be replaced."
                );
                job.send(Question::new("Export", text).or(
                    Key::Char('y'),
                    "export there",
                    Answer::Export(export),
                ));
            } else {
                job.send(export.write(snapshot));
            }
        }));
    }
}
