//! What a screen may do during an update.

use std::path::PathBuf;
use std::sync::Arc;

use ratatui::layout::Rect;

use super::jobs::{Job, JobHandle, JobQueue};
use super::notice::Notice;
use super::runs::{RunId, Slot};
use super::screen_id::ScreenId;
use super::workspace::Workspace;
use crate::model::{Model, Penalties};
use crate::study::{DataSpec, Dataset, Run};

pub struct Context<'a> {
    pub workspace: &'a mut Workspace,
    /// The area that `Screen::draw` is given, for paging and for finding what was clicked.
    pub area: Rect,
    /// The screen on show.
    pub visible: ScreenId,
    pub(super) jobs: &'a mut JobQueue,
    pub(super) requests: &'a mut Vec<Request>,
}

/// What only the frame can do. Requests are carried out in order, within the same update.
pub enum Request {
    Show(Notice),
    Go(ScreenId),
    /// Start a new session on this data, asking first if there is unsaved work.
    Adopt(Box<DataSpec>, Arc<Dataset>),
    /// Open a session file, asking first if there is unsaved work.
    OpenSession(PathBuf),
    /// The open session's missing or changed data is in this file.
    LocateData(PathBuf),
    /// Change the model; a run that has begun is solved again from its last estimate.
    SetPenalties(Penalties),
    /// Solve this model in a run that becomes the current one.
    SolveAt(Model),
    /// Add a run that was solved elsewhere, and show it unless that would displace the user's work.
    Offer(Box<Run>),
    /// Write the finished units of analyses in the background: to the session's file, or to the autosave.
    SaveProgress,
    /// Open the settings form for the runs in these slots.
    EditSettings(&'static [Slot]),
    /// Ask where to export a run, and do it.
    Export(RunId),
    /// Ask whether to delete a run, and do it.
    Delete(RunId),
}

impl Context<'_> {
    /// Runs `work` on its own thread. Keep the handle: dropping it cancels the job.
    pub fn spawn(&mut self, work: impl FnOnce(&Job) + Send + 'static) -> JobHandle {
        self.jobs.push(work)
    }

    pub fn request(&mut self, request: Request) {
        self.requests.push(request);
    }

    pub fn go(&mut self, screen: ScreenId) {
        self.request(Request::Go(screen));
    }

    /// One line above the footer, until the next key.
    pub fn inform(&mut self, text: impl Into<String>) {
        self.request(Request::Show(Notice::info(text)));
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.request(Request::Show(Notice::warning(text)));
    }

    /// A box that shows the whole text and stays until it is dismissed.
    pub fn fail(&mut self, error: impl ToString) {
        self.request(Request::Show(Notice::error(error.to_string())));
    }
}
