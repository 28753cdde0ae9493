//! What is drawn over a screen: its dialogs, and a notice on its last line.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Clear, Widget};

use super::{commands, help};
use crate::tui::app::dialog::Dialog;
use crate::tui::app::state::App;
use crate::tui::notice::{Notice, Severity};
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{centered, draw_lines, popup};
use crate::tui::widgets::text::{sentence, wrapped};

const BOX_WIDTH: u16 = 72;

pub fn draw_notice(notice: &Notice, theme: &Theme, body: Rect, buffer: &mut Buffer) {
    let (mark, style) =
        if notice.severity == Severity::Info { ("›", theme.accent) } else { ("!", theme.warning) };
    let lines = wrapped(&format!("{mark} {}", sentence(&notice.text)), body.width - 2);
    let [_, area] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(lines.len() as u16)]).areas(body);
    Clear.render(area, buffer);
    draw_lines(lines.into_iter().map(|line| Line::styled(format!(" {line}"), style)), area, buffer);
}

pub fn draw_dialog(app: &App, dialog: &Dialog, area: Rect, buffer: &mut Buffer) {
    let theme = &app.theme;
    match dialog {
        Dialog::Help { top } => help::draw(app, *top, area, buffer),
        Dialog::Commands(list) => commands::draw(list, theme, area, buffer),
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
