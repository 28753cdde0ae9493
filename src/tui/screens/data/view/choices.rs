//! The pop-up lists: of recent sessions, and of columns that could hold the classes.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use crate::data::Preview;
use crate::tui::paths::file_name;
use crate::tui::screen::View;
use crate::tui::theme::Theme;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::layout::{centered, placeholder, popup};
use crate::tui::widgets::table::{Column, Table, body};
use crate::tui::widgets::text::{tail, widest};

fn frame(area: Rect, len: usize) -> Rect {
    centered(area, 90, len.clamp(2, 30) as u16 + 3)
}

/// The area with one choice a line.
pub fn rows(area: Rect, len: usize) -> Rect {
    body(frame(area, len).inner(Margin::new(2, 1)))
}

pub fn draw_recent(cursor: &Cursor, View { workspace, theme, .. }: View, area: Rect, buffer: &mut Buffer) {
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

pub fn draw_classes(
    preview: &Preview,
    columns: &[usize],
    cursor: &Cursor,
    theme: &Theme,
    area: Rect,
    buffer: &mut Buffer,
) {
    let (hints, len) = ([("Enter", "choose"), ("Esc", "another column")], columns.len() + 1);
    let inner = popup("Which column holds the classes to compare?", &hints, theme, frame(area, len), buffer);
    let names = widest(columns.iter().map(|&column| &preview.columns[column].name), 6, inner.width / 2);
    let cells = |row: usize| match columns.get(row) {
        Some(&column) => {
            let values = preview.rows.iter().filter_map(|row| row.get(column)).unique().join(", ");
            vec![Span::raw(preview.columns[column].name.as_str()), Span::styled(values, theme.dim)]
        }
        None => vec![Span::raw("none"), Span::styled("all rows are one class", theme.dim)],
    };
    Table::new(vec![Column::left("Column", names), Column::filling("First values")], len, cursor)
        .draw(cells, theme, inner, buffer);
}
