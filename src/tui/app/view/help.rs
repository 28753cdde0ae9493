//! The help page: the whole key table, the visible screen's keys first.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::{Line, Span};

use crate::tui::app::key_table::sections;
use crate::tui::app::state::App;
use crate::tui::widgets::layout::{draw_lines, popup};
use crate::tui::widgets::text::{padded, wrapped};

const COLUMN_WIDTH: u16 = 76;
const KEYS_WIDTH: u16 = 11;

/// The text, which flows from each column into the next.
pub struct Page {
    lines: Vec<Line<'static>>,
    columns: u16,
    pub height: usize,
}

impl Page {
    pub fn new(app: &App, area: Rect) -> Self {
        let inner = area.inner(Margin::new(2, 1));
        let columns = (inner.width / COLUMN_WIDTH).max(1);
        let mut sections = sections(&app.screens);
        sections.sort_by_key(|section| section.screen != Some(app.visible));
        let mut lines = Vec::new();
        for section in sections {
            lines.push(Line::styled(section.title(), app.theme.heading.underlined()));
            for row in section.rows {
                let mut keys = row.key_names();
                for help in wrapped(row.help, inner.width / columns - KEYS_WIDTH - 2) {
                    let keys = padded(&std::mem::take(&mut keys), KEYS_WIDTH.into());
                    lines.push(Line::from(vec![
                        Span::styled(format!(" {keys}"), app.theme.accent),
                        help.into(),
                    ]));
                }
            }
            lines.push(Line::default());
        }
        lines.pop();
        Self { lines, columns, height: inner.height.into() }
    }

    pub fn last_top(&self) -> usize {
        self.lines.len().saturating_sub(self.height * usize::from(self.columns))
    }
}

pub fn draw(app: &App, top: usize, area: Rect, buffer: &mut Buffer) {
    let page = Page::new(app, area);
    let top = top.min(page.last_top());
    let more = [("↓", "more")];
    let inner = popup("Keys", if top < page.last_top() { &more } else { &[] }, &app.theme, area, buffer);
    let mut lines = page.lines.into_iter().skip(top);
    for &column in Layout::horizontal(vec![Constraint::Fill(1); page.columns.into()]).split(inner).iter() {
        draw_lines(lines.by_ref(), column, buffer);
    }
}
