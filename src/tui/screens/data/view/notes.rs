//! What the reader has to say: its error, or its warnings and what it read and set aside.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Line;

use super::classes;
use crate::advice::Explain;
use crate::text::counted;
use crate::tui::screen::View;
use crate::tui::screens::data::draft::{Draft, Reading};
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{centered, draw_lines, framed, key_hints, popup};
use crate::tui::widgets::text::wrapped;
use crate::tui::wording::AsKeys;
use crate::tui::workspace::Workspace;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Gravity {
    Error,
    Warning,
    Info,
}

impl Gravity {
    fn mark(self) -> char {
        match self {
            Self::Error => '✗',
            Self::Warning => '!',
            Self::Info => '·',
        }
    }

    fn style(self, theme: &Theme) -> Style {
        match self {
            Self::Error => theme.error.not_bold(),
            Self::Warning => theme.warning,
            Self::Info => theme.dim,
        }
    }
}

/// The gravest first.
fn remarks(draft: &Draft, workspace: &Workspace) -> Vec<(Gravity, String)> {
    match &draft.reading {
        Reading::Failed(error) => vec![(Gravity::Error, error.clone())],
        Reading::Missing => {
            let paths = draft.spec.paths().iter().map(|path| path.display()).join(", ");
            let text = "The session's results still show, but solving needs its data, which is missing or has changed.";
            vec![(Gravity::Warning, text.to_owned()), (Gravity::Info, paths)]
        }
        Reading::Ready(loaded) => {
            let session = workspace.session().filter(|_| draft.is_open_in(workspace));
            let later = session.iter().flat_map(|session| &session.notes).filter(|note| note.concerns_fits());
            let later = later.map(|note| note.message().worded(&AsKeys));
            let warnings = loaded.warnings.iter().cloned().chain(later).map(|text| (Gravity::Warning, text));
            let notes = loaded.dataset.notes.iter().filter(|note| !note.is_warning());
            warnings.chain(notes.map(|note| (Gravity::Info, note.message().worded(&AsKeys)))).collect()
        }
        Reading::Previewing | Reading::Loading(_) | Reading::Cancelled | Reading::Awaited => Vec::new(),
    }
}

fn wrap(remarks: &[(Gravity, String)], width: u16) -> Vec<(Gravity, String)> {
    let lines = |(gravity, text): &(Gravity, String)| {
        let gravity = *gravity;
        let marks = std::iter::once(gravity.mark()).chain(std::iter::repeat(' '));
        marks
            .zip(wrapped(text, width.saturating_sub(2)))
            .map(move |(mark, line)| (gravity, format!("{mark} {line}")))
    };
    remarks.iter().flat_map(lines).collect()
}

fn draw_wrapped(
    lines: impl IntoIterator<Item = (Gravity, String)>,
    theme: &Theme,
    area: Rect,
    buffer: &mut Buffer,
) {
    draw_lines(
        lines.into_iter().map(|(gravity, text)| Line::styled(text, gravity.style(theme))),
        area,
        buffer,
    );
}

pub fn draw(draft: &Draft, View { workspace, theme, .. }: View, area: Rect, buffer: &mut Buffer) {
    let remarks = remarks(draft, workspace);
    let title = match remarks.iter().filter(|remark| remark.0 == Gravity::Warning).count() {
        _ if matches!(draft.reading, Reading::Failed(_)) => "Cannot be read this way".to_owned(),
        0 => "Notes".to_owned(),
        warnings => format!("Notes, {}", counted(warnings, "warning")),
    };
    let inner = area.inner(Margin::new(2, 1));
    let lines = wrap(&remarks, inner.width);
    let more = (lines.len() > usize::from(inner.height)).then_some(("n", "the rest"));
    framed(theme.panel(title).title_bottom(key_hints(more, theme).right_aligned()), area, buffer);
    draw_wrapped(lines, theme, inner, buffer);
}

fn frame(area: Rect) -> Rect {
    centered(area, 100, 30)
}

/// Every remark and every class size, wrapped for the pop-up.
fn all_lines(draft: &Draft, workspace: &Workspace, area: Rect) -> Vec<(Gravity, String)> {
    let mut remarks = remarks(draft, workspace);
    let (classes, samples) = classes::sizes(draft, workspace);
    let size = |(class, rows): (&String, &usize)| {
        (Gravity::Info, format!("class {class}: {}", counted(rows, "row")))
    };
    remarks.extend(classes.iter().zip(samples).map(size));
    wrap(&remarks, frame(area).width.saturating_sub(4))
}

/// How many lines of the pop-up do not fit in it.
pub fn overflow(draft: &Draft, workspace: &Workspace, area: Rect) -> usize {
    all_lines(draft, workspace, area).len().saturating_sub(frame(area).height.saturating_sub(2).into())
}

pub fn draw_all(draft: &Draft, top: usize, view: View, area: Rect, buffer: &mut Buffer) {
    let inner =
        popup("Notes and classes", &[("↑↓", "scroll"), ("Esc", "close")], view.theme, frame(area), buffer);
    draw_wrapped(all_lines(draft, view.workspace, area).into_iter().skip(top), view.theme, inner, buffer);
}
