//! Starting, opening and leaving sessions, and finding their data again.

use std::path::PathBuf;
use std::sync::Arc;

use super::arrival::{Departure, Launch, OpenedSession, Subject};
use super::dialog::{Answer, Dialog, Question};
use super::disk::Files;
use super::recovery::Search;
use super::state::{App, Exit};
use crate::data::{DataSpec, Dataset, LoadProgress, Source};
use crate::model::{Model, suggest_penalties};
use crate::session::Session;
use crate::solver::SolverKind;
use crate::tui::keys::Key;
use crate::tui::notice::Notice;
use crate::tui::runs::IndexedRun;
use crate::tui::screen_id::ScreenId;
use crate::tui::wording::worded;
use crate::tui::workspace::DataState;

pub enum SessionEvent {
    Created(Box<Session>, Arc<Dataset>),
    Opened(Box<OpenedSession>),
    Reattached(Result<(Box<DataSpec>, Arc<Dataset>), String>),
}

impl App {
    pub(super) fn start(&mut self, subject: Subject) {
        let (screens, mut context) = self.split();
        let search = match subject {
            Subject::Nothing => {
                screens.data.load(DataSpec::demo(), &mut context);
                Search::Any
            }
            Subject::Data(spec) => {
                screens.data.load(*spec, &mut context);
                Search::Of(None)
            }
            Subject::Ungrouped(spec) => {
                screens.data.load_guessing(*spec, &mut context);
                Search::Of(None)
            }
            Subject::Session(opened) => {
                self.install(*opened);
                Search::Of(self.storage.path.clone())
            }
        };
        self.look_for_autosaves(search);
    }

    /// Takes the step, after a question if work is unsaved.
    pub(super) fn leave_for(&mut self, departure: Departure) {
        if !self.is_unsaved() {
            return self.depart(departure);
        }
        if self.storage.is_saving(self.workspace.revision()) {
            self.sessions.waiting = Some(departure);
            return;
        }
        let step = match departure {
            Departure::Quit => "quitting",
            Departure::Adopt(..) => "starting a new session on this data",
            Departure::Open(_) => "opening another session",
        };
        let question = Question::new("Unsaved work", format!("Save this session before {step}?"))
            .or(Key::Char('y'), "save", Answer::SaveThen(departure.clone()))
            .or(Key::Char('n'), "discard", Answer::Discard(departure));
        self.ask(question);
    }

    pub(super) fn leave_if_waiting(&mut self) {
        if let Some(departure) = self.sessions.waiting.take() {
            self.leave_for(departure);
        }
    }

    pub(super) fn is_waiting_to_quit(&self) -> bool {
        matches!(self.sessions.waiting, Some(Departure::Quit))
    }

    pub(super) fn depart(&mut self, departure: Departure) {
        match departure {
            Departure::Quit => self.exit = Some(Exit::Chosen),
            Departure::Adopt(spec, dataset) => self.create(*spec, dataset),
            Departure::Open(path) => {
                let state_folder = self.workspace.state_folder.clone();
                self.sessions.arriving = Some(self.jobs.push(move |job| {
                    match OpenedSession::read(&path, state_folder.as_ref()) {
                        Ok(opened) => job.send(SessionEvent::Opened(Box::new(opened))),
                        Err(error) => job.send(Notice::error(worded(error))),
                    }
                }));
            }
        }
    }

    fn create(&mut self, spec: DataSpec, dataset: Arc<Dataset>) {
        let mut launch = self.sessions.launch.clone();
        if self.workspace.session().is_some() {
            // The model's flags were meant for the first data, in its units.
            launch = Launch { solver: launch.solver, ..Launch::default() };
        }
        if spec.source == Source::Demo {
            // Its log has the most to show, and the demo is small enough for it.
            launch.solver.solver.get_or_insert(SolverKind::Ssnpal);
        }
        let threads = self.workspace.threads().clone();
        self.sessions.arriving = Some(self.jobs.push(move |job| {
            let covariances = &dataset.covariances;
            let model = threads
                .install(|| launch.model.options(&launch.penalties).model(covariances))
                .unwrap_or_else(|error| {
                    job.send(Notice::error(format!(
                        "{}\n\nThe model's flags were left out. e edits the model.",
                        worded(error)
                    )));
                    let suggested = suggest_penalties(covariances, &Model::new(0.0, 0.0));
                    Model::new(suggested.mu1, suggested.mu2)
                });
            let session = Session::new(spec, &dataset, model, launch.solver.settings());
            job.send(SessionEvent::Created(Box::new(session), dataset));
        }));
    }

    pub(super) fn session_event(&mut self, event: SessionEvent) {
        match event {
            SessionEvent::Created(session, dataset) => {
                let first = self.workspace.session().is_none();
                self.replace(*session, Vec::new(), Files::default(), DataState::Ready(dataset));
                if first && self.visible == ScreenId::Data && !self.takes_text() {
                    self.visible = ScreenId::Solve;
                    if let Some(warning) = self.screens.data.unseen_warning() {
                        self.show(Notice::warning(format!("On the Data screen (1): {warning}")));
                    }
                }
            }
            SessionEvent::Opened(opened) => self.install(*opened),
            SessionEvent::Reattached(Ok((spec, dataset))) => {
                if self.workspace.session().is_some_and(|session| session.spec != *spec)
                    && let Some(session) = self.workspace.session_mut()
                {
                    session.spec = *spec;
                    self.show(Notice::info("This is the session's data. Its work can go on."));
                }
                self.workspace.set_data(DataState::Ready(dataset));
            }
            SessionEvent::Reattached(Err(reason)) => {
                let text = format!(
                    "{reason}.\n\nThe results can be looked at and exported, but nothing can run without the data."
                );
                self.ask(Question::new("Data missing or changed", text).or(
                    Key::Char('f'),
                    "find it",
                    Answer::LocateData,
                ));
                self.workspace.set_data(DataState::Lost);
            }
        }
    }

    fn replace(&mut self, session: Session, runs: Vec<IndexedRun>, files: Files, data: DataState) {
        if self.workspace.session().is_some() {
            self.dialogs.retain(|dialog| matches!(dialog, Dialog::Error(_)));
        }
        self.screens.reset();
        self.sessions.reattaching = None;
        self.workspace.replace_session(session, runs, data);
        self.storage.switch(files, self.workspace.revision());
    }

    fn install(&mut self, OpenedSession { session, runs, files }: OpenedSession) {
        let named = |id: &ScreenId| {
            session.view.screen.as_ref().is_some_and(|name| id.title().eq_ignore_ascii_case(name))
        };
        let fitting = match &session {
            Session { sweep: Some(_), .. } => ScreenId::Sweep,
            Session { view, .. } if view.compared.iter().all(Option::is_some) => ScreenId::Compare,
            _ => ScreenId::Solve,
        };
        self.visible = ScreenId::ALL.into_iter().find(named).unwrap_or(fitting);
        self.replace(session, runs, files, DataState::Loading);
        self.reattach(Vec::new());
    }

    /// Reads the session's data from where it was, or from `places`.
    pub(super) fn reattach(&mut self, places: Vec<PathBuf>) {
        let Some(session) = self.workspace.session().filter(|_| self.workspace.dataset().is_none()).cloned()
        else {
            return;
        };
        self.workspace.set_data(DataState::Loading);
        self.sessions.reattaching = Some(self.jobs.push(move |job| {
            let found = session.reattach(&places, &LoadProgress::default());
            let found = found.map(|(spec, dataset)| (Box::new(spec), Arc::new(dataset)));
            job.send(SessionEvent::Reattached(found.map_err(worded)));
        }));
    }
}
