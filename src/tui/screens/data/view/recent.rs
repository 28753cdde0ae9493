//! The pop-up list of recent sessions.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use crate::tui::paths::file_name;
use crate::tui::screen::View;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::layout::{centered, placeholder, popup};
use crate::tui::widgets::table::{Column, Table, body};
use crate::tui::widgets::text::{tail, widest};

fn frame(area: Rect, sessions: usize) -> Rect {
    centered(area, 90, sessions.clamp(2, 30) as u16 + 3)
}

/// The area with one session a line.
pub fn rows(area: Rect, sessions: usize) -> Rect {
    body(frame(area, sessions).inner(Margin::new(2, 1)))
}

pub fn draw(cursor: &Cursor, View { workspace, theme, .. }: View, area: Rect, buffer: &mut Buffer) {
    let recent = workspace.recent();
    let hints = [("Enter", "open"), ("Esc", "cancel")];
    let inner = popup("Recent sessions", &hints, theme, frame(area, recent.len()), buffer);
    if recent.is_empty() {
        return placeholder("Sessions that you save or open will be listed here.", theme, inner, buffer);
    }
    let names = widest(recent.iter().map(|path| file_name(path)), 8, inner.width / 2);
    let cells = |row: usize| {
        let folder = recent[row].parent().map(|folder| folder.display().to_string()).unwrap_or_default();
        let folder = tail(&folder, inner.width.saturating_sub(names + 3).into());
        vec![Span::raw(file_name(&recent[row])), Span::styled(folder, theme.dim)]
    };
    Table::new(vec![Column::left("Session", names), Column::filling("Folder")], recent.len(), cursor)
        .draw(cells, theme, inner, buffer);
}
