//! Where the panels go.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::progress;

pub struct Panels {
    pub(super) map: Rect,
    pub(super) side: Rect,
    pub(super) progress: Rect,
}

impl Panels {
    pub fn of(area: Rect) -> Self {
        let [progress, main] = Layout::vertical([Length(progress::LINES), Fill(1)]).areas(area);
        let [map, side] = Layout::horizontal([Fill(1), Length((area.width / 4).clamp(26, 44))]).areas(main);
        Self { map, side, progress }
    }
}
