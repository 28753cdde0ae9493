//! The preview: a line for each column of the file, with its use and its first values.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use crate::data::{ColumnKind, Preview};
use crate::text::counted;
use crate::tui::screens::data::draft::{ColumnUse, Draft};
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{framed, placeholder};
use crate::tui::widgets::table::{Column, Table};
use crate::tui::widgets::text::widest;

const USE_WIDTH: u16 = 10;
const VALUE_WIDTH: u16 = 10;

pub fn draw(draft: &Draft, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    match &draft.preview {
        Some(Ok(preview)) => draw_table(draft, preview, theme, area, buffer),
        other => {
            let text = if let Some(Err(reason)) = other { reason } else { "Looking at the file…" };
            placeholder(text, theme, framed(theme.panel("Preview"), area, buffer), buffer);
        }
    }
}

fn draw_table(draft: &Draft, preview: &Preview, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let title = format!(
        "Preview: {}, {}",
        counted(preview.columns.len(), "column"),
        counted(preview.row_count, "row")
    );
    let inner = framed(theme.panel(title), area, buffer);
    let names = widest(preview.columns.iter().map(|column| &column.name), 6, inner.width / 3);
    let mut columns = vec![Column::left("Column", names), Column::left("Use", USE_WIDTH)];
    columns.extend((1..=preview.rows.len()).map(|row| Column::right(format!("row {row}"), VALUE_WIDTH)));
    let cells = |index: usize| {
        let column = &preview.columns[index];
        let (purpose, style) = match draft.use_of(column) {
            ColumnUse::Variable => ("✓ variable", Style::new()),
            ColumnUse::Class => ("◆ classes", theme.accent),
            ColumnUse::Date => ("◇ dates", theme.good),
            ColumnUse::LeftOut => ("✗ left out", theme.dim),
            ColumnUse::Unused if preview.likely_groups.contains(&index) => ("○ classes?", Style::new()),
            ColumnUse::Unused if column.kind == ColumnKind::Text => ("· labels", theme.dim),
            ColumnUse::Unused => ("· unused", theme.dim),
        };
        let values =
            preview.rows.iter().map(|row| Span::styled(row.get(index).map_or("", String::as_str), theme.dim));
        [Span::styled(column.name.as_str(), style), Span::styled(purpose, style)]
            .into_iter()
            .chain(values)
            .collect()
    };
    Table::new(columns, preview.columns.len(), &draft.cursor).draw(cells, theme, inner, buffer);
}
