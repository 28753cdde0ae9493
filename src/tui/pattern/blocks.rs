//! The matrix permuted into its blocks: squares along the diagonal.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;
use ratatui::widgets::Widget;

use super::canvas::{Canvas, Cells};
use super::ink::shade;
use super::viewport::Viewport;
use crate::fit::{BlockProgress, BlockState, Status};
use crate::model::Partition;
use crate::tui::theme::Theme;

/// How a block's square is filled. Where blocks share a cell, the later variant shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fill {
    /// A variable on its own, which needs no solver.
    Single,
    Solved,
    Waiting,
    Unconverged,
    Running,
    Selected,
}

impl Fill {
    pub fn of(state: BlockState) -> Self {
        match state {
            BlockState::Waiting => Self::Waiting,
            BlockState::Running => Self::Running,
            BlockState::Finished(Status::Converged) => Self::Solved,
            BlockState::Finished(_) => Self::Unconverged,
        }
    }

    pub fn glyph(self, theme: &Theme) -> char {
        let (unicode, ascii) = match self {
            Self::Single => ('·', '.'),
            Self::Waiting => ('░', ':'),
            Self::Running => ('▒', '*'),
            Self::Solved => ('▓', '#'),
            Self::Unconverged => ('╳', 'x'),
            Self::Selected => ('█', '@'),
        };
        if theme.ascii { ascii } else { unicode }
    }

    pub fn color(self, theme: &Theme) -> Color {
        match self {
            Self::Single => shade(theme, 244, 245),
            Self::Waiting => shade(theme, 251, 240),
            Self::Running => theme.series(1),
            Self::Solved => theme.series(2),
            Self::Unconverged => theme.series(5),
            Self::Selected => theme.series(0),
        }
    }
}

pub struct BlockPicture<'a> {
    partition: &'a Partition,
    theme: &'a Theme,
    progress: &'a [BlockProgress],
    selected: Option<usize>,
}

impl<'a> BlockPicture<'a> {
    pub fn new(partition: &'a Partition, theme: &'a Theme) -> Self {
        Self { partition, theme, progress: &[], selected: None }
    }

    /// The state of each block, in the partition's order.
    pub fn progress(self, progress: &'a [BlockProgress]) -> Self {
        Self { progress, ..self }
    }

    pub fn selected(self, selected: Option<usize>) -> Self {
        Self { selected, ..self }
    }

    /// The first block drawn on the line of `cell`, when the picture fills `room`.
    pub fn block_at(partition: &Partition, room: Rect, cell: Position) -> Option<usize> {
        let row = canvas(partition, room)?.entries_at(cell)?.0.start;
        positions(partition).position(|positions| positions.contains(&row))
    }

    fn fill(&self, block: usize, size: usize) -> Fill {
        match self.progress.get(block) {
            _ if self.selected == Some(block) => Fill::Selected,
            _ if size == 1 => Fill::Single,
            Some(progress) => Fill::of(progress.state),
            None => Fill::Waiting,
        }
    }
}

impl Widget for BlockPicture<'_> {
    fn render(self, room: Rect, buffer: &mut Buffer) {
        let Some(canvas) = canvas(self.partition, room.intersection(buffer.area)) else {
            return;
        };
        let area = canvas.area;
        let index = |cell: Position| {
            usize::from(cell.y - area.y) * usize::from(area.width) + usize::from(cell.x - area.x)
        };
        let mut fills = vec![None; area.area() as usize];
        for (block, positions) in positions(self.partition).enumerate() {
            let fill = Some(self.fill(block, positions.len()));
            for cell in canvas.area_of(&positions, &positions).unwrap_or_default().positions() {
                fills[index(cell)] = fills[index(cell)].max(fill);
            }
        }
        for (position, fill) in area.positions().zip(fills) {
            let cell = &mut buffer[position];
            cell.set_bg(shade(self.theme, 233, 255));
            if let Some(fill) = fill {
                cell.set_char(fill.glyph(self.theme)).set_fg(fill.color(self.theme));
            }
        }
    }
}

fn canvas(partition: &Partition, room: Rect) -> Option<Canvas> {
    Canvas::fit(room, Viewport::whole(partition.variables()), Cells::Signs)
}

/// Where each block stands along the diagonal.
fn positions(partition: &Partition) -> impl Iterator<Item = Range<usize>> {
    partition.blocks().iter().scan(0, |end, block| {
        *end += block.len();
        Some(*end - block.len()..*end)
    })
}
