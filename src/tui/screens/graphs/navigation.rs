//! Moving about with the keys: in the tables, over the pattern, and from one view to the next.

use ratatui::layout::Rect;

use super::network::Network;
use super::query::{Arrangement, Tab};
use super::rows::Row;
use super::state::GraphsScreen;
use super::view::{self, Panels};
use crate::tui::pattern::Spot;
use crate::tui::widgets::cursor::{Cursor, Motion, Turn};

impl GraphsScreen {
    pub(super) fn put_cursor(&mut self, spot: Spot, network: &Network) {
        self.pointed = Some([spot.row, spot.col].map(|position| network.order.variable_at(position)));
    }

    pub fn neighbour_rows(&self) -> &[Row] {
        self.derived.neighbours.as_ref().map_or(&[], |neighbours| &neighbours.rows)
    }

    pub(super) fn go(&mut self, motion: Motion, network: &Network, area: Rect) {
        let height = Panels::of(self.tab, network, area).rows().height.into();
        match (self.tab, motion) {
            (Tab::Edges, _) => {
                self.edges.go(motion, network.rows.len(), height);
                self.pointed = None;
            }
            (Tab::Hubs, _) if self.in_neighbours => {
                self.neighbours.go(motion, self.neighbour_rows().len(), height)
            }
            (Tab::Hubs | Tab::Network, _) => {
                self.hubs.go(motion, network.hubs.len(), height);
                self.neighbours = Cursor::default();
            }
            (Tab::Factors, _) => self.factors.go(motion, view::factor_rows(network), height),
            (Tab::Tests, _) => self.tests.go(
                motion,
                view::scroll_positions(network, Panels::of(Tab::Tests, network, area).main),
                height,
            ),
            (Tab::Sectors, _) => self.sectors.go(motion, view::sector_rows(network), height),
            (_, Motion::Up) => self.step(-1, 0, network, area),
            (_, Motion::Down) => self.step(1, 0, network, area),
            (_, Motion::PageUp) => self.pan(-1, -1, network),
            (_, Motion::PageDown) => self.pan(1, 1, network),
            (_, Motion::First) => self.put_cursor(Spot::default(), network),
            (_, Motion::Last) => {
                self.put_cursor(self.viewport.offset(Spot::default(), isize::MAX, isize::MAX), network)
            }
        }
    }

    pub(super) fn go_sideways(&mut self, turn: Turn, network: &Network, area: Rect) {
        match self.tab {
            Tab::Factors => {}
            Tab::Edges | Tab::Sectors => self.scroll_classes(turn, network, area),
            Tab::Tests => {}
            Tab::Hubs => self.in_neighbours = turn == Turn::Next,
            Tab::Network => self.turn_class(turn, network),
            Tab::Pattern | Tab::Recovery => {
                self.step(0, if turn == Turn::Next { 1 } else { -1 }, network, area)
            }
        }
    }

    /// Moves the cursor by the variables in half a line, so that it visibly moves at any zoom.
    fn step(&mut self, rows: isize, cols: isize, network: &Network, area: Rect) {
        let side = view::picture_areas(self, network, area)
            .first()
            .map_or(1, |picture| picture.height.min(picture.width / 2));
        let stride = (self.viewport.span() / (2 * usize::from(side.max(1)))).max(1) as isize;
        self.put_cursor(self.viewport.offset(self.spot(network), rows * stride, cols * stride), network);
    }

    pub(super) fn pan(&mut self, rows: isize, cols: isize, network: &Network) {
        let stride = self.viewport.span().div_ceil(2) as isize;
        let spot = self.viewport.offset(self.spot(network), rows * stride, cols * stride);
        self.put_cursor(spot, network);
        self.viewport.centre_on(spot);
    }

    pub(super) fn turn_edge(&mut self, turn: Turn, network: &Network, area: Rect) {
        // A cursor that has wandered off first returns to the table's own edge.
        if self.pointed.take().is_none() {
            let motion = if turn == Turn::Next { Motion::Down } else { Motion::Up };
            self.edges.go(
                motion,
                network.rows.len(),
                Panels::of(Tab::Edges, network, area).rows().height.into(),
            );
        }
    }

    pub(super) fn scroll_classes(&mut self, turn: Turn, network: &Network, area: Rect) {
        let room = view::classes_that_fit(self, network, area);
        let last = network.table_classes().len().saturating_sub(room);
        let first = self.first_class.min(last);
        self.first_class =
            if turn == Turn::Next { (first + room).min(last) } else { first.saturating_sub(room) };
    }

    /// Goes one step deeper: from an edge to the pattern, to its variable, to a neighbour's neighbours.
    pub(super) fn open(&mut self, network: &Network, area: Rect) {
        match self.tab {
            Tab::Edges => (self.tab, self.pointed) = (Tab::Pattern, None),
            Tab::Pattern | Tab::Recovery => self.show_neighbours(self.variables(network)[0], network, area),
            Tab::Hubs if !self.in_neighbours => self.in_neighbours = true,
            Tab::Hubs => {
                if let Some(neighbours) = &self.derived.neighbours
                    && let Some(row) = self.neighbours.selected(neighbours.rows.len())
                {
                    self.show_neighbours(neighbours.rows[row].other_end(neighbours.variable), network, area);
                }
            }
            Tab::Factors => {}
            Tab::Tests => self.show_findings(),
            Tab::Network => (self.tab, self.in_neighbours) = (Tab::Hubs, true),
            Tab::Sectors => (self.tab, self.query.arrangement) = (Tab::Pattern, Arrangement::Annotation),
        }
    }

    fn show_neighbours(&mut self, variable: usize, network: &Network, area: Rect) {
        (self.tab, self.in_neighbours, self.neighbours) = (Tab::Hubs, true, Cursor::default());
        self.want_hub(variable, network);
        self.find_wanted_hub(network, area);
    }

    pub(super) fn want_hub(&mut self, variable: usize, network: &Network) {
        self.wanted_hub = Some(variable);
        if network.hubs.iter().all(|hub| hub.variable != variable) {
            self.query.search.clear();
        }
    }

    /// Selects the variable that was opened, as soon as the list of hubs is the one asked for.
    pub(super) fn find_wanted_hub(&mut self, network: &Network, area: Rect) {
        if network.query == self.query
            && let Some(variable) = self.wanted_hub.take()
            && let Some(row) = network.hubs.iter().position(|hub| hub.variable == variable)
        {
            self.hubs.select(
                row,
                network.hubs.len(),
                Panels::of(Tab::Hubs, network, area).rows().height.into(),
            );
        }
    }
}
