//! The Solve screen. A small terminal has no chart, and explains a row only when asked.
//!
//! ```text
//! ┌ residuals ───────────────┐┌ chart ──────────────────────┐
//! ┌ log ─────────────────────┐│                             │
//! │                          │┌ pattern ──────┐┌ result ────┐
//! ┌ selected row, explained ─┐│               │┌ blocks ────┐
//! └──────────────────────────┘└───────────────┘└────────────┘
//! ```

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::state::SolveScreen;
use crate::fit::{BlockProgress, BlockState, Status};
use crate::text::counted;
use crate::tui::panels::{chart, log, results, sparklines};
use crate::tui::pattern::{BlockPicture, PatternView};
use crate::tui::runs::{LiveRun, RunState};
use crate::tui::screen::View;
use crate::tui::theme::Theme;
use crate::tui::widgets::format::scientific;
use crate::tui::widgets::layout::{centered, draw_lines, framed, key_hints, placeholder};
use crate::tui::widgets::text::clipped;

/// Enough for an outer iteration's figures with the certificate.
const EXPLANATION_HEIGHT: u16 = 17;

#[derive(Default)]
pub struct Panels {
    pub log: Rect,
    pub explanation: Option<Rect>,
    pub chart: Option<Rect>,
    pub pattern: Option<Rect>,
    residuals: Option<Rect>,
    result: Option<Rect>,
    blocks: Option<Rect>,
}

impl Panels {
    pub fn of(area: Rect, explain: Option<bool>) -> Self {
        if area.width >= 130 && area.height >= 30 {
            Self::roomy(area, explain.unwrap_or(area.height >= 42))
        } else if explain == Some(true) {
            let height = EXPLANATION_HEIGHT.min(area.height - 3);
            let [log, explanation] = Layout::vertical([Fill(1), Length(height)]).areas(area);
            Self { log, explanation: Some(explanation), ..Self::default() }
        } else if area.width >= 100 && area.height >= 30 {
            Self::middling(area)
        } else {
            Self::compact(area)
        }
    }

    fn compact(area: Rect) -> Self {
        let [left, right] = Layout::horizontal([Fill(1), Length((area.width / 3).max(26))]).areas(area);
        let [residuals, log, blocks] =
            Layout::vertical([Length(4), Fill(1), Length(area.height / 4)]).areas(left);
        let [pattern, result] = Layout::vertical([Fill(1), Length(9)]).areas(right);
        Self {
            log,
            pattern: Some(pattern),
            residuals: Some(residuals),
            result: Some(result),
            blocks: Some(blocks),
            ..Self::default()
        }
    }

    fn middling(area: Rect) -> Self {
        let [left, right] = Layout::horizontal([Fill(1), Length(area.width / 3)]).areas(area);
        let [residuals, log, chart] =
            Layout::vertical([Length(5), Fill(1), Length(area.height / 3)]).areas(left);
        let [pattern, result, blocks] = Layout::vertical([Fill(1), Length(9), Length(5)]).areas(right);
        Self {
            log,
            explanation: None,
            chart: Some(chart),
            pattern: Some(pattern),
            residuals: Some(residuals),
            result: Some(result),
            blocks: Some(blocks),
        }
    }

    fn roomy(area: Rect, explain: bool) -> Self {
        let [left, right] =
            Layout::horizontal([Length((area.width / 2).max(if explain { 82 } else { 0 })), Fill(1)])
                .areas(area);
        let explained = Length(if explain { EXPLANATION_HEIGHT } else { 0 });
        let [residuals, log, explanation] = Layout::vertical([Length(7), Fill(1), explained]).areas(left);
        let [chart, lower] = Layout::vertical([Percentage(42), Fill(1)]).areas(right);
        let [pattern, side] = Layout::horizontal([Fill(1), Length(34)]).areas(lower);
        let [result, blocks] = Layout::vertical([Length(14.min(side.height - 5)), Fill(1)]).areas(side);
        Self {
            log,
            explanation: explain.then_some(explanation),
            chart: Some(chart),
            pattern: Some(pattern),
            residuals: Some(residuals),
            result: Some(result),
            blocks: Some(blocks),
        }
    }
}

pub fn draw(screen: &SolveScreen, view: View, area: Rect, buffer: &mut Buffer) {
    let theme = view.theme;
    let Some(run) = view.workspace.current() else {
        return placeholder(view.workspace.why_no_data(), theme, area, buffer);
    };
    let panels = Panels::of(area, screen.explain);
    let inner = framed(log::panel(run, &screen.log, false, view, panels.log.width), panels.log, buffer);
    if run.state() == RunState::Ready && view.workspace.dataset().is_some() {
        draw_invitation(theme, inner, buffer);
    } else {
        log::draw(run, &screen.log, view, inner, buffer);
    }
    let block = screen.log.selected(&run.outline).map_or(0, |place| run.outline.groups[place.group].block);
    if let Some(area) = panels.residuals {
        let whose = if run.solved_blocks() > 1 { format!(" of block #{}", block + 1) } else { String::new() };
        let inner = framed(theme.panel(format!("Residuals{whose}, log scale")), area, buffer);
        sparklines::draw(run, block, theme.series(0), theme, inner, buffer);
    }
    if let Some(area) = panels.explanation {
        log::draw_explanation(run, &screen.log, theme, area, buffer);
    }
    if let Some(area) = panels.chart {
        chart::draw(&[run], screen.axes, theme, area, buffer);
    }
    if let Some(area) = panels.pattern {
        draw_pattern(run, screen.class, view, area, buffer);
    }
    if let Some(area) = panels.result {
        results::draw(run, theme, framed(theme.panel("Result"), area, buffer), buffer);
    }
    if let Some(area) = panels.blocks {
        draw_blocks(run, block, theme, area, buffer);
    }
    if let Some(form) = &screen.target {
        form.draw(theme, area, buffer);
    }
}

/// The first thing a new user sees.
fn draw_invitation(theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let offers = [
        ("space", "run the solver"),
        ("    n", "take one step"),
        ("  [ ]", "more or fewer edges"),
        ("    3", "compare two solvers"),
        ("    5", "see the edges"),
        ("    o", "open your own data"),
    ];
    let lines = offers.map(|offer| key_hints([offer], theme));
    draw_lines(lines, centered(area, 28, offers.len() as u16), buffer);
}

/// Before the first step it shows where screening allows edges to be.
fn draw_pattern(run: &LiveRun, class: usize, view: View, area: Rect, buffer: &mut Buffer) {
    let theme = view.theme;
    let name = view.workspace.session().and_then(|session| session.classes.get(class));
    if let (Some(digest), Some(name)) = (&run.digest, name) {
        let title = clipped(&format!("Pattern, {name}"), usize::from(area.width.saturating_sub(4)));
        let edges = Line::styled(format!(" {} ", counted(digest.edge_counts[class], "edge")), theme.dim);
        let inner = framed(theme.panel(title).title_bottom(edges.right_aligned()), area, buffer);
        PatternView::new(&digest.patterns[class], theme).render(inner, buffer);
    } else {
        let inner = framed(theme.panel("Where edges can be"), area, buffer);
        if let Some(partition) = run.partition() {
            BlockPicture::new(partition, theme).render(inner, buffer);
        }
    }
}

/// Lists the blocks that need a solver, keeping the `selected` one in view.
fn draw_blocks(run: &LiveRun, selected: usize, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let Some(partition) = run.partition() else {
        return theme.panel("Blocks").render(area, buffer);
    };
    let solved = run.solved_blocks();
    let mut panel = theme.panel(counted(partition.len(), "block"));
    if solved < partition.len() {
        let singles = format!(" {} ", counted(partition.len() - solved, "single variable"));
        panel = panel.title_bottom(Line::styled(singles, theme.dim).right_aligned());
    }
    let inner = framed(panel, area, buffer);
    let first = (selected + 1).saturating_sub(inner.height.into());
    let blocks = partition.blocks().iter().zip(run.progress()).enumerate().take(solved).skip(first);
    let lines = blocks.map(|(block, (members, progress))| {
        let mut line = Line::from(vec![
            Span::styled(format!(" #{:<3}", block + 1), theme.series(block)),
            Span::raw(format!("p={:<5}", members.len())),
            block_state(progress, theme),
        ]);
        if let Some(residual) = progress.residual {
            let steps = Span::styled(format!(" {}", counted(progress.iterations, "step")), theme.dim);
            // A figure that is cut short would read as another.
            for figure in [Span::raw(format!(" {:<7}", scientific(residual))), steps] {
                if line.width() + figure.content.trim_end().len() > usize::from(inner.width) {
                    break;
                }
                line.push_span(figure);
            }
        }
        line
    });
    draw_lines(lines, inner, buffer);
}

fn block_state(progress: &BlockProgress, theme: &Theme) -> Span<'static> {
    let (text, style) = match progress.state {
        BlockState::Waiting => ("○ waiting".to_owned(), theme.dim),
        BlockState::Running => ("▸ under way".to_owned(), theme.accent),
        BlockState::Finished(Status::Converged) => ("✓ converged".to_owned(), theme.good),
        BlockState::Finished(status) => (format!("! {}", status.name()), theme.warning),
    };
    Span::styled(format!("{text:<11}"), style)
}
