//! The classes and the number of rows in each.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::text::counted;
use crate::tui::screen::View;
use crate::tui::screens::data::draft::{Draft, Reading};
use crate::tui::widgets::gauge::bar;
use crate::tui::widgets::layout::{draw_lines, framed};
use crate::tui::widgets::text::{padded, widest};
use crate::tui::workspace::Workspace;

/// Names and sizes. A session remembers its own even when the data is gone.
pub fn sizes<'a>(draft: &'a Draft, workspace: &'a Workspace) -> (&'a [String], &'a [usize]) {
    match (&draft.reading, workspace.session()) {
        (Reading::Ready(loaded), _) => {
            (loaded.dataset.covariances.classes(), loaded.dataset.covariances.samples())
        }
        (Reading::Awaited | Reading::Missing, Some(session)) => (&session.classes, &session.samples),
        _ => (&[], &[]),
    }
}

pub fn draw(draft: &Draft, View { workspace, theme, .. }: View, area: Rect, buffer: &mut Buffer) {
    let (classes, samples) = sizes(draft, workspace);
    let title = match classes.len() {
        0 => "Classes".to_owned(),
        count => format!("{}, {}", counted(count, "class"), counted(samples.iter().sum::<usize>(), "row")),
    };
    let inner = framed(theme.panel(title), area, buffer);
    let most = samples.iter().copied().max().unwrap_or(1);
    let (names, digits) = (widest(classes, 1, inner.width / 2), most.to_string().len());
    let bar_width = inner.width.saturating_sub(names + digits as u16 + 4);
    let height = usize::from(inner.height);
    let shown = if classes.len() > height { height.saturating_sub(1) } else { classes.len() };
    let line = |(class, &rows): (&String, &usize)| {
        Line::from(vec![
            Span::raw(format!(" {} {rows:>digits$} ", padded(class, names.into()))),
            Span::styled(bar(rows as f64 / most as f64, bar_width), Style::new().fg(theme.series(0))),
        ])
    };
    let rest = (shown < classes.len())
        .then(|| Line::styled(format!(" and {} more: press n", classes.len() - shown), theme.dim));
    draw_lines(classes.iter().zip(samples).take(shown).map(line).chain(rest), inner, buffer);
}
