//! The command palette: a search line above the actions that it finds.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::Span;

use crate::tui::app::commands::Commands;
use crate::tui::screen_id::ScreenId;
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{centered, placeholder, popup};
use crate::tui::widgets::table::{Column, Table, body};

/// The frame, the search line and the table.
fn split(area: Rect) -> [Rect; 3] {
    let frame = centered(area, 104, 30);
    let inner = frame.inner(Margin::new(2, 1));
    let [search, table] = Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).areas(inner);
    [frame, search, table]
}

/// The area with one action a line.
pub fn rows(area: Rect) -> Rect {
    body(split(area)[2])
}

pub fn draw(commands: &Commands, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let [frame, search, table] = split(area);
    popup("Type what you want to do", &[("Enter", "do it"), ("Esc", "cancel")], theme, frame, buffer);
    commands.search.draw(search, buffer);
    let found = commands.found();
    if found.is_empty() {
        return placeholder("No action has these words.", theme, table, buffer);
    }
    let columns = vec![Column::filling("Action"), Column::left("Screen", 7), Column::left("Key", 5)];
    let cells = |row: usize| {
        vec![
            Span::raw(found[row].hint.help),
            Span::styled(found[row].screen.map_or("", ScreenId::title), theme.dim),
            Span::styled(found[row].hint.keys[0].to_string(), theme.accent),
        ]
    };
    Table::new(columns, found.len(), &commands.cursor).draw(cells, theme, table, buffer);
}
