//! What the Graphs screen remembers.

use std::sync::Arc;

use super::derived::Derived;
use super::network::Network;
use super::query::{Query, Tab};
use super::{inference, stability_form};
use crate::model::Model;
use crate::study::Findings;
use crate::tui::pattern::{Spot, Viewport};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::form::Form;
use crate::tui::widgets::text_box::TextBox;

#[derive(Default)]
pub struct GraphsScreen {
    pub tab: Tab,
    pub derived: Derived,
    pub edges: Cursor,
    pub hubs: Cursor,
    pub neighbours: Cursor,
    pub sectors: Cursor,
    pub factors: Cursor,
    /// The first line of the Tests view.
    pub tests: Cursor,
    /// Whether the keys move in the neighbours rather than in the hubs.
    pub in_neighbours: bool,
    pub viewport: Viewport,
    /// How many times the way of drawing has been changed; the theme says what the ways are.
    pub cell_style: usize,
    /// The first class in view, where not all of them fit.
    pub first_class: usize,
    pub search: Option<TextBox>,
    pub form: Option<Form<stability_form::Field>>,
    pub inference_form: Option<Form<inference::Field>>,
    pub(super) query: Query,
    /// The row's and the column's variable under the pattern's cursor. `None` follows the edge table.
    pub(super) pointed: Option<[usize; 2]>,
    /// A variable to select among the hubs once they are listed.
    pub(super) wanted_hub: Option<usize>,
    /// The session's findings and the current run's model, as they last were.
    pub(super) findings: Option<Arc<Findings>>,
    pub(super) model: Option<Model>,
}

impl GraphsScreen {
    pub fn network(&self) -> Option<&Network> {
        self.derived.network.as_deref()
    }

    /// The variables of the cursor's row and column.
    pub fn variables(&self, network: &Network) -> [usize; 2] {
        let listed = || {
            self.edges
                .selected(network.rows.len())
                .map(|row| network.rows[row].pair)
                .map(|pair| [pair.row, pair.col])
        };
        let is_shown =
            |&variable: &usize| network.order.variable_at(network.order.position_of(variable)) == variable;
        let pointed = self.pointed.filter(|ends| self.tab != Tab::Edges && ends.iter().all(is_shown));
        pointed.or_else(listed).unwrap_or([network.order.variable_at(0); 2])
    }

    /// The one under the cursor in the list of hubs.
    pub fn selected_variable(&self, network: &Network) -> Option<usize> {
        Some(network.hubs[self.hubs.selected(network.hubs.len())?].variable)
    }

    /// Where the cursor is in the pictures.
    pub fn spot(&self, network: &Network) -> Spot {
        let [row, col] = self.variables(network).map(|variable| network.order.position_of(variable));
        Spot { row, col }
    }

    pub(super) fn shows_pictures(&self) -> bool {
        matches!(self.tab, Tab::Pattern | Tab::Recovery)
    }
}
