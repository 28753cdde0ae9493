//! The Runs screen's slice of the key table.

use crossterm::event::KeyCode;

use crate::tui::keys::Key::{Char, Code};
use crate::tui::keys::{Binding, DOWN, ENTER, ESCAPE, FIRST, LAST, PAGE_DOWN, PAGE_UP, UP, bind};
use crate::tui::screen_id::ScreenId;
use crate::tui::widgets::cursor::Motion;

#[derive(Clone, Copy)]
pub enum Action {
    Move(Motion),
    Open(ScreenId),
    Name,
    Delete,
    Export,
    Overlay,
    ClearOverlay,
    SideBySide,
    NextAxis,
}

#[rustfmt::skip]
pub const KEYS: &[Binding<Action>] = &[
    bind(ENTER, Action::Open(ScreenId::Solve), "reopen", "Reopen the run on the Solve screen"),
    bind(&[Code(KeyCode::F(2)), Char('"')], Action::Name, "name", "Give the run a name"),
    bind(&[Char(' ')], Action::Overlay, "overlay", "Mark the run, to keep it in the chart under others"),
    bind(&[Char('x')], Action::Export, "export", "Export the run to a folder"),
    bind(&[Char('D'), Code(KeyCode::Delete)], Action::Delete, "delete", "Delete the run"),
    bind(&[Char('|')], Action::SideBySide, "compare", "Put it beside the marked run on the Compare screen"),
    bind(&[Char('v')], Action::Open(ScreenId::Graphs), "graphs", "Reopen the run on the Graphs screen"),
    bind(&[Char('a')], Action::NextAxis, "axis", "Chart against time, iterations or eigendecompositions"),
    bind(UP, Action::Move(Motion::Up), "", "Select the run above"),
    bind(DOWN, Action::Move(Motion::Down), "", "Select the run below"),
    bind(PAGE_UP, Action::Move(Motion::PageUp), "", "Go up a page"),
    bind(PAGE_DOWN, Action::Move(Motion::PageDown), "", "Go down a page"),
    bind(FIRST, Action::Move(Motion::First), "", "Select the first run"),
    bind(LAST, Action::Move(Motion::Last), "", "Select the last run"),
    bind(ESCAPE, Action::ClearOverlay, "", "Clear the marks"),
];
