//! The selected block's variables, by name.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Line;

use crate::tui::screen::View;
use crate::tui::screens::blocks::state::BlocksScreen;
use crate::tui::widgets::layout::{draw_lines, framed, key_hints};
use crate::tui::widgets::text::{padded, widest};
use crate::tui::workspace::Workspace;

const LONGEST_NAME: u16 = 24;

/// Names in columns of one width.
struct NameGrid<'a> {
    title: String,
    names: Vec<&'a str>,
    width: usize,
    per_line: usize,
    area: Rect,
}

impl<'a> NameGrid<'a> {
    fn new(screen: &BlocksScreen, workspace: &'a Workspace, panel: Rect) -> Option<Self> {
        let (listing, variables) = (screen.listing(workspace)?, &workspace.session()?.variables);
        let row = screen.cursor.selected(listing.rows())?;
        let names: Vec<&str> =
            listing.members(row).into_iter().map(|variable| variables[variable].as_str()).collect();
        let area = panel.inner(Margin::new(2, 1));
        let width = usize::from(widest(&names, 1, LONGEST_NAME.min(area.width))) + 1;
        let title = match row < listing.proper_blocks() {
            true => format!("Members of block {}", row + 1),
            false => "Single variables".to_owned(),
        };
        Some(Self { title, names, width, per_line: ((usize::from(area.width) + 1) / width).max(1), area })
    }

    fn overflow(&self) -> usize {
        self.names.len().div_ceil(self.per_line).saturating_sub(self.area.height.into())
    }
}

/// How many lines of names do not fit in the panel.
pub fn overflow(screen: &BlocksScreen, workspace: &Workspace, panel: Rect) -> usize {
    NameGrid::new(screen, workspace, panel).map_or(0, |grid| grid.overflow())
}

pub fn draw(screen: &BlocksScreen, View { workspace, theme, .. }: View, area: Rect, buffer: &mut Buffer) {
    let Some(grid) = NameGrid::new(screen, workspace, area) else {
        return;
    };
    let top = screen.members_top.min(grid.overflow());
    let hints = [(top > 0).then_some(("K", "back")), (top < grid.overflow()).then_some(("J", "more"))];
    let hints = key_hints(hints.into_iter().flatten(), theme).right_aligned();
    framed(theme.panel(grid.title.as_str()).title_bottom(hints), area, buffer);
    let line = |names: &[&str]| {
        Line::from(names.iter().map(|name| padded(name, grid.width - 1) + " ").collect::<String>())
    };
    draw_lines(grid.names.chunks(grid.per_line).skip(top).map(line), grid.area, buffer);
}
