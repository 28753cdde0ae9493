//! Changing what is shown: the view, the mode, the class, the order.

use std::iter::once;

use itertools::Itertools;

use super::network::Network;
use super::query::{Arrangement, HubOrder, Mode, Query, Sort, Tab};
use super::state::GraphsScreen;
use crate::tui::pattern::Viewport;
use crate::tui::widgets::cursor::{Cursor, Turn};

impl GraphsScreen {
    /// Changes the query. The lists start again from the top, as their rows are other rows now.
    pub(super) fn ask(&mut self, change: impl FnOnce(&mut Query)) {
        let search = self.query.search.clone();
        change(&mut self.query);
        (self.edges, self.hubs, self.neighbours) = (Cursor::default(), Cursor::default(), Cursor::default());
        if self.query.search != search {
            self.pointed = None;
        }
    }

    pub(super) fn turn_mode(&mut self, turn: Turn, network: &Network) {
        let versus =
            if let Mode::Versus(..) = self.query.mode { self.query.mode } else { Mode::Versus(0, 1) };
        let mut modes = vec![Mode::All];
        if network.names().classes.len() > 1 {
            modes.extend([Mode::Differing, Mode::Shared, Mode::Tied, Mode::Specific, versus]);
        }
        modes.extend(network.sources.truth.as_ref().map(|_| Mode::Truth));
        modes.retain(|_| network.sources.has_fit);
        if let Some(findings) = &network.sources.findings {
            modes.extend(findings.tests.as_ref().map(|_| Mode::TestedDifferences));
            modes.push(Mode::TestedEdges);
        }
        self.ask(|query| {
            query.mode = turn.from(query.mode, &modes);
            query.class = query.class.filter(|_| query.mode != versus);
        });
    }

    pub(super) fn turn_class(&mut self, turn: Turn, network: &Network) {
        let classes = once(None).chain((0..network.names().classes.len()).map(Some)).collect_vec();
        self.choose_class(turn.from(self.query.class, &classes), network);
    }

    pub(super) fn choose_class(&mut self, class: Option<usize>, network: &Network) {
        // Stepping through the classes is for watching one place change, so the cursor stays.
        if self.shows_pictures() {
            self.pointed = Some(self.variables(network));
        }
        self.first_class = class.unwrap_or(0);
        self.ask(|query| {
            query.class = class;
            if let Mode::Versus(..) = query.mode {
                query.mode = Mode::All;
            }
        });
    }

    /// Starts comparing two classes, or moves one `side` of the comparison on to the next class.
    pub(super) fn compare(&mut self, side: usize, network: &Network) {
        let count = network.names().classes.len();
        let [a, b] = match (self.query.mode, self.query.class.unwrap_or(0)) {
            (Mode::Versus(a, b), _) if count == 2 => [b, a],
            (Mode::Versus(a, b), _) => {
                let mut sides = [a, b];
                let others = (0..count).filter(|&class| class != sides[1 - side]).collect_vec();
                sides[side] = Turn::Next.from(sides[side], &others);
                sides
            }
            (_, class) => [class, (class + 1) % count],
        };
        self.ask(|query| (query.mode, query.class) = (Mode::Versus(a, b), None));
    }

    pub(super) fn next_sort(&mut self, network: &Network) {
        let mut sorts = vec![Sort::Difference, Sort::Strength, Sort::Kind, Sort::Name];
        sorts.extend(network.sources.stability.as_ref().map(|_| Sort::Stability));
        sorts.extend(network.sources.findings.as_ref().map(|_| Sort::Significance));
        self.ask(|query| (query.sort, query.reversed) = (Turn::Next.from(query.sort, &sorts), false));
    }

    pub(super) fn next_hub_order(&mut self, network: &Network) {
        let mut orders = vec![HubOrder::Degree, HubOrder::Strength, HubOrder::Influence];
        orders.extend(network.centralities.q.first().map(|_| HubOrder::Significance));
        self.ask(|query| query.hub_order = Turn::Next.from(query.hub_order, &orders));
    }

    pub(super) fn next_arrangement(&mut self, network: &Network) {
        let mut arrangements = vec![Arrangement::Blocks];
        arrangements.extend(network.names().annotation.as_ref().map(|_| Arrangement::Annotation));
        arrangements.push(Arrangement::AsRead);
        self.query.arrangement = Turn::Next.from(self.query.arrangement, &arrangements);
    }

    /// Undoes the narrowest choice that is in force.
    pub(super) fn back(&mut self) {
        let widest = if self.query.mode.is_tested() { Mode::TestedEdges } else { Mode::All };
        if self.shows_pictures() && !self.viewport.is_whole() {
            self.viewport = Viewport::whole(self.viewport.size());
        } else if self.tab == Tab::Hubs && self.in_neighbours {
            self.in_neighbours = false;
        } else if !self.query.search.is_empty() {
            self.ask(|query| query.search.clear());
        } else if self.query.class.is_some() || self.query.mode != widest {
            self.first_class = 0;
            self.ask(|query| (query.mode, query.class) = (widest, None));
        } else {
            self.tab = Tab::Edges;
        }
    }
}
