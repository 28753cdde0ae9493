//! A run's log, and the explanation of its selected row.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Widget};
use unicode_width::UnicodeWidthStr;

use super::figures::{self, Figure};
use super::log_position::LogPosition;
use super::results::{model_summary, state_label};
use crate::fit::Record;
use crate::solver::{Detail, Phase};
use crate::text::counted;
use crate::tui::runs::outline::{GroupKind, Place};
use crate::tui::runs::{LiveRun, RunState};
use crate::tui::screen::View;
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{draw_lines, framed, placeholder};
use crate::tui::widgets::text::{clipped, padded};

/// The panel around a log. Its title says which run it is and where that has got to.
pub fn panel(run: &LiveRun, position: &LogPosition, focused: bool, view: View, width: u16) -> Block<'static> {
    let theme = view.theme;
    let name = clipped(&run.saved.name, usize::from(width / 2));
    let mut title = Line::from(vec![Span::raw(name), Span::raw("  "), state_label(run, view)]);
    if let Some(record) = run.saved.log.last().filter(|_| !run.is_over()) {
        let place = Span::styled(format!("  {}", whereabouts(record)), theme.dim.not_bold());
        if title.width() + place.width() + 4 <= usize::from(width) {
            title.push_span(place);
        }
    }
    let mut panel = theme.focusable_panel(title, focused);
    if view.workspace.model() != Some(&run.saved.model) {
        let note = format!(" at {} ", model_summary(&run.saved.model));
        panel = panel.title_bottom(Line::styled(note, theme.warning));
    } else if run.spool.thinned() > 0 {
        panel = panel.title_bottom(Line::styled(" thinned here, whole when exported ", theme.dim));
    } else if run.is_warm() {
        panel = panel.title_bottom(Line::styled(" from the last estimate ", theme.dim));
    } else if let Some((steps, share)) = run.outline.warm_start().filter(|_| position.is_following()) {
        let note = format!(" warm start: {steps} × ADMM, {:.0}% of time ", 100.0 * share);
        panel = panel.title_bottom(Line::styled(note, theme.dim));
    }
    if !position.is_following() {
        panel = panel.title_bottom(Line::styled(" G follows ", theme.dim).right_aligned());
    }
    panel
}

fn whereabouts(record: &Record) -> String {
    match record.step.detail {
        _ if record.step.phase == Phase::WarmStart => format!("warm start {}", record.iteration),
        Detail::Newton { outer, inner, .. } => format!("outer {outer}, Newton {inner}"),
        Detail::Gradient { outer, inner, .. } => format!("outer {outer}, gradient {inner}"),
        Detail::QuasiNewton { outer, inner, .. } => format!("outer {outer}, step {inner}"),
        Detail::Outer { outer, .. } | Detail::ProxNewton { outer, .. } | Detail::Pass { outer, .. } => {
            format!("outer {outer}")
        }
        Detail::Admm { .. } | Detail::Accel { .. } => format!("iteration {}", record.iteration),
    }
}

/// A heading stands for the latest record of its group.
pub fn record_at(run: &LiveRun, place: Place) -> Option<&Record> {
    let group = run.outline.groups.get(place.group)?;
    run.saved.log.get(place.member.map_or(group.latest(), |member| group.members.get(member).copied())?)
}

pub fn draw(run: &LiveRun, position: &LogPosition, view: View, area: Rect, buffer: &mut Buffer) {
    let (rows, cursor) = position.lay_out(&run.outline, area.height.into());
    if rows.len == 0 {
        return placeholder(why_empty(run, view), view.theme, area, buffer);
    }
    let blocks = run.solved_blocks();
    let tag_width = if blocks > 1 { blocks.to_string().len() + 2 } else { 0 };
    for (line, row) in area.rows().zip(cursor.window(rows.len, area.height.into())) {
        let place = rows.place(row);
        let mut text = Line::default();
        if tag_width > 0 {
            let block = run.outline.groups[place.group].block;
            let style = Style::new().fg(view.theme.series(block));
            text.push_span(Span::styled(padded(&format!("#{}", block + 1), tag_width), style));
        }
        describe(run, place, position, view.theme, area.width.into(), &mut text);
        text.render(line, buffer);
        if cursor.selected(rows.len) == Some(row) {
            buffer.set_style(line, view.theme.selected);
        }
    }
}

fn why_empty<'a>(run: &'a LiveRun, view: View<'a>) -> &'a str {
    match run.state() {
        RunState::Failed => run.saved.failure.as_deref().unwrap_or_default(),
        RunState::Finished(_) if run.solved_blocks() == 0 => {
            "No edges at this μ₁: every variable was solved in closed form.\n[ lowers μ₁."
        }
        RunState::Finished(_) => "This run has no log.",
        RunState::Running => "Starting…",
        _ if view.workspace.dataset().is_none() => view.workspace.why_no_data(),
        RunState::Ready | RunState::Paused => "Space runs the solver.\nn takes one step.",
    }
}

fn describe(
    run: &LiveRun,
    place: Place,
    position: &LogPosition,
    theme: &Theme,
    width: usize,
    line: &mut Line,
) {
    let group = &run.outline.groups[place.group];
    let Some(record) = record_at(run, place) else {
        return;
    };
    if place.member.is_some() {
        line.push_span(match record.step.detail {
            Detail::Newton { inner, .. } => format!("   Newton {inner:<2}"),
            Detail::Gradient { inner, .. } => format!("   gradient {inner:<3}"),
            Detail::QuasiNewton { inner, .. } => format!("   step {inner:<3}"),
            _ => format!("{:>5} ", record.iteration),
        });
    } else {
        let fold = if position.is_open(place.group, group) { "▾" } else { "▸" };
        let iterations = counted(group.iterations, "iteration");
        let heading = match group.kind {
            GroupKind::WarmStart => format!("{fold} warm start: {iterations}"),
            GroupKind::Flat => format!("{fold} {iterations}"),
            GroupKind::Outer(outer) => format!("{fold} outer {outer:<2}"),
        };
        line.push_span(Span::styled(heading, theme.heading));
        if group.closing.is_none() {
            return;
        }
    }
    for Figure { symbol, value, width: room, .. } in figures::of_step(record) {
        if line.width() + symbol.width() + value.width() + 2 > width {
            break;
        }
        line.push_span(Span::styled(format!(" {symbol} "), theme.dim));
        line.push_span(format!("{value:<room$}"));
    }
}

pub fn draw_explanation(
    run: &LiveRun,
    position: &LogPosition,
    theme: &Theme,
    area: Rect,
    buffer: &mut Buffer,
) {
    let Some(record) = position.selected(&run.outline).and_then(|place| record_at(run, place)) else {
        let inner = framed(theme.panel("Selected row"), area, buffer);
        return placeholder("The figures of a row of the log are explained here.", theme, inner, buffer);
    };
    let size = run.partition().and_then(|partition| partition.blocks().get(record.block)).map_or(0, Vec::len);
    let title = format!("Block #{} of {size} variables, {}", record.block + 1, whereabouts(record));
    let inner = framed(theme.panel(title), area, buffer);
    let lines = figures::of_step(record).into_iter().chain(figures::of_effort(record)).map(|figure| {
        Line::from(vec![
            Span::styled(format!(" {}", padded(figure.symbol, 10)), theme.heading),
            Span::raw(format!("{:>11}", figure.value)),
            Span::styled(format!("  {}", figure.meaning), theme.dim),
        ])
    });
    draw_lines(lines, inner, buffer);
}
