//! Many fits of one data set: a grid of penalties to choose from, or subsamples to rank edges by.
//!
//! [`Sweep`] and [`Stability`] are plain values. Their `run` methods do whatever work is missing
//! and hand the growing value to a callback, so pausing is interrupting, resuming is calling `run`
//! again, and saving is cloning.

mod axis;
mod cell;
mod constants;
mod engine;
mod grid;
mod growth;
mod plan;
mod progress;
mod queue;
mod resample;
mod stability;
mod state;
mod warm;
mod workers;

pub use axis::Axis;
pub use cell::{Cell, CellRecovery, CellStatus};
pub use grid::{Border, Grid};
pub use plan::{Criterion, FoldOrder, Plan, Shard};
pub use progress::Progress;
pub use stability::{Stability, StabilityPlan, Subsample};
pub use state::{Refit, Sweep};
pub use workers::{Controls, Ending};

use std::time::Duration;

use crate::advice::{Explain, Message};
use crate::data::DataError;
use crate::fit::{FitError, Settings};
use crate::model::ModelError;

/// Why a sweep or a stability analysis cannot start or finish. A failed cell is not an error.
#[derive(Debug, thiserror::Error)]
pub enum SweepError {
    #[error("{0}")]
    Invalid(String),
    #[error(transparent)]
    Data(#[from] DataError),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Fit(#[from] FitError),
}

impl Explain for SweepError {
    fn message(&self) -> Message {
        match self {
            Self::Invalid(problem) => problem.as_str().into(),
            Self::Data(error) => error.message(),
            Self::Model(error) => error.message(),
            Self::Fit(error) => error.message(),
        }
    }
}

/// Turns a broken rule into an error.
fn require(holds: bool, problem: impl FnOnce() -> String) -> Result<(), SweepError> {
    if holds { Ok(()) } else { Err(SweepError::Invalid(problem())) }
}

/// Whether converged fits under these settings are interchangeable. Limits do not affect them.
fn same_method(a: &Settings, b: &Settings) -> bool {
    (a.solver, a.paper, a.tolerance, a.screening) == (b.solver, b.paper, b.tolerance, b.screening)
}

/// Sets the limits that are given, and says whether that changed anything.
fn replace_limits(
    settings: &mut Settings,
    max_iterations: Option<u64>,
    time_limit: Option<Duration>,
) -> bool {
    let before = settings.clone();
    settings.max_iterations = max_iterations.unwrap_or(settings.max_iterations);
    settings.time_limit = time_limit.or(settings.time_limit);
    *settings != before
}
