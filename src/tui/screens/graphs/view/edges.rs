//! The Edges view: the edge table, with what it lists above it and how to read it below.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::edge_table::EdgeTable;
use super::header;
use crate::study::{Analysis, Stability};
use crate::tui::screen::View;
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::query::{Mode, Sort};
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::theme::Theme;
use crate::tui::widgets::format::{penalty, spinner};
use crate::tui::widgets::gauge::gauge;
use crate::tui::widgets::layout::{framed, key_hints, placeholder};

pub fn draw(screen: &GraphsScreen, network: &Network, view: View, area: Rect, buffer: &mut Buffer) {
    let theme = view.theme;
    let table = EdgeTable::of_pairs(screen, network, area);
    let title = format!(
        "{}{}: {}, {}",
        header::selection(network),
        header::matching(network),
        network.rows.len(),
        order(network)
    );
    let is_tested = network.query.mode.is_tested();
    let footnote = stability_note(view).filter(|_| !is_tested).unwrap_or_else(|| explanation(network, theme));
    let mut aside = table.range_hint(theme);
    let nudges =
        key_hints([if is_tested { ("I", "error rates") } else { ("[ ]", "more or fewer edges") }], theme)
            .right_aligned();
    if aside.width() == 0 && footnote.width() + nudges.width() + 2 <= usize::from(area.width) {
        aside = nudges;
    }
    let inner = framed(theme.panel(title).title_bottom(footnote).title_bottom(aside), area, buffer);
    if !network.rows.is_empty() {
        return table.draw(&network.rows, &screen.edges, true, theme, buffer);
    }
    let text = match network.query.mode {
        Mode::TestedDifferences if network.counts.total == 0 => {
            "The tests found no pair that differs. Esc shows the edges."
        }
        Mode::TestedEdges if network.counts.total == 0 => "The tests support no edge.",
        _ if network.counts.total == 0 => "This estimate has no edges. Press [ for a smaller μ₁.",
        Mode::Differing if network.counts.tied == network.counts.total => {
            "The classes are all alike here. Press { for a smaller μ₂."
        }
        _ => "No edge fits this selection. Press Esc to widen it.",
    };
    placeholder(text, theme, inner, buffer);
}

fn order(network: &Network) -> &'static str {
    let query = &network.query;
    let [forward, reversed] = match query.sort {
        Sort::Difference if network.names().classes.len() > 1 => {
            ["most different first", "least different first"]
        }
        Sort::Stability if network.sources.stability.is_some() => ["most stable first", "least stable first"],
        Sort::Difference | Sort::Stability | Sort::Strength => ["strongest first", "weakest first"],
        Sort::Significance => ["surest first", "least sure first"],
        Sort::Kind => ["by kind", "by kind, reversed"],
        Sort::Name => ["by name", "by name, reversed"],
    };
    if query.reversed { reversed } else { forward }
}

fn explanation(network: &Network, theme: &Theme) -> Line<'static> {
    let text = match (network.query.mode, network.names().classes.len()) {
        (Mode::Truth, _) => " partial correlations; o right, m missed, X false ",
        (Mode::TestedEdges, 1) => " de-biased partial correlations; q tests the edge ",
        (Mode::TestedDifferences | Mode::TestedEdges, _) => {
            " de-biased partial correlations; q tests the difference "
        }
        (_, 1) => " partial correlations ",
        _ => " partial correlations; one letter marks equal precision entries ",
    };
    Line::styled(text, theme.dim.not_bold())
}

/// Where the stability analysis stands, if there is one.
fn stability_note(View { workspace, theme, tick }: View) -> Option<Line<'static>> {
    let stability = workspace.stability()?;
    let progress = stability.progress(workspace.threads().count());
    let (done, total, counted) = (progress.done, progress.total, stability.counted());
    let model = &stability.model;
    let (text, style) = if workspace.runners.is_running::<Stability>() {
        let bar = gauge(done as f64 / total as f64, 12);
        (
            format!("{} stability {bar} {done} of {total}{}", spinner(tick), progress.time_left_clause()),
            theme.accent,
        )
    } else if workspace.current().is_none_or(|run| run.saved.model != *model) {
        let (mu1, mu2) = (penalty(model.mu1), penalty(model.mu2));
        (format!("stability is for another model (μ₁ {mu1}, μ₂ {mu2})"), theme.dim)
    } else if done < total {
        (format!("stability paused at {done} of {total} subsamples"), theme.warning)
    } else if counted < total {
        (format!("% of the {counted} subsamples that converged, out of {total}"), theme.warning)
    } else {
        (format!("partial correlation, and % of {total} subsamples with the edge"), theme.dim)
    };
    Some(Line::styled(format!(" {text} "), style.not_bold()))
}
