//! The history of each residual of one block, on a log scale, a line each.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Color;
use ratatui::text::{Line, Span};

use crate::tui::runs::LiveRun;
use crate::tui::runs::outline::Series;
use crate::tui::theme::Theme;
use crate::tui::widgets::format::scientific;
use crate::tui::widgets::layout::draw_lines;
use crate::tui::widgets::text::padded;

const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const LABEL: usize = 7;
const VALUE: usize = 8;

pub fn draw(run: &LiveRun, block: usize, color: Color, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let Some(trace) = run.outline.trace(block) else {
        return;
    };
    let present = Series::ALL.into_iter().filter(|&series| !trace.series(series).is_empty());
    let width = usize::from(area.width).saturating_sub(LABEL + VALUE + 2);
    let lines = present.map(|series| {
        let values = trace.series(series);
        let latest = scientific(values[values.len() - 1].into());
        Line::from(vec![
            Span::styled(format!(" {}", padded(series.label(), LABEL)), theme.dim),
            Span::raw(padded(&latest, VALUE)),
            Span::styled(bars(values, width), color),
        ])
    });
    draw_lines(lines, area, buffer);
}

/// At most `count` positions spread over `0..len`, with both ends.
pub fn spread(len: usize, count: usize) -> impl Iterator<Item = usize> + Clone {
    let count = count.min(len);
    (0..count).map(move |sample| sample * (len - 1) / (count - 1).max(1))
}

fn bars(values: &[f32], width: usize) -> String {
    let logs = spread(values.len(), width).map(|position| values[position].log10());
    let (low, high) = logs.clone().filter(|log| log.is_finite()).minmax().into_option().unwrap_or((0.0, 0.0));
    let level = |log: f32| 1.0 - (high - log) / (high - low).max(1.0);
    logs.map(|log| BARS[((level(log) * 7.0).round() as usize).min(7)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_bar_is_a_step_in_the_logarithm() {
        let falling = [1.0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
        assert_eq!(bars(&falling, 20), "█▇▆▅▄▃▂▁");
        assert_eq!(bars(&falling, 2), "█▁");
        assert_eq!(bars(&[1.0, 0.0], 5), "█▁");
    }
}
