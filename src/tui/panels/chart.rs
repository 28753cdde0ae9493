//! Residuals of several runs in one chart, on a log scale.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::symbols::Marker;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{self, Canvas};

use super::sparklines::spread;
use crate::fit::Record;
use crate::text::significant;
use crate::tui::runs::LiveRun;
use crate::tui::theme::Theme;
use crate::tui::widgets::cursor::Turn;
use crate::tui::widgets::layout::{framed, placeholder};
use crate::tui::widgets::text::clipped;

const LABEL_WIDTH: u16 = 6;
/// The fewest columns from one label to the next.
const TICK_SPACING: f64 = 6.5;
const POINTS_PER_COLUMN: usize = 4;
/// Tell curves apart where there is no colour or no braille.
const SYMBOLS: [char; 6] = ['*', 'o', '+', 'x', '#', '@'];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Measure {
    #[default]
    Time,
    Iterations,
    Eigendecompositions,
}

/// What the residual is drawn against.
#[derive(Clone, Copy, Debug, Default)]
pub struct Axes {
    measure: Measure,
    pub linear: bool,
}

impl Axes {
    pub fn next(&mut self) {
        self.measure = Turn::Next
            .from(self.measure, &[Measure::Time, Measure::Iterations, Measure::Eigendecompositions]);
    }

    fn title(self) -> &'static str {
        match self.measure {
            Measure::Time => "solver seconds",
            Measure::Iterations => "iterations",
            Measure::Eigendecompositions => "eigendecompositions",
        }
    }

    fn point(self, record: &Record) -> Option<(f64, f64)> {
        let x = match self.measure {
            Measure::Time => record.seconds,
            Measure::Iterations => record.totals.iterations as f64,
            Measure::Eigendecompositions => record.totals.eigendecompositions as f64,
        };
        let (x, y) = (if self.linear { x } else { x.log10() }, record.step.residual.log10());
        (x.is_finite() && y.is_finite()).then_some((x, y))
    }

    /// A bounded sample of the largest block's records, dense at the start for a log axis.
    fn curve(self, run: &LiveRun, samples: usize) -> Vec<(f64, f64)> {
        let records = run.outline.trace(0).map_or(&[][..], |trace| &trace.records);
        let positions = (0..records.len().min(samples / 4)).merge(spread(records.len(), samples)).dedup();
        positions.filter_map(|position| self.point(&run.saved.log[records[position]])).collect()
    }
}

/// An axis's ends and its labelled points.
struct Scale {
    bounds: [f64; 2],
    ticks: Vec<(f64, String)>,
}

impl Scale {
    /// Whole decades around these logarithms, with at most `most` labels.
    fn decades(logs: impl Iterator<Item = f64>, most: u16) -> Self {
        let (low, high) = logs.minmax().into_option().unwrap_or((0.0, 1.0));
        let low = low.floor() as i32;
        let high = (high.ceil() as i32).max(low + 1);
        let step = ((high - low) as usize).div_ceil(usize::from(most.max(2) - 1));
        let ticks = (low..=high).rev().step_by(step).map(|power| (power.into(), format!("1e{power}")));
        Self { bounds: [low.into(), high.into()], ticks: ticks.collect() }
    }

    /// Just the span of these logarithms, labelled at 1, 2 and 5 where there is room.
    fn logarithmic(logs: impl Iterator<Item = f64>, columns: u16) -> Self {
        let (low, high) = logs.minmax().into_option().unwrap_or((0.0, 1.0));
        let high = high.max(low + 0.7);
        let per_decade = f64::from(columns) / (high - low);
        let digits: &[f64] = if per_decade >= 3.4 * TICK_SPACING { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let powers = (low.floor() as i32..=high as i32).step_by((TICK_SPACING / per_decade).ceil() as usize);
        let values = powers.cartesian_product(digits).map(|(power, digit)| digit * 10f64.powi(power));
        let ticks = values.map(|value| (value.log10(), significant(value, 3)));
        Self { bounds: [low, high], ticks: ticks.filter(|tick| (low..=high).contains(&tick.0)).collect() }
    }

    fn linear(values: impl Iterator<Item = f64>, most: u16) -> Self {
        let high = values.fold(1e-9, f64::max);
        let rough = high / f64::from(most.max(2) - 1);
        let unit = 10f64.powf(rough.log10().floor());
        let step = unit * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * unit >= rough).unwrap_or(10.0);
        let steps = (high / step).ceil() as u32;
        let ticks = (0..=steps).map(|tick| f64::from(tick) * step).map(|at| (at, significant(at, 3)));
        Self { bounds: [0.0, f64::from(steps) * step], ticks: ticks.collect() }
    }

    /// The cell, of `cells` along the axis, in which `value` falls.
    fn cell(&self, value: f64, cells: u16) -> u16 {
        let [low, high] = self.bounds;
        ((value - low) / (high - low) * f64::from(cells - 1)).round() as u16
    }
}

/// How curve number `index` is drawn, and its symbol in the legend.
fn marker(index: usize, theme: &Theme) -> (Marker, char) {
    if theme.ascii || (index > 0 && !theme.has_color()) {
        let symbol = SYMBOLS[index % SYMBOLS.len()];
        (Marker::Custom(symbol), symbol)
    } else {
        (Marker::Braille, '⠤')
    }
}

/// The letter that names a curve, at its end and in the legend.
pub fn letter(index: usize) -> char {
    char::from(b'A' + (index % 26) as u8)
}

fn legend(runs: &[&LiveRun], theme: &Theme, width: u16) -> Line<'static> {
    let room = (usize::from(width) / runs.len().max(1)).saturating_sub(7);
    let entries = runs.iter().enumerate().map(|(index, run)| {
        let entry =
            format!(" {}{} {} ", marker(index, theme).1, letter(index), clipped(&run.saved.name, room));
        Span::styled(entry, theme.series(index))
    });
    entries.collect::<Line>().centered()
}

pub fn draw(runs: &[&LiveRun], axes: Axes, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let subject =
        if runs.iter().any(|run| run.solved_blocks() > 1) { "Block #1's residual" } else { "Residual" };
    let panel =
        theme.panel(format!("{subject} by {}", axes.title())).title_bottom(legend(runs, theme, area.width));
    let inner = framed(panel, area, buffer);
    let samples = usize::from(inner.width) * POINTS_PER_COLUMN;
    let curves = runs.iter().map(|run| axes.curve(run, samples)).collect_vec();
    if inner.height < 3 || inner.width < 3 * LABEL_WIDTH || curves.iter().all(Vec::is_empty) {
        return placeholder("No steps yet.", theme, inner, buffer);
    }
    let [upper, _] = Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(inner);
    let columns = [Constraint::Length(LABEL_WIDTH), Constraint::Fill(1), Constraint::Length(2)];
    let [_, plot, _] = Layout::horizontal(columns).areas(upper);
    let points = || curves.iter().flatten();
    let y = Scale::decades(points().map(|point| point.1), plot.height.div_ceil(2));
    let x = match points().map(|point| point.0) {
        values if axes.linear => Scale::linear(values, plot.width / 10),
        logs => Scale::logarithmic(logs, plot.width),
    };
    draw_axes(&x, &y, theme, plot, buffer);
    for (index, curve) in curves.iter().enumerate() {
        let color = theme.series(index);
        let canvas = Canvas::default().marker(marker(index, theme).0).x_bounds(x.bounds).y_bounds(y.bounds);
        let paint = |painter: &mut canvas::Context| {
            for (from, to) in curve.iter().take(1).chain(curve).tuple_windows() {
                painter.draw(&canvas::Line::new(from.0, from.1, to.0, to.1, color));
            }
        };
        canvas.paint(paint).render(plot, buffer);
        if let Some(end) = curve.last().filter(|_| runs.len() > 1) {
            let at = (plot.x + x.cell(end.0, plot.width) + 1, plot.bottom() - 1 - y.cell(end.1, plot.height));
            buffer[at].set_char(letter(index)).set_style(theme.heading.fg(color));
        }
    }
}

/// Labels go in the margins to the left of `plot` and below it.
fn draw_axes(x: &Scale, y: &Scale, theme: &Theme, plot: Rect, buffer: &mut Buffer) {
    let left = plot.x - LABEL_WIDTH;
    for row in plot.rows() {
        buffer.set_string(plot.x - 1, row.y, "│", theme.border);
    }
    for (value, label) in &y.ticks {
        let row = plot.bottom() - 1 - y.cell(*value, plot.height);
        buffer.set_stringn(left, row, format!("{label:>5}"), 5, theme.dim);
        buffer.set_string(plot.x - 1, row, "┤", theme.border);
    }
    for (value, label) in &x.ticks {
        let width = label.len() as u16;
        let start = (plot.x + x.cell(*value, plot.width)).saturating_sub(width / 2);
        buffer.set_string(
            start.min((plot.right() + 2).saturating_sub(width)),
            plot.bottom(),
            label,
            theme.dim,
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: &Scale) -> String {
        scale.ticks.iter().map(|tick| &tick.1).join(" ")
    }

    #[test]
    fn axes_are_labelled_at_round_values_that_cover_the_data() {
        let residuals = Scale::decades([-6.3, -0.5].into_iter(), 5);
        assert_eq!((residuals.bounds, labels(&residuals).as_str()), ([-7.0, 0.0], "1e0 1e-2 1e-4 1e-6"));
        assert_eq!(residuals.cell(-2.0, 8), 5);
        assert_eq!(labels(&Scale::logarithmic([-1.2, 0.4].into_iter(), 60)), "0.1 0.2 0.5 1 2");
        assert_eq!(labels(&Scale::logarithmic([0.0, 2.2].into_iter(), 30)), "1 10 100");
        assert_eq!(Scale::linear([214.0].into_iter(), 4).bounds, [0.0, 300.0]);
    }
}
