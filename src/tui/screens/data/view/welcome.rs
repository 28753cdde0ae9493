//! The ways to begin, shown while there is no data.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::text::{Line, Span};

use crate::tui::screens::data::keys::{Action, key_of};
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{centered, draw_lines, framed};

const WAYS: [(Action, &str); 4] = [
    (Action::Open, "Open your own data (CSV, Excel, NumPy) or a session"),
    (Action::Demo, "Try the demo: daily returns of 100 stocks, by year"),
    (Action::Simulate, "Simulate networks whose true edges are known"),
    (Action::Recent, "Go back to a recent session"),
];

fn frame(area: Rect) -> Rect {
    centered(area, 60, WAYS.len() as u16 + 4)
}

fn rows(area: Rect) -> Rect {
    frame(area).inner(Margin::new(3, 2))
}

pub fn action_at(area: Rect, position: Position) -> Option<Action> {
    rows(area).rows().zip(WAYS).find(|(row, _)| row.contains(position)).map(|(_, (action, _))| action)
}

pub fn draw(theme: &Theme, area: Rect, buffer: &mut Buffer) {
    framed(theme.panel("Start with some data"), frame(area), buffer);
    let line = |(action, text)| {
        Line::from(vec![Span::styled(key_of(action), theme.accent), Span::raw("  "), Span::raw(text)])
    };
    draw_lines(WAYS.map(line), rows(area), buffer);
}
