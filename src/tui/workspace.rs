//! The state that all screens share: the session, its data and its runs.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::jobs::JobQueue;
use super::notice::Notice;
use super::runs::{IndexedRun, LiveRun, Resources, RunEvent, RunId, RunState, Runs, Slot, Turns};
use super::screen_id::ScreenId;
use crate::analysis::{Stability, Sweep};
use crate::data::Dataset;
use crate::fit::{Settings, Status, Threads};
use crate::model::Model;
use crate::session::{self, Session, StateFolder};

/// Whether the open session's data is at hand.
pub enum DataState {
    Loading,
    Ready(Arc<Dataset>),
    /// Missing or changed.
    Lost,
}

pub struct Workspace {
    pub runs: Runs,
    /// Without its runs, which are in `runs`.
    session: Option<Session>,
    data: DataState,
    generation: u64,
    revision: u64,
    threads: Threads,
    turns: Arc<Turns>,
    pub(super) state_folder: Option<StateFolder>,
    pub(super) recent: Vec<PathBuf>,
}

impl Workspace {
    pub fn new(threads: Threads, state_folder: Option<StateFolder>) -> Self {
        Self {
            runs: Runs::default(),
            session: None,
            data: DataState::Loading,
            generation: 0,
            revision: 0,
            threads,
            turns: Arc::default(),
            state_folder,
            recent: Vec::new(),
        }
    }

    pub fn session(&self) -> Option<&Session> {
        self.session.as_ref()
    }

    /// Marks the session as unsaved.
    pub fn session_mut(&mut self) -> Option<&mut Session> {
        self.touch();
        self.session.as_mut()
    }

    pub fn dataset(&self) -> Option<&Arc<Dataset>> {
        match &self.data {
            DataState::Ready(dataset) => Some(dataset),
            _ => None,
        }
    }

    pub fn data_state(&self) -> &DataState {
        &self.data
    }

    /// What to say when `dataset` is `None`.
    pub fn why_no_data(&self) -> &'static str {
        match (&self.session, &self.data) {
            (None, _) => "No data yet. Load some on the Data screen (1).",
            (_, DataState::Lost) => "Nothing can run until the session's data is found. Ctrl-F points to it.",
            _ => "The session's data is still being read.",
        }
    }

    /// The model of the next run.
    pub fn model(&self) -> Option<&Model> {
        self.session.as_ref().map(|session| &session.model)
    }

    pub fn sweep(&self) -> Option<&Sweep> {
        self.session()?.sweep.as_ref()
    }

    pub fn stability(&self) -> Option<&Stability> {
        self.session()?.stability.as_ref()
    }

    pub fn current(&self) -> Option<&LiveRun> {
        self.runs.shown(Slot::Current)
    }

    /// Changes when the session is replaced or its data arrives.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// Changes whenever there is something new to save.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn threads(&self) -> &Threads {
        &self.threads
    }

    /// The sessions last opened or saved, newest first.
    pub fn recent(&self) -> &[PathBuf] {
        &self.recent
    }

    pub fn state_folder(&self) -> Option<&Path> {
        self.state_folder.as_ref().map(StateFolder::path)
    }

    pub fn touch(&mut self) {
        self.revision += 1;
    }

    pub fn set_model(&mut self, model: Model) {
        if let Some(session) = self.session.as_mut().filter(|session| session.model != model) {
            session.model = model;
            self.touch();
        }
    }

    pub fn set_settings(&mut self, settings: Settings) {
        if let Some(session) = self.session.as_mut().filter(|session| session.settings != settings) {
            session.settings = settings;
            self.touch();
        }
    }

    /// Makes a run the current one, and its model and settings those of the next.
    pub fn reopen(&mut self, id: RunId) {
        let Some(run) = self.runs.get_mut(id) else {
            return;
        };
        run.scratch = false;
        let (model, settings) = (run.saved.model.clone(), run.saved.settings.clone());
        self.set_model(model);
        self.set_settings(settings);
        self.runs.show(Slot::Current, id);
    }

    /// `runs` stand in for the session's own, in the same order.
    pub(super) fn replace_session(&mut self, session: Session, runs: Vec<IndexedRun>, data: DataState) {
        let [left, right] = session.view.compared;
        let current = session.view.current.or(runs.len().checked_sub(1));
        self.runs = Runs::of_session(runs, [current, left, right]);
        self.session = Some(session);
        self.touch();
        self.set_data(data);
    }

    pub(super) fn set_data(&mut self, data: DataState) {
        self.data = data;
        self.generation += 1;
    }

    /// The whole session, to be saved with `screen` as the one to open on.
    pub(super) fn snapshot(&self, screen: ScreenId) -> Option<Session> {
        let runs = self.runs.all();
        let [current, left, right] = Slot::ALL.map(|slot| {
            let shown = self.runs.shown(slot)?;
            runs.iter().position(|run| run.id == shown.id)
        });
        Some(Session {
            runs: runs.iter().map(|run| run.saved.clone()).collect(),
            view: session::View {
                screen: Some(screen.title().to_lowercase()),
                current,
                compared: [left, right],
            },
            autosave_of: None,
            ..self.session.clone()?
        })
    }

    /// Takes in a solver's report, and returns what the user should hear of it.
    pub(super) fn receive(&mut self, event: RunEvent) -> Option<Notice> {
        let run = self.runs.get_mut(event.run)?;
        let was_running = run.is_running();
        let changed = run.receive(event.news);
        let name = &run.saved.name;
        let message = match (run.state(), &run.saved.failure) {
            (_, Some(failure)) if was_running => Some(Notice::error(format!("{name} failed: {failure}"))),
            (RunState::Finished(status), _) if status != Status::Converged => {
                Some(Notice::warning(format!("{name}: {}", status.explanation())))
            }
            _ => None,
        };
        if changed {
            self.touch();
        }
        message
    }

    /// Keeps a run in the current slot, keeps the runs that have not begun on the session's
    /// model, and starts the solver jobs that are due.
    pub(super) fn attend(&mut self, jobs: &mut JobQueue) {
        let Some(session) = &self.session else { return };
        for slot in Slot::ALL {
            let settings = match self.runs.shown(slot) {
                None if slot == Slot::Current => &session.settings,
                Some(run) if !run.has_begun() && run.saved.model != session.model => &run.saved.settings,
                _ => continue,
            };
            self.runs.begin(slot, session.model.clone(), settings.clone(), None);
        }
        let resources = self.dataset().map(|dataset| Resources {
            covariances: dataset.covariances.clone(),
            threads: self.threads.clone(),
            turns: self.turns.clone(),
        });
        self.runs.attend(resources.as_ref(), jobs);
    }
}
