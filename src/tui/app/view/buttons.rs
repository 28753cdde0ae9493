//! The tabs and the footer: keys that can be clicked.

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::regions::Regions;
use crate::tui::app::dialog::Dialog;
use crate::tui::app::key_table::global_hints;
use crate::tui::app::state::App;
use crate::tui::keys::{Hint, Key};
use crate::tui::screen_id::ScreenId;
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::key_hints;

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

fn footer(app: &App, area: Rect) -> Vec<Button> {
    let theme = &app.theme;
    let escape = |label| button(Key::Code(KeyCode::Esc), label, theme);
    let row = Rect { height: 1, ..area };
    match app.dialogs.last() {
        Some(Dialog::Question(question)) => {
            let choices = question.choices.iter().map(|choice| button(choice.key, choice.label, theme));
            in_a_row(choices.chain([escape("not now")]), row)
        }
        _ if app.takes_text() => {
            in_a_row([button(Key::Code(KeyCode::Enter), "accept", theme), escape("cancel")], row)
        }
        Some(_) => in_a_row([escape("close")], row),
        None => main_keys(app, area),
    }
}

/// The screen's keys, with the global ones below or beside them. Where room is short, those that lead
/// to all the rest are kept.
fn main_keys(app: &App, area: Rect) -> Vec<Button> {
    let mut global = labelled(&global_hints(), &app.theme);
    let width = |buttons: &[(Key, Line)]| buttons.iter().map(|(_, text)| text.width() as u16).sum::<u16>();
    let room = if area.height > 1 { area.width } else { area.width * 4 / 9 };
    while width(&global) > room {
        global.remove(0);
    }
    let parts = match area.height {
        1 => Layout::horizontal([Constraint::Fill(1), Constraint::Length(width(&global))]),
        _ => Layout::vertical([Constraint::Length(1); 2]),
    };
    let [first, second] = parts.areas(area);
    let mut own = labelled(&app.screens.get(app.visible).hints(Some(&app.workspace)), &app.theme);
    own.retain(|button| !global.contains(button));
    in_a_row(own, first).into_iter().chain(in_a_row(global, second)).collect()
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

pub fn draw(app: &App, regions: &Regions, buffer: &mut Buffer) {
    for button in tabs(app, regions.tabs).into_iter().chain(footer(app, regions.footer)) {
        button.text.render(button.area, buffer);
    }
}
