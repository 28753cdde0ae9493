//! Small pieces of layout and drawing.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear, Padding, Paragraph, Widget};

use super::text::wrapped;
use crate::tui::theme::Theme;

/// The area inside a panel's border.
pub fn inside(panel: Rect) -> Rect {
    panel.inner(Margin::new(1, 1))
}

/// Draws a panel and returns the area inside it.
pub fn framed(panel: Block, area: Rect, buffer: &mut Buffer) -> Rect {
    let inner = panel.inner(area);
    panel.render(area, buffer);
    inner
}

/// A box of at most this size in the middle of `area`.
pub fn centered(area: Rect, width: u16, height: u16) -> Rect {
    area.centered(Constraint::Length(width), Constraint::Length(height))
}

/// Clears `area`, frames it with `hints` along the bottom, and returns the padded inside.
pub fn popup(title: &str, hints: &[(&str, &str)], theme: &Theme, area: Rect, buffer: &mut Buffer) -> Rect {
    Clear.render(area, buffer);
    let panel = theme
        .focusable_panel(title, true)
        .title_bottom(key_hints(hints.iter().copied(), theme).centered())
        .padding(Padding::horizontal(1));
    framed(panel, area, buffer)
}

/// Keys, each followed by what it does.
pub fn key_hints<'a>(hints: impl IntoIterator<Item = (&'a str, &'a str)>, theme: &Theme) -> Line<'static> {
    let spans = hints.into_iter().flat_map(|(key, label)| {
        [
            Span::styled(format!(" {key} "), theme.accent),
            Span::styled(format!("{label} "), theme.dim.not_bold()),
        ]
    });
    spans.collect()
}

/// Says, in the middle of an empty area, why it is empty and what to press.
pub fn placeholder(text: &str, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let lines = wrapped(text, area.width.saturating_sub(2));
    let area = area.centered_vertically(Constraint::Length(lines.len() as u16));
    let lines: Vec<Line> = lines.into_iter().map(Line::from).collect();
    Paragraph::new(lines).style(theme.dim).centered().render(area, buffer);
}

/// Draws lines from the top of `area`, cutting off what does not fit.
pub fn draw_lines<'a>(lines: impl IntoIterator<Item = Line<'a>>, area: Rect, buffer: &mut Buffer) {
    for (row, line) in area.rows().zip(lines) {
        line.render(row, buffer);
    }
}
