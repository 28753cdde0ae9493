//! Lets another thread watch and cancel a load.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::error::{DataError, Result};

/// How far a load has come, and a way to cancel it. Share it with the thread that loads.
#[derive(Debug, Default)]
pub struct LoadProgress {
    position: Mutex<Position>,
    cancelled: AtomicBool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Stage {
    #[default]
    Reading,
    Splitting,
    Parsing,
    Covariances,
}

#[derive(Debug, Default)]
struct Position {
    stage: Stage,
    file: usize,
    files: usize,
    fraction: f64,
}

/// The share of a load that goes to the files; the covariances take the rest.
const FILE_SHARE: f64 = 0.9;

impl LoadProgress {
    /// From 0 to 1, never falling.
    pub fn fraction(&self) -> f64 {
        self.position().fraction
    }

    /// What is being done now, in a few words.
    pub fn stage(&self) -> &'static str {
        match self.position().stage {
            Stage::Reading => "reading the file",
            Stage::Splitting => "finding the cells",
            Stage::Parsing => "reading the numbers",
            Stage::Covariances => "computing covariances",
        }
    }

    /// Makes the load return [`DataError::Cancelled`] soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub(super) fn begin_file(&self, file: usize, files: usize) {
        let mut position = self.position();
        (position.file, position.files) = (file, files);
    }

    /// Records that `done` of the stage's `total` steps are over, and fails once cancelled.
    pub(super) fn report(&self, stage: Stage, done: usize, total: usize) -> Result<()> {
        let within = (done as f64 / total.max(1) as f64).min(1.0);
        let mut position = self.position();
        let of_file = |part: f64| FILE_SHARE * (position.file as f64 + part) / position.files.max(1) as f64;
        let fraction = match stage {
            Stage::Reading => of_file(0.2 * within),
            Stage::Splitting => of_file(0.2 + 0.4 * within),
            Stage::Parsing => of_file(0.6 + 0.4 * within),
            Stage::Covariances => FILE_SHARE + (1.0 - FILE_SHARE) * within,
        };
        position.stage = stage;
        position.fraction = position.fraction.max(fraction);
        if self.cancelled.load(Ordering::Relaxed) { Err(DataError::Cancelled) } else { Ok(()) }
    }

    fn position(&self) -> MutexGuard<'_, Position> {
        self.position.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
