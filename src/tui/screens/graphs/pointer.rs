//! Clicks and the wheel.

use ratatui::layout::{Position, Rect};

use super::network::Network;
use super::query::Tab;
use super::state::GraphsScreen;
use super::view::{self, Panels};
use crate::tui::mouse::{Mouse, MouseKind};
use crate::tui::pattern::{Canvas, Cells, Pattern, Spot, Viewport};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::layout::inside;
use crate::tui::widgets::table::body;

impl GraphsScreen {
    pub(super) fn point(&mut self, mouse: Mouse, network: &Network, area: Rect) {
        let panels = Panels::of(self.tab, network, area);
        let clicked = mouse.kind == MouseKind::Click;
        if let Some(tab) = view::tab_at(network, panels.header, mouse.position).filter(|_| clicked) {
            self.tab = tab;
            return;
        }
        let opened = match self.tab {
            Tab::Edges => self.point_at_edges(mouse, network, &panels),
            Tab::Hubs => self.point_at_hubs(mouse, network, &panels),
            Tab::Factors => self.factors.mouse(mouse, panels.rows(), view::factor_rows(network)),
            Tab::Tests => {
                !clicked
                    && self.tests.mouse(mouse, panels.rows(), view::scroll_positions(network, panels.main))
            }
            Tab::Network => self.point_at_diagram(mouse, network, &panels),
            Tab::Sectors => self.sectors.mouse(mouse, panels.rows(), view::sector_rows(network)),
            Tab::Pattern | Tab::Recovery => {
                self.point_at_pictures(mouse, network, area);
                false
            }
        };
        if opened {
            self.open(network, area);
        }
    }

    /// True for a second click on a row.
    fn point_at_edges(&mut self, mouse: Mouse, network: &Network, panels: &Panels) -> bool {
        if mouse.kind == MouseKind::Click {
            if let Some(sort) = view::sort_at(self, network, panels.main, mouse.position) {
                self.ask(|query| {
                    (query.reversed, query.sort) = (query.sort == sort && !query.reversed, sort)
                });
            }
            let whole = Viewport::whole(network.order.size());
            if let Some(spot) = spot_at(&network.listed, whole, inside(panels.overview), mouse.position) {
                let ends = [spot.row, spot.col].map(|position| network.order.variable_at(position));
                let is_there = |pair: [usize; 2]| pair == ends || pair == [ends[1], ends[0]];
                if let Some(row) = network.rows.iter().position(|row| is_there([row.pair.row, row.pair.col]))
                {
                    self.edges.select(row, network.rows.len(), panels.rows().height.into());
                }
            }
        }
        self.pointed = None;
        self.edges.mouse(mouse, panels.rows(), network.rows.len())
    }

    fn point_at_hubs(&mut self, mouse: Mouse, network: &Network, panels: &Panels) -> bool {
        let was_in_neighbours =
            std::mem::replace(&mut self.in_neighbours, panels.side.contains(mouse.position));
        if self.in_neighbours {
            let len = self.neighbour_rows().len();
            return self.neighbours.mouse(mouse, body(inside(panels.side)), len) && was_in_neighbours;
        }
        self.neighbours = Cursor::default();
        self.hubs.mouse(mouse, panels.rows(), network.hubs.len())
    }

    /// A click on a name selects its variable.
    fn point_at_diagram(&mut self, mouse: Mouse, network: &Network, panels: &Panels) -> bool {
        let named = self
            .derived
            .diagram
            .as_ref()
            .and_then(|diagram| diagram.variable_at(inside(panels.side), mouse.position));
        if let Some(variable) = named.filter(|_| mouse.kind == MouseKind::Click) {
            self.want_hub(variable, network);
        }
        self.hubs.mouse(mouse, panels.rows(), network.hubs.len())
    }

    fn point_at_pictures(&mut self, mouse: Mouse, network: &Network, area: Rect) {
        let areas = view::picture_areas(self, network, area);
        let pictures = &network.pictures[view::window(self.first_class, areas.len(), network.pictures.len())];
        let hit = pictures
            .iter()
            .zip(areas)
            .find_map(|(picture, room)| spot_at(&picture.pattern, self.viewport, room, mouse.position));
        let Some(spot) = hit else { return };
        self.put_cursor(spot, network);
        match mouse.kind {
            MouseKind::WheelUp => self.viewport.zoom_in(spot),
            MouseKind::WheelDown => self.viewport.zoom_out(spot),
            MouseKind::Click | MouseKind::Drag => {}
        }
    }
}

/// The strongest edge drawn in a cell of the screen, or the cell's first entry if it has none.
fn spot_at(pattern: &Pattern, viewport: Viewport, room: Rect, cell: Position) -> Option<Spot> {
    // Every way of drawing puts the same entries in a cell.
    let (rows, cols) = Canvas::fit(room, viewport, Cells::Signs)?.entries_at(cell)?;
    Some(pattern.strongest_in(&rows, &cols).unwrap_or(Spot { row: rows.start, col: cols.start }))
}
