//! Where the panels of each view go.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::{kinds, pair, recovery};
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::query::Tab;
use crate::tui::widgets::layout::inside;
use crate::tui::widgets::table::body;

/// From this width, the edge table has a picture and the pair's values beside it.
const WIDE: u16 = 130;

/// A panel that a view lacks is empty.
pub struct Panels {
    pub header: Rect,
    /// The table or the pictures.
    pub main: Rect,
    /// The pair's values, the neighbours, or the drawing of the network.
    pub side: Rect,
    /// The small picture, the kinds of edges, the bar charts or the recovery figures.
    pub overview: Rect,
    /// The answer of the tests, above the edge table.
    pub answer: Rect,
    /// The forest plot, or the centralities.
    pub tested: Rect,
}

impl Panels {
    pub fn of(tab: Tab, network: &Network, area: Rect) -> Self {
        let (has_findings, is_tested) = (network.sources.findings.is_some(), network.query.mode.is_tested());
        let answer_height = if has_findings && tab == Tab::Edges { (area.height / 7).min(3) } else { 0 };
        let [header, answer, rest] =
            Layout::vertical([Length(1), Length(answer_height), Fill(1)]).areas(area);
        let (side_width, overview_height) = match tab {
            Tab::Tests => (0, 0),
            Tab::Edges if area.width < WIDE => (0, 0),
            Tab::Edges => (area.width * 3 / 10, (area.width * 3 / 20 + 1).min(rest.height * 3 / 5)),
            Tab::Pattern => (
                (area.width / 4).clamp(27, 46),
                if rest.height < 18 || is_tested { 0 } else { kinds::HEIGHT },
            ),
            Tab::Recovery => ((area.width / 4).clamp(31, 46), recovery::HEIGHT),
            Tab::Hubs if area.width < WIDE => (area.width * 7 / 10, 0),
            Tab::Hubs => (area.width / 2, 0),
            Tab::Factors => ((area.width / 3).clamp(24, 60), 0),
            Tab::Network => (area.width - (area.width / 4).min(32), 0),
            Tab::Sectors => {
                let [overview, main] = Layout::vertical([Fill(1), Fill(1)]).areas(rest);
                return Self {
                    header,
                    main,
                    side: Rect::default(),
                    overview,
                    answer,
                    tested: Rect::default(),
                };
            }
        };
        let [mut main, right] = Layout::horizontal([Fill(1), Length(side_width)]).areas(rest);
        // A pair's panel too short for any value gives way to the panel above it.
        let cramped = overview_height > 0 && pair::classes_that_fit(rest) <= usize::from(overview_height);
        let overview_height = if cramped { rest.height } else { overview_height };
        let [overview, mut side] = Layout::vertical([Length(overview_height), Fill(1)]).areas(right);
        let cut_from = |panel: &mut Rect, frame: u16| {
            let height = (network.names().classes.len() as u16 + frame).min(panel.height * 2 / 5 + 1);
            let foot;
            [*panel, foot] = Layout::vertical([Fill(1), Length(height)]).areas(*panel);
            foot
        };
        let tested = match tab {
            // The pair's panel is about a fit.
            Tab::Edges | Tab::Pattern if is_tested && !side.is_empty() => std::mem::take(&mut side),
            Tab::Edges if has_findings => cut_from(&mut main, 2),
            Tab::Hubs if has_findings => cut_from(&mut side, 3),
            _ => Rect::default(),
        };
        Self { header, main, side, overview, answer, tested }
    }

    /// The area with one row of the main table a line.
    pub fn rows(&self) -> Rect {
        body(inside(self.main))
    }
}
