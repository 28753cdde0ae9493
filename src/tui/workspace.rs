//! The state that all screens share: the study, its runs and the jobs on its analyses.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::history::{History, Setup, Work};
use super::jobs::JobQueue;
use super::notice::Notice;
use super::runners::Runners;
use super::runs::{IndexedRun, LiveRun, Resources, RunEvent, RunId, RunState, Runs, Slot, Turns};
use super::screen_id::ScreenId;
use super::snapshot::Snapshot;
use super::widgets::cursor::Turn;
use crate::fit::{Settings, Status, Threads};
use crate::model::Model;
use crate::session::StateFolder;
use crate::study::{Dataset, Note, Session, Stability, Stored, Study, Sweep, View};

/// Whether the open session's data is at hand.
pub enum DataState<'a> {
    Loading,
    Ready(&'a Arc<Dataset>),
    /// Missing or changed.
    Lost,
}

/// Changes whenever there is something new to save.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision {
    /// Counts what goes to the session's file only when the user saves.
    pub edits: u64,
    /// Counts the progress of analyses, which goes there unasked.
    pub units: u64,
}

pub struct Workspace {
    pub runs: Runs,
    pub runners: Runners,
    /// Without its runs, which are in `runs`.
    study: Option<Study>,
    is_data_lost: bool,
    history: History,
    generation: u64,
    revision: Revision,
    threads: Threads,
    turns: Arc<Turns>,
    pub(super) state_folder: Option<StateFolder>,
    pub(super) recent: Vec<PathBuf>,
}

impl Workspace {
    pub fn new(threads: Threads, state_folder: Option<StateFolder>) -> Self {
        Self {
            runs: Runs::default(),
            runners: Runners::default(),
            study: None,
            is_data_lost: false,
            history: History::default(),
            generation: 0,
            revision: Revision::default(),
            threads,
            turns: Arc::default(),
            state_folder,
            recent: Vec::new(),
        }
    }

    pub fn study(&self) -> Option<&Study> {
        self.study.as_ref()
    }

    pub fn session(&self) -> Option<&Session> {
        Some(&self.study.as_ref()?.session)
    }

    /// Marks the session as unsaved.
    pub fn session_mut(&mut self) -> Option<&mut Session> {
        self.touch();
        Some(&mut self.study.as_mut()?.session)
    }

    pub fn dataset(&self) -> Option<&Arc<Dataset>> {
        self.study.as_ref()?.data().ok()
    }

    pub fn data_state(&self) -> DataState<'_> {
        match self.dataset() {
            Some(dataset) => DataState::Ready(dataset),
            None if self.is_data_lost => DataState::Lost,
            None => DataState::Loading,
        }
    }

    /// What to say when `dataset` is `None`.
    pub fn why_no_data(&self) -> &'static str {
        match (&self.study, self.data_state()) {
            (None, _) => "No data yet. Load some on the Data screen (1).",
            (_, DataState::Lost) => "Nothing can run until the session's data is found. Ctrl-F points to it.",
            _ => "The session's data is still being read.",
        }
    }

    /// The model of the next run.
    pub fn model(&self) -> Option<&Model> {
        Some(&self.session()?.model)
    }

    pub fn analysis<A: Stored>(&self) -> Option<&A> {
        A::of(self.session()?)
    }

    pub fn sweep(&self) -> Option<&Sweep> {
        self.analysis()
    }

    pub fn stability(&self) -> Option<&Stability> {
        self.analysis()
    }

    pub fn current(&self) -> Option<&LiveRun> {
        self.runs.shown(Slot::Current)
    }

    /// Changes when the session is replaced or its data arrives.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    pub fn revision(&self) -> Revision {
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
        self.revision.edits += 1;
    }

    pub fn set_model(&mut self, model: Model) {
        if self.model() != Some(&model) {
            self.session_mut().into_iter().for_each(|session| session.model = model.clone());
        }
    }

    pub fn set_settings(&mut self, settings: Settings) {
        if self.session().is_some_and(|session| session.settings != settings) {
            self.session_mut().into_iter().for_each(|session| session.settings = settings.clone());
        }
    }

    /// Makes a change to the runs, the model or the settings that can be undone. `what` completes "Undid …".
    pub fn undoable(&mut self, what: impl Into<String>, change: impl FnOnce(&mut Self)) {
        let Some(Session { model, settings, .. }) = self.session() else { return };
        let (model, settings, runs) = (model.clone(), settings.clone(), self.runs.lineup());
        change(self);
        let before = Setup { model, settings, runs: self.runs.changed_from(runs) };
        let is_same = |now: &Session| now.model == before.model && now.settings == before.settings;
        if self.runs.differs_from(&before.runs) || !self.session().is_some_and(is_same) {
            self.history.record(what, before);
        }
    }

    /// Undoes the previous change or redoes the next, and says which that was.
    pub(super) fn travel(&mut self, turn: Turn) -> Option<String> {
        let session = &mut self.study.as_mut()?.session;
        let what =
            self.history.travel(turn, Work { session, runs: &mut self.runs, runners: &mut self.runners })?;
        self.touch();
        Some(what)
    }

    pub(super) fn replace_analysis<A: Stored>(&mut self, analysis: A) {
        let Some(study) = &mut self.study else { return };
        let earlier = A::place_in(&mut study.session).replace(analysis);
        self.revision.units += 1;
        // The first of its kind discards nothing, and may have begun unasked.
        if earlier.is_some() {
            self.history.record(format!("setting up the {}", A::NOUN), earlier);
            self.touch();
        }
    }

    pub(super) fn update_analysis<A: Stored>(&mut self, analysis: A, has_advanced: bool) {
        let Some(study) = &mut self.study else { return };
        *A::place_in(&mut study.session) = Some(analysis);
        self.revision.units += u64::from(has_advanced);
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

    /// `runs` stand in for the study's own, in the same order. Returns the study and the runs that leave.
    pub(super) fn replace(
        &mut self,
        study: Study,
        runs: Vec<IndexedRun>,
    ) -> Option<(Study, Vec<IndexedRun>)> {
        let View { current, compared: [left, right], .. } = study.session.view;
        let shown = [current.or(runs.len().checked_sub(1)), left, right];
        let view = self.view();
        let last_runs = std::mem::replace(&mut self.runs, Runs::of_session(runs, shown));
        (self.runners, self.history) = Default::default();
        self.touch();
        self.set_data_lost(false);
        let mut last = self.study.replace(study)?;
        last.session.view = view;
        Some((last, last_runs.into_indexed()))
    }

    /// Takes the data, and where it was found, from a copy of the study that has read it.
    pub(super) fn attach(&mut self, mut attached: Study) {
        if let Some(Study { session, .. }) = self.study.take() {
            attached.session = Session { spec: attached.session.spec, ..session };
            self.study = Some(attached);
            self.generation += 1;
        }
    }

    /// Planning an analysis can add a warning about the data, or make one void.
    pub(super) fn set_notes(&mut self, notes: Vec<Note>) {
        if let Some(study) = &mut self.study {
            study.session.notes = notes;
        }
    }

    pub(super) fn set_data_lost(&mut self, is_lost: bool) {
        self.is_data_lost = is_lost;
        self.generation += 1;
    }

    fn view(&self) -> View {
        let position = |slot| self.runs.all().iter().position(|run| Some(run.id) == self.runs.shown_id(slot));
        let [current, left, right] = Slot::ALL.map(position);
        View { screen: None, current, compared: [left, right] }
    }

    /// The whole study, to be saved with `screen` as the one to open on.
    pub(super) fn snapshot(&self, screen: ScreenId) -> Option<Snapshot> {
        let mut study = self.study.clone()?;
        study.session.view = View { screen: Some(screen.title().to_lowercase()), ..self.view() };
        Some(Snapshot::new(study, self.runs.all()))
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
        let Some(study @ Study { session, .. }) = &self.study else { return };
        for slot in Slot::ALL {
            let settings = match self.runs.shown(slot) {
                None if slot == Slot::Current => &session.settings,
                Some(run) if !run.has_begun() && run.saved.model != session.model => &run.saved.settings,
                _ => continue,
            };
            self.runs.begin(slot, session.model.clone(), settings.clone(), None);
        }
        let resources = Resources { study, threads: &self.threads, turns: &self.turns };
        self.runs.attend(study.data().is_ok().then_some(&resources), jobs);
    }
}
