//! A table that draws only the rows in view, and makes every cell's text harmless.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::cursor::Cursor;
use super::text::clipped;
use crate::tui::theme::Theme;

/// The cells before the first column, which hold the selection mark.
const MARK_WIDTH: u16 = 2;

pub struct Column {
    title: String,
    /// `None` takes what the other columns leave.
    width: Option<u16>,
    right_aligned: bool,
}

impl Column {
    pub fn left(title: impl Into<String>, width: u16) -> Self {
        Self { title: title.into(), width: Some(width), right_aligned: false }
    }

    pub fn right(title: impl Into<String>, width: u16) -> Self {
        Self { right_aligned: true, ..Self::left(title, width) }
    }

    pub fn filling(title: impl Into<String>) -> Self {
        Self { width: None, ..Self::left(title, 0) }
    }

    /// The width that these columns need, with the mark before them and a gap after each.
    pub fn total_width(columns: &[Self]) -> u16 {
        columns.iter().fold(MARK_WIDTH, |sum, column| sum.saturating_add(column.width.unwrap_or(0) + 1))
    }

    /// The column at `x` of a table drawn in `area`.
    pub fn at(columns: &[Self], area: Rect, x: u16) -> Option<usize> {
        Self::places(columns, area).position(|place| place.contains(&x))
    }

    /// The screen columns of each column that fits.
    fn places(columns: &[Self], area: Rect) -> impl Iterator<Item = Range<u16>> {
        let spare = (area.width + 1).saturating_sub(Self::total_width(columns));
        columns.iter().scan(area.x + MARK_WIDTH, move |start, column| {
            let place = *start..*start + column.width.unwrap_or(spare);
            *start = place.end + 1;
            (place.end <= area.right()).then_some(place)
        })
    }
}

pub struct Table<'a> {
    columns: Vec<Column>,
    len: usize,
    cursor: &'a Cursor,
    focused: bool,
}

impl<'a> Table<'a> {
    pub fn new(columns: Vec<Column>, len: usize, cursor: &'a Cursor) -> Self {
        Self { columns, len, cursor, focused: true }
    }

    /// Without the focus, the selected row has its mark but no highlight.
    pub fn focused(self, focused: bool) -> Self {
        Self { focused, ..self }
    }

    /// Draws the header and, below it, `cells(row)` for each row in view.
    pub fn draw<'s>(
        &self,
        cells: impl Fn(usize) -> Vec<Span<'s>>,
        theme: &Theme,
        area: Rect,
        buffer: &mut Buffer,
    ) {
        let Some(header) = area.rows().next() else {
            return;
        };
        let titles = self.columns.iter().map(|column| Span::styled(column.title.as_str(), theme.dim.bold()));
        self.draw_line(titles.collect(), header, buffer);
        let rows = body(area);
        for (line, row) in rows.rows().zip(self.cursor.window(self.len, rows.height.into())) {
            if self.cursor.selected(self.len) == Some(row) {
                Span::styled("▸", if self.focused { theme.accent } else { theme.dim }).render(line, buffer);
                if self.focused {
                    buffer.set_style(line, theme.selected);
                }
            }
            self.draw_line(cells(row), line, buffer);
        }
    }

    fn draw_line(&self, cells: Vec<Span>, line: Rect, buffer: &mut Buffer) {
        for ((cell, column), place) in
            cells.into_iter().zip(&self.columns).zip(Column::places(&self.columns, line))
        {
            let text = clipped(&cell.content, place.len());
            let width = text.width() as u16;
            let x = if column.right_aligned { place.end - width } else { place.start };
            Span::styled(text, cell.style).render(Rect { x, width, ..line }, buffer);
        }
    }
}

/// The part of a table's area below its header.
pub fn body(area: Rect) -> Rect {
    Rect { y: area.y + area.height.min(1), height: area.height.saturating_sub(1), ..area }
}
