//! Edges by annotation: the count and the within-sector share of each class as bars, and a
//! table of the share of possible edges that are present, in each sector and across sectors.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;
use ratatui::text::Span;
use ratatui::widgets::{Bar, BarChart, Widget};

use super::classes::{class_range_hint, window};
use super::layout::Panels;
use crate::report::SectorStatistics;
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::theme::Theme;
use crate::tui::widgets::format::{known, percent};
use crate::tui::widgets::gauge::bar;
use crate::tui::widgets::layout::{framed, inside};
use crate::tui::widgets::table::{Column, Table};
use crate::tui::widgets::text::{clipped, widest};

const ACROSS: &str = "across sectors";
const PERCENT_WIDTH: u16 = 6;
const WIDEST_BAR: u16 = 16;

/// What a chart shows of a class: its bar's height as a share of the panel, and the text above it.
type Figure<'a> = &'a dyn Fn(&SectorStatistics) -> (f64, String);

fn labels(network: &Network) -> &[String] {
    network.names().annotation.as_ref().map_or(&[], |annotation| &annotation.labels)
}

/// The pairs across sectors, then each sector.
pub fn rows(network: &Network) -> usize {
    labels(network).len() + 1
}

fn label_width(network: &Network, panel: Rect) -> u16 {
    widest(labels(network), ACROSS.len() as u16, panel.width / 3)
}

/// The table's room for the columns of the classes.
fn class_room(network: &Network, panel: Rect) -> u16 {
    inside(panel).width.saturating_sub(label_width(network, panel) + 2)
}

pub fn classes_in_view(screen: &GraphsScreen, network: &Network, panel: Rect) -> Range<usize> {
    let width = widest(&network.names().classes, PERCENT_WIDTH, 8) + 1;
    let room = class_room(network, panel).min((panel.width / 2).saturating_sub(1)) / width;
    window(screen.first_class, usize::from(room).max(1), network.sectors.len())
}

pub fn draw(screen: &GraphsScreen, network: &Network, theme: &Theme, panels: &Panels, buffer: &mut Buffer) {
    let classes = classes_in_view(screen, network, panels.main);
    let [left, right] = Layout::horizontal([Fill(1), Fill(1)]).areas(panels.overview);
    let most_edges = network.sectors.iter().map(|class| class.edges).max().unwrap_or(0).max(1);
    let edges = |class: &SectorStatistics| (class.edges as f64 / most_edges as f64, class.edges.to_string());
    let share = |class: &SectorStatistics| (class.within_share.unwrap_or(0.0), written(class.within_share));
    let charts: [(_, _, Figure); 2] =
        [("Edges per class", left, &edges), ("Share of edges within a sector", right, &share)];
    for (index, (title, area, figure)) in charts.into_iter().enumerate() {
        let bars = classes
            .clone()
            .map(|class| (network.names().classes[class].as_str(), figure(&network.sectors[class])));
        let style = Style::new().fg(theme.series(2 * index));
        draw_bars(bars.collect(), style, theme, framed(theme.panel(title), area, buffer), buffer);
    }
    draw_presence(screen, network, classes, theme, panels.main, buffer);
}

fn written(share: Option<f64>) -> String {
    known(share, percent)
}

/// Each bar is a class's name, its height as a share of the panel, and its figure, which goes above it.
fn draw_bars(bars: Vec<(&str, (f64, String))>, style: Style, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    const STEPS: f64 = 10_000.0;
    let pitch = ((area.width + 1) / bars.len().max(1) as u16).clamp(2, WIDEST_BAR);
    let left = area.x + (area.width + 1).saturating_sub(pitch * bars.len() as u16) / 2;
    let chart = Rect { x: left, y: area.y + 1, ..area }.intersection(area);
    let bar = |(name, (height, _)): &(&str, (f64, String))| {
        let label = Span::styled(clipped(name, usize::from(pitch - 1)), theme.dim);
        Bar::with_label(label, (height * STEPS) as u64).text_value("")
    };
    let widget = BarChart::new(bars.iter().map(bar).collect::<Vec<_>>());
    widget.max(STEPS as u64).bar_width(pitch - 1).bar_style(style).render(chart, buffer);
    let tallest = chart.height.saturating_sub(1);
    for (index, (_, (height, figure))) in bars.into_iter().enumerate() {
        let lines = ((height * f64::from(tallest) * 8.0) as u16).div_ceil(8).min(tallest);
        let above = Rect::new(left + index as u16 * pitch, area.y + tallest - lines, pitch - 1, 1);
        Span::raw(figure).into_centered_line().render(above.intersection(area), buffer);
    }
}

fn draw_presence(
    screen: &GraphsScreen,
    network: &Network,
    classes: Range<usize>,
    theme: &Theme,
    area: Rect,
    buffer: &mut Buffer,
) {
    let panel = theme.panel("Edge presence: the share of pairs that are linked");
    let inner =
        framed(panel.title_bottom(class_range_hint(&classes, network.sectors.len(), theme)), area, buffer);
    let names = network.names();
    let width = (class_room(network, area) / classes.len().max(1) as u16).clamp(PERCENT_WIDTH + 1, 32) - 1;
    let title = names.annotation.as_ref().map_or("", |annotation| &annotation.title);
    let mut columns = vec![Column::left(title, label_width(network, area))];
    columns.extend(classes.clone().map(|class| Column::left(format!(" {}", names.classes[class]), width)));

    let presence = |class: &SectorStatistics, row: usize| {
        row.checked_sub(1).map_or(class.across_presence, |sector| class.within_presence[sector])
    };
    let every = network
        .sectors
        .iter()
        .flat_map(|class| (0..rows(network)).filter_map(move |row| presence(class, row)));
    let highest = every.fold(f64::MIN_POSITIVE, f64::max);
    let cells = |row: usize| {
        let label = row.checked_sub(1).map_or(ACROSS, |sector| &labels(network)[sector]);
        let style = Style::new().fg(theme.series(usize::from(row == 0)));
        let figures = classes.clone().map(|class| {
            let share = presence(&network.sectors[class], row);
            let bar = bar(share.unwrap_or(0.0) / highest, width.saturating_sub(PERCENT_WIDTH + 1));
            Span::styled(format!("{:>6} {bar}", written(share)).trim_end().to_owned(), style)
        });
        [Span::raw(label)].into_iter().chain(figures).collect()
    };
    Table::new(columns, rows(network), &screen.sectors).draw(cells, theme, inner, buffer);
}
