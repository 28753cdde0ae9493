//! What the Runs screen remembers.

use crate::tui::panels::chart::Axes;
use crate::tui::runs::{LiveRun, RunId};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::form::Form;
use crate::tui::workspace::Workspace;

#[derive(Default)]
pub struct RunsScreen {
    pub cursor: Cursor,
    /// Runs that stay in the chart under the selected one, oldest mark first.
    pub overlaid: Vec<RunId>,
    pub axes: Axes,
    /// Asks for the selected run's name.
    pub naming: Option<Form<()>>,
    pub(super) was_visible: bool,
}

impl RunsScreen {
    pub fn selected<'a>(&self, workspace: &'a Workspace) -> Option<&'a LiveRun> {
        let runs = workspace.runs.all();
        runs.get(self.cursor.selected(runs.len())?)
    }
}
