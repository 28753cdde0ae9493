//! The grid as tiles. Each tile prints its figure, so colour is never needed to read it.

use std::ops::Range;

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::layout::Panels;
use crate::analysis::{Analysis, Cell, CellStatus, Sweep};
use crate::model::Penalties;
use crate::text::significant;
use crate::tui::pattern::text_on;
use crate::tui::screen::View;
use crate::tui::screens::sweep::metric::Metric;
use crate::tui::screens::sweep::state::{SweepScreen, Tile};
use crate::tui::theme::Theme;
use crate::tui::widgets::format::{UNKNOWN, percent, spinner};
use crate::tui::widgets::layout::{framed, inside};

const LABEL_WIDTH: u16 = 9;
const TILE_WIDTHS: Range<u16> = 8..28;
const TALLEST_TILE: u16 = 7;

/// Where the tiles go. A grid with more of them than fit scrolls with the cursor.
pub struct HeatMap {
    panel: Rect,
    /// The first tile in view.
    tile: Rect,
    pub rows: usize,
    pub columns: usize,
}

impl HeatMap {
    /// `area` is the whole screen's.
    pub fn of(sweep: &Sweep, area: Rect) -> Self {
        let panel = Panels::of(area).map;
        let (inner, grid) = (inside(panel), &sweep.plan.grid);
        let (across, down) = (inner.width.saturating_sub(LABEL_WIDTH), inner.height.saturating_sub(1));
        let (mu1_values, mu2_values) = (grid.mu1.values().len() as u16, grid.mu2.values().len() as u16);
        let width = (across / mu2_values).clamp(TILE_WIDTHS.start, TILE_WIDTHS.end);
        let height = (down / mu1_values).clamp(1, TALLEST_TILE);
        let (rows, columns) = ((down / height).min(mu1_values), (across / width).min(mu2_values));
        let x = inner.x + LABEL_WIDTH + (across - columns * width) / 2;
        let tile = Rect::new(x, inner.y + 1 + (down - rows * height) / 2, width, height);
        Self { panel, tile, rows: rows.into(), columns: columns.into() }
    }

    /// The row and column of the grid at a place on the screen.
    pub fn cell_at(&self, screen: &SweepScreen, sweep: &Sweep, position: Position) -> Option<Tile> {
        self.tiles(screen, sweep).find(|(_, tile)| tile.contains(position)).map(|(cell, _)| cell)
    }

    fn tiles(&self, screen: &SweepScreen, sweep: &Sweep) -> impl Iterator<Item = (Tile, Rect)> {
        let (grid, first) = (&sweep.plan.grid, self.tile);
        let rows = screen.row.window(grid.mu1.values().len(), self.rows).zip(0..self.rows as u16);
        let columns = screen.column.window(grid.mu2.values().len(), self.columns).zip(0..self.columns as u16);
        rows.cartesian_product(columns).map(move |((row, down), (column, across))| {
            (
                Tile { row, column },
                Rect { x: first.x + across * first.width, y: first.y + down * first.height, ..first },
            )
        })
    }

    pub(super) fn draw(&self, screen: &SweepScreen, sweep: &Sweep, view: View, buffer: &mut Buffer) {
        let (theme, grid) = (view.theme, &sweep.plan.grid);
        let hidden = grid.cell_count() - self.rows * self.columns;
        let panel =
            theme.panel(title(screen.metric)).title_bottom(legend(screen.metric, hidden, theme).centered());
        framed(panel, self.panel, buffer);
        let scale = Scale::new(screen.metric, sweep);
        let is_whole = sweep.is_whole();
        let (selected, best) = (screen.selected(sweep), sweep.best().map(Cell::penalties));
        let label =
            |text: String, chosen: bool| Span::styled(text, if chosen { theme.accent } else { theme.dim });
        for (Tile { row, column }, tile) in self.tiles(screen, sweep) {
            let penalties = Penalties { mu1: grid.mu1.values()[row], mu2: grid.mu2.values()[column] };
            let middle = Rect { y: tile.y + (tile.height - 1) / 2, height: 1, ..tile };
            let beside = Rect { x: self.tile.x - LABEL_WIDTH, width: LABEL_WIDTH - 1, ..middle };
            if tile.x == self.tile.x {
                label(short(penalties.mu1), penalties.mu1 == selected.mu1)
                    .into_right_aligned_line()
                    .render(beside, buffer);
            }
            if tile.y == self.tile.y {
                let above = Rect { y: tile.y - 1, ..middle };
                label(short(penalties.mu2), penalties.mu2 == selected.mu2)
                    .into_centered_line()
                    .render(above, buffer);
                label("μ₁ \\ μ₂".into(), false)
                    .into_right_aligned_line()
                    .render(Rect { y: above.y, ..beside }, buffer);
            }
            let (text, style) = match sweep.cell(penalties.mu1, penalties.mu2) {
                Some(cell) => scale.tile(cell, best == Some(penalties), theme),
                None if view.workspace.runners.under_way::<Sweep>().contains(&penalties) => {
                    (spinner(view.tick).to_owned(), theme.accent)
                }
                None if is_whole => ("skip".to_owned(), theme.dim),
                None => ("·".to_owned(), theme.dim),
            };
            buffer.set_style(tile, style);
            Line::from(text).centered().render(middle, buffer);
            if penalties == selected {
                buffer[(middle.left(), middle.y)].set_char('[');
                buffer[(middle.right() - 1, middle.y)].set_char(']');
                buffer.set_style(middle, Style::new().bold().reversed());
            }
        }
    }
}

/// A value of the grid in at most seven characters.
fn short(value: f64) -> String {
    let mut spellings = (1..=3).rev().map(|digits| significant(value, digits));
    spellings.find(|text| text.len() <= 7).unwrap_or_else(|| format!("{value:.0e}"))
}

/// The metric over the converged cells, sorted. Tiles are coloured by rank, because the
/// differences near the best cell are tiny beside those far from it.
struct Scale {
    metric: Metric,
    values: Vec<f64>,
    tie_margin: f64,
}

impl Scale {
    fn new(metric: Metric, sweep: &Sweep) -> Self {
        let values =
            sweep.cells.iter().filter_map(|cell| metric.of(cell)).sorted_by(f64::total_cmp).dedup().collect();
        Self { metric, values, tie_margin: sweep.tie_margin }
    }

    fn tile(&self, cell: &Cell, is_best: bool, theme: &Theme) -> (String, Style) {
        let Some(value) = self.metric.of(cell) else {
            return match cell.status {
                CellStatus::Failed(_) => ("✗ fail".to_owned(), theme.error),
                _ if cell.eligible_score().is_none() => ("! stop".to_owned(), theme.warning),
                _ => (UNKNOWN.to_owned(), theme.dim),
            };
        };
        let rank = self.values.partition_point(|&other| other < value) as f64
            / (self.values.len() - 1).max(1) as f64;
        let (text, heat) = match self.metric {
            Metric::Score if is_best => ("best".to_owned(), 1.0),
            Metric::Score if value <= self.values[0] + self.tie_margin => ("tie".to_owned(), 1.0),
            Metric::Score => (format!("+{}", compact(value - self.values[0])), 1.0 - rank),
            Metric::Density => (percent(value), rank),
            Metric::Blocks | Metric::Time => (compact(value), rank),
            Metric::F1 => (format!("{value:.3}"), rank),
        };
        let color = theme.heat(heat);
        let style = Style::new().bg(color).fg(text_on(color));
        if is_best { (format!("★{text}"), style.bold()) } else { (text, style) }
    }
}

/// A number that is not negative, in at most five characters.
fn compact(value: f64) -> String {
    match value {
        0.0 => "0".to_owned(),
        0.001..1.0 => format!("{value:.3}"),
        1.0..100.0 => significant(value, 3),
        100.0..99_999.0 => format!("{value:.0}"),
        _ => format!("{value:.0e}"),
    }
}

fn title(metric: Metric) -> &'static str {
    match metric {
        Metric::Score => "Score above the best; lower is better",
        Metric::Density => "Density of the graphs",
        Metric::Blocks => "Number of blocks",
        Metric::Time => "Solver time in seconds",
        Metric::F1 => "F1 against the true edges",
    }
}

fn legend(metric: Metric, hidden: usize, theme: &Theme) -> Line<'static> {
    let mut spans = Vec::new();
    let word = |text: String| Span::styled(text, theme.dim.not_bold());
    if theme.has_color() {
        let (cold, hot) = if metric == Metric::Score { ("worse", "better") } else { ("low", "high") };
        spans.push(word(format!(" {cold} ")));
        spans.extend(
            (0..9).map(|step| Span::styled("█", Style::new().fg(theme.heat((f64::from(step) + 0.5) / 9.0)))),
        );
        spans.push(word(format!(" {hot} ")));
    }
    spans.push(word(" ★ best ".to_owned()));
    if hidden > 0 {
        spans.push(word(format!(" {hidden} out of view ")));
    }
    spans.into()
}
