//! The selected variable's degree, strength and expected influence in each class's tested network.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::classes::{class_range_hint, window};
use super::values::q_text;
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{draw_lines, framed};
use crate::tui::widgets::text::{clipped, padded, widest};

pub fn classes_that_fit(panel: Rect) -> usize {
    panel.height.saturating_sub(3).into()
}

pub fn draw(screen: &GraphsScreen, network: &Network, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let (Some(findings), Some(row)) = (&network.sources.findings, screen.hubs.selected(network.hubs.len()))
    else {
        return;
    };
    let variable = network.hubs[row].variable;
    let classes = window(screen.first_class, classes_that_fit(area), findings.classes.len());
    let note = findings.strength_test(variable).map(|test| {
        let verb = if findings.strength_differs(variable) { "differs" } else { "does not clearly differ" };
        Line::styled(format!(" strength {verb} (q {}) ", q_text(test.q)), theme.dim.not_bold())
    });
    let panel = theme
        .panel(format!("{} in the tested networks", clipped(&findings.variables[variable], 24)))
        .title_bottom(note.unwrap_or_default())
        .title_bottom(class_range_hint(&classes, findings.classes.len(), theme));
    let inner = framed(panel, area, buffer);
    let width = usize::from(widest(&findings.classes, 4, inner.width / 4));
    let titles =
        Line::styled(format!("  {:width$} Degree Strength Expected influence", ""), theme.dim.bold());
    let line = |class: usize| {
        let own = network.centralities.by_class[class][variable];
        Line::from(vec![
            Span::styled(format!("  {}", padded(&findings.classes[class], width)), theme.dim),
            Span::raw(format!(" {:6} {:8.2} {:+18.2}", own.degree, own.strength, own.expected_influence)),
        ])
    };
    draw_lines([titles].into_iter().chain(classes.map(line)), inner, buffer);
}
