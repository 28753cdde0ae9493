//! The Solve screen's slice of the key table.

use crate::fit::Until;
use crate::tui::control::Control;
use crate::tui::keys::Key::Char;
use crate::tui::keys::{
    Binding, DOWN, ENTER, ESCAPE, FIRST, LAST, LEFT, PAGE_DOWN, PAGE_UP, RIGHT, SPACE, UP, bind,
};
use crate::tui::panels::log_position::LogAction;
use crate::tui::widgets::cursor::Motion;

#[derive(Clone, Copy)]
pub enum Action {
    Run(Control),
    Log(LogAction),
    AskResidual,
    Edit,
    Explain,
    CloseExplanation,
    NextClass,
    NextAxis,
}

#[rustfmt::skip]
pub const KEYS: &[Binding<Action>] = &[
    bind(SPACE, Action::Run(Control::RunOrPause), "run/pause", "Run to the end, or pause"),
    bind(&[Char('n')], Action::Run(Control::Advance(Until::Step)), "step", "Take one inner step"),
    bind(&[Char('N')], Action::Run(Control::Advance(Until::OuterStep)), "outer", "Take one outer step"),
    bind(&[Char('r')], Action::Run(Control::Restart), "restart", "Go back to before the first step"),
    bind(&[Char('e')], Action::Edit, "edit", "Edit the model and the solver's settings"),
    bind(ENTER, Action::Explain, "explain", "Show or hide the selected row's figures, explained"),
    bind(&[Char('s')], Action::Run(Control::NextSolver), "solver", "Start a run with the next solver"),
    bind(&[Char('p')], Action::Run(Control::Advance(Until::PhaseChange)), "to next phase", "Run until the phase changes"),
    bind(&[Char('R')], Action::AskResidual, "to residual", "Run until the residual reaches a value"),
    bind(&[Char('c')], Action::NextClass, "class", "Show the next class's pattern"),
    bind(&[Char('a')], Action::NextAxis, "", "Chart against time, iterations or eigendecompositions"),
    bind(UP, Action::Log(LogAction::Move(Motion::Up)), "", "Select the row above, and stop following"),
    bind(DOWN, Action::Log(LogAction::Move(Motion::Down)), "", "Select the row below"),
    bind(PAGE_UP, Action::Log(LogAction::Move(Motion::PageUp)), "", "Go up a page"),
    bind(PAGE_DOWN, Action::Log(LogAction::Move(Motion::PageDown)), "", "Go down a page"),
    bind(FIRST, Action::Log(LogAction::Move(Motion::First)), "", "Go to the first row"),
    bind(LAST, Action::Log(LogAction::Move(Motion::Last)), "", "Follow the newest row"),
    bind(LEFT, Action::Log(LogAction::Fold), "", "Fold the selected group"),
    bind(RIGHT, Action::Log(LogAction::Unfold), "", "Unfold the selected group"),
    bind(&[Char('z')], Action::Log(LogAction::FoldAll), "fold", "Fold or unfold every group"),
    bind(ESCAPE, Action::CloseExplanation, "", "Close the explanation, or follow the log again"),
];
