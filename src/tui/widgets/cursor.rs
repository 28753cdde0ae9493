//! The selected row of a list, and the window of rows on show.

use std::ops::Range;

use crossterm::event::KeyCode;
use ratatui::layout::Rect;

use crate::tui::mouse::{Mouse, MouseKind};

const WHEEL_ROWS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    PageUp,
    PageDown,
    First,
    Last,
}

impl Motion {
    /// The keys that move in a list while letters are typed into a text.
    pub fn of_key(code: KeyCode) -> Option<Self> {
        match code {
            KeyCode::Up => Some(Self::Up),
            KeyCode::Down => Some(Self::Down),
            KeyCode::PageUp => Some(Self::PageUp),
            KeyCode::PageDown => Some(Self::PageDown),
            KeyCode::Home => Some(Self::First),
            KeyCode::End => Some(Self::Last),
            _ => None,
        }
    }
}

/// It does not remember the list's length or height, so it stays valid when they change.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    selected: usize,
    top: usize,
}

impl Cursor {
    /// `None` when the list is empty.
    pub fn selected(&self, len: usize) -> Option<usize> {
        len.checked_sub(1).map(|last| self.selected.min(last))
    }

    /// The rows to draw in `height` lines; the selected one is among them.
    pub fn window(&self, len: usize, height: usize) -> Range<usize> {
        let Some(selected) = self.selected(len).filter(|_| height > 0) else {
            return 0..0;
        };
        let top = self.top.clamp((selected + 1).saturating_sub(height), selected);
        let top = top.min(len.saturating_sub(height));
        top..len.min(top + height)
    }

    pub fn select(&mut self, row: usize, len: usize, height: usize) {
        self.top = self.window(len, height).start;
        self.selected = row.min(len.saturating_sub(1));
        self.top = self.window(len, height).start;
    }

    pub fn go(&mut self, motion: Motion, len: usize, height: usize) {
        let now = self.selected(len).unwrap_or(0);
        let row = match motion {
            Motion::Up => now.saturating_sub(1),
            Motion::Down => now + 1,
            Motion::PageUp => now.saturating_sub(height),
            Motion::PageDown => now + height,
            Motion::First => 0,
            Motion::Last => len,
        };
        self.select(row, len, height);
    }

    /// Follows a click or the wheel over `rows`, the area with one row of the list a line.
    /// True when the click was on the row that was already selected.
    pub fn mouse(&mut self, mouse: Mouse, rows: Rect, len: usize) -> bool {
        let Some(now) = self.selected(len).filter(|_| rows.contains(mouse.position)) else {
            return false;
        };
        let height = usize::from(rows.height);
        let row = match mouse.kind {
            MouseKind::WheelUp => now.saturating_sub(WHEEL_ROWS),
            MouseKind::WheelDown => now + WHEEL_ROWS,
            MouseKind::Click | MouseKind::Drag => {
                self.window(len, height).start + usize::from(mouse.position.y - rows.y)
            }
        };
        self.select(row, len, height);
        mouse.kind == MouseKind::Click && row == now
    }
}

/// The first line on show after scrolling text that has no selection; `last` is the furthest it goes.
pub fn scrolled(top: usize, motion: Motion, last: usize, page: usize) -> usize {
    let mut cursor = Cursor::default();
    cursor.select(top, last + 1, page);
    cursor.go(motion, last + 1, page);
    cursor.selected(last + 1).unwrap_or(0)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Next,
    Previous,
}

impl Turn {
    /// The neighbour of `now` in a ring of choices.
    pub fn from<T: Copy + PartialEq>(self, now: T, choices: &[T]) -> T {
        let Some(index) = choices.iter().position(|&choice| choice == now) else {
            return choices.first().copied().unwrap_or(now);
        };
        let step = if self == Self::Next { 1 } else { choices.len() - 1 };
        choices[(index + step) % choices.len()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_window_moves_only_to_keep_the_selection_in_view() {
        let mut cursor = Cursor::default();
        cursor.select(12, 100, 10);
        assert_eq!(cursor.window(100, 10), 3..13);
        cursor.go(Motion::Up, 100, 10);
        assert_eq!(cursor.window(100, 10), 3..13);
        assert_eq!(cursor.window(5, 10), 0..5);
        assert_eq!(cursor.selected(5), Some(4));
        assert_eq!(cursor.window(0, 10), 0..0);
    }
}
