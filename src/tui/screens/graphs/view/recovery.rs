//! How close the estimate is to the true network.

use itertools::izip;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Padding;

use crate::simulate::Recovery;
use crate::text::significant;
use crate::tui::screen::View;
use crate::tui::widgets::format::{known, rate, spinner};
use crate::tui::widgets::layout::{draw_lines, framed, placeholder};

pub const HEIGHT: u16 = 11;

pub fn draw(recovery: Option<&Recovery>, View { theme, tick, .. }: View, area: Rect, buffer: &mut Buffer) {
    let inner = framed(theme.panel("Recovery, all classes").padding(Padding::horizontal(1)), area, buffer);
    let Some(recovery) = recovery else {
        return placeholder(&format!("{} Measuring…", spinner(tick)), theme, inner, buffer);
    };
    let line = |label: &str, edges: String, differential: String| {
        Line::from(vec![
            Span::styled(format!("{label:<11}"), theme.dim),
            Span::raw(format!("{edges:>7}{differential:>9}")),
        ])
    };
    let [edges, differential] = [recovery.edges, recovery.differential].map(|found| {
        let counts = [found.true_positives, found.false_negatives, found.false_positives]
            .map(|count| count.to_string());
        counts.into_iter().chain([found.true_positive_rate, found.false_positive_rate, found.f1].map(rate))
    });
    let labels = ["right", "missed", "false", "true rate", "false rate", "F1"];
    let loss =
        |label, loss: Option<f64>| line(label, known(loss, |loss| significant(loss, 3)), String::new());
    let mut lines = vec![line("", "edges".into(), "differ".into()).style(theme.dim)];
    lines.extend(
        izip!(labels, edges, differential)
            .map(|(label, edges, differential)| line(label, edges, differential)),
    );
    lines.extend([loss("Frobenius", Some(recovery.frobenius)), loss("KL loss", recovery.kullback_leibler)]);
    draw_lines(lines, inner, buffer);
}
