//! The Compare screen.
//!
//! ```text
//! ┌ left: sparklines and log ──┐┌ right ─────────────────────┐
//! └────────────────────────────┘└────────────────────────────┘
//! ┌ both residuals ─────────────────┐┌ results ──────────────┐
//! └─────────────────────────────────┘└───────────────────────┘
//! ```

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::state::CompareScreen;
use crate::text::counted;
use crate::tui::panels::results::{self, LABEL_WIDTH, MEASURES, labelled};
use crate::tui::panels::{chart, log, sparklines};
use crate::tui::runs::{LiveRun, Slot};
use crate::tui::screen::View;
use crate::tui::theme::Theme;
use crate::tui::widgets::format::{known, scientific};
use crate::tui::widgets::layout::{draw_lines, framed, inside, placeholder};
use crate::tui::widgets::text::{clipped, padded, wrapped};

pub struct Panels {
    pub sides: [Rect; 2],
    pub chart: Rect,
    pub results: Rect,
}

impl Panels {
    pub fn of(area: Rect) -> Self {
        let lower = (area.height / 2).max(11).min(area.height - 6);
        let [upper, lower] = Layout::vertical([Fill(1), Length(lower)]).areas(area);
        let [chart, results] =
            Layout::horizontal([Fill(1), Length((area.width * 3 / 10).max(38))]).areas(lower);
        Self { sides: Layout::horizontal([Fill(1); 2]).areas(upper), chart, results }
    }

    /// A side's sparklines and its log.
    fn parts(&self, side: usize) -> [Rect; 2] {
        let inner = inside(self.sides[side]);
        let roomy = inner.height >= 16;
        Layout::vertical([Length(if roomy { 5 } else { 2 }), Fill(1)]).spacing(u16::from(roomy)).areas(inner)
    }

    pub fn log(&self, side: usize) -> Rect {
        self.parts(side)[1]
    }
}

pub fn draw(screen: &CompareScreen, view: View, area: Rect, buffer: &mut Buffer) {
    let theme = view.theme;
    let Some(runs) = view.workspace.runs.sides() else {
        return placeholder(view.workspace.why_no_data(), theme, area, buffer);
    };
    let panels = Panels::of(area);
    for (side, (run, position)) in runs.into_iter().zip(&screen.logs).enumerate() {
        let alone = screen.focus.slots() == [Slot::SIDES[side]];
        let frame = panels.sides[side];
        framed(log::panel(run, position, alone, view, frame.width), frame, buffer);
        let [residuals, rows] = panels.parts(side);
        let block = position.selected(&run.outline).map_or(0, |place| run.outline.groups[place.group].block);
        sparklines::draw(run, block, theme.series(side), theme, residuals, buffer);
        log::draw(run, position, view, rows, buffer);
    }
    chart::draw(&runs, screen.axes, theme, panels.chart, buffer);
    draw_results(runs, screen.distance(), theme, panels.results, buffer);
}

fn draw_results(runs: [&LiveRun; 2], distance: Option<f64>, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let inner = framed(theme.panel("Results"), area, buffer);
    let column = usize::from(inner.width).saturating_sub(LABEL_WIDTH + 1) / 2;
    let cell = |text: &str| padded(&clipped(text, column.saturating_sub(1)), column);
    let mut names = labelled("", "", theme);
    for (side, run) in runs.iter().enumerate() {
        names.push_span(Span::styled(cell(&run.saved.name), theme.heading.fg(theme.series(side))));
    }
    let figures = MEASURES.iter().take(usize::from(inner.height).saturating_sub(2));
    let figures = figures
        .map(|measure| labelled(measure.label, runs.map(|run| cell(&measure.of(run))).concat(), theme));
    let distance = known(distance, |distance| format!("{} (relative)", scientific(distance)));
    let mut lines: Vec<Line> = [names].into_iter().chain(figures).collect();
    lines.extend([labelled("distance", distance, theme), Line::default()]);
    let remarks = [remarks(runs)].into_iter().chain(runs.into_iter().filter_map(warm_start)).join("\n");
    let remarks = wrapped(&remarks, inner.width.saturating_sub(2));
    lines.extend(remarks.into_iter().map(|line| Line::styled(format!(" {line}"), theme.dim)));
    draw_lines(lines, inner, buffer);
}

/// What the figures add up to.
fn remarks(runs: [&LiveRun; 2]) -> String {
    let [left, right] = runs;
    if left.saved.model != right.saved.model {
        return "These runs solve different models.".to_owned();
    }
    if left.is_certified() && right.is_certified() {
        let [fast, slow] = if left.seconds() <= right.seconds() { runs } else { [right, left] };
        let ratio = slow.seconds() / fast.seconds();
        return format!(
            "Both are certified. {} took {ratio:.1} times as long as {}.",
            slow.saved.name, fast.saved.name
        );
    }
    let troubled = runs.into_iter().filter(|run| !run.is_certified());
    let verdicts: Vec<_> =
        troubled.filter_map(|run| Some(format!("{}: {}", run.saved.name, results::verdict(run)?))).collect();
    if verdicts.is_empty() {
        "The sides take turns with the same threads, and only solver work is timed.".to_owned()
    } else {
        verdicts.join("\n")
    }
}

fn warm_start(run: &LiveRun) -> Option<String> {
    let (steps, share) = run.outline.warm_start()?;
    let method = if run.saved.settings.paper { "ADMM" } else { "accelerated ADMM" };
    Some(format!(
        "Newton steps need a good start, so {} began with {} of {method}: {:.0}% of its time, which is counted above.",
        run.saved.name,
        counted(steps, "step"),
        100.0 * share
    ))
}
