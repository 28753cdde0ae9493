//! The figures that the heat map can show.

use crate::analysis::{Cell, Sweep};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Metric {
    #[default]
    Score,
    Density,
    Blocks,
    Time,
    /// Against the true network, where that is known.
    F1,
}

impl Metric {
    pub(super) fn next(self, sweep: Option<&Sweep>) -> Self {
        let has_truth = sweep.is_some_and(|sweep| sweep.cells.iter().any(|cell| Self::F1.of(cell).is_some()));
        match self {
            Self::Score => Self::Density,
            Self::Density => Self::Blocks,
            Self::Blocks => Self::Time,
            Self::Time if has_truth => Self::F1,
            Self::Time | Self::F1 => Self::Score,
        }
    }

    /// `None` for a cell that failed or did not converge.
    pub fn of(self, cell: &Cell) -> Option<f64> {
        let score = cell.eligible_score()?;
        match self {
            Self::Score => Some(score),
            Self::Density => Some(cell.density),
            Self::Blocks => Some(cell.blocks),
            Self::Time => Some(cell.seconds),
            Self::F1 => cell.recovery?.f1,
        }
    }
}
