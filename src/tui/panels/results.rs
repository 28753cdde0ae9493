//! A run's state and results in words and figures.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::fit::Status;
use crate::model::{ClassWeights, Model, PenaltyKind};
use crate::text::significant;
use crate::tui::runs::{LiveRun, RunState};
use crate::tui::screen::View;
use crate::tui::theme::Theme;
use crate::tui::widgets::format::{UNKNOWN, penalty, percent, scientific, seconds, spinner};
use crate::tui::widgets::layout::draw_lines;
use crate::tui::widgets::text::{padded, sentence, wrapped};

pub const LABEL_WIDTH: usize = 11;

/// One figure of a run. Those of the certificate are known only at the end.
pub struct Measure {
    pub label: &'static str,
    read: fn(&LiveRun) -> Option<String>,
}

impl Measure {
    pub fn of(&self, run: &LiveRun) -> String {
        (self.read)(run).filter(|_| run.has_begun()).unwrap_or_else(|| UNKNOWN.to_owned())
    }
}

pub const TIME: Measure = Measure { label: "time", read: |run| Some(seconds(run.seconds())) };
pub const ITERATIONS: Measure =
    Measure { label: "iterations", read: |run| Some(run.counts().iterations.to_string()) };
pub const DENSITY: Measure =
    Measure { label: "density", read: |run| Some(percent(run.digest.as_ref()?.density)) };
pub const OBJECTIVE: Measure = Measure {
    label: "objective",
    read: |run| Some(significant(run.saved.summary.as_ref()?.certificate.objective, 9)),
};

/// The last ones are left out where there is no room.
pub const MEASURES: [Measure; 9] = [
    TIME,
    ITERATIONS,
    Measure { label: "eigendec.", read: |run| Some(run.counts().eigendecompositions.to_string()) },
    OBJECTIVE,
    Measure { label: "KKT", read: |run| Some(scientific(run.saved.summary.as_ref()?.certificate.kkt)) },
    Measure { label: "gap", read: |run| Some(scientific(run.saved.summary.as_ref()?.certificate.gap)) },
    DENSITY,
    Measure { label: "products", read: |run| Some(run.counts().products.to_string()) },
    Measure { label: "paper's η", read: |run| Some(scientific(run.saved.summary.as_ref()?.eta?)) },
];

/// A symbol and a word, so that the colour is never the only signal.
pub fn state_label(run: &LiveRun, view: View) -> Span<'static> {
    let theme = view.theme;
    let (symbol, word, style) = match run.state() {
        RunState::Ready => ("○", "ready", theme.dim),
        RunState::Running => (spinner(view.tick), "running", theme.accent),
        RunState::Paused => ("‖", "paused", theme.warning),
        RunState::Finished(Status::Converged) => ("✓", Status::Converged.name(), theme.good),
        RunState::Finished(status) => ("!", status.name(), theme.warning),
        RunState::Failed => ("✗", "failed", theme.error),
    };
    Span::styled(format!("{symbol} {word}"), style)
}

/// The penalties, and whatever else sets the model apart from the default.
pub fn model_summary(model: &Model) -> String {
    let options = [
        (model.penalty != PenaltyKind::Clustered, model.penalty.name()),
        (model.weights != ClassWeights::Equal, "weighted"),
        (model.fuse_diagonal || model.penalize_diagonal, "diagonal"),
        (!model.pair_factors.is_empty(), "factors"),
        (model.refit, "refitted"),
    ];
    let options = options.into_iter().filter_map(|(used, word)| used.then_some(word)).join(", ");
    let latent = model.latent.map(|mu3| format!("μ₃ {}  ", penalty(mu3))).unwrap_or_default();
    format!("μ₁ {}  μ₂ {}  {latent}{options}", penalty(model.mu1), penalty(model.mu2)).trim_end().to_owned()
}

/// Why the run ended, if it has.
pub fn verdict(run: &LiveRun) -> Option<&str> {
    match run.state() {
        RunState::Finished(status) => Some(status.explanation()),
        _ => run.saved.failure.as_deref(),
    }
}

pub fn labelled(label: &str, value: impl Into<String>, theme: &Theme) -> Line<'static> {
    Line::from(vec![
        Span::styled(format!(" {}", padded(label, LABEL_WIDTH)), theme.dim),
        Span::raw(value.into()),
    ])
}

/// One run's figures, and under them why it ended.
pub fn draw(run: &LiveRun, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let figures = MEASURES.iter().map(|measure| labelled(measure.label, measure.of(run), theme));
    let verdict = wrapped(&sentence(verdict(run).unwrap_or_default()), area.width.saturating_sub(2));
    let verdict = verdict.into_iter().map(|line| Line::styled(format!(" {line}"), theme.dim));
    draw_lines(figures.chain(verdict), area, buffer);
}
