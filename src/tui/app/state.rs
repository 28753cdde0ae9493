//! The workbench's whole state.

use ratatui::layout::Rect;

use super::arrival::Sessions;
use super::commands::Command;
use super::dialog::Dialog;
use super::storage::Storage;
use super::view::regions::Regions;
use crate::tui::context::{Context, Request};
use crate::tui::jobs::{JobHandle, JobQueue, QueuedJob};
use crate::tui::notice::{Notice, Severity};
use crate::tui::nudge::Trail;
use crate::tui::runs::Slot;
use crate::tui::screen_id::ScreenId;
use crate::tui::screens::Screens;
use crate::tui::theme::Theme;
use crate::tui::workspace::Workspace;

/// How the workbench is to end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exit {
    /// The user has saved the work or given it up.
    Chosen,
    /// Nobody was asked, so unsaved work is kept for recovery.
    Forced,
}

pub struct App {
    pub workspace: Workspace,
    pub screens: Screens,
    pub visible: ScreenId,
    pub theme: Theme,
    /// The last one is on top and takes the keys.
    pub dialogs: Vec<Dialog>,
    pub notice: Option<Notice>,
    pub storage: Storage,
    pub tick: usize,
    pub exit: Option<Exit>,
    pub wants_suspension: bool,
    pub(super) size: Rect,
    pub(super) sessions: Sessions,
    /// A command for a screen that is still working out what to show.
    pub(super) awaited: Option<Command>,
    /// The steps that μ₁ and μ₂ have been nudged by.
    pub(super) trails: [Trail; 2],
    /// Jobs that nothing ever cancels.
    pub(super) errands: Vec<JobHandle>,
    pub jobs: JobQueue,
    pub requests: Vec<Request>,
}

impl App {
    /// The jobs that updates have asked for since the last call.
    pub fn take_jobs(&mut self) -> Vec<QueuedJob> {
        self.jobs.take()
    }

    pub fn is_unsaved(&self) -> bool {
        self.storage.is_unsaved(self.workspace.revision())
    }

    pub fn wants_autosave(&self) -> bool {
        self.storage.wants_autosave(self.workspace.revision())
    }

    pub(super) fn split(&mut self) -> (&mut Screens, Context<'_>) {
        let context = Context {
            workspace: &mut self.workspace,
            area: Regions::usable(self.size).body,
            visible: self.visible,
            jobs: &mut self.jobs,
            requests: &mut self.requests,
        };
        (&mut self.screens, context)
    }

    /// The slots whose runs the visible screen is about.
    pub(super) fn slots(&self) -> &'static [Slot] {
        if self.visible == ScreenId::Compare { &Slot::SIDES } else { &[Slot::Current] }
    }

    pub(super) fn show(&mut self, message: Notice) {
        if message.severity != Severity::Error {
            self.notice = Some(message);
        } else if !self
            .dialogs
            .iter()
            .any(|open| matches!(open, Dialog::Error(text) if *text == message.text))
        {
            self.dialogs.push(Dialog::Error(message.text));
        }
    }
}
