//! Zooming and panning over a square matrix.

use std::ops::Range;

/// Zooming in stops at this many variables a side.
const CLOSEST_SPAN: usize = 6;

/// An entry of the matrix, by position in the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    pub row: usize,
    pub col: usize,
}

impl Spot {
    pub fn mirrored(self) -> Self {
        Self { row: self.col, col: self.row }
    }
}

/// The square part of the matrix that is in view. It always lies inside the matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Viewport {
    size: usize,
    corner: Spot,
    span: usize,
}

impl Viewport {
    pub fn whole(size: usize) -> Self {
        Self { size, corner: Spot::default(), span: size }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn span(&self) -> usize {
        self.span
    }

    pub fn is_whole(&self) -> bool {
        self.span == self.size
    }

    pub fn rows(&self) -> Range<usize> {
        self.corner.row..self.corner.row + self.span
    }

    pub fn cols(&self) -> Range<usize> {
        self.corner.col..self.corner.col + self.span
    }

    pub fn zoom_in(&mut self, centre: Spot) {
        self.show(centre, self.span.div_ceil(2).max(CLOSEST_SPAN));
    }

    pub fn zoom_out(&mut self, centre: Spot) {
        self.show(centre, self.span * 2);
    }

    pub fn centre_on(&mut self, centre: Spot) {
        self.show(centre, self.span);
    }

    /// Pans just far enough to bring `spot` into view.
    pub fn follow(&mut self, spot: Spot) {
        let span = self.span.max(1);
        let pan = |corner: usize, target: usize| corner.clamp((target + 1).saturating_sub(span), target);
        self.corner = Spot { row: pan(self.corner.row, spot.row), col: pan(self.corner.col, spot.col) };
    }

    /// The spot so many rows and columns away, stopping at the sides of the matrix.
    pub fn offset(&self, from: Spot, rows: isize, cols: isize) -> Spot {
        let last = self.size.saturating_sub(1);
        Spot {
            row: from.row.saturating_add_signed(rows).min(last),
            col: from.col.saturating_add_signed(cols).min(last),
        }
    }

    fn show(&mut self, centre: Spot, span: usize) {
        self.span = span.min(self.size);
        let start = |middle: usize| middle.saturating_sub(self.span / 2).min(self.size - self.span);
        self.corner = Spot { row: start(centre.row), col: start(centre.col) };
    }
}

/// The part that two ranges have in common, if any.
pub(super) fn overlap(first: &Range<usize>, second: &Range<usize>) -> Option<Range<usize>> {
    let common = first.start.max(second.start)..first.end.min(second.end);
    (!common.is_empty()).then_some(common)
}
