//! The forest plot of the pair under the cursor: its estimate and 95% interval in each class.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::classes::{class_range_hint, window};
use super::values::{NOT_MEASURED, q_text, signed};
use crate::model::Pair;
use crate::study::{Findings, Link, TestedPair};
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{draw_lines, framed, placeholder};
use crate::tui::widgets::text::{clipped, padded, widest};

const ESTIMATE_WIDTH: usize = 6;
const INTERVAL_WIDTH: usize = 15;
/// A narrower plot gives up the intervals' figures.
const NARROWEST_PLOT: usize = 20;

pub fn classes_that_fit(panel: Rect) -> usize {
    panel.height.saturating_sub(2).into()
}

pub fn draw(screen: &GraphsScreen, network: &Network, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let Some(findings) = network.sources.findings.as_ref().filter(|_| !area.is_empty()) else { return };
    let [first, second] = screen.variables(network);
    let Some(tested) = (first != second).then(|| findings.pair(Pair::new(first, second))).flatten() else {
        let inner = framed(theme.panel("95% intervals"), area, buffer);
        return placeholder("The tests support no edge and no difference here.", theme, inner, buffer);
    };
    let classes = window(screen.first_class, classes_that_fit(area), findings.classes.len());
    let hint = class_range_hint(&classes, findings.classes.len(), theme);
    let room = usize::from(area.width).saturating_sub(hint.width() + 4);
    let note =
        Line::styled(format!(" {} ", clipped(&conclusion(findings, tested), room)), theme.dim.not_bold());
    let panel = theme.panel(format!("{}: 95% intervals", findings.pair_name(tested)));
    let inner = framed(panel.title_bottom(note).title_bottom(hint), area, buffer);

    let name_width = usize::from(widest(&findings.classes, 1, inner.width / 4));
    let room = usize::from(inner.width).saturating_sub(name_width + ESTIMATE_WIDTH + 3);
    let has_figures = room >= INTERVAL_WIDTH + NARROWEST_PLOT;
    let scale = Scale::of(&tested.classes, if has_figures { room - INTERVAL_WIDTH } else { room });
    let line = |class: usize| {
        let link = &tested.classes[class];
        let name = Span::styled(format!(" {} ", padded(&findings.classes[class], name_width)), theme.dim);
        if !link.is_measured() {
            return Line::from(vec![name, Span::styled(NOT_MEASURED, theme.dim)]);
        }
        let colour = theme.series(usize::from(link.partial_correlation < 0.0));
        let style = if link.is_edge { Style::new().fg(colour) } else { theme.dim };
        let figures = format!("[{}, {}] ", signed(link.low), signed(link.high));
        Line::from(vec![
            name,
            Span::styled(format!("{} ", signed(link.partial_correlation)), style),
            Span::styled(if has_figures { figures } else { String::new() }, theme.dim),
            Span::styled(scale.whiskers(link), style),
        ])
    };
    draw_lines(classes.map(line), inner, buffer);
}

fn conclusion(findings: &Findings, tested: &TestedPair) -> String {
    match tested.difference {
        Some(test) if tested.differs() => {
            format!("differs (q {}): {}", q_text(test.q), findings.ordering(tested))
        }
        Some(test) => format!("no clear difference (q {})", q_text(test.q)),
        None => format!("an edge (q {})", q_text(tested.edge_q())),
    }
}

/// An axis that holds zero and every interval.
struct Scale {
    low: f64,
    high: f64,
    cells: usize,
}

impl Scale {
    fn of(links: &[Link], cells: usize) -> Self {
        let low = links.iter().map(|link| link.low).fold(0.0, f64::min);
        Self { low, high: links.iter().map(|link| link.high).fold(f64::MIN_POSITIVE, f64::max), cells }
    }

    fn cell(&self, value: f64) -> usize {
        ((value - self.low) / (self.high - self.low) * self.cells.saturating_sub(1) as f64).round() as usize
    }

    /// The dot is filled where the class has the edge, and a vertical line marks zero.
    fn whiskers(&self, link: &Link) -> String {
        let [low, centre, high, zero] =
            [link.low, link.partial_correlation, link.high, 0.0].map(|value| self.cell(value));
        let symbol = |cell: usize| match (cell == zero, (low..=high).contains(&cell)) {
            _ if cell == centre && link.is_edge => '●',
            _ if cell == centre => '○',
            (true, true) => '┼',
            (true, false) => '│',
            (false, true) => '─',
            (false, false) => ' ',
        };
        (0..self.cells).map(symbol).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whiskers_share_one_axis_with_zero_on_it() {
        let link = |partial_correlation, low, high, is_edge| Link {
            partial_correlation,
            low,
            high,
            q: 0.5,
            is_edge,
        };
        let links = [link(0.0, -0.2, 0.1, false), link(0.5, 0.3, 0.8, true), link(0.1, -0.1, 0.3, false)];
        let scale = Scale::of(&links, 11);
        assert_eq!(links.map(|link| scale.whiskers(&link)), ["──○─       ", "  │  ──●───", " ─┼○──     "]);
    }
}
