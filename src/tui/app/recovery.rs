//! Offering the work that a killed program left in its autosave.

use std::path::PathBuf;

use itertools::Itertools;

use super::dialog::{Answer, Question};
use super::state::App;
use super::storage::StorageEvent;
use crate::session::{Recoverable, StateFolder};
use crate::study::{Session, SessionFile, Study};
use crate::text::counted;
use crate::tui::jobs::Job;
use crate::tui::keys::Key;
use crate::tui::notice::Notice;
use crate::tui::wording::worded;

/// Which autosaves are worth a question.
#[derive(PartialEq)]
pub enum Search {
    /// Any, and the user wants to hear if there is none.
    Asked,
    Any,
    /// Those of this session file. Others are only mentioned.
    Of(Option<PathBuf>),
}

fn age(autosave: &Recoverable) -> String {
    let minutes = autosave.saved.elapsed().unwrap_or_default().as_secs() / 60;
    match minutes {
        0 => "less than a minute".to_owned(),
        1..120 => counted(minutes, "minute"),
        120..2880 => counted(minutes / 60, "hour"),
        _ => counted(minutes / 1440, "day"),
    }
}

fn question(autosave: &Recoverable, session: &Session) -> Question {
    let runs = counted(session.runs.iter().filter(|run| run.estimate.is_some()).count(), "run");
    let analyses = [
        session.sweep.as_ref().map(|_| "a sweep"),
        session.stability.as_ref().map(|_| "edge stability"),
        session.inference.as_ref().map(|_| "tests of differences"),
    ];
    let work = [runs.as_str()].into_iter().chain(analyses.into_iter().flatten()).join(" and ");
    let text = format!("Work on {} was left unsaved {} ago, with {work}.", session.title, age(autosave));
    Question::new("Recover", text).or(Key::Char('y'), "recover", Answer::Recover(autosave.path.clone())).or(
        Key::Char('D'),
        "delete it",
        Answer::DeleteAutosave(autosave.path.clone()),
    )
}

fn search(folder: &StateFolder, wanted: &Search, job: &Job) {
    job.send(StorageEvent::Recent(folder.recent()));
    let autosaves = folder.recoverable();
    let mut readable =
        autosaves.iter().filter_map(|autosave| Some((autosave, Study::edit(&autosave.path).ok()?.0.session)));
    let found = match wanted {
        Search::Asked | Search::Any => readable.next(),
        Search::Of(None) => None,
        Search::Of(file) => readable.find(|(_, session)| session.autosave_of == *file),
    };
    match (found, wanted) {
        (Some((autosave, session)), _) => job.send(question(autosave, &session)),
        (None, Search::Asked) => job.send(Notice::info("There is no unsaved work to recover.")),
        (None, Search::Of(_)) if !autosaves.is_empty() => {
            job.send(Notice::info("Unsaved work from an earlier time was found. Ctrl-R recovers it."));
        }
        (None, _) => {}
    }
}

impl App {
    pub(super) fn look_for_autosaves(&mut self, wanted: Search) {
        if let Some(folder) = self.workspace.state_folder.clone() {
            self.errands.push(self.jobs.push(move |job| search(&folder, &wanted, job)));
        }
    }

    /// Goes on to ask about the next one, if there is another.
    pub(super) fn delete_autosave(&mut self, path: PathBuf) {
        let Some(folder) = self.workspace.state_folder.clone() else {
            return;
        };
        self.errands.push(self.jobs.push(move |job| match SessionFile::create(&path) {
            Ok(file) => {
                file.discard();
                search(&folder, &Search::Any, job);
            }
            Err(error) => job.send(Notice::error(worded(error))),
        }));
    }
}
