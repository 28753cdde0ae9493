//! The Runs screen.
//!
//! ```text
//! ┌ a line for each run ─────────────────────────────────────┐
//! └──────────────────────────────────────────────────────────┘
//! ┌ marked and selected runs' residuals ─┐┌ selected run ────┐
//! └──────────────────────────────────────┘└──────────────────┘
//! ```

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::chart;
use super::results::{self, DENSITY, ITERATIONS, OBJECTIVE, TIME, state_label};
use crate::tui::runs::{LiveRun, solver_label};
use crate::tui::screen::View;
use crate::tui::screens::runs::RunsScreen;
use crate::tui::widgets::format::{clipped, counted, padded, scientific};
use crate::tui::widgets::layout::{framed, inside, placeholder};

const MARKS_WIDTH: usize = 4;
const STATE_WIDTH: usize = 18;

struct Column {
    title: &'static str,
    width: usize,
    cell: fn(&LiveRun) -> String,
}

/// As many as fit are shown.
const COLUMNS: [Column; 9] = [
    Column { title: "μ₁", width: 8, cell: |run| scientific(run.saved.model.mu1) },
    Column { title: "μ₂", width: 8, cell: |run| scientific(run.saved.model.mu2) },
    Column { title: TIME.label, width: 10, cell: |run| TIME.of(run) },
    Column { title: DENSITY.label, width: 9, cell: |run| DENSITY.of(run) },
    Column { title: ITERATIONS.label, width: 12, cell: |run| ITERATIONS.of(run) },
    Column { title: OBJECTIVE.label, width: 14, cell: |run| OBJECTIVE.of(run) },
    Column { title: "tolerance", width: 11, cell: |run| scientific(run.saved.settings.tolerance) },
    Column { title: "penalty", width: 12, cell: |run| run.saved.model.penalty.name().to_owned() },
    Column { title: "solver", width: 24, cell: |run| solver_label(&run.saved.settings) },
];

pub struct Panels {
    table: Rect,
    chart: Rect,
    details: Rect,
}

impl Panels {
    pub fn new(area: Rect, runs: usize) -> Self {
        let wanted = runs.clamp(4, usize::from(area.height / 2).max(7) - 3) as u16 + 3;
        let [table, lower] = Layout::vertical([Length(wanted), Fill(1)]).areas(area);
        let [chart, details] = Layout::horizontal([Fill(1), Length((area.width / 4).max(28))]).areas(lower);
        Self { table, chart, details }
    }

    /// The table below its header.
    pub fn rows(&self) -> Rect {
        Layout::vertical([Length(1), Fill(1)]).areas::<2>(inside(self.table))[1]
    }
}

pub fn draw(screen: &RunsScreen, view: View, area: Rect, buffer: &mut Buffer) {
    let (theme, runs) = (view.theme, &view.workspace.runs);
    let Some(selected) = screen.selected(view.workspace) else {
        return placeholder(view.workspace.why_no_data(), theme, area, buffer);
    };
    let panels = Panels::new(area, runs.all().len());
    draw_table(screen, view, &panels, buffer);
    let mut charted = screen.overlaid.iter().filter_map(|&id| runs.get(id)).collect_vec();
    if !screen.overlaid.contains(&selected.id) {
        charted.push(selected);
    }
    chart::draw(&charted, screen.axes, theme, panels.chart, buffer);
    let title = clipped(&selected.saved.name, usize::from(panels.details.width) - 4);
    results::draw(selected, theme, framed(theme.panel(title), panels.details, buffer), buffer);
    if let Some((_, form)) = &screen.naming {
        form.draw(theme, area, buffer);
    }
}

fn draw_table(screen: &RunsScreen, view: View, panels: &Panels, buffer: &mut Buffer) {
    let (theme, runs) = (view.theme, view.workspace.runs.all());
    let key = Line::styled(" ● is the current run ", theme.dim).right_aligned();
    let inner = framed(theme.panel(counted(runs.len(), "run")).title_bottom(key), panels.table, buffer);
    let name_width = (usize::from(inner.width) / 5).clamp(20, 36);
    let mut used = MARKS_WIDTH + name_width + 1 + STATE_WIDTH;
    let fits = |column: &&Column| {
        used += column.width;
        used <= usize::from(inner.width)
    };
    let columns = COLUMNS.iter().take_while(fits).collect_vec();
    let titles: String = columns.iter().map(|column| padded(column.title, column.width)).collect();
    let header = format!("{:MARKS_WIDTH$}{:name_width$} {:STATE_WIDTH$}{titles}", "", "name", "state");
    Span::styled(header, theme.heading).render(inner, buffer);

    let current = view.workspace.current().map(|run| run.id);
    let area = panels.rows();
    for (line, row) in area.rows().zip(screen.cursor.window(runs.len(), area.height.into())) {
        let run = &runs[row];
        let curve = screen.overlaid.iter().position(|&id| id == run.id);
        let state = state_label(run, view);
        let mut text = Line::from(vec![
            Span::styled(if current == Some(run.id) { "● " } else { "  " }, theme.accent),
            curve.map_or(Span::raw("  "), |index| {
                Span::styled(format!("{} ", chart::letter(index)), theme.series(index))
            }),
            Span::raw(padded(&run.saved.name, name_width) + " "),
            Span::styled(padded(&state.content, STATE_WIDTH), state.style),
        ]);
        text.extend(columns.iter().map(|column| Span::raw(padded(&(column.cell)(run), column.width))));
        text.render(line, buffer);
        if screen.cursor.selected(runs.len()) == Some(row) {
            buffer.set_style(line, theme.selected);
        }
    }
}
