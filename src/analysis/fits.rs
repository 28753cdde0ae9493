//! What analyses share whose units are fits.

use std::fmt;
use std::time::Duration;

use super::workers::Controls;
use crate::fit::{Fit, FitError, Record, Settings, Solution, Status, Until};
use crate::solver::SolverKind;

/// How a fit, or the worst of a cell's fits, ended.
#[derive(Clone, Debug, PartialEq)]
pub enum CellStatus {
    /// An estimate, certified or not.
    Solved(Status),
    /// No estimate at all, for the given reason.
    Failed(String),
}

impl CellStatus {
    /// Whether the estimate is certified.
    pub fn is_converged(&self) -> bool {
        *self == Self::Solved(Status::Converged)
    }

    /// Whether more iterations or more time might change it.
    pub fn met_a_limit(&self) -> bool {
        matches!(self, Self::Solved(Status::IterationLimit | Status::TimeLimit))
    }

    /// A fit's status name, or `failed`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Solved(status) => status.name(),
            Self::Failed(_) => "failed",
        }
    }
}

/// The end of a sentence about a fit.
impl fmt::Display for CellStatus {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Solved(status) => write!(formatter, "ended with the status {}", status.name()),
            Self::Failed(reason) => write!(formatter, "failed: {reason}"),
        }
    }
}

/// Runs a fit to its end and returns it with its log, or `None` when interrupted.
pub(super) fn complete(
    mut fit: Fit,
    controls: &Controls,
) -> Result<Option<(Solution, Vec<Record>)>, FitError> {
    let mut log = Vec::new();
    if !fit.advance(Until::End, controls.interrupt, &mut log)? {
        return Ok(None);
    }
    Ok(Some((fit.solution()?, log)))
}

/// Whether converged fits under these settings are interchangeable. Limits do not affect them.
pub(super) fn same_method(a: &Settings, b: &Settings) -> bool {
    // Work that was begun when `accel` was the default goes on under today's.
    let solver = |of: &Settings| if of.solver == SolverKind::Accel { SolverKind::Auto } else { of.solver };
    (solver(a), a.paper, a.tolerance, a.screening) == (solver(b), b.paper, b.tolerance, b.screening)
}

/// Sets the limits that are given, and says whether that changed anything.
pub(super) fn replace_limits(
    settings: &mut Settings,
    max_iterations: Option<u64>,
    time_limit: Option<Duration>,
) -> bool {
    let before = settings.clone();
    settings.max_iterations = max_iterations.unwrap_or(settings.max_iterations);
    settings.time_limit = time_limit.or(settings.time_limit);
    *settings != before
}
