//! The view of the Graphs screen. Under a line of tabs:
//!
//! ```text
//! Edges      │ edge table          │ picture, pair (when wide) │
//! Pattern    │ a picture per class │ kinds of edges, pair      │
//! Hubs       │ hubs                │ neighbours                │
//! Sectors    │ bar charts above a table of edge presence       │
//! Recovery   │ a picture per class │ figures, pair             │
//! ```

mod edge_table;
mod edges;
mod header;
mod hubs;
mod kinds;
mod pair;
mod pictures;
mod recovery;
mod sectors;
mod values;

pub use edge_table::sort_at;
pub use header::tab_at;
pub use pictures::areas as picture_areas;
pub use sectors::rows as sector_rows;

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;

use crate::tui::screen::View;
use crate::tui::screens::graphs::{GraphsScreen, Network, Tab};
use crate::tui::theme::Theme;
use crate::tui::widgets::format::spinner;
use crate::tui::widgets::layout::{inside, placeholder};
use crate::tui::widgets::table::body;

/// From this width, the edge table has a picture and the pair's values beside it.
const WIDE: u16 = 130;

/// A panel that a view lacks is empty.
pub struct Panels {
    pub header: Rect,
    /// The table or the pictures.
    pub main: Rect,
    /// The pair's values, or the neighbours.
    pub side: Rect,
    /// The small picture, the kinds of edges, the bar charts or the recovery figures.
    pub overview: Rect,
}

impl Panels {
    pub fn of(tab: Tab, area: Rect) -> Self {
        let [header, rest] = Layout::vertical([Length(1), Fill(1)]).areas(area);
        let (side_width, overview_height) = match tab {
            Tab::Edges if area.width < WIDE => (0, 0),
            Tab::Edges => (area.width * 3 / 10, (area.width * 3 / 20 + 1).min(rest.height * 3 / 5)),
            Tab::Pattern => {
                ((area.width / 4).clamp(27, 46), if rest.height < 18 { 0 } else { kinds::HEIGHT })
            }
            Tab::Recovery => ((area.width / 4).clamp(31, 46), recovery::HEIGHT),
            Tab::Hubs if area.width < WIDE => (area.width * 7 / 10, 0),
            Tab::Hubs => (area.width / 2, 0),
            Tab::Sectors => {
                let [overview, main] = Layout::vertical([Fill(1), Fill(1)]).areas(rest);
                return Self { header, main, side: Rect::default(), overview };
            }
        };
        let [main, right] = Layout::horizontal([Fill(1), Length(side_width)]).areas(rest);
        // A pair's panel too short for any value gives way to the panel above it.
        let cramped = overview_height > 0 && pair::classes_that_fit(rest) <= usize::from(overview_height);
        let overview_height = if cramped { rest.height } else { overview_height };
        let [overview, side] = Layout::vertical([Length(overview_height), Fill(1)]).areas(right);
        Self { header, main, side, overview }
    }

    /// The area with one row of the main table a line.
    pub fn rows(&self) -> Rect {
        body(inside(self.main))
    }
}

/// As many of `len` things as there is `room` for, starting as near to `first` as that allows.
pub fn window(first: usize, room: usize, len: usize) -> Range<usize> {
    let first = first.min(len.saturating_sub(room));
    first..len.min(first + room)
}

/// How many classes the view shows at once; at least one.
pub fn classes_that_fit(screen: &GraphsScreen, network: &Network, area: Rect) -> usize {
    let panels = Panels::of(screen.tab, area);
    let pair = pair::classes_that_fit(panels.side);
    let room = match screen.tab {
        Tab::Edges => edge_table::EdgeTable::of_pairs(screen, network, panels.main).classes.len(),
        Tab::Hubs => edge_table::EdgeTable::of_neighbours(screen, network, 0, panels.side).classes.len(),
        Tab::Sectors => sectors::classes_in_view(screen, network, panels.main).len(),
        Tab::Pattern | Tab::Recovery if network.pictures.len() == 1 => pair,
        Tab::Pattern | Tab::Recovery if panels.side.is_empty() => picture_areas(screen, network, area).len(),
        Tab::Pattern | Tab::Recovery => picture_areas(screen, network, area).len().min(pair),
    };
    room.max(1)
}

/// Says which classes are in view, unless all are.
fn class_range_hint(shown: &Range<usize>, len: usize, theme: &Theme) -> Line<'static> {
    if shown.len() == len {
        return Line::default();
    }
    Line::styled(format!(" < {}–{} of {len} > ", shown.start + 1, shown.end), theme.accent.not_bold())
        .right_aligned()
}

pub fn draw(screen: &GraphsScreen, view: View, area: Rect, buffer: &mut Buffer) {
    let View { workspace, theme, tick } = view;
    let Some(network) = screen.network() else {
        let text = match workspace.current() {
            Some(run) if run.is_running() || run.estimate().is_some() => {
                format!("{} Finding the edges…", spinner(tick))
            }
            _ if workspace.dataset().is_none() => workspace.why_no_data().to_owned(),
            _ => "There is no estimate yet. Press space to solve.".to_owned(),
        };
        return placeholder(&text, theme, area, buffer);
    };
    let panels = Panels::of(screen.tab, area);
    header::draw(screen, network, view, panels.header, buffer);
    match screen.tab {
        Tab::Edges => {
            edges::draw(screen, network, view, panels.main, buffer);
            pictures::draw_listed(screen, network, theme, panels.overview, buffer);
            pair::draw(screen, network, theme, panels.side, buffer);
        }
        Tab::Pattern | Tab::Recovery => {
            pictures::draw(screen, network, theme, area, buffer);
            match screen.tab {
                Tab::Recovery => recovery::draw(screen.derived.recovery(), view, panels.overview, buffer),
                _ => kinds::draw(&network.counts, theme, panels.overview, buffer),
            }
            pair::draw(screen, network, theme, panels.side, buffer);
        }
        Tab::Hubs => hubs::draw(screen, network, theme, &panels, buffer),
        Tab::Sectors => sectors::draw(screen, network, theme, &panels, buffer),
    }
    if let Some(form) = &screen.form {
        form.draw(theme, area, buffer);
    }
}
