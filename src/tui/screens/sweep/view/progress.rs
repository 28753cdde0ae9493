//! The lines above the map: the progress, and the scoring rule or the border warning.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::analysis::{Analysis, CROSS_VALIDATION_CAUTION, Criterion, Progress, Sweep};
use crate::tui::screen::View;
use crate::tui::widgets::format::spinner;
use crate::tui::widgets::gauge::gauge;
use crate::tui::widgets::layout::{draw_lines, key_hints};

pub const LINES: u16 = 3;

pub fn draw(sweep: &Sweep, view: View, area: Rect, buffer: &mut Buffer) {
    draw_lines(
        [progress(sweep, view, area.width / 4), advice(sweep, view), caution(sweep, view)],
        area,
        buffer,
    );
}

fn caution(sweep: &Sweep, view: View) -> Line<'static> {
    match sweep.plan.criterion {
        Criterion::CrossValidation => Line::styled(format!(" {CROSS_VALIDATION_CAUTION}"), view.theme.dim),
        _ => Line::styled(" A sweep chooses penalties; i on Graphs tests the edges.", view.theme.dim),
    }
}

fn advice(sweep: &Sweep, View { workspace, theme, .. }: View) -> Line<'static> {
    let borders = sweep.borders();
    if workspace.runners.is_running::<Sweep>() || !sweep.is_whole() || borders.is_empty() {
        let shard = sweep.shard.map(|shard| format!("; shard {shard}")).unwrap_or_default();
        return Line::styled(format!(" Scored by {}{shard}", sweep.plan.describe()), theme.dim);
    }
    let mut line = key_hints([("E", "extend"), ("F", "refine")], theme);
    line.spans.insert(
        0,
        Span::styled(format!(" ! Best on the border: {}.", borders.iter().join(", ")), theme.warning),
    );
    line
}

fn progress(sweep: &Sweep, view: View, gauge_width: u16) -> Line<'static> {
    let View { workspace, theme, tick } = view;
    let progress @ Progress { done, total, .. } = sweep.progress(workspace.threads().count());
    let (state, style) = match workspace.runners.is_running::<Sweep>() {
        true if done == total => {
            (format!("{} fitting the best cell on all rows", spinner(tick)), theme.accent)
        }
        true => (format!("{} running{}", spinner(tick), progress.time_left_clause()), theme.accent),
        false if sweep.is_finished() => ("✓ finished".to_owned(), theme.good),
        false if workspace.dataset().is_none() => {
            ("paused until the data is found".to_owned(), theme.warning)
        }
        false => (format!("paused{}", progress.time_left_clause()), theme.warning),
    };
    let unusable = match sweep.cells.iter().filter(|cell| cell.eligible_score().is_none()).count() {
        0 => String::new(),
        count => format!(", {count} unusable"),
    };
    let skipped = match sweep.skipped().len() {
        0 => String::new(),
        count => format!(", {count} skipped"),
    };
    Line::from(vec![
        Span::styled(
            format!(" {}", gauge(done as f64 / total.max(1) as f64, gauge_width)),
            Style::new().fg(theme.series(0)),
        ),
        Span::raw(format!(" {done} of {total} cells{skipped}{unusable}  ")),
        Span::styled(state, style),
    ])
}
