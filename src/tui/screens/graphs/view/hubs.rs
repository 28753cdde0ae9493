//! The variables by their number of neighbours, and the selected one's neighbours.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::classes::window;
use super::edge_table::EdgeTable;
use super::header;
use super::layout::Panels;
use super::values::{NOT_MEASURED, Q_WIDTH, q_text};
use crate::text::counted;
use crate::tui::screens::graphs::network::{Network, degree};
use crate::tui::screens::graphs::query::HubOrder;
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::screens::graphs::tested::Centralities;
use crate::tui::theme::Theme;
use crate::tui::widgets::format::UNKNOWN;
use crate::tui::widgets::gauge::bar;
use crate::tui::widgets::layout::{framed, placeholder};
use crate::tui::widgets::table::{Column, Table};
use crate::tui::widgets::text::{clipped, widest};

/// A table this wide also has each variable's label and its degree in each class.
const DETAILED: u16 = 60;

/// A column about the tested networks.
struct Figure {
    order: HubOrder,
    title: &'static str,
    width: u16,
    text: fn(&Centralities, usize) -> String,
}

const FIGURES: [Figure; 3] = [
    Figure {
        order: HubOrder::Strength,
        title: "Strength",
        width: 8,
        text: |all, variable| format!("{:.2}", all.mean(variable, |own| own.strength)),
    },
    Figure {
        order: HubOrder::Influence,
        title: "Influence",
        width: 9,
        text: |all, variable| format!("{:+.2}", all.mean(variable, |own| own.expected_influence)),
    },
    Figure {
        order: HubOrder::Significance,
        title: "q",
        width: Q_WIDTH,
        text: |all, variable| all.q.get(variable).map_or(UNKNOWN.into(), |&q| q_text(q)),
    },
];

pub fn draw(screen: &GraphsScreen, network: &Network, theme: &Theme, panels: &Panels, buffer: &mut Buffer) {
    draw_list(screen, network, !screen.in_neighbours, theme, panels.main, buffer);
    draw_neighbours(screen, network, theme, panels.side, buffer);
}

pub fn draw_list(
    screen: &GraphsScreen,
    network: &Network,
    focused: bool,
    theme: &Theme,
    area: Rect,
    buffer: &mut Buffer,
) {
    let title = format!("Hubs{}", header::matching(network));
    let area = framed(theme.focusable_panel(title, focused), area, buffer);
    if network.hubs.is_empty() {
        return placeholder("No variable has that name. Esc clears the search.", theme, area, buffer);
    }
    let (names, query) = (network.names(), &network.query);
    let detailed = area.width >= DETAILED;
    let labels = names.annotation.as_ref().filter(|_| detailed);
    // A narrow table has only the figure that it is sorted by.
    let is_shown = |figure: &&Figure| {
        network.sources.findings.is_some() && (detailed || figure.order == query.hub_order)
    };
    let figures: Vec<&Figure> = FIGURES.iter().filter(is_shown).collect();
    let has_degree = detailed || figures.is_empty();
    let name_width = names
        .width
        .min(area.width.saturating_sub(if has_degree { 9 } else { 12 }))
        .min(area.width / if detailed { 4 } else { 1 });
    let mut columns = vec![Column::left("Name", name_width)];
    columns.extend(labels.map(|annotation| {
        Column::left(annotation.title.as_str(), widest(&annotation.labels, 4, area.width / 4))
    }));
    columns.extend(figures.iter().map(|figure| Column::right(figure.title, figure.width)));
    columns.extend(has_degree.then(|| Column::right("Degree", 6)));
    let bar_width = area.width.saturating_sub(Column::total_width(&columns)).min(if detailed {
        area.width / 8
    } else {
        u16::MAX
    });
    columns.push(Column::left("", bar_width));
    let class_width = widest(&names.classes, 4, 8);
    let room = (area.width + 1).saturating_sub(Column::total_width(&columns)) / (class_width + 1);
    let classes = window(screen.first_class, if has_degree { room.into() } else { 0 }, names.classes.len());
    columns.extend(classes.clone().map(|class| Column::right(names.classes[class].as_str(), class_width)));

    let most = network.hubs.iter().map(|hub| degree(hub, query)).fold(1, usize::max);
    let cells = |row: usize| {
        let hub = &network.hubs[row];
        let mut cells = vec![Span::raw(names.variables[hub.variable].as_str())];
        cells.extend(
            labels.map(|_| Span::styled(names.label_of(hub.variable).unwrap_or_default(), theme.dim)),
        );
        cells.extend(
            figures.iter().map(|figure| Span::raw((figure.text)(&network.centralities, hub.variable))),
        );
        if !has_degree {
            return cells;
        }
        cells.push(Span::raw(degree(hub, query).to_string()));
        cells.push(Span::styled(
            bar(degree(hub, query) as f64 / most as f64, bar_width),
            Style::new().fg(theme.series(0)),
        ));
        cells.extend(classes.clone().map(|class| {
            match network.sources.estimate.presence().measures(class, hub.variable) {
                true => Span::raw(hub.degree_by_class[class].to_string()),
                false => Span::styled(NOT_MEASURED, theme.dim),
            }
        }));
        cells
    };
    Table::new(columns, network.hubs.len(), &screen.hubs).focused(focused).draw(cells, theme, area, buffer);
}

fn draw_neighbours(screen: &GraphsScreen, network: &Network, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let Some(neighbours) = screen.derived.neighbours.as_ref().filter(|_| !network.hubs.is_empty()) else {
        framed(theme.panel("Neighbours"), area, buffer);
        return;
    };
    let names = network.names();
    let label = names
        .label_of(neighbours.variable)
        .map(|label| format!(" ({})", clipped(label, 24)))
        .unwrap_or_default();
    let name = clipped(&names.variables[neighbours.variable], 24);
    let title = format!("{} of {name}{label}", counted(neighbours.rows.len(), "neighbour"));
    let table = EdgeTable::of_neighbours(screen, network, neighbours.variable, area);
    let selection = Line::styled(format!(" {} ", header::selection(network)), theme.dim.not_bold());
    let panel = theme
        .focusable_panel(title, screen.in_neighbours)
        .title_bottom(selection)
        .title_bottom(table.range_hint(theme));
    framed(panel, area, buffer);
    table.draw(&neighbours.rows, &screen.neighbours, screen.in_neighbours, theme, buffer);
}
