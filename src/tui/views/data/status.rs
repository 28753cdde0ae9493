//! The line under the panels: the load's progress, or what Enter will do.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::text::counted;
use crate::tui::screen::View;
use crate::tui::screens::data::{Draft, Reading};
use crate::tui::widgets::format::spinner;
use crate::tui::widgets::gauge::gauge;

const GAUGE_WIDTH: u16 = 24;

pub fn draw(draft: &Draft, View { workspace, theme, tick }: View, area: Rect, buffer: &mut Buffer) {
    let (state, next) = match &draft.reading {
        Reading::Previewing => (Span::raw(format!("{} Looking at the file.", spinner(tick))), "Esc stops."),
        Reading::Loading(loading) => {
            let fraction = loading.progress.fraction();
            let text = format!(
                "{} {} {:3.0}% {}.",
                spinner(tick),
                gauge(fraction, GAUGE_WIDTH),
                100.0 * fraction,
                loading.progress.stage()
            );
            (Span::raw(text), "Esc stops.")
        }
        Reading::Ready(loaded) => {
            let covariances = &loaded.dataset.covariances;
            let (variables, classes) = (covariances.variables().len(), covariances.classes().len());
            let text = format!("✓ {} in {}.", counted(variables, "variable"), counted(classes, "class"));
            let replaces = workspace.session().is_some() && !draft.is_open_in(workspace);
            let next =
                if replaces { "Enter finds the edges, in a new session." } else { "Enter finds the edges." };
            (Span::styled(text, theme.good), next)
        }
        Reading::Failed(_) => {
            (Span::styled("✗ Not read.", theme.error), "Change an option, or press Enter to try again.")
        }
        Reading::Cancelled => (Span::styled("Reading was stopped.", theme.warning), "Enter starts it again."),
        Reading::Awaited => (Span::raw(format!("{} Reading the session's data.", spinner(tick))), ""),
        Reading::Missing => (Span::styled("! No data.", theme.warning), "Enter lets you point to the file."),
    };
    Line::from(vec![Span::raw(" "), state, Span::raw(" "), Span::styled(next, theme.heading)])
        .render(area, buffer);
}
