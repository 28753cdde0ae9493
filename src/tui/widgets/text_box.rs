//! One line of editable text.

use crossterm::event::{Event, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::{Paragraph, Widget};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};

use crate::text::printable;

#[derive(Clone, Debug, Default)]
pub struct TextBox {
    input: Input,
    /// Until it is edited the text counts as selected, so typing replaces it.
    edited: bool,
}

impl TextBox {
    pub fn new(text: impl Into<String>) -> Self {
        Self { input: Input::new(text.into()), edited: false }
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    /// Replaces what the user has typed by what `complete` makes of it, and says whether it did.
    pub fn complete(&mut self, complete: impl FnOnce(&str) -> Option<String>) -> bool {
        let longer = self.edited.then(|| complete(self.text())).flatten();
        longer.map(|text| self.input = Input::new(text)).is_some()
    }

    /// Applies an editing key. True when the text has changed.
    pub fn key(&mut self, key: KeyEvent) -> bool {
        let Some(request) = to_input_request(&Event::Key(key)) else {
            return false;
        };
        if !self.edited && matches!(request, InputRequest::InsertChar(_)) {
            self.input.reset();
        }
        self.edited = true;
        self.input.handle(request).is_some_and(|changed| changed.value)
    }

    /// Draws the text with its cursor, scrolled so that the cursor shows.
    pub fn draw(&self, area: Rect, buffer: &mut Buffer) {
        let scroll = self.input.visual_scroll(usize::from(area.width.saturating_sub(1)));
        let cursor = self.input.visual_cursor().saturating_sub(scroll) as u16;
        Paragraph::new(printable(self.text())).scroll((0, scroll as u16)).render(area, buffer);
        let start = if self.edited { cursor } else { 0 };
        let marked = Rect::new(area.x.saturating_add(start), area.y, cursor - start + 1, 1);
        buffer.set_style(marked.intersection(area), Style::new().reversed());
    }
}
