//! Looking past the grid's border, or between its cells, for a better cell.

use itertools::Itertools;

use super::{Border, Cell, Sweep};

/// A score can keep falling all the way to μ = 0.
const MOST_EXTENSIONS: usize = 4;

/// How a sweep's grid may still grow once its cells are done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Growth {
    extensions: usize,
    refine: bool,
}

impl Growth {
    /// `extend` grows the grid while the best cell is on its border, up to four times.
    /// `refine` then halves the steps around the best cell.
    pub fn new(extend: bool, refine: bool) -> Self {
        Self { extensions: if extend { MOST_EXTENSIONS } else { 0 }, refine }
    }

    /// Whether any growth is asked for.
    pub fn is_wanted(self) -> bool {
        self != Self::default()
    }
}

impl Sweep {
    /// Takes the next step of its [`Growth`] that adds cells, if there is one.
    pub(super) fn grow_once(&mut self) -> bool {
        if self.growth.extensions > 0 && self.extend() > 0 {
            self.growth.extensions -= 1;
            return true;
        }
        std::mem::take(&mut self.growth).refine && self.refine() > 0
    }

    /// The sides of the grid beyond which a better cell may lie.
    pub fn borders(&self) -> Vec<Border> {
        let Some(best) = self.best() else {
            return Vec::new();
        };
        let grid = &self.plan.grid;
        let mut borders = Vec::new();
        // Past an empty graph, fused classes or a level score, a larger penalty changes nothing.
        let still_falling = |inner: Option<&Cell>| {
            let rise = inner.and_then(Cell::eligible_score).zip(best.score).map(|(a, b)| a - b);
            best.density > 0.0 && rise.is_none_or(|rise| rise > self.tie_margin)
        };
        if let [largest, inner, ..] = *grid.mu1.values()
            && best.mu1 == largest
            && still_falling(self.cell(inner, best.mu2))
        {
            borders.push(Border::LargestMu1);
        }
        if matches!(*grid.mu1.values(), [_, .., smallest] if smallest > 0.0 && best.mu1 == smallest) {
            borders.push(Border::SmallestMu1);
        }
        if let [largest, inner, ..] = *grid.mu2.values()
            && best.mu2 == largest
            && !best.fused
            && still_falling(self.cell(best.mu1, inner))
        {
            borders.push(Border::LargestMu2);
        }
        if matches!(*grid.mu2.values(), [_, .., smallest] if smallest > 0.0 && best.mu2 == smallest) {
            borders.push(Border::SmallestMu2);
        }
        borders
    }

    /// A sentence for the user when the best cell is on the border.
    pub fn border_warning(&self) -> Option<String> {
        let borders = self.borders();
        (!borders.is_empty()).then(|| {
            let sides = borders.iter().join(" and ");
            format!("the best cell has {sides} of the grid, so a better one may lie outside")
        })
    }

    /// Grows the grid past each of its [`borders`](Self::borders). Returns the number of new cells.
    pub fn extend(&mut self) -> usize {
        let before = self.plan.grid.cell_count();
        for border in self.borders() {
            self.plan.grid.extend(border);
        }
        self.note_growth(before)
    }

    /// Halves the grid's steps on each side of the best cell. Returns the number of new cells.
    pub fn refine(&mut self) -> usize {
        let before = self.plan.grid.cell_count();
        if let Some(best) = self.best().map(Cell::penalties) {
            self.plan.grid.refine(best);
        }
        self.note_growth(before)
    }

    fn note_growth(&mut self, before: usize) -> usize {
        let added = self.plan.grid.cell_count() - before;
        if added > 0 {
            self.refit = None;
        }
        added
    }
}
