//! What surrounds every screen.
//!
//! ```text
//!  cmggm  title  p K  penalties  tolerance                 file ●     header
//!  1 Data  2 Solve  3 Compare …                                       tabs
//!  the screen, then dialogs over it, then a notice on its last line   body
//!  the screen's keys …                     ^S save  ? help  q quit    footer
//! ```

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::help;
use super::results::model_summary;
use crate::tui::app::App;
use crate::tui::app::dialog::Dialog;
use crate::tui::app::key_table::global_hints;
use crate::tui::ascii;
use crate::tui::keys::{Hint, Key};
use crate::tui::message::{Message, Severity};
use crate::tui::runs::LiveRun;
use crate::tui::screen::{ScreenId, View};
use crate::tui::theme::Theme;
use crate::tui::widgets::format::{clipped, exact, sentence, spinner};
use crate::tui::widgets::layout::{centered, draw_lines, key_hints, placeholder, popup, wrapped};
use crate::tui::workspace::DataState;

const SMALLEST: Rect = Rect::new(0, 0, 60, 16);
const BOX_WIDTH: u16 = 72;

pub struct Regions {
    header: Rect,
    tabs: Rect,
    pub body: Rect,
    footer: Rect,
}

impl Regions {
    pub fn fit(size: Rect) -> bool {
        size.width >= SMALLEST.width && size.height >= SMALLEST.height
    }

    /// In a terminal that is too small, screens go on as if it had the smallest size that fits.
    pub fn usable(size: Rect) -> Self {
        let line = Constraint::Length(1);
        let [header, tabs, body, footer] =
            Layout::vertical([line, line, Constraint::Fill(1), line]).areas(size.union(SMALLEST));
        Self { header, tabs, body, footer }
    }
}

/// Text that stands for a key, and presses it when clicked.
struct Button {
    key: Key,
    text: Line<'static>,
    area: Rect,
}

/// Lays buttons out from the left, as many as fit.
fn in_a_row(buttons: impl IntoIterator<Item = (Key, Line<'static>)>, row: Rect) -> Vec<Button> {
    let mut x = row.x;
    let place = |(key, text): (Key, Line<'static>)| {
        let area = Rect { x, width: text.width() as u16, ..row };
        x = area.right();
        (x <= row.right()).then_some(Button { key, text, area })
    };
    buttons.into_iter().map_while(place).collect()
}

fn tabs(app: &App, row: Rect) -> Vec<Button> {
    let theme = &app.theme;
    let gap = if row.width < 66 { "" } else { " " };
    let tabs = ScreenId::ALL.into_iter().zip('1'..).map(|(screen, digit)| {
        let (number, name) = if screen == app.visible {
            (theme.accent.reversed(), theme.accent.reversed())
        } else {
            (theme.dim, Style::new())
        };
        let spans = vec![
            Span::styled(format!(" {digit} "), number),
            Span::styled(format!("{}{gap}", screen.title()), name),
        ];
        (Key::Char(digit), Line::from(spans))
    });
    in_a_row(tabs, row)
}

fn button(key: Key, label: &str, theme: &Theme) -> (Key, Line<'static>) {
    (key, key_hints([(key.to_string().as_str(), label)], theme))
}

/// The labelled rows. An arrow shares its label with an unlabelled arrow just before it.
fn labelled(hints: &[Hint], theme: &Theme) -> Vec<(Key, Line<'static>)> {
    let is_arrow =
        |key| matches!(key, Key::Code(KeyCode::Left | KeyCode::Right | KeyCode::Up | KeyCode::Down));
    let rows = hints.iter().enumerate().filter(|(_, hint)| !hint.label.is_empty());
    let buttons = rows.map(|(index, hint)| match (hints[..index].last(), hint.keys[0]) {
        (Some(before), key) if before.label.is_empty() && is_arrow(before.keys[0]) && is_arrow(key) => {
            (key, key_hints([(format!("{}{key}", before.keys[0]).as_str(), hint.label)], theme))
        }
        (_, key) => button(key, hint.label, theme),
    });
    buttons.collect()
}

fn footer(app: &App, row: Rect) -> Vec<Button> {
    let theme = &app.theme;
    let escape = |label| button(Key::Code(KeyCode::Esc), label, theme);
    match app.dialogs.last() {
        Some(Dialog::Question(question)) => {
            let choices = question.choices.iter().map(|choice| button(choice.key, choice.label, theme));
            in_a_row(choices.chain([escape("not now")]), row)
        }
        _ if app.takes_text() => {
            in_a_row([button(Key::Code(KeyCode::Enter), "accept", theme), escape("cancel")], row)
        }
        Some(_) => in_a_row([escape("close")], row),
        None => {
            let global = labelled(&global_hints(), theme);
            let width = global.iter().map(|(_, text)| text.width() as u16).sum();
            let [left, right] =
                Layout::horizontal([Constraint::Fill(1), Constraint::Length(width)]).areas(row);
            let own = labelled(&app.screens.get(app.visible).hints(Some(&app.workspace)), theme);
            in_a_row(own, left).into_iter().chain(in_a_row(global, right)).collect()
        }
    }
}

/// The key that a click on the tabs or the footer stands for.
pub fn key_at(app: &App, size: Rect, position: Position) -> Option<Key> {
    let regions = Regions::usable(size);
    let mut buttons = footer(app, regions.footer);
    if app.dialogs.is_empty() && !app.takes_text() {
        buttons.extend(tabs(app, regions.tabs));
    }
    buttons.into_iter().find(|button| button.area.contains(position)).map(|button| button.key)
}

pub fn draw(app: &App, buffer: &mut Buffer) {
    let size = buffer.area;
    if Regions::fit(size) {
        draw_regions(app, &Regions::usable(size), buffer);
    } else {
        let text = format!(
            "Too small: {}×{}.\ncmggm needs {}×{}.\nq quits.",
            size.width, size.height, SMALLEST.width, SMALLEST.height
        );
        placeholder(&text, &app.theme, size, buffer);
    }
    if app.theme.ascii {
        ascii::rewrite(buffer);
    }
}

fn draw_regions(app: &App, regions: &Regions, buffer: &mut Buffer) {
    let view = View { workspace: &app.workspace, theme: &app.theme, tick: app.tick };
    app.screens.get(app.visible).render(view, regions.body, buffer);
    for dialog in &app.dialogs {
        draw_dialog(app, dialog, regions.body, buffer);
    }
    if let Some(notice) = &app.notice {
        draw_notice(notice, &app.theme, regions.body, buffer);
    }
    draw_header(app, regions.header, buffer);
    activity(app).right_aligned().render(regions.tabs, buffer);
    for button in tabs(app, regions.tabs).into_iter().chain(footer(app, regions.footer)) {
        button.text.render(button.area, buffer);
    }
}

fn draw_header(app: &App, row: Rect, buffer: &mut Buffer) {
    let theme = &app.theme;
    let mut line = Line::from(Span::styled(" cmggm ", theme.accent));
    let Some(session) = app.workspace.session() else {
        return line.render(row, buffer);
    };
    let name = app.storage.path.as_ref().and_then(|path| path.file_name()).map(|name| name.to_string_lossy());
    let name = match name {
        Some(name) => clipped(&name, usize::from(row.width / 5)),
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
fn activity(app: &App) -> Line<'static> {
    let (workspace, theme) = (&app.workspace, &app.theme);
    let busy = |what| Line::styled(format!("{} {what} ", spinner(app.tick)), theme.accent);
    match workspace.data_state() {
        _ if workspace.session().is_none() => Line::default(),
        DataState::Lost => Line::styled("! no data ", theme.warning),
        DataState::Loading => busy("reading"),
        DataState::Ready(_) if workspace.runs.all().iter().any(LiveRun::is_running) => busy("solving"),
        DataState::Ready(_) => Line::default(),
    }
}

fn draw_notice(notice: &Message, theme: &Theme, body: Rect, buffer: &mut Buffer) {
    let (mark, style) =
        if notice.severity == Severity::Info { ("›", theme.accent) } else { ("!", theme.warning) };
    let lines = wrapped(&format!("{mark} {}", sentence(&notice.text)), body.width - 2);
    let [_, area] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(lines.len() as u16)]).areas(body);
    Clear.render(area, buffer);
    draw_lines(lines.into_iter().map(|line| Line::styled(format!(" {line}"), style)), area, buffer);
}

fn draw_dialog(app: &App, dialog: &Dialog, area: Rect, buffer: &mut Buffer) {
    let theme = &app.theme;
    match dialog {
        Dialog::Help { top } => help::draw(app, *top, area, buffer),
        Dialog::Error(text) => draw_box("✗ Error", text, &[("Esc", "close")], theme, area, buffer),
        Dialog::Question(question) => {
            let keys: Vec<String> = question.choices.iter().map(|choice| choice.key.to_string()).collect();
            let choices =
                keys.iter().zip(&question.choices).map(|(key, choice)| (key.as_str(), choice.label));
            let hints: Vec<_> = choices.chain([("Esc", "not now")]).collect();
            draw_box(question.title, &question.text, &hints, theme, area, buffer);
        }
        Dialog::Settings(settings) => settings.form.draw(theme, area, buffer),
        Dialog::SaveAs { form, .. } => form.draw(theme, area, buffer),
        Dialog::Export { form, .. } => form.draw(theme, area, buffer),
    }
}

fn draw_box(title: &str, text: &str, hints: &[(&str, &str)], theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let width = BOX_WIDTH.min(area.width);
    let lines = wrapped(&sentence(text), width - 4);
    let inner = popup(title, hints, theme, centered(area, width, lines.len() as u16 + 4), buffer);
    draw_lines([String::new()].into_iter().chain(lines).map(Line::from), inner, buffer);
}
