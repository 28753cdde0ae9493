//! Starting, opening and leaving sessions, and finding their data again.

use std::path::PathBuf;
use std::sync::Arc;

use super::arrival::{Departure, Launch, OpenedSession, Subject};
use super::dialog::{Answer, Dialog, Question};
use super::recovery::Search;
use super::state::{App, Exit};
use crate::solver::SolverKind;
use crate::study::{DataSpec, Dataset, LoadProgress, ModelOptions, Session, Source, Study};
use crate::tui::keys::Key;
use crate::tui::notice::Notice;
use crate::tui::screen_id::ScreenId;
use crate::tui::wording::worded;

pub enum SessionEvent {
    Created(Box<Study>),
    Opened(Box<OpenedSession>),
    Reattached(Result<Box<Study>, String>),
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
            Departure::Back => "going back to the discarded one",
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
            Departure::Back => {
                if let Some(discarded) = self.sessions.discarded.take() {
                    self.install(discarded);
                    self.workspace.touch();
                    self.show(Notice::info(
                        "The discarded session is back, without a file. Ctrl-S saves it.",
                    ));
                }
            }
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
        if spec.source == Source::Demo && launch.penalties.latent.is_none() {
            // Its log has the most to show, and the demo is small enough for it.
            launch.solver.solver.get_or_insert(SolverKind::Ssnpal);
        }
        let threads = self.workspace.threads().clone();
        self.sessions.arriving = Some(self.jobs.push(move |job| {
            let with = |model| {
                threads.install(|| Study::on(spec.clone(), dataset.clone(), &model, launch.solver.settings()))
            };
            let study = with(launch.model.options(&launch.penalties)).or_else(|error| {
                let way_out = "The model's flags were left out. e edits the model.";
                job.send(Notice::error(format!("{}\n\n{way_out}", worded(error))));
                with(ModelOptions::default())
            });
            match study {
                Ok(study) => job.send(SessionEvent::Created(Box::new(study))),
                Err(error) => job.send(Notice::error(worded(error))),
            }
        }));
    }

    pub(super) fn session_event(&mut self, event: SessionEvent) {
        match event {
            SessionEvent::Created(study) => {
                let first = self.workspace.session().is_none();
                self.replace(OpenedSession::without_file(*study, Vec::new()));
                if first && self.visible == ScreenId::Data && !self.takes_text() {
                    self.visible = ScreenId::Solve;
                    if let Some(warning) = self.screens.data.unseen_warning() {
                        self.show(Notice::warning(format!("On the Data screen (1): {warning}")));
                    }
                }
            }
            SessionEvent::Opened(opened) => self.install(*opened),
            SessionEvent::Reattached(Ok(study)) => {
                if self.workspace.session().is_some_and(|session| session.spec != study.session.spec) {
                    self.workspace.touch();
                    self.show(Notice::info("This is the session's data. Its work can go on."));
                }
                self.workspace.attach(*study);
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
                self.workspace.set_data_lost(true);
            }
        }
    }

    fn replace(&mut self, OpenedSession { study, runs, files }: OpenedSession) {
        if self.workspace.session().is_some() {
            self.dialogs.retain(|dialog| matches!(dialog, Dialog::Error(_)));
        }
        self.screens.reset();
        (self.sessions.reattaching, self.sessions.indexing) = (None, None);
        let was_unsaved = self.is_unsaved();
        if let Some((study, runs)) = self.workspace.replace(study, runs).filter(|_| was_unsaved) {
            self.sessions.discarded = Some(OpenedSession::without_file(study, runs));
        }
        self.storage.switch(files, self.workspace.revision());
    }

    fn install(&mut self, opened: OpenedSession) {
        let session = &opened.study.session;
        let named = |id: &ScreenId| {
            session.view.screen.as_ref().is_some_and(|name| id.title().eq_ignore_ascii_case(name))
        };
        let fitting = match session {
            Session { sweep: Some(_), .. } => ScreenId::Sweep,
            Session { view, .. } if view.compared.iter().all(Option::is_some) => ScreenId::Compare,
            _ => ScreenId::Solve,
        };
        self.visible = ScreenId::ALL.into_iter().find(named).unwrap_or(fitting);
        if opened.study.is_example() {
            self.show(Notice::info(
                "This is a copy of the example. Ctrl-S saves it under a name of your own.",
            ));
        }
        self.replace(opened);
        self.reattach(Vec::new());
    }

    /// Reads the session's data from where it was, or from `places`.
    pub(super) fn reattach(&mut self, places: Vec<PathBuf>) {
        let Some(mut study) = self.workspace.study().filter(|study| study.data().is_err()).cloned() else {
            return;
        };
        self.workspace.set_data_lost(false);
        self.sessions.reattaching = Some(self.jobs.push(move |job| {
            let found = study.attach(&places, &LoadProgress::default());
            job.send(SessionEvent::Reattached(found.map(|()| Box::new(study)).map_err(worded)));
        }));
    }
}
