//! The view of the Sweep screen.
//!
//! ```text
//!  progress and time left
//!  the scoring rule, or a warning that the best cell is on the border
//! ╭ heat map: μ₁ down, μ₂ across ──────────╮╭ the selected cell ╮
//! │                                        │╰───────────────────╯
//! │                                        │╭ the best cell ────╮
//! ╰────────────────────────────────────────╯╰───────────────────╯
//! ```

mod cell;
mod heat_map;
mod layout;
mod progress;

pub use heat_map::HeatMap;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::layout::Panels;
use super::state::SweepScreen;
use crate::study::Sweep;
use crate::tui::screen::View;
use crate::tui::widgets::format::spinner;
use crate::tui::widgets::layout::{centered, placeholder};

const INVITATION: &str = "A sweep fits a grid of values of μ₁ and μ₂, and picks the best pair by cross-validation or an \
    information criterion. Finished cells are saved as they come, so it can stop and go on at any time.\n\n\
    Press Enter to set one up.";

pub fn draw(screen: &SweepScreen, view: View, area: Rect, buffer: &mut Buffer) {
    let View { workspace, theme, tick } = view;
    if let Some(sweep) = workspace.sweep() {
        let panels = Panels::of(area);
        HeatMap::of(sweep, area).draw(screen, sweep, view, buffer);
        cell::draw(screen, sweep, view, panels.side, buffer);
        progress::draw(sweep, view, panels.progress, buffer);
    } else {
        let text = match workspace.dataset() {
            None => workspace.why_no_data().to_owned(),
            _ if workspace.runners.is_running::<Sweep>() => format!("{} Choosing the grid…", spinner(tick)),
            _ => INVITATION.to_owned(),
        };
        placeholder(&text, theme, centered(area, 64, area.height), buffer);
    }
    if let Some(form) = &screen.form {
        form.draw(theme, area, buffer);
    }
}
