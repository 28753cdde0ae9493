//! The pair under the cursor: its names, and its value and ties in every class.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::classes::{class_range_hint, window};
use super::values::{CORRELATION_WIDTH, NOT_MEASURED, PairValues};
use crate::model::Pair;
use crate::report::EdgeKind;
use crate::text::significant;
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::theme::Theme;
use crate::tui::widgets::gauge::bar;
use crate::tui::widgets::layout::{draw_lines, framed};
use crate::tui::widgets::text::{clipped, padded, widest};

/// Two names, what the edge is, and the header of the values.
const HEAD_LINES: u16 = 4;
const ENTRY_WIDTH: usize = 9;

pub fn classes_that_fit(panel: Rect) -> usize {
    panel.height.saturating_sub(HEAD_LINES + 2).into()
}

pub fn draw(screen: &GraphsScreen, network: &Network, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    if area.is_empty() {
        return;
    }
    let (names, inner) = (network.names(), area.inner(Margin::new(2, 1)));
    let classes = window(screen.first_class, classes_that_fit(area), names.classes.len());
    framed(
        theme.panel("Pair").title_bottom(class_range_hint(&classes, names.classes.len(), theme)),
        area,
        buffer,
    );
    let variables @ [first, second] = screen.variables(network);
    let mut lines: Vec<Line> =
        variables.map(|variable| name_line(network, variable, inner.width.into(), theme)).into();
    let name_width = usize::from(widest(&names.classes, 5, inner.width / 3));
    let class_name = |class: usize| {
        let style = if network.query.class == Some(class) { theme.accent } else { theme.dim };
        Span::styled(padded(&names.classes[class], name_width + 1), style)
    };
    if first == second {
        let presence = network.sources.estimate.presence();
        let diagonal = network.sources.estimate.diagonal(first);
        lines.extend([
            Line::from("The diagonal"),
            Line::styled(format!("{:name_width$} {:>ENTRY_WIDTH$}", "", "Θ"), theme.dim),
        ]);
        lines.extend(classes.map(|class| {
            Line::from(vec![
                class_name(class),
                Span::raw(entry(presence.measures(class, first).then_some(diagonal[class]))),
            ])
        }));
        return draw_lines(lines, inner, buffer);
    }

    let values = PairValues::new(network, Pair::new(first, second));
    let frequency_width = values.frequency(0).len();
    let room = usize::from(inner.width)
        .saturating_sub(name_width + 1 + usize::from(CORRELATION_WIDTH) + frequency_width);
    let (entry_title, bar_width) = match room.checked_sub(ENTRY_WIDTH + 1) {
        Some(spare) => (Some(format!(" {:>ENTRY_WIDTH$}", "Θ")), spare.saturating_sub(1) as u16),
        None => (None, room.saturating_sub(1) as u16),
    };
    let frequency_title = if frequency_width > 0 { " kept" } else { "" };
    lines.push(Line::from(kind(&values)));
    let titles =
        format!("{:name_width$}   ρ   {frequency_title}{}", "", entry_title.as_deref().unwrap_or_default());
    lines.push(Line::styled(titles, theme.dim));
    let magnitude = |class| values.correlation(class).map_or(0.0, f64::abs);
    let largest = (0..names.classes.len()).map(magnitude).fold(f64::MIN_POSITIVE, f64::max);
    lines.extend(classes.map(|class| {
        let marked = values.marked(class, theme);
        let strength = Span::styled(format!(" {}", bar(magnitude(class) / largest, bar_width)), marked.style);
        let entry = entry_title.as_ref().map(|_| {
            format!(
                " {}",
                entry(
                    values.is_measured(class).then(|| values.edge().map_or(0.0, |edge| edge.values[class]))
                )
            )
        });
        Line::from(vec![
            class_name(class),
            marked,
            Span::raw(values.frequency(class)),
            Span::raw(entry.unwrap_or_default()),
            strength,
        ])
    }));
    draw_lines(lines, inner, buffer);
}

fn name_line(network: &Network, variable: usize, width: usize, theme: &Theme) -> Line<'static> {
    let name = Span::styled(clipped(&network.names().variables[variable], width), Style::new().bold());
    let label = clipped(
        network.names().label_of(variable).unwrap_or_default(),
        width.saturating_sub(name.width() + 1),
    );
    Line::from(vec![name, Span::styled(format!(" {label}"), theme.dim)])
}

/// An entry of the precision matrix.
fn entry(value: Option<f64>) -> String {
    format!("{:>ENTRY_WIDTH$}", value.map_or(NOT_MEASURED.to_owned(), |value| significant(value, 3)))
}

fn kind(values: &PairValues) -> String {
    let Some(edge) = values.edge() else {
        return "No edge".to_owned();
    };
    let (present, classes) =
        (edge.values.iter().filter(|&&value| value != 0.0).count(), edge.measured_values().count());
    match EdgeKind::of(&edge) {
        _ if classes < edge.values.len() => format!("In {present} of {classes} that measure it"),
        _ if classes == 1 => "An edge".to_owned(),
        EdgeKind::Tied => "Tied in all classes".to_owned(),
        EdgeKind::Shared => format!("In all, with {} values", edge.distinct_values()),
        EdgeKind::Partial | EdgeKind::Specific => format!("In {present} of {classes} classes"),
    }
}
