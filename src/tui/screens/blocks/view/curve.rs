//! The size of the largest block against μ₁, on a logarithmic axis.
//!
//! ```text
//! 100 ██████▇▅
//!     ████████▆▃│
//!   0 ██████████▄▂▁▁▁▁
//!     5e-5      ▲ 2e-4     9e-4
//! ```

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Sparkline, SparklineBar, Widget};

use crate::model::CurvePoint;
use crate::text::significant;
use crate::tui::theme::Theme;
use crate::tui::widgets::format::penalty;
use crate::tui::widgets::layout::{framed, inside, placeholder};

/// The axis reaches this factor beyond the first merger, the last one and the present μ₁.
const MARGIN: f64 = 1.15;

/// The columns of the plot, spread evenly over the logarithm of μ₁.
struct Scale {
    lowest: f64,
    highest: f64,
    columns: u16,
}

impl Scale {
    fn new(curve: &[CurvePoint], mu1: f64, columns: u16) -> Option<Self> {
        // A pair without a penalty stays linked at every μ₁.
        let mut mergers = curve.iter().map(|point| point.mu1).filter(|mu1| mu1.is_finite() && *mu1 > 0.0);
        let highest = mergers.next()?;
        let lowest = mergers.next_back().unwrap_or(highest);
        let lowest = if mu1 > 0.0 { lowest.min(mu1) } else { lowest };
        (columns > 1).then_some(Self { lowest: lowest / MARGIN, highest: highest.max(mu1) * MARGIN, columns })
    }

    fn mu1_of(&self, column: u16) -> f64 {
        self.lowest * (self.highest / self.lowest).powf(f64::from(column) / f64::from(self.columns - 1))
    }

    fn column_of(&self, mu1: f64) -> u16 {
        let share = (mu1 / self.lowest).ln() / (self.highest / self.lowest).ln();
        ((share * f64::from(self.columns - 1)).round() as u16).min(self.columns - 1)
    }
}

fn largest_at(curve: &[CurvePoint], mu1: f64) -> usize {
    let merged = curve.partition_point(|point| point.mu1 > mu1);
    merged.checked_sub(1).map_or(1, |last| curve[last].largest)
}

/// The labels of the sizes, the plot, and the labels of μ₁.
fn split(panel: Rect) -> [Rect; 3] {
    let [top, bottom] = Layout::vertical([Fill(1), Length(1)]).areas(inside(panel));
    let across = Layout::horizontal([Length(5), Fill(1), Length(0)]).spacing(1);
    let ([sizes, plot, _], [_, axis, _]) = (across.areas(top), across.areas(bottom));
    [sizes, plot, axis]
}

/// The μ₁ that a click in the panel points at.
pub fn mu1_at(curve: &[CurvePoint], mu1: f64, panel: Rect, position: Position) -> Option<f64> {
    let [_, plot, axis] = split(panel);
    let scale = Scale::new(curve, mu1, plot.width)?;
    plot.union(axis).contains(position).then(|| scale.mu1_of(position.x - plot.x))
}

pub fn draw(curve: &[CurvePoint], mu1: f64, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let inner = framed(theme.panel("Largest block against μ₁"), area, buffer);
    let [sizes, plot, axis] = split(area);
    let Some(scale) = Scale::new(curve, mu1, plot.width) else {
        return placeholder("No curve to draw.", theme, inner, buffer);
    };
    let (here, most) = (scale.column_of(mu1), largest_at(curve, 0.0));
    // In eighths of a cell, rounded up, so that even single variables leave a mark.
    let eighths = 8 * usize::from(plot.height);
    let bar = |column: u16| {
        let (mu1, color) =
            if column == here { (mu1, theme.series(1)) } else { (scale.mu1_of(column), theme.series(0)) };
        SparklineBar::from((largest_at(curve, mu1) * eighths).div_ceil(most) as u64)
            .style(Style::new().fg(color))
    };
    Sparkline::default().data((0..plot.width).map(bar)).max(eighths as u64).render(plot, buffer);
    for line in plot.rows() {
        let cell = &mut buffer[(plot.x + here, line.y)];
        if cell.symbol() == " " {
            cell.set_char('│').set_style(theme.warning);
        }
    }
    for (line, size) in [(sizes.rows().next_back(), 0), (sizes.rows().next(), most)] {
        Line::styled(format!("{size:>5}"), theme.dim).render(line.unwrap_or_default(), buffer);
    }
    draw_axis(&scale, mu1, theme, axis, buffer);
}

/// Marks the present μ₁, and labels each end that the mark leaves room for.
fn draw_axis(scale: &Scale, mu1: f64, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let here = scale.column_of(mu1);
    let value = penalty(mu1);
    let length = value.len() as u16 + 2;
    let (text, start) = match here + length <= area.width {
        true => (format!("▲ {value}"), here),
        false => (format!("{value} ▲"), (here + 1).saturating_sub(length)),
    };
    let (lowest, highest) = (significant(scale.lowest, 2), significant(scale.highest, 2));
    if usize::from(start) > lowest.len() {
        Line::styled(lowest, theme.dim).render(area, buffer);
    }
    if usize::from(start + length) + highest.len() < usize::from(area.width) {
        Line::from(Span::styled(highest, theme.dim)).right_aligned().render(area, buffer);
    }
    Span::styled(text, theme.warning)
        .render(Rect { x: area.x + start, width: area.width - start, ..area }, buffer);
}
