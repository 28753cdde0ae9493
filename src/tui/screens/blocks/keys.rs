//! The Blocks screen's slice of the key table.

use crate::tui::keys::Key::Char;
use crate::tui::keys::{Binding, DOWN, FIRST, LAST, LEFT, PAGE_DOWN, PAGE_UP, RIGHT, SPACE, UP, bind};
use crate::tui::widgets::cursor::Motion;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    RunOrPause,
    LowerMu1,
    RaiseMu1,
    Move(Motion),
    ScrollMembers(Motion),
}

#[rustfmt::skip]
pub const KEYS: &[Binding<Action>] = &[
    bind(LEFT, Action::LowerMu1, "lower μ₁", "Lower μ₁ by 5%; a click on the curve sets it too"),
    bind(RIGHT, Action::RaiseMu1, "raise μ₁", "Raise μ₁ by 5%"),
    bind(SPACE, Action::RunOrPause, "run/pause", "Solve these blocks, or pause"),
    bind(UP, Action::Move(Motion::Up), "", "Previous block"),
    bind(DOWN, Action::Move(Motion::Down), "block", "Next block"),
    bind(PAGE_UP, Action::Move(Motion::PageUp), "", "A page of blocks up"),
    bind(PAGE_DOWN, Action::Move(Motion::PageDown), "", "A page of blocks down"),
    bind(FIRST, Action::Move(Motion::First), "", "The largest block"),
    bind(LAST, Action::Move(Motion::Last), "", "The smallest block, or the single variables"),
    bind(&[Char('J')], Action::ScrollMembers(Motion::PageDown), "", "Later members of the block"),
    bind(&[Char('K')], Action::ScrollMembers(Motion::PageUp), "", "Earlier members of the block"),
];
