//! The geometry of a picture: which dots and cells stand for which entries of the matrix.

use std::ops::Range;

use ratatui::layout::{Position, Rect};

use super::viewport::{Spot, Viewport, overlap};
use crate::tui::theme::Theme;

/// How a terminal cell is divided into dots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cells {
    /// Two dots, each in its own colour.
    HalfBlock,
    /// Eight dots in one colour.
    Braille,
    /// One character that spells out sign and strength.
    Signs,
}

impl Cells {
    /// The kinds that this terminal can show, the best first. Half blocks carry the sign in
    /// their colour alone, so they need both colour and Unicode.
    pub fn available(theme: &Theme) -> &'static [Self] {
        match (theme.ascii, theme.has_color()) {
            (true, _) => &[Self::Signs],
            (false, false) => &[Self::Signs, Self::Braille],
            (false, true) => &[Self::HalfBlock, Self::Braille, Self::Signs],
        }
    }

    pub(super) fn dots_across(self) -> usize {
        if self == Self::Braille { 2 } else { 1 }
    }

    pub(super) fn dots_down(self) -> usize {
        match self {
            Self::HalfBlock => 2,
            Self::Braille => 4,
            Self::Signs => 1,
        }
    }
}

/// One side of the picture: a run of positions spread over a run of dots.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub positions: Range<usize>,
    pub dots: usize,
}

impl Axis {
    /// The dots of a visible position: at least one, shared with its neighbours when dots are scarce.
    pub fn dots_of(&self, position: usize) -> Range<usize> {
        let offset = position - self.positions.start;
        let start = offset * self.dots / self.positions.len();
        let end = (offset + 1) * self.dots / self.positions.len();
        start..end.max(start + 1)
    }

    /// The dots of the visible part of a run of positions.
    pub fn dots_covering(&self, positions: &Range<usize>) -> Option<Range<usize>> {
        let visible = overlap(positions, &self.positions)?;
        Some(self.dots_of(visible.start).start..self.dots_of(visible.end - 1).end)
    }

    /// The positions drawn at a dot: the inverse of [`Self::dots_of`].
    pub fn positions_at(&self, dot: usize) -> Range<usize> {
        let first_from = |dot: usize| self.positions.start + (dot * self.positions.len()).div_ceil(self.dots);
        let end = first_from(dot + 1);
        first_from(dot).min(end - 1)..end
    }
}

/// A viewport laid over a square of cells. Cells are twice as tall as they are wide.
#[derive(Clone, Copy, Debug)]
pub struct Canvas {
    pub area: Rect,
    pub(super) cells: Cells,
    pub(super) viewport: Viewport,
}

impl Canvas {
    /// The largest square in the middle of `room`, or `None` when there is no room or no matrix.
    /// With a line for every variable, entries become equal tiles that carry their signs.
    pub fn fit(room: Rect, viewport: Viewport, wanted: Cells) -> Option<Self> {
        let mut side = room.height.min(room.width / 2);
        if side == 0 || viewport.span() == 0 {
            return None;
        }
        let mut cells = wanted;
        if viewport.span() <= usize::from(side) {
            side -= side % viewport.span() as u16;
            cells = Cells::Signs;
        } else if 3 * usize::from(side) <= 2 * viewport.span() {
            // One half block an entry is worth a slightly smaller picture.
            side = usize::from(side).min(viewport.span().div_ceil(2)) as u16;
        }
        let area = Rect::new(
            room.x + (room.width - 2 * side) / 2,
            room.y + (room.height - side) / 2,
            2 * side,
            side,
        );
        Some(Self { area, cells, viewport })
    }

    pub fn cells(&self) -> Cells {
        self.cells
    }

    /// Whether every entry has whole cells to itself.
    pub fn is_tiled(&self) -> bool {
        self.viewport.span() <= usize::from(self.area.height)
    }

    pub(super) fn across(&self) -> Axis {
        Axis {
            positions: self.viewport.cols(),
            dots: usize::from(self.area.width) * self.cells.dots_across(),
        }
    }

    pub(super) fn down(&self) -> Axis {
        Axis { positions: self.viewport.rows(), dots: usize::from(self.area.height) * self.cells.dots_down() }
    }

    /// The screen lines that show some of these rows of the matrix.
    pub fn lines_of(&self, rows: &Range<usize>) -> Option<Range<u16>> {
        Some(cells_of(self.down().dots_covering(rows)?, self.cells.dots_down(), self.area.y))
    }

    /// The screen columns that show some of these columns of the matrix.
    pub fn columns_of(&self, cols: &Range<usize>) -> Option<Range<u16>> {
        Some(cells_of(self.across().dots_covering(cols)?, self.cells.dots_across(), self.area.x))
    }

    /// The cells that show some of a rectangle of the matrix.
    pub(super) fn area_of(&self, rows: &Range<usize>, cols: &Range<usize>) -> Option<Rect> {
        let (lines, columns) = (self.lines_of(rows)?, self.columns_of(cols)?);
        Some(Rect::new(columns.start, lines.start, columns.end - columns.start, lines.end - lines.start))
    }

    pub(super) fn area_of_spot(&self, spot: Spot) -> Option<Rect> {
        self.area_of(&(spot.row..spot.row + 1), &(spot.col..spot.col + 1))
    }

    /// The rows and the columns of the matrix that are drawn in one cell of the screen.
    pub fn entries_at(&self, cell: Position) -> Option<(Range<usize>, Range<usize>)> {
        let positions = |axis: Axis, offset: u16, dots: usize| {
            let first = usize::from(offset) * dots;
            axis.positions_at(first).start..axis.positions_at(first + dots - 1).end
        };
        self.area.contains(cell).then(|| {
            let rows = positions(self.down(), cell.y - self.area.y, self.cells.dots_down());
            (rows, positions(self.across(), cell.x - self.area.x, self.cells.dots_across()))
        })
    }
}

fn cells_of(dots: Range<usize>, dots_per_cell: usize, origin: u16) -> Range<u16> {
    origin + (dots.start / dots_per_cell) as u16..origin + dots.end.div_ceil(dots_per_cell) as u16
}
