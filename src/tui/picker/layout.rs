//! Where the picker's parts go.

use ratatui::layout::{Constraint, Layout, Margin, Rect};

use crate::tui::widgets::layout::centered;
use crate::tui::widgets::table::body;

const WIDTH: u16 = 100;

const HEIGHT: u16 = 36;

pub fn frame(area: Rect) -> Rect {
    centered(area, WIDTH, HEIGHT)
}

/// The typed line and the table.
pub fn split(area: Rect) -> [Rect; 2] {
    let inner = frame(area).inner(Margin::new(2, 1));
    Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).spacing(1).areas(inner)
}

/// The area with one entry a line.
pub fn rows(area: Rect) -> Rect {
    body(split(area)[1])
}
