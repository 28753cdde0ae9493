//! The classes in view, where not all of them fit.

use std::ops::Range;

use ratatui::text::Line;

use crate::tui::theme::Theme;

/// As many of `len` things as there is `room` for, starting as near to `first` as that allows.
pub fn window(first: usize, room: usize, len: usize) -> Range<usize> {
    let first = first.min(len.saturating_sub(room));
    first..len.min(first + room)
}

/// Says which classes are in view, unless all are.
pub fn class_range_hint(shown: &Range<usize>, len: usize, theme: &Theme) -> Line<'static> {
    if shown.len() == len {
        return Line::default();
    }
    Line::styled(format!(" < {}–{} of {len} > ", shown.start + 1, shown.end), theme.accent.not_bold())
        .right_aligned()
}
