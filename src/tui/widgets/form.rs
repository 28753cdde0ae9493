//! A pop-up form. `F` is the owner's enum of fields.
//!
//! The owner passes it keys and clicks. On `Outcome::Submitted` it reads the fields, and
//! either closes the form or hands the first `Invalid` to `reject`, which shows it in place.

use std::fmt::Display;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::cursor::{Cursor, Motion};
use super::layout::{centered, draw_lines, popup};
use super::text::{clipped, padded, sentence, wrapped};
use super::text_box::TextBox;
use crate::tui::mouse::Mouse;
use crate::tui::paths::completed;
use crate::tui::theme::Theme;

const WIDTH: u16 = 72;
const NOTE_LINES: u16 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Editing,
    Cancelled,
    Submitted,
}

/// Why a field's value cannot be used.
#[derive(Clone, Debug)]
pub struct Invalid<F> {
    pub field: F,
    pub reason: String,
}

impl<F> Invalid<F> {
    pub fn new(field: F, reason: impl ToString) -> Self {
        Self { field, reason: reason.to_string() }
    }
}

#[derive(Clone)]
enum Value {
    Text(TextBox),
    Path(TextBox),
    Choice { options: Vec<String>, chosen: usize },
}

#[derive(Clone)]
struct Field<F> {
    id: F,
    label: &'static str,
    help: &'static str,
    value: Value,
}

#[derive(Clone)]
pub struct Form<F> {
    title: String,
    fields: Vec<Field<F>>,
    cursor: Cursor,
    complaint: Option<String>,
}

impl<F: Copy + PartialEq> Form<F> {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), fields: Vec::new(), cursor: Cursor::default(), complaint: None }
    }

    pub fn with_text(self, id: F, label: &'static str, text: impl ToString, help: &'static str) -> Self {
        let value = Value::Text(TextBox::new(text.to_string()));
        self.with(Field { id, label, help, value })
    }

    /// A text that Tab completes as the name of a file or folder.
    pub fn with_path(self, id: F, label: &'static str, text: impl ToString, help: &'static str) -> Self {
        self.with(Field { id, label, help, value: Value::Path(TextBox::new(text.to_string())) })
    }

    /// A field that cycles through `options`, which must not be empty. `chosen` gives its position.
    pub fn with_choice<T: Copy + PartialEq, Name: ToString>(
        self,
        id: F,
        label: &'static str,
        options: &[T],
        name: fn(T) -> Name,
        chosen: T,
        help: &'static str,
    ) -> Self {
        let chosen = options.iter().position(|&option| option == chosen).unwrap_or(0);
        let options = options.iter().map(|&option| name(option).to_string()).collect();
        self.with(Field { id, label, help, value: Value::Choice { options, chosen } })
    }

    pub fn with_switch(self, id: F, label: &'static str, on: bool, help: &'static str) -> Self {
        self.with_choice(id, label, &[false, true], |on| if on { "yes" } else { "no" }, on, help)
    }

    fn with(mut self, field: Field<F>) -> Self {
        self.fields.push(field);
        self
    }

    fn value(&self, id: F) -> Option<&Value> {
        self.fields.iter().find(|field| field.id == id).map(|field| &field.value)
    }

    pub fn has(&self, id: F) -> bool {
        self.value(id).is_some()
    }

    /// What was typed, trimmed, or the chosen option. Empty if the form has no such field.
    pub fn text(&self, id: F) -> &str {
        match self.value(id) {
            Some(Value::Text(text) | Value::Path(text)) => text.text().trim(),
            Some(Value::Choice { options, chosen }) => &options[*chosen],
            None => "",
        }
    }

    pub fn chosen(&self, id: F) -> usize {
        match self.value(id) {
            Some(Value::Choice { chosen, .. }) => *chosen,
            _ => 0,
        }
    }

    pub fn is_on(&self, id: F) -> bool {
        self.chosen(id) == 1
    }

    /// Reads a field with its type's own parser and error message.
    pub fn parse<T: FromStr<Err: Display>>(&self, id: F) -> Result<T, Invalid<F>> {
        self.text(id).parse().map_err(|error| Invalid::new(id, error))
    }

    /// Reads a number; `expected` completes "Enter …" for one that is unreadable or not allowed.
    pub fn number<T: FromStr + Copy>(
        &self,
        id: F,
        expected: &str,
        allowed: impl Fn(T) -> bool,
    ) -> Result<T, Invalid<F>> {
        let number = self.text(id).parse().ok().filter(|&number| allowed(number));
        number.ok_or_else(|| Invalid::new(id, format!("Enter {expected}.")))
    }

    /// Moves to the field at fault and says what is wrong with it.
    pub fn reject(&mut self, invalid: Invalid<F>) {
        let len = self.fields.len();
        if let Some(row) = self.fields.iter().position(|field| field.id == invalid.field) {
            self.cursor.select(row, len, len);
        }
        self.complaint = Some(invalid.reason);
    }

    pub fn key(&mut self, key: KeyEvent) -> Outcome {
        let len = self.fields.len();
        let row = self.cursor.selected(len).unwrap_or(0);
        self.complaint = None;
        match key.code {
            KeyCode::Esc => return Outcome::Cancelled,
            KeyCode::Enter => return Outcome::Submitted,
            KeyCode::Tab if self.fields[row].value.complete() => {}
            KeyCode::Down | KeyCode::Tab => self.cursor.select((row + 1) % len, len, len),
            KeyCode::Up | KeyCode::BackTab => self.cursor.select((row + len - 1) % len, len, len),
            KeyCode::PageUp => self.cursor.go(Motion::First, len, len),
            KeyCode::PageDown => self.cursor.go(Motion::Last, len, len),
            _ => self.fields[row].value.edit(key),
        }
        Outcome::Editing
    }

    /// Passes a key to the form in `open`, and closes it when it is cancelled or `read` accepts it.
    pub fn feed<T>(
        open: &mut Option<Self>,
        key: KeyEvent,
        read: impl FnOnce(&Self) -> Result<T, Invalid<F>>,
    ) -> Option<T> {
        let form = open.as_mut()?;
        let answer = match form.key(key) {
            Outcome::Editing => return None,
            Outcome::Cancelled => None,
            Outcome::Submitted => Some(read(form).map_err(|invalid| form.reject(invalid)).ok()?),
        };
        *open = None;
        answer
    }

    /// A click selects a field; a second one changes a choice. `area` is the one given to `draw`.
    pub fn mouse(&mut self, mouse: Mouse, area: Rect) {
        let len = self.fields.len();
        let [rows, _] = Self::split(self.frame(area).inner(Margin::new(2, 1)));
        if self.cursor.mouse(mouse, rows, len)
            && let Some(row) = self.cursor.selected(len)
        {
            self.fields[row].value.edit(KeyCode::Right.into());
        }
    }

    fn frame(&self, area: Rect) -> Rect {
        centered(area, WIDTH, self.fields.len() as u16 + NOTE_LINES + 3)
    }

    fn split(inner: Rect) -> [Rect; 2] {
        Layout::vertical([Constraint::Fill(1), Constraint::Length(NOTE_LINES)]).spacing(1).areas(inner)
    }

    /// Draws the form over the middle of `area`.
    pub fn draw(&self, theme: &Theme, area: Rect, buffer: &mut Buffer) {
        let len = self.fields.len();
        let hints = [("Enter", "accept"), ("Esc", "cancel"), ("↑↓", "field"), ("←→", "change")];
        let hints = if len == 1 { &hints[..2] } else { &hints[..] };
        let title = clipped(&self.title, usize::from(WIDTH) - 4);
        let [rows, note] = Self::split(popup(&title, hints, theme, self.frame(area), buffer));
        let Some(selected) = self.cursor.selected(len) else {
            return;
        };
        let labels = self.fields.iter().map(|field| field.label.width()).max().unwrap_or(0);
        for (line, row) in rows.rows().zip(self.cursor.window(len, rows.height.into())) {
            self.fields[row].draw(row == selected, labels, theme, line, buffer);
        }
        let (text, style) = match &self.complaint {
            Some(complaint) => (format!("✗ {}", sentence(complaint)), theme.error),
            None => (self.fields[selected].help.to_owned(), theme.dim),
        };
        let lines = wrapped(&text, note.width).into_iter();
        draw_lines(lines.map(|line| Line::styled(line, style)), note, buffer);
    }
}

impl Value {
    fn complete(&mut self) -> bool {
        if let Self::Path(text) = self { text.complete(completed) } else { false }
    }

    fn edit(&mut self, key: KeyEvent) {
        match self {
            Self::Text(text) | Self::Path(text) => {
                text.key(key);
            }
            Self::Choice { options, chosen } => {
                let step = match key.code {
                    KeyCode::Right | KeyCode::Char(' ' | 'l') => 1,
                    KeyCode::Left | KeyCode::Char('h') => options.len() - 1,
                    _ => 0,
                };
                *chosen = (*chosen + step) % options.len();
            }
        }
    }
}

impl<F> Field<F> {
    fn draw(&self, focused: bool, label_width: usize, theme: &Theme, area: Rect, buffer: &mut Buffer) {
        let [label, value] =
            Layout::horizontal([Constraint::Length(label_width as u16 + 4), Constraint::Fill(1)]).areas(area);
        let (mark, style) = if focused { ("▸", theme.accent) } else { (" ", theme.dim) };
        Span::styled(format!("{mark} {}", padded(self.label, label_width)), style).render(label, buffer);
        let width = usize::from(value.width);
        match &self.value {
            Value::Text(text) | Value::Path(text) if focused => text.draw(value, buffer),
            Value::Text(text) | Value::Path(text) => clipped(text.text(), width).render(value, buffer),
            Value::Choice { options, chosen } if focused => {
                let option = clipped(&options[*chosen], width.saturating_sub(4));
                Span::styled(format!("‹ {option} ›"), theme.selected).render(value, buffer);
            }
            Value::Choice { options, chosen } => clipped(&options[*chosen], width).render(value, buffer),
        }
    }
}
