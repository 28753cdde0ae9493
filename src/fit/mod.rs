//! A whole fit: screen, solve the blocks, assemble and certify.

mod block;
mod checkpoint;
mod choice;
mod dense;
mod driver;
mod engine;
mod error;
mod memory;
mod progress;
mod refit;
mod route;
mod settings;
mod solution;
#[cfg(test)]
mod tests;
mod threads;

pub use checkpoint::{BlockCheckpoint, Checkpoint};
pub use driver::Fit;
pub use error::FitError;
pub use memory::concurrent_fits;
pub use progress::{BlockProgress, BlockState, Counts, Record, Until};
pub use route::Route;
pub use settings::Settings;
pub use solution::{Solution, Status, Summary};
pub use threads::Threads;

use crate::model::Problem;

/// Solves a problem from start to end. Look at the summary's status: an estimate is returned
/// even when the run did not converge.
pub fn fit(problem: &Problem, settings: &Settings) -> Result<Solution, FitError> {
    let mut fit = Fit::new(problem, settings)?;
    fit.advance(Until::End, &|| false, &mut Vec::new())?;
    fit.solution()
}
