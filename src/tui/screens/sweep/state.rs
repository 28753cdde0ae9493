//! What the Sweep screen remembers.

use super::form;
use super::metric::Metric;
use crate::analysis::Sweep;
use crate::model::Penalties;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::form::Form;

#[derive(Default)]
pub struct SweepScreen {
    pub form: Option<Form<form::Field>>,
    pub metric: Metric,
    pub row: Cursor,
    pub column: Cursor,
    /// Until the user moves it, the cursor stays on the best cell so far.
    pub(super) steered: bool,
}

/// A place in the grid: μ₁ runs down the map, and μ₂ across.
#[derive(Clone, Copy)]
pub struct Tile {
    pub row: usize,
    pub column: usize,
}

impl SweepScreen {
    /// The penalties under the cursor.
    pub fn selected(&self, sweep: &Sweep) -> Penalties {
        let value = |cursor: &Cursor, values: &[f64]| values[cursor.selected(values.len()).unwrap_or(0)];
        let grid = &sweep.plan.grid;
        Penalties { mu1: value(&self.row, grid.mu1.values()), mu2: value(&self.column, grid.mu2.values()) }
    }
}
