//! Drawing the picker.
//!
//! ```text
//! ┏ Open a file ━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━┓
//! ┃ /home/me/study/expr█                        ┃
//! ┃     Name                   Kind        Size ┃
//! ┃ ▸ ✓ expression.csv         data      1.2 MB ┃
//! ┗━━━━━━━━ Enter open  ← up  Tab mark ━━━━━━━━━┛
//! ```

use std::path::MAIN_SEPARATOR;

use indicatif::DecimalBytes;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::layout::{frame, split};
use super::listing::{Entry, Kind};
use super::state::{Contents, Picker};
use crate::text::counted;
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{placeholder, popup};
use crate::tui::widgets::table::{Column, Table};
use crate::tui::widgets::text::tail;

impl Picker {
    /// Draws the picker over the middle of `area`.
    pub fn draw(&self, theme: &Theme, area: Rect, buffer: &mut Buffer) {
        let open = match self.marked.as_deref() {
            None | Some([]) => "open".to_owned(),
            Some(marked) => format!("open {}", counted(marked.len(), "file")),
        };
        let mut hints = vec![("Enter", open.as_str()), ("←", "parent"), ("Esc", "cancel")];
        if self.marked.is_some() {
            hints.insert(
                2,
                (
                    "Tab",
                    if self.filter.is_empty() { "mark one file per class" } else { "complete, then mark" },
                ),
            );
        }
        popup(self.title, &hints, theme, frame(area), buffer);
        let [line, table] = split(area);
        self.typed_line(theme, line.width.into()).render(line, buffer);
        match &self.contents {
            Contents::Awaited { .. } => placeholder("Reading the folder…", theme, table, buffer),
            Contents::Unreadable(reason) => {
                placeholder(
                    &format!("This folder cannot be read: {reason}.\nPress ← for its parent."),
                    theme,
                    table,
                    buffer,
                );
            }
            Contents::Listed(_) if self.shown.is_empty() => {
                let text = match self.filter.is_empty() {
                    true => "No data files or sessions here. Type a name to see other files.",
                    false => "No name here contains that.",
                };
                placeholder(text, theme, table, buffer);
            }
            Contents::Listed(_) => {
                let columns = vec![
                    Column::left("", 1),
                    Column::filling("Name"),
                    Column::left("Kind", 7),
                    Column::right("Size", 9),
                ];
                let cells = |row| self.cells(self.entry(row), theme);
                Table::new(columns, self.shown.len(), &self.cursor).draw(cells, theme, table, buffer);
            }
        }
    }

    fn typed_line(&self, theme: &Theme, width: usize) -> Line<'static> {
        let hint = if self.filter.is_empty() { " type a name or a path" } else { "" };
        let filter = tail(&self.filter, width / 2);
        let folder = self.folder.display().to_string();
        let folder = format!("{}{MAIN_SEPARATOR}", folder.trim_end_matches(MAIN_SEPARATOR));
        let folder = tail(&folder, width.saturating_sub(filter.width() + hint.width() + 1));
        Line::from(vec![
            Span::raw(folder),
            Span::styled(filter, theme.accent),
            " ".reversed(),
            Span::styled(hint, theme.dim),
        ])
    }

    fn cells(&self, entry: &Entry, theme: &Theme) -> Vec<Span<'static>> {
        let marked = self.marked.iter().flatten().any(|path| *path == entry.path);
        let mark = Span::styled(if marked { "✓" } else { "" }, theme.good);
        let kind = match entry.kind {
            Kind::Folder => {
                return vec![mark, Span::styled(format!("{}{MAIN_SEPARATOR}", entry.name), theme.accent)];
            }
            Kind::Data => "data",
            Kind::Session => "session",
            Kind::Other => "",
        };
        let size = Span::styled(DecimalBytes(entry.bytes).to_string(), theme.dim);
        vec![mark, Span::raw(entry.name.clone()), Span::styled(kind, theme.dim), size]
    }
}
