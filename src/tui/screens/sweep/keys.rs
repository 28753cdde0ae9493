//! The Sweep screen's slice of the key table.

use crossterm::event::KeyCode;

use crate::tui::keys::Key::{Char, Code, Ctrl};
use crate::tui::keys::{Binding, DOWN, ENTER, FIRST, LAST, LEFT, PAGE_DOWN, PAGE_UP, RIGHT, SPACE, UP, bind};
use crate::tui::widgets::cursor::Motion;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    SetUp,
    New,
    Pause,
    Resume,
    Extend,
    Refine,
    OpenInGraphs,
    OpenInSolve,
    NextMetric,
    Best,
    Row(Motion),
    Column(Motion),
}

#[rustfmt::skip]
pub const KEYS: &[Binding<Action>] = &[
    bind(&[Code(KeyCode::Enter), Char(' '), Ctrl('n')], Action::SetUp, "set up a sweep", "Set up the first sweep"),
    bind(SPACE, Action::Pause, "pause", "Pause the sweep; finished cells are kept"),
    bind(SPACE, Action::Resume, "resume", "Go on with the missing cells"),
    bind(ENTER, Action::OpenInGraphs, "graphs", "Fit the selected cell on all rows and show its edges"),
    bind(&[Char('w')], Action::OpenInSolve, "watch", "Fit the selected cell on all rows and watch it in Solve"),
    bind(&[Char('m')], Action::NextMetric, "metric", "Colour the map by score, density, blocks or time"),
    bind(&[Char('E')], Action::Extend, "extend", "Extend the grid for as long as the best cell lies on its border"),
    bind(&[Char('F')], Action::Refine, "refine", "Refine: halve the grid's steps around the best cell"),
    bind(&[Ctrl('n')], Action::New, "new", "Set up a sweep that replaces this one"),
    bind(&[Char('*')], Action::Best, "best", "Go to the best cell, and follow it"),
    bind(UP, Action::Row(Motion::Up), "", "Larger μ₁"),
    bind(DOWN, Action::Row(Motion::Down), "", "Smaller μ₁"),
    bind(LEFT, Action::Column(Motion::Up), "", "Larger μ₂"),
    bind(RIGHT, Action::Column(Motion::Down), "", "Smaller μ₂"),
    bind(PAGE_UP, Action::Row(Motion::PageUp), "", "A page of rows up"),
    bind(PAGE_DOWN, Action::Row(Motion::PageDown), "", "A page of rows down"),
    bind(FIRST, Action::Row(Motion::First), "", "The largest μ₁"),
    bind(LAST, Action::Row(Motion::Last), "", "The smallest μ₁"),
];
