//! The top line: the data, the model and the session's file; and the work under way.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use crate::tui::app::state::App;
use crate::tui::panels::results::model_summary;
use crate::tui::paths::file_name;
use crate::tui::runs::LiveRun;
use crate::tui::widgets::format::{exact, spinner};
use crate::tui::widgets::text::clipped;
use crate::tui::workspace::DataState;

pub fn draw(app: &App, row: Rect, buffer: &mut Buffer) {
    let theme = &app.theme;
    let mut line = Line::from(Span::styled(" cmggm ", theme.accent));
    let Some(session) = app.workspace.session() else {
        return line.render(row, buffer);
    };
    let name = match &app.storage.path {
        Some(path) => clipped(&file_name(path), usize::from(row.width / 5)),
        None if app.is_unsaved() => "unsaved".to_owned(),
        None => String::new(),
    };
    let mark = Span::styled(if app.is_unsaved() { " ● " } else { " " }, theme.warning);
    let file = Line::from(vec![Span::styled(name, theme.dim), mark]);
    let facts = format!(
        "  p={} K={}  {}  tol {}",
        session.variables.len(),
        session.classes.len(),
        model_summary(&session.model),
        exact(app.workspace.current().map_or(&session.settings, |run| &run.saved.settings).tolerance)
    );
    let [left, right] = Layout::horizontal([Constraint::Fill(1), Constraint::Length(file.width() as u16)])
        .spacing(1)
        .areas(row);
    let room = usize::from(left.width).saturating_sub(line.width() + 1 + facts.width()).max(6);
    line.extend([Span::styled(format!(" {}", clipped(&session.title, room)), theme.heading), facts.into()]);
    line.render(left, buffer);
    file.render(right, buffer);
}

/// What is going on, whichever screen is on show.
pub fn activity(app: &App) -> Line<'static> {
    let (workspace, theme) = (&app.workspace, &app.theme);
    let busy = |what| Line::styled(format!("{} {what} ", spinner(app.tick)), theme.accent);
    match workspace.data_state() {
        _ if workspace.session().is_none() => Line::default(),
        DataState::Lost => Line::styled("! no data ", theme.warning),
        DataState::Loading => busy("reading"),
        DataState::Ready(_) if workspace.runs.all().iter().any(LiveRun::is_running) => busy("solving"),
        DataState::Ready(_) => workspace.runners.doing().map(busy).unwrap_or_default(),
    }
}
