//! The Compare screen's slice of the key table.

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
    Leftwards,
    Rightwards,
    Both,
    Edit,
    Open,
    NextAxis,
    ToggleScale,
}

#[rustfmt::skip]
pub const KEYS: &[Binding<Action>] = &[
    bind(SPACE, Action::Run(Control::RunOrPause), "run/pause", "Run the chosen sides to the end, or pause them"),
    bind(&[Char('n')], Action::Run(Control::Advance(Until::Step)), "step", "Take one inner step"),
    bind(&[Char('N')], Action::Run(Control::Advance(Until::OuterStep)), "outer", "Take one outer step"),
    bind(LEFT, Action::Leftwards, "", "Choose the left side alone, or both again"),
    bind(RIGHT, Action::Rightwards, "side", "Choose the right side alone, or both again"),
    bind(&[Char('s')], Action::Run(Control::NextSolver), "solver", "Next solver on the chosen side; with both, on the right"),
    bind(&[Char('r')], Action::Run(Control::Restart), "restart", "Go back to before the first step"),
    bind(&[Char('e')], Action::Edit, "edit", "Edit the model and the solvers' settings"),
    bind(&[Char('P')], Action::Run(Control::TogglePaper), "paper", "Switch between tuned and as in the paper"),
    bind(&[Char('B')], Action::Run(Control::ToggleScreening), "screening", "Switch screening into blocks on or off"),
    bind(&[Char('a')], Action::NextAxis, "axis", "Chart against time, iterations or eigendecompositions"),
    bind(&[Char('A')], Action::ToggleScale, "", "Make the horizontal axis linear or logarithmic"),
    bind(&[Char('p')], Action::Run(Control::Advance(Until::PhaseChange)), "", "Run until the phase changes"),
    bind(ENTER, Action::Open, "open", "Open the chosen side on the Solve screen"),
    bind(UP, Action::Log(LogAction::Move(Motion::Up)), "", "Scroll the log up"),
    bind(DOWN, Action::Log(LogAction::Move(Motion::Down)), "", "Scroll the log down"),
    bind(PAGE_UP, Action::Log(LogAction::Move(Motion::PageUp)), "", "Scroll up a page"),
    bind(PAGE_DOWN, Action::Log(LogAction::Move(Motion::PageDown)), "", "Scroll down a page"),
    bind(FIRST, Action::Log(LogAction::Move(Motion::First)), "", "Go to the first row"),
    bind(LAST, Action::Log(LogAction::Move(Motion::Last)), "", "Follow the newest row"),
    bind(&[Char('z')], Action::Log(LogAction::FoldAll), "", "Fold or unfold every group"),
    bind(ESCAPE, Action::Both, "", "Choose both sides"),
];
