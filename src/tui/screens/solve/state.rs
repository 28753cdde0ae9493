//! What the Solve screen remembers.

use crate::tui::panels::chart::Axes;
use crate::tui::panels::log_position::LogPosition;
use crate::tui::widgets::form::Form;

#[derive(Default)]
pub struct SolveScreen {
    pub log: LogPosition,
    /// Whether the selected row is explained; `None` leaves it to the room there is.
    pub explain: Option<bool>,
    /// Whose pattern is shown.
    pub class: usize,
    pub axes: Axes,
    /// Asks for the residual to run to.
    pub target: Option<Form<()>>,
}
