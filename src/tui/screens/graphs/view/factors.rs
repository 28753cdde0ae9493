//! Each class's hidden factors, and the variables that carry the selected one.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::layout::Panels;
use crate::report::HiddenFactor;
use crate::text::{listed, significant};
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::theme::Theme;
use crate::tui::widgets::format::percent;
use crate::tui::widgets::gauge::bar;
use crate::tui::widgets::layout::{draw_lines, framed};
use crate::tui::widgets::table::{Column, Table};
use crate::tui::widgets::text::{clipped, padded, widest};

const LOADING_WIDTH: u16 = 8;

/// One for each factor of each class.
pub fn rows(network: &Network) -> usize {
    network.sources.estimate.ranks().sum()
}

/// The class and the factor of each row.
fn places(network: &Network) -> Vec<(usize, usize)> {
    let ranks = network.sources.estimate.ranks().enumerate();
    ranks.flat_map(|(class, rank)| (0..rank).map(move |factor| (class, factor))).collect()
}

pub fn draw(screen: &GraphsScreen, network: &Network, theme: &Theme, panels: &Panels, buffer: &mut Buffer) {
    let (names, estimate, places) = (network.names(), &network.sources.estimate, places(network));
    let title =
        format!("Hidden factors, by class: {}", listed(estimate.ranks().map(|rank| rank.to_string()), 8));
    let area = framed(theme.panel(title), panels.main, buffer);
    let mut columns = vec![
        Column::left("Class", widest(&names.classes, 5, 12)),
        Column::right("Factor", 6),
        Column::right("Share", 6),
    ];
    let title = names.annotation.as_ref().map_or("Largest loadings", |annotation| &annotation.title);
    columns.push(Column::left(title, area.width.saturating_sub(Column::total_width(&columns))));
    let cells = |row: usize| {
        let (class, number) = places[row];
        let factor =
            HiddenFactor::new(estimate.loadings(class), number, &names.variables, names.annotation.as_ref());
        let carriers =
            if names.annotation.is_some() { factor.labels_text() } else { factor.variables_text() };
        [names.classes[class].clone(), (number + 1).to_string(), percent(factor.share), carriers]
            .map(Span::raw)
            .into()
    };
    Table::new(columns, places.len(), &screen.factors).draw(cells, theme, area, buffer);
    if let Some(row) = screen.factors.selected(places.len()) {
        draw_loadings(network, places[row], theme, panels.side, buffer);
    }
}

fn draw_loadings(
    network: &Network,
    (class, factor): (usize, usize),
    theme: &Theme,
    area: Rect,
    buffer: &mut Buffer,
) {
    let (names, loadings) = (network.names(), network.sources.estimate.loadings(class));
    let title = format!("Factor {} of {}", factor + 1, clipped(&names.classes[class], 20));
    let area = framed(theme.panel(title), area, buffer);
    let loaded =
        loadings.column(factor).into_iter().copied().enumerate().filter(|&(_, loading)| loading != 0.0);
    let largest =
        loaded.k_largest_by(area.height.into(), |a, b| a.1.abs().total_cmp(&b.1.abs())).collect_vec();
    let name_width = names.width.min(area.width / 3);
    let room = area.width.saturating_sub(name_width + LOADING_WIDTH + 3);
    let bar_width = if names.annotation.is_some() { room / 3 } else { room };
    let line = |&(variable, loading): &(usize, f64)| {
        let (figure, width) = (significant(loading, 3), usize::from(LOADING_WIDTH));
        let bar = padded(&bar(loading.abs() / largest[0].1.abs(), bar_width), bar_width.into());
        Line::from(vec![
            Span::raw(format!(" {}", padded(&names.variables[variable], name_width.into()))),
            Span::styled(
                format!("{figure:>width$} {bar} "),
                Style::new().fg(theme.series(usize::from(loading < 0.0))),
            ),
            Span::styled(
                clipped(names.label_of(variable).unwrap_or_default(), (room - bar_width).into()),
                theme.dim,
            ),
        ])
    };
    draw_lines(largest.iter().map(line).collect_vec(), area, buffer);
}
