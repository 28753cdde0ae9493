//! The frame's parts, and the smallest terminal that holds them.

use ratatui::layout::{Constraint, Layout, Rect};

pub const SMALLEST: Rect = Rect::new(0, 0, 60, 16);

/// From this width, a screen's keys fit beside the global ones.
const ONE_LINE_FOOTER: u16 = 170;

pub struct Regions {
    pub(super) header: Rect,
    pub(super) tabs: Rect,
    pub body: Rect,
    pub(super) footer: Rect,
}

impl Regions {
    pub fn fit(size: Rect) -> bool {
        size.width >= SMALLEST.width && size.height >= SMALLEST.height
    }

    /// In a terminal that is too small, screens go on as if it had the smallest size that fits.
    pub fn usable(size: Rect) -> Self {
        let line = Constraint::Length(1);
        let two_lines = size.width < ONE_LINE_FOOTER && size.height >= 24;
        let footer = Constraint::Length(1 + u16::from(two_lines));
        let [header, tabs, body, footer] =
            Layout::vertical([line, line, Constraint::Fill(1), footer]).areas(size.union(SMALLEST));
        Self { header, tabs, body, footer }
    }
}
