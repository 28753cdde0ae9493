//! What a fit reports while it runs, and how far to run it.

use super::Fit;
use super::Status;
use crate::solver::{Phase, Step};
use crate::text::counted;

/// Work done, summed over the blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Inner iterations.
    pub iterations: u64,
    /// Eigendecompositions of all K matrices of a block.
    pub eigendecompositions: u64,
    /// Products with a derivative or Hessian, on all K matrices of a block.
    pub products: u64,
}

/// One line of a run's log.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The block's index in the partition.
    pub block: usize,
    /// The iteration within the block, from 1.
    pub iteration: u64,
    /// The whole fit's work so far.
    pub totals: Counts,
    /// The whole fit's solver time so far.
    pub seconds: f64,
    /// The solver's figures.
    pub step: Step,
}

/// Where [`Fit::advance`](super::Fit::advance) stops, if the run does not end first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Until {
    /// After one inner iteration.
    Step,
    /// After one outer iteration.
    OuterStep,
    /// At the first step of a new phase, or at the end of a block.
    PhaseChange,
    /// At the first step with this residual or less.
    Residual(f64),
    /// At the end, with blocks solved in parallel.
    End,
}

impl Until {
    pub(super) fn is_reached(self, step: &Step, earlier_phase: Option<Phase>, block_ended: bool) -> bool {
        match self {
            Self::Step => true,
            Self::OuterStep => step.is_outer() || block_ended,
            Self::PhaseChange => earlier_phase.is_some_and(|phase| phase != step.phase) || block_ended,
            Self::Residual(bound) => step.residual <= bound,
            Self::End => false,
        }
    }
}

/// Where a block stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockState {
    Waiting,
    Running,
    Finished(Status),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockProgress {
    pub state: BlockState,
    pub iterations: u64,
    /// The residual of its last step.
    pub residual: Option<f64>,
}

impl Fit {
    /// How far it has come, in a few words.
    pub(crate) fn progress_line(&self) -> String {
        let mut open = self.progress();
        open.retain(|block| !matches!(block.state, BlockState::Finished(_)));
        let residual = open.iter().filter_map(|block| block.residual).reduce(f64::max);
        let residual = residual.map(|residual| format!(", residual {residual:.1e}")).unwrap_or_default();
        format!(
            "solving: {}{residual}, {} to go",
            counted(self.counts().iterations, "iteration"),
            counted(open.len(), "block")
        )
    }
}
