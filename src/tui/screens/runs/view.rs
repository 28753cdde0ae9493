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

use super::state::RunsScreen;
use crate::text::counted;
use crate::tui::panels::chart;
use crate::tui::panels::results::{self, DENSITY, ITERATIONS, OBJECTIVE, TIME, state_label};
use crate::tui::runs::{LiveRun, solver_label};
use crate::tui::screen::View;
use crate::tui::widgets::format::{penalty, scientific};
use crate::tui::widgets::layout::{framed, inside, placeholder};
use crate::tui::widgets::table::{Column, Table, body};
use crate::tui::widgets::text::{clipped, widest};

const STATE_WIDTH: u16 = 17;

struct Figure {
    title: &'static str,
    width: u16,
    cell: fn(&LiveRun) -> String,
}

/// As many as fit are shown.
const FIGURES: [Figure; 9] = [
    Figure { title: "μ₁", width: 8, cell: |run| penalty(run.saved.model.mu1) },
    Figure { title: "μ₂", width: 8, cell: |run| penalty(run.saved.model.mu2) },
    Figure { title: TIME.label, width: 10, cell: |run| TIME.of(run) },
    Figure { title: DENSITY.label, width: 8, cell: |run| DENSITY.of(run) },
    Figure { title: ITERATIONS.label, width: 11, cell: |run| ITERATIONS.of(run) },
    Figure { title: OBJECTIVE.label, width: 13, cell: |run| OBJECTIVE.of(run) },
    Figure { title: "tolerance", width: 10, cell: |run| scientific(run.saved.settings.tolerance) },
    Figure { title: "penalty", width: 11, cell: |run| run.saved.model.penalty.name().to_owned() },
    Figure { title: "solver", width: 23, cell: |run| solver_label(&run.saved.settings) },
];

pub struct Panels {
    table: Rect,
    chart: Rect,
    details: Rect,
}

impl Panels {
    pub fn of(area: Rect, runs: usize) -> Self {
        let wanted = runs.clamp(4, usize::from(area.height / 2).max(7) - 3) as u16 + 3;
        let [table, lower] = Layout::vertical([Length(wanted), Fill(1)]).areas(area);
        let [chart, details] = Layout::horizontal([Fill(1), Length((area.width / 4).max(28))]).areas(lower);
        Self { table, chart, details }
    }

    /// The table below its header.
    pub fn rows(&self) -> Rect {
        body(inside(self.table))
    }
}

pub fn draw(screen: &RunsScreen, view: View, area: Rect, buffer: &mut Buffer) {
    let (theme, runs) = (view.theme, &view.workspace.runs);
    let Some(selected) = screen.selected(view.workspace) else {
        return placeholder(view.workspace.why_no_data(), theme, area, buffer);
    };
    let panels = Panels::of(area, runs.all().len());
    draw_table(screen, view, &panels, buffer);
    let mut charted = screen.overlaid.iter().filter_map(|&id| runs.get(id)).collect_vec();
    if !screen.overlaid.contains(&selected.id) {
        charted.push(selected);
    }
    chart::draw(&charted, screen.axes, theme, panels.chart, buffer);
    let title = clipped(&selected.saved.name, usize::from(panels.details.width) - 4);
    results::draw(selected, theme, framed(theme.panel(title), panels.details, buffer), buffer);
    if let Some(form) = &screen.naming {
        form.draw(theme, area, buffer);
    }
}

fn draw_table(screen: &RunsScreen, view: View, panels: &Panels, buffer: &mut Buffer) {
    let (theme, runs) = (view.theme, view.workspace.runs.all());
    let key = Line::styled(" ● is the current run ", theme.dim).right_aligned();
    let inner = framed(theme.panel(counted(runs.len(), "run")).title_bottom(key), panels.table, buffer);
    let names = widest(runs.iter().map(|run| &run.saved.name), 10, inner.width / 4);
    let mut columns = vec![
        Column::left("", 1),
        Column::left("", 1),
        Column::left("name", names),
        Column::left("state", STATE_WIDTH),
    ];
    columns.extend(FIGURES.iter().map(|figure| Column::left(figure.title, figure.width)));
    let current = view.workspace.current().map(|run| run.id);
    let cells = |row: usize| {
        let run = &runs[row];
        let curve = screen.overlaid.iter().position(|&id| id == run.id);
        let mut cells = vec![
            Span::styled(if current == Some(run.id) { "●" } else { "" }, theme.accent),
            curve
                .map(|index| Span::styled(chart::letter(index).to_string(), theme.series(index)))
                .unwrap_or_default(),
            Span::raw(run.saved.name.as_str()),
            state_label(run, view),
        ];
        cells.extend(FIGURES.iter().map(|figure| Span::raw((figure.cell)(run))));
        cells
    };
    Table::new(columns, runs.len(), &screen.cursor).draw(cells, theme, inner, buffer);
}
