//! How many edges there are of each kind, and what the kinds mean.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Padding;

use crate::report::{EdgeCounts, EdgeKind};
use crate::text::counted;
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{draw_lines, framed};

pub const HEIGHT: u16 = 6;

pub fn draw(counts: &EdgeCounts, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let panel = theme.panel(counted(counts.total, "edge")).padding(Padding::left(1));
    let inner = framed(panel, area, buffer);
    let kinds = [
        (EdgeKind::Tied, counts.tied, "all, equal", "in all classes, equal"),
        (EdgeKind::Shared, counts.shared, "in all", "in all, not equal"),
        (EdgeKind::Partial, counts.partial, "in some", "in some classes"),
        (EdgeKind::Specific, counts.specific, "in one", "in one class"),
    ];
    let digits = counts.total.to_string().len();
    let line = |(kind, count, short, long): (EdgeKind, usize, &'static str, &'static str)| {
        let meaning = if inner.width >= 36 { long } else { short };
        Line::from(vec![
            Span::raw(format!("{count:>digits$} {:<9}", kind.name())),
            Span::styled(meaning, theme.dim),
        ])
    };
    draw_lines(kinds.map(line), inner, buffer);
}
