//! The tests in words: their progress, the answer above the edge table, and the whole of it in a view of its own.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::study::{Analysis, Inference};
use crate::tui::screen::View;
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::screens::graphs::tested::Account;
use crate::tui::theme::Theme;
use crate::tui::widgets::format::spinner;
use crate::tui::widgets::gauge::gauge;
use crate::tui::widgets::layout::{draw_lines, framed, inside};
use crate::tui::widgets::text::{clipped, wrapped};

/// Where the tests stand, while they are running or paused.
pub fn progress(View { workspace, theme, tick }: View) -> Option<Span<'static>> {
    let inference = workspace.analysis::<Inference>().filter(|inference| inference.findings().is_none());
    let counts = inference.map(|inference| (inference.permutations_done(), inference.permutations()));
    if !workspace.runners.is_running::<Inference>() {
        return counts.map(|(done, total)| {
            Span::styled(format!("tests paused at {done} of {total}; i goes on"), theme.warning)
        });
    }
    let stage =
        inference.zip(counts).filter(|(_, (done, total))| done < total).map(|(inference, (done, total))| {
            let left = inference.progress(workspace.threads().count()).time_left_clause();
            format!(" {} {done} of {total}{left}", gauge(done as f64 / total as f64, 8))
        });
    Some(Span::styled(format!("{} testing{}", spinner(tick), stage.unwrap_or_default()), theme.accent))
}

/// As much of the answer as fits, with a line kept for the first caution.
pub fn draw_answer(account: &Account, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let area = area.inner(Margin::new(1, 0));
    let caution = account.cautions.first().map(|caution| {
        Line::styled(clipped(&format!("! See Tests (V): {caution}"), area.width.into()), theme.warning)
    });
    let room = usize::from(area.height).saturating_sub(caution.iter().len());
    let mut lines = wrapped(&account.verdict, area.width);
    if (1..lines.len()).contains(&room) {
        let rest = lines.split_off(room - 1).join(" ");
        lines.push(clipped(&rest, area.width.into()));
    }
    draw_lines(lines.into_iter().take(room).map(Line::from).chain(caution), area, buffer);
}

/// The lines of the Tests view in this panel.
fn line_count(network: &Network, panel: Rect) -> usize {
    paragraphs(&network.account).map(|(_, text)| wrapped(text, text_width(panel)).len() + 1).sum()
}

pub fn draw(screen: &GraphsScreen, network: &Network, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let inner = framed(theme.panel("What the tests found"), area, buffer).inner(Margin::new(1, 0));
    let lines = paragraphs(&network.account).flat_map(|(is_caution, text)| {
        let style = if is_caution { theme.warning } else { Style::new() };
        wrapped(text, text_width(area))
            .into_iter()
            .chain([String::new()])
            .map(move |line| Line::styled(line, style))
    });
    draw_lines(
        lines.skip(screen.tests.selected(scroll_positions(network, area)).unwrap_or(0)),
        inner,
        buffer,
    );
}

/// How many lines the Tests view can begin with.
pub fn scroll_positions(network: &Network, panel: Rect) -> usize {
    line_count(network, panel).saturating_sub(inside(panel).height.into()).max(1)
}

fn text_width(panel: Rect) -> u16 {
    panel.width.saturating_sub(4).min(110)
}

/// Each with whether it is a caution.
fn paragraphs(account: &Account) -> impl Iterator<Item = (bool, &String)> {
    let cautions = account.cautions.iter().map(|text| (true, text));
    [(false, &account.verdict)]
        .into_iter()
        .chain(cautions)
        .chain(account.details.iter().map(|text| (false, text)))
}
