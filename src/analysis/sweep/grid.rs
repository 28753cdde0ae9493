//! The pairs of μ₁ and μ₂ that a sweep tries.

use std::cell::LazyCell;
use std::fmt;
use std::sync::Arc;

use super::axis::Axis;
use crate::analysis::AnalysisError;
use crate::model::{Covariances, Model, Penalties, Problem, emptying_mu1, suggest_penalties};

const AUTOMATIC_MU1_VALUES: usize = 10;
const AUTOMATIC_MU2_VALUES: usize = 6;

/// A side of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Border {
    LargestMu1,
    SmallestMu1,
    LargestMu2,
    SmallestMu2,
}

impl fmt::Display for Border {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::LargestMu1 => "the largest μ₁",
            Self::SmallestMu1 => "the smallest μ₁",
            Self::LargestMu2 => "the largest μ₂",
            Self::SmallestMu2 => "the smallest μ₂",
        })
    }
}

/// Every pairing of a μ₁ with a μ₂.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    /// The penalties on edges.
    pub mu1: Axis,
    /// The penalties that draw the classes together.
    pub mu2: Axis,
}

impl Grid {
    /// Keeps the axes that are given and chooses the others, down from the μ₁ that empties the graph.
    pub fn automatic(
        covariances: &Arc<Covariances>,
        model: &Model,
        mu1: Option<Axis>,
        mu2: Option<Axis>,
    ) -> Result<Self, AnalysisError> {
        // It scans all pairs, and a grid that is given whole does not need it.
        let typical = LazyCell::new(|| suggest_penalties(covariances, model).mu1);
        let emptying = |mu2: f64| -> Result<f64, AnalysisError> {
            let model = Model { mu1: *typical, mu2, ..model.clone() };
            let mu1 = emptying_mu1(&Problem::new(covariances.clone(), model)?);
            // No μ₁ removes an unpenalised pair, and a large μ₂ can empty the graph alone.
            Ok(if mu1.is_finite() && mu1 > 0.0 { mu1 } else { 10.0 * *typical })
        };
        let classes = covariances.classes().len();
        let mu2 = match mu2 {
            Some(axis) => axis,
            None if classes == 1 => Axis::new(vec![0.0])?,
            None => {
                // The clustered penalty pulls each class towards all the others.
                let pulls = if model.penalty.couples_all_classes() { classes - 1 } else { 1 };
                // The top all but pools the classes, which often wins on small data.
                Axis::down_from(emptying(0.0)? / pulls as f64, 300.0, AUTOMATIC_MU2_VALUES)?
            }
        };
        let mu1 = match mu1 {
            Some(axis) => axis,
            None => {
                // The margin keeps the rounded value above the threshold.
                let top = 1.005 * emptying(mu2.smallest())?;
                let variables = covariances.variables().len();
                let few_rows = covariances.samples().iter().any(|&rows| rows <= variables);
                let span = if few_rows { 30.0 } else { 100.0 };
                Axis::down_from(top, span, AUTOMATIC_MU1_VALUES)?
            }
        };
        Ok(Self { mu1, mu2 })
    }

    /// The number of pairings.
    pub fn cell_count(&self) -> usize {
        self.mu1.values().len() * self.mu2.values().len()
    }

    /// Whether these penalties are a cell of the grid.
    pub fn contains(&self, penalties: Penalties) -> bool {
        self.mu1.position(penalties.mu1).is_some() && self.mu2.position(penalties.mu2).is_some()
    }

    /// Whether every cell of `other` is on this grid.
    pub fn includes(&self, other: &Self) -> bool {
        self.mu1.includes(&other.mu1) && self.mu2.includes(&other.mu2)
    }

    /// The cells in the order of work: from sparse to dense, each next to the one before.
    pub fn path(&self) -> impl Iterator<Item = Penalties> {
        self.mu1.values().iter().enumerate().flat_map(move |(line, &mu1)| {
            let mu2 = self.mu2.values();
            (0..mu2.len()).map(move |step| {
                let column = if line % 2 == 0 { step } else { mu2.len() - 1 - step };
                Penalties { mu1, mu2: mu2[column] }
            })
        })
    }

    pub(super) fn extend(&mut self, border: Border) {
        match border {
            Border::LargestMu1 => self.mu1.extend_up(),
            Border::SmallestMu1 => self.mu1.extend_down(),
            Border::LargestMu2 => self.mu2.extend_up(),
            Border::SmallestMu2 => self.mu2.extend_down(),
        }
    }

    pub(super) fn refine(&mut self, around: Penalties) {
        self.mu1.refine_around(around.mu1);
        self.mu2.refine_around(around.mu2);
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    fn axis(text: &str) -> Axis {
        text.parse().unwrap()
    }

    #[test]
    fn the_path_visits_every_cell_once_by_single_steps() {
        let grid = Grid { mu1: axis("1,2,3"), mu2: axis("1,2,3,4") };
        let path = grid.path().map(|at| (at.mu1 as i32, at.mu2 as i32)).collect_vec();
        assert_eq!(path.iter().unique().count(), 12);
        assert_eq!(path.len(), 12);
        assert!(path.iter().tuple_windows().all(|(a, b)| (a.0 - b.0).abs() + (a.1 - b.1).abs() == 1));
    }

    #[test]
    fn extending_and_refining_follow_the_spacing() {
        let mut grid = Grid { mu1: axis("1,0.1"), mu2: axis("4,0") };
        grid.extend(Border::SmallestMu1);
        grid.extend(Border::LargestMu2);
        assert_eq!(grid, Grid { mu1: axis("1,0.1,0.01,0.001"), mu2: axis("36,12,4,0") });
        grid.refine(Penalties { mu1: 0.1, mu2: 0.0 });
        assert_eq!(grid.mu1, axis("1,0.3162,0.1,0.03162,0.01,0.001"));
        assert_eq!(grid.mu2, axis("36,12,4,2,0"));
    }
}
