//! Save and save as, and what the user is told of them.

use super::arrival::Departure;
use super::dialog::{Answer, Dialog, Question};
use super::disk::{Destination, Saved};
use super::state::App;
use super::storage::StorageEvent;
use crate::files::shortened;
use crate::study::{StudyError, is_ron_file};
use crate::tui::keys::Key;
use crate::tui::notice::Notice;
use crate::tui::paths::{SESSION_EXTENSION, file_stem, typed_path};
use crate::tui::widgets::form::{Form, Invalid};
use crate::tui::wording::worded;

impl App {
    pub(super) fn save(&mut self, then: Option<Departure>) {
        match self.storage.path.clone() {
            Some(path) => self.storage.save(Destination::File(path), then),
            None => self.ask_file_name(then),
        }
    }

    pub(super) fn ask_file_name(&mut self, then: Option<Departure>) {
        let Some(session) = self.workspace.session() else {
            return self.show(Notice::warning(self.workspace.why_no_data()));
        };
        let suggestion = match &self.storage.path {
            Some(path) => shortened(path).display().to_string(),
            None => format!("{}.{SESSION_EXTENSION}", file_stem(&session.title)),
        };
        let help =
            "Holds the settings, every run and the sweep. It refers to the data file without copying it.";
        let form = Form::new("Save the session").with_path((), "File", suggestion, help);
        self.dialogs.push(Dialog::SaveAs { form, then });
    }

    pub(super) fn save_as(
        &mut self,
        form: &Form<()>,
        then: &mut Option<Departure>,
    ) -> Result<(), Invalid<()>> {
        let name = form.text(());
        let mut path = typed_path(name);
        if path.file_name().is_none() || name.ends_with(std::path::is_separator) {
            return Err(Invalid::new((), "Enter a file name."));
        }
        // Sessions are recognised by their extension, and no data file is ever replaced by one.
        if !is_ron_file(&path) {
            path.as_mut_os_string().push(format!(".{SESSION_EXTENSION}"));
        }
        self.storage.save(Destination::File(path), then.take());
        Ok(())
    }

    pub(super) fn storage_event(&mut self, event: StorageEvent) {
        match event {
            StorageEvent::Recent(recent) => self.workspace.recent = recent,
            StorageEvent::Unclaimed(error) => self.show(Notice::warning(format!("Opened, but {error} (S)."))),
            StorageEvent::Saved { revision, .. } if !self.storage.concerns_open_session(revision) => {}
            StorageEvent::Saved { destination, revision, result, then } => match result {
                Ok(Saved::Own(path)) => {
                    self.storage.mark_saved(&path, revision);
                    self.show(Notice::info(format!("Saved {}", shortened(&path).display())));
                    then.into_iter().for_each(|departure| self.depart(departure));
                }
                Ok(Saved::Units) => self.storage.mark_units_saved(revision),
                Ok(Saved::Exists(path)) => {
                    let question = Question::new(
                        "Save the session",
                        format!("{} exists. Replace it?", shortened(&path).display()),
                    );
                    self.ask(question.or(Key::Char('y'), "replace", Answer::Replace(path, then)));
                }
                Ok(Saved::Autosave(_, None) | Saved::Nowhere) => {}
                Ok(Saved::Autosave(_, Some(StudyError::OtherWork { difference, .. }))) => {
                    self.warn_once(format!(
                        "The session's file keeps its earlier analysis until Ctrl-S, since {difference}."
                    ))
                }
                Ok(Saved::Autosave(_, Some(error))) => {
                    self.warn_once(format!("Progress goes to the autosave instead: {error}"))
                }
                Err(error) if destination.is_automatic() => {
                    self.warn_once(format!("Autosave is not working: {error}"))
                }
                Err(error) => self.show(Notice::error(format!(
                    "{}\n\nThe work is still here. S saves it elsewhere.",
                    worded(error)
                ))),
            },
        }
    }

    fn warn_once(&mut self, warning: String) {
        if !std::mem::replace(&mut self.storage.failing, true) {
            self.show(Notice::warning(warning));
        }
    }
}
