//! Clicks, drags and the wheel.

use ratatui::layout::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseKind {
    Click,
    Drag,
    WheelUp,
    WheelDown,
}

/// A mouse event, in the terminal's coordinates.
#[derive(Clone, Copy, Debug)]
pub struct Mouse {
    pub kind: MouseKind,
    pub position: Position,
}
