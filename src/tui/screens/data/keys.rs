//! The Data screen's slice of the key table.

use crate::tui::keys::Key::Char;
use crate::tui::keys::{Binding, DOWN, ENTER, ESCAPE, FIRST, LAST, PAGE_DOWN, PAGE_UP, SPACE, UP, bind};
use crate::tui::widgets::cursor::Motion;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Analyse,
    Locate,
    Stop,
    Revert,
    Open,
    Demo,
    Simulate,
    Recent,
    Group,
    Include,
    Period,
    Transform,
    Annotate,
    Options,
    Notes,
    Move(Motion),
}

#[rustfmt::skip]
pub const KEYS: &[Binding<Action>] = &[
    bind(ENTER, Action::Analyse, "analyse", "Solve this data and show its edges"),
    bind(ENTER, Action::Locate, "find the data", "Point to a session's data that has moved"),
    bind(ESCAPE, Action::Stop, "stop", "Stop reading"),
    bind(&[Char('o')], Action::Open, "open", "Open data files or a session"),
    bind(ESCAPE, Action::Revert, "back", "Return to the open session's data"),
    bind(SPACE, Action::Include, "use column", "Leave the selected column out, or take it back in"),
    bind(&[Char('c')], Action::Group, "classes", "Take the classes from the selected column, or stop doing so"),
    bind(&[Char('t')], Action::Transform, "transform", "Next transform: standardize, nonparanormal, log returns"),
    bind(&[Char('p')], Action::Period, "period", "Make a class of each year, quarter or month"),
    bind(&[Char('d')], Action::Demo, "demo", "Load the built-in stock returns"),
    bind(&[Char('s')], Action::Simulate, "simulate", "Simulate a network whose true edges are known"),
    bind(&[Char('O')], Action::Recent, "recent", "Open a recent session"),
    bind(&[Char('a')], Action::Annotate, "", "Choose a file that labels the variables, such as by sector"),
    bind(&[Char('m')], Action::Options, "", "More options: variables by name or variance, missing values, any data flag"),
    bind(&[Char('n')], Action::Notes, "", "Show all notes, warnings and class sizes"),
    bind(UP, Action::Move(Motion::Up), "", "Previous column"),
    bind(DOWN, Action::Move(Motion::Down), "", "Next column"),
    bind(PAGE_UP, Action::Move(Motion::PageUp), "", "A page of columns up"),
    bind(PAGE_DOWN, Action::Move(Motion::PageDown), "", "A page of columns down"),
    bind(FIRST, Action::Move(Motion::First), "", "First column"),
    bind(LAST, Action::Move(Motion::Last), "", "Last column"),
];

/// The first key bound to an action, as the key table spells it.
pub fn key_of(action: Action) -> String {
    let row = KEYS.iter().find(|row| row.action == action);
    row.map(|row| row.keys[0].to_string()).unwrap_or_default()
}
