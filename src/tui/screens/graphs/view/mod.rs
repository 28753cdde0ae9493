//! The view of the Graphs screen. Under a line of tabs:
//!
//! ```text
//! Edges      │ edge table          │ picture, pair (when wide) │
//! Pattern    │ a picture per class │ kinds of edges, pair      │
//! Hubs       │ hubs                │ neighbours                │
//! Tests      │ the findings in words                           │
//! Sectors    │ bar charts above a table of edge presence       │
//! Factors    │ hidden factors      │ loadings                  │
//! Recovery   │ a picture per class │ figures, pair             │
//! Network    │ hubs                │ names with lines          │
//! ```
//!
//! With findings, Edges and Pattern gain a forest plot, and Hubs the centralities.

mod centralities;
mod classes;
mod diagram;
mod edge_table;
mod edges;
mod factors;
mod findings;
mod forest;
mod header;
mod hubs;
mod kinds;
mod layout;
mod pair;
mod pictures;
mod recovery;
mod sectors;
mod values;

pub use classes::window;
pub use edge_table::sort_at;
pub use factors::rows as factor_rows;
pub use findings::scroll_positions;
pub use header::tab_at;
pub use layout::Panels;
pub use pictures::areas as picture_areas;
pub use sectors::rows as sector_rows;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::network::Network;
use super::query::Tab;
use super::state::GraphsScreen;
use crate::tui::screen::View;
use crate::tui::widgets::format::spinner;
use crate::tui::widgets::layout::placeholder;

/// How many classes the view shows at once; at least one.
pub fn classes_that_fit(screen: &GraphsScreen, network: &Network, area: Rect) -> usize {
    let panels = Panels::of(screen.tab, network, area);
    let tested = match screen.tab {
        _ if panels.tested.is_empty() => usize::MAX,
        Tab::Hubs => centralities::classes_that_fit(panels.tested),
        _ => forest::classes_that_fit(panels.tested),
    };
    let pair = if panels.tested.is_empty() { pair::classes_that_fit(panels.side) } else { tested };
    let room = match screen.tab {
        Tab::Edges => edge_table::EdgeTable::of_pairs(screen, network, panels.main).classes.len(),
        Tab::Hubs => edge_table::EdgeTable::of_neighbours(screen, network, 0, panels.side).classes.len(),
        Tab::Factors => network.names().classes.len(),
        Tab::Tests => usize::MAX,
        Tab::Network => 1,
        Tab::Sectors => sectors::classes_in_view(screen, network, panels.main).len(),
        Tab::Pattern | Tab::Recovery if network.pictures.len() == 1 => pair,
        Tab::Pattern | Tab::Recovery if panels.side.is_empty() => picture_areas(screen, network, area).len(),
        Tab::Pattern | Tab::Recovery => picture_areas(screen, network, area).len().min(pair),
    };
    room.min(tested).max(1)
}

pub fn draw(screen: &GraphsScreen, view: View, area: Rect, buffer: &mut Buffer) {
    draw_panels(screen, view, area, buffer);
    screen.form.iter().for_each(|form| form.draw(view.theme, area, buffer));
    screen.inference_form.iter().for_each(|form| form.draw(view.theme, area, buffer));
}

fn draw_panels(screen: &GraphsScreen, view: View, area: Rect, buffer: &mut Buffer) {
    let View { workspace, theme, tick } = view;
    let Some(network) = screen.network() else {
        let text = match workspace.current() {
            Some(run) if run.is_running() || run.estimate().is_some() => {
                format!("{} Finding the edges…", spinner(tick))
            }
            _ if workspace.dataset().is_none() => workspace.why_no_data().to_owned(),
            _ => "There is no estimate yet. Press space to solve, or i to test the edges.".to_owned(),
        };
        let text = findings::progress(view).map_or(text, |progress| progress.content.into_owned());
        return placeholder(&text, theme, area, buffer);
    };
    let panels = Panels::of(screen.tab, network, area);
    header::draw(screen, network, view, panels.header, buffer);
    match screen.tab {
        Tab::Edges => {
            findings::draw_answer(&network.account, theme, panels.answer, buffer);
            forest::draw(screen, network, theme, panels.tested, buffer);
            edges::draw(screen, network, view, panels.main, buffer);
            pictures::draw_listed(screen, network, theme, panels.overview, buffer);
            pair::draw(screen, network, theme, panels.side, buffer);
        }
        Tab::Pattern | Tab::Recovery => {
            pictures::draw(screen, network, theme, area, buffer);
            forest::draw(screen, network, theme, panels.tested, buffer);
            match screen.tab {
                Tab::Recovery => recovery::draw(screen.derived.recovery(), view, panels.overview, buffer),
                _ => kinds::draw(&network.counts, theme, panels.overview, buffer),
            }
            pair::draw(screen, network, theme, panels.side, buffer);
        }
        Tab::Hubs => {
            hubs::draw(screen, network, theme, &panels, buffer);
            centralities::draw(screen, network, theme, panels.tested, buffer);
        }
        Tab::Tests => findings::draw(screen, network, theme, panels.main, buffer),
        Tab::Factors => factors::draw(screen, network, theme, &panels, buffer),
        Tab::Sectors => sectors::draw(screen, network, theme, &panels, buffer),
        Tab::Network => {
            hubs::draw_list(screen, network, true, theme, panels.main, buffer);
            diagram::draw(screen, network, theme, panels.side, buffer);
        }
    }
}
