//! Which cells of an automatic grid are worth computing.
//!
//! The densest cells cost the most and seldom win. The search follows μ₁ downwards until the score has
//! clearly passed its best, then fills in around every cell that is close to the best. It reads only
//! finished cells, a whole step at a time, so threads and timing do not steer it.

use itertools::{Itertools, iproduct};

use super::{Cell, Criterion, Sweep};
use crate::model::{Penalties, PenaltyKind};

/// A path ends after this many cells in a row that are clearly worse than its best.
const PATIENCE: usize = 2;
/// An information criterion can rise as the first weak edges enter, and only then fall.
const PATIENCE_WHILE_EMPTY: usize = 4;
/// A score is close to the best if it is within this deviance of it: a likelihood ratio of about 150.
const CLOSE_DEVIANCE: f64 = 10.0;
/// It is also close if it gives up no more than this share of the gain over the sparsest cell.
const CLOSE_SHARE: f64 = 0.01;

/// A place in the grid: μ₁ falls with the line, and μ₂ with the column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    line: usize,
    column: usize,
}

struct Scored {
    place: Place,
    score: f64,
    is_empty: bool,
}

impl Sweep {
    /// Lets the sweep leave out cells that are unlikely to win, on data with these class sizes.
    pub fn end_early(&mut self, samples: &[usize]) {
        let rows_a_loss = match self.plan.criterion {
            Criterion::CrossValidation => {
                samples.iter().sum::<usize>() as f64 / (samples.len() * self.plan.folds) as f64
            }
            Criterion::Ebic | Criterion::Bic | Criterion::Aic => 1.0,
        };
        self.clear_margin = Some(CLOSE_DEVIANCE / rows_a_loss);
    }

    /// Asks for every cell of the grid, and so reopens the choice if any were skipped.
    pub fn want_every_cell(&mut self) {
        if !self.skipped().is_empty() {
            self.refit = None;
        }
        self.clear_margin = None;
    }

    /// The cells that an early end has left out. Empty until the search is over.
    pub fn skipped(&self) -> Vec<Penalties> {
        let is_open = |at: &Penalties| self.cell(at.mu1, at.mu2).is_none();
        match self.next_step() {
            Some(step) if step.is_empty() => self.plan.grid.path().filter(is_open).collect(),
            _ => Vec::new(),
        }
    }

    /// The cells to compute next, which are none once the search is over. `None` if every cell is wanted.
    pub(super) fn next_step(&self) -> Option<Vec<Penalties>> {
        let least_margin = self.clear_margin?;
        let (mu1, mu2) = (self.plan.grid.mu1.values(), self.plan.grid.mu2.values());
        let scored = self.cells.iter().filter_map(|cell| self.scored(cell)).collect_vec();
        let Some(best) = lowest(&scored) else {
            // If the first step gave no score, nothing says where to look.
            let start = (0..PATIENCE.min(mu1.len())).map(|line| Place { line, column: 0 });
            return Some(self.open_among(start)).filter(|step| !step.is_empty());
        };
        let sparsest = scored.iter().min_by_key(|cell| cell.place)?;
        let margin = least_margin.max(CLOSE_SHARE * (sparsest.score - best.score));

        // Where μ₂ removes edges too, the best cells lie along a slant, and every column may hold the winner.
        let paths = match self.model.penalty {
            PenaltyKind::Clustered | PenaltyKind::Sequential => best.place.column..best.place.column + 1,
            PenaltyKind::Group => 0..mu2.len(),
        };
        let onwards = paths.flat_map(|column| {
            let path = || scored.iter().filter(move |cell| cell.place.column == column);
            let lines = lowest(path()).map_or(0..PATIENCE, |own| {
                let close = path().filter(|cell| cell.score <= own.score + margin);
                let next = close.map(|cell| cell.place.line + 1).max().unwrap_or(0);
                next..next + if own.is_empty { PATIENCE_WHILE_EMPTY } else { PATIENCE }
            });
            lines.take_while(|&line| line < mu1.len()).map(move |line| Place { line, column })
        });
        let step = self.open_among(onwards);
        if !step.is_empty() {
            return Some(step);
        }
        let beside = |index: usize, count: usize| index.saturating_sub(1)..(index + 2).min(count);
        let around = scored.iter().filter(|cell| cell.score <= best.score + margin).flat_map(|cell| {
            iproduct!(beside(cell.place.line, mu1.len()), beside(cell.place.column, mu2.len()))
        });
        Some(self.open_among(around.map(|(line, column)| Place { line, column })))
    }

    fn scored(&self, cell: &Cell) -> Option<Scored> {
        let grid = &self.plan.grid;
        let place = Place { line: grid.mu1.position(cell.mu1)?, column: grid.mu2.position(cell.mu2)? };
        Some(Scored { place, score: cell.eligible_score()?, is_empty: cell.density == 0.0 })
    }

    fn open_among(&self, places: impl Iterator<Item = Place>) -> Vec<Penalties> {
        let (mu1, mu2) = (self.plan.grid.mu1.values(), self.plan.grid.mu2.values());
        let penalties = |Place { line, column }| Penalties { mu1: mu1[line], mu2: mu2[column] };
        places.sorted().dedup().map(penalties).filter(|at| self.cell(at.mu1, at.mu2).is_none()).collect()
    }
}

fn lowest<'a>(cells: impl IntoIterator<Item = &'a Scored>) -> Option<&'a Scored> {
    cells.into_iter().min_by(|a, b| a.score.total_cmp(&b.score).then(a.place.cmp(&b.place)))
}
