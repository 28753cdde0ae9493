//! How the data is read, each choice beside the key that changes it.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use crate::data::{Correlation, DataSpec, Source};
use crate::text::counted;
use crate::tui::paths::file_name;
use crate::tui::screen::View;
use crate::tui::screens::data::draft::Draft;
use crate::tui::screens::data::keys::{Action, key_of};
use crate::tui::widgets::layout::{draw_lines, framed, inside};
use crate::tui::widgets::text::{clipped, padded};

pub const LINES: u16 = OPTIONS.len() as u16;
const LABEL_WIDTH: usize = 10;

struct Choice {
    action: Action,
    label: &'static str,
    /// `None` while the choice is not used.
    value: fn(&DataSpec) -> Option<String>,
}

const OPTIONS: [Choice; 6] = [
    Choice { action: Action::Open, label: "Data", value: source },
    Choice { action: Action::Group, label: "Class by", value: |spec| spec.group.clone() },
    Choice {
        action: Action::Period,
        label: "Period",
        value: |spec| spec.period.map(|period| period.to_string()),
    },
    Choice { action: Action::Transform, label: "Transform", value: preparation },
    Choice { action: Action::Options, label: "Variables", value: variables },
    Choice { action: Action::Annotate, label: "Labels", value: labels },
];

pub fn action_at(area: Rect, position: Position) -> Option<Action> {
    inside(area).rows().zip(&OPTIONS).find(|(row, _)| row.contains(position)).map(|(_, choice)| choice.action)
}

pub fn draw(draft: &Draft, View { workspace, theme, .. }: View, area: Rect, buffer: &mut Buffer) {
    let title = match draft.is_unapplied(workspace) {
        true => Span::styled("! Options, not applied", theme.warning),
        false => Span::raw("Options"),
    };
    let inner = framed(theme.panel(title), area, buffer);
    let room = usize::from(inner.width).saturating_sub(LABEL_WIDTH + 3);
    let line = |choice: &Choice| {
        let value = match (choice.value)(&draft.spec) {
            Some(value) => Span::raw(clipped(&value, room)),
            None => Span::styled("none", theme.dim),
        };
        let key = Span::styled(format!(" {} ", key_of(choice.action)), theme.accent);
        Line::from(vec![key, Span::styled(padded(choice.label, LABEL_WIDTH), theme.dim), value])
    };
    draw_lines(OPTIONS.iter().map(line), inner, buffer);
}

fn joined(parts: impl IntoIterator<Item = impl std::fmt::Display>) -> Option<String> {
    Some(parts.into_iter().join(", ")).filter(|text| !text.is_empty())
}

fn source(spec: &DataSpec) -> Option<String> {
    match &spec.source {
        Source::Demo => Some("demo stocks".to_owned()),
        Source::Files(paths) if paths.len() > 2 => Some(counted(paths.len(), "file")),
        Source::Files(paths) => joined(paths.iter().map(|path| file_name(path))),
    }
}

fn preparation(spec: &DataSpec) -> Option<String> {
    let steps = [
        joined(&spec.transforms),
        (spec.correlation != Correlation::default()).then(|| spec.correlation.to_string()),
        joined(&spec.adjust).map(|covariates| format!("adjusted for {covariates}")),
    ];
    joined(steps.into_iter().flatten())
}

fn variables(spec: &DataSpec) -> Option<String> {
    let limits = [
        spec.top.map(|top| format!("top {top}")),
        spec.min_prevalence.map(|share| format!("prevalence {share}")),
        joined(&spec.columns),
        (!spec.exclude.is_empty()).then(|| format!("{} left out", spec.exclude.len())),
    ];
    joined(limits.into_iter().flatten()).or_else(|| Some("all".to_owned()))
}

fn labels(spec: &DataSpec) -> Option<String> {
    let built_in = (spec.source == Source::Demo).then(|| "sectors".to_owned());
    spec.annotate.as_deref().map(file_name).or(built_in)
}
