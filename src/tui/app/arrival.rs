//! Where a session comes from, and the steps that leave one.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::disk::Files;
use crate::flags::{ModelFlags, PenaltyFlags, SolverFlags};
use crate::session::StateFolder;
use crate::study::{DataSpec, Dataset, Study, StudyError};
use crate::tui::jobs::JobHandle;
use crate::tui::runs::IndexedRun;

/// The flags that the workbench was started with.
#[derive(Clone, Default)]
pub struct Launch {
    pub penalties: PenaltyFlags,
    pub model: ModelFlags,
    pub solver: SolverFlags,
}

/// What the workbench opens on.
pub enum Subject {
    /// Nothing was named, so the demo.
    Nothing,
    Data(Box<DataSpec>),
    /// One table, with no flag that says what its classes are.
    Ungrouped(Box<DataSpec>),
    Session(Box<OpenedSession>),
}

/// A step that would lose unsaved work.
#[derive(Clone)]
pub enum Departure {
    Quit,
    Adopt(Box<DataSpec>, Arc<Dataset>),
    Open(PathBuf),
    /// To the session that was discarded.
    Back,
}

pub struct Sessions {
    pub(super) launch: Launch,
    pub(super) arriving: Option<JobHandle>,
    pub(super) reattaching: Option<JobHandle>,
    /// Makes a run that was solved elsewhere ready to be shown.
    pub(super) indexing: Option<JobHandle>,
    /// Asked for while a save was under way, which decides whether there is a question to ask.
    pub(super) waiting: Option<Departure>,
    /// The last session that was left with unsaved work, for undo.
    pub(super) discarded: Option<OpenedSession>,
}

impl Sessions {
    pub fn new(launch: Launch) -> Self {
        Self { launch, arriving: None, reattaching: None, indexing: None, waiting: None, discarded: None }
    }
}

pub struct OpenedSession {
    pub(super) study: Study,
    pub(super) runs: Vec<IndexedRun>,
    pub(super) files: Files,
}

impl OpenedSession {
    pub(super) fn without_file(study: Study, runs: Vec<IndexedRun>) -> Self {
        Self { study, runs, files: Files::default() }
    }

    pub fn read(path: &Path, state_folder: Option<&StateFolder>) -> Result<Self, StudyError> {
        let (mut study, file) = Study::edit(path)?;
        let autosave_of = study.session.autosave_of.take();
        let files = if state_folder.is_some_and(|folder| is_autosave(file.path(), folder)) {
            let recovered_for = autosave_of.filter(|own| !is_newer(own, file.path()));
            Files { own: None, autosave: Some(file), recovered_for }
        } else {
            Files { own: (!study.is_example()).then_some(file), ..Files::default() }
        };
        let session = &mut study.session;
        let mut runs = std::mem::take(&mut session.runs);
        // A sweep that `cmggm` finished has left no run.
        if let Some(winner) = session.sweep_winner().filter(|_| runs.iter().all(|run| run.estimate.is_none()))
        {
            (session.model, session.view.current) = (winner.model.clone(), Some(runs.len()));
            runs.push(winner);
        }
        Ok(Self { study, runs: runs.into_iter().map(IndexedRun::from).collect(), files })
    }
}

/// Recovered work must not be saved over a file that has moved on since.
fn is_newer(path: &Path, than: &Path) -> bool {
    let modified = |path: &Path| path.metadata().and_then(|metadata| metadata.modified()).ok();
    modified(path) > modified(than)
}

fn is_autosave(path: &Path, folder: &StateFolder) -> bool {
    let folder = folder.path().canonicalize().ok();
    path.parent().is_some_and(|parent| parent.ends_with("autosave") && parent.parent() == folder.as_deref())
}
