//! The lines under the panels: the load's progress or what Enter will do, and other classes to try.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::text::{counted, listed};
use crate::tui::screen::View;
use crate::tui::screens::data::draft::{Draft, Reading};
use crate::tui::widgets::format::spinner;
use crate::tui::widgets::gauge::gauge;
use crate::tui::widgets::layout::draw_lines;
use crate::tui::widgets::text::clipped;

pub const LINES: u16 = 2;
const GAUGE_WIDTH: u16 = 24;
const OFFER: &str = "For other classes, press c on";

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
    let mut lines =
        vec![Line::from(vec![Span::raw(" "), state, Span::raw(" "), Span::styled(next, theme.heading)])];
    let others = listed(draft.other_likely_groups().map(|column| &column.name), 3);
    if draft.dataset().is_some() && !others.is_empty() {
        let others = clipped(&others, usize::from(area.width).saturating_sub(OFFER.len() + 4));
        lines.push(Line::styled(format!(" {OFFER} {others}."), theme.dim));
    }
    draw_lines(lines, area, buffer);
}
