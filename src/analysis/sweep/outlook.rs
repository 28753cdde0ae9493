//! What the cells ahead are likely to cost.
//!
//! The first cells are nearly free and say nothing about the last. Screening gives every line's blocks
//! beforehand; how dense they will be is extrapolated, and finished cells correct the machine's speed.

use std::sync::Arc;

use super::{Cell, Sweep};
use crate::model::{BlockTree, Covariances, Penalties, Problem};

/// Seconds for a dense fit of one class, for each cube of a block's size, on a typical core.
const DENSE_RATE: f64 = 1e-8;
/// From this many edges a variable, a block costs what a dense one does. Below, cost falls with the cube.
const DENSE_DEGREE: f64 = 25.0;
/// A block that has just come together is a tree.
const TREE_DEGREE: f64 = 2.0;
/// Degree grows about as this power of 1 / μ₁.
const DEGREE_GROWTH: f64 = 1.4;
/// Finished cells outweigh `DENSE_RATE` once they are expected to have taken this many seconds.
const PRIOR_SECONDS: f64 = 0.5;

/// The blocks at each μ₁ of the grid.
#[derive(Clone, Debug)]
pub struct Outlook {
    classes: usize,
    variables: usize,
    lines: Vec<Line>,
}

#[derive(Clone, Copy, Debug)]
struct Line {
    mu1: f64,
    cubes: f64,
    /// The variables that are in some block of two or more.
    linked: usize,
}

impl Outlook {
    /// Screens at the smallest μ₂, where blocks are largest. `None` if interrupted or ill-posed.
    pub(super) fn of(
        sweep: &Sweep,
        covariances: &Arc<Covariances>,
        interrupt: &(dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        let grid = &sweep.plan.grid;
        let model = sweep.model_at(Penalties { mu1: grid.mu1.largest(), mu2: grid.mu2.smallest() });
        let tree = BlockTree::build(&Problem::new(covariances.clone(), model).ok()?, interrupt)?;
        let line = |&mu1: &f64| {
            let partition = tree.partition_at(mu1);
            let sizes = || partition.blocks().iter().map(Vec::len).filter(|&size| size > 1);
            Line { mu1, cubes: sizes().map(|size| (size as f64).powi(3)).sum(), linked: sizes().sum() }
        };
        Some(Self {
            classes: covariances.classes().len(),
            variables: covariances.variables().len(),
            lines: grid.mu1.values().iter().map(line).collect(),
        })
    }

    /// The seconds that `cells` of `fits` fits each would take on one thread.
    pub(super) fn seconds_for(&self, cells: &[Penalties], finished: &[Cell], fits: usize) -> f64 {
        let cost = |line: Line, degree: f64| {
            DENSE_RATE * (fits * self.classes) as f64 * line.cubes * (degree / DENSE_DEGREE).powi(3).min(1.0)
        };
        let known = || finished.iter().filter_map(|cell| Some((cell, self.line(cell.mu1)?)));
        let expected: f64 = known().map(|(cell, line)| cost(line, self.degree(cell, line))).sum();
        let taken: f64 = known().map(|(cell, _)| cell.seconds).sum();
        let slowness = (taken + PRIOR_SECONDS) / (expected + PRIOR_SECONDS);

        // The degree is known at the last line reached, or else where half the variables become linked.
        let is_joined = |line: &Line| 2 * line.linked >= self.variables;
        let last = known().filter(|(_, line)| is_joined(line)).min_by(|a, b| a.1.mu1.total_cmp(&b.1.mu1));
        let (anchor, degree) = match last {
            Some((cell, line)) => (line.mu1, self.degree(cell, line).max(TREE_DEGREE)),
            None => {
                (self.lines.iter().find(|line| is_joined(line)).map_or(0.0, |line| line.mu1), TREE_DEGREE)
            }
        };
        let cheapest = finished.iter().map(|cell| cell.seconds).reduce(f64::min).unwrap_or(0.0);
        let ahead =
            |line: Line| cost(line, (degree * (anchor / line.mu1).powf(DEGREE_GROWTH)).max(TREE_DEGREE));
        cells.iter().filter_map(|at| self.line(at.mu1)).map(|line| cheapest + slowness * ahead(line)).sum()
    }

    fn line(&self, mu1: f64) -> Option<Line> {
        self.lines.iter().copied().find(|line| line.mu1 == mu1)
    }

    /// The mean number of edges of a linked variable.
    fn degree(&self, cell: &Cell, line: Line) -> f64 {
        cell.density * (self.variables * (self.variables - 1)) as f64 / line.linked.max(1) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn free_first_cells_do_not_hide_a_large_block_ahead() {
        let line = |mu1, size: usize| Line { mu1, cubes: (size as f64).powi(3), linked: size };
        let lines = vec![line(1.0, 0), line(0.5, 2000), line(0.05, 3000)];
        let outlook = Outlook { classes: 3, variables: 3000, lines };
        let at = |mu1| Penalties { mu1, mu2: 0.0 };
        let first = [Cell { seconds: 0.01, ..Cell::failed(at(1.0), String::new()) }];
        let [sparse, dense] = [0.5, 0.05].map(|mu1| outlook.seconds_for(&[at(mu1)], &first, 3));
        assert!(sparse < 10.0 && dense > 1800.0, "{sparse} s, then {dense} s");
    }
}
