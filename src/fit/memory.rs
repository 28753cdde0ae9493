//! Refuses blocks that would not fit in memory, before anything is allocated for them.

use super::FitError;
use crate::linalg::MAX_ORDER;
use crate::model::{BlockTree, Partition, Problem, screen};
use crate::platform::usable_memory;

/// Dense f64 matrices that a solver holds for each class, and that a thread holds as workspace.
const PER_CLASS: f64 = 12.0;
const PER_THREAD: f64 = 5.0;

/// Blocks that need less are never refused, which spares small fits the look at the system.
const ALWAYS_FITS: f64 = 2.5e8;

fn bytes_per_entry(problem: &Problem) -> f64 {
    let classes = problem.classes();
    8.0 * (PER_CLASS * classes as f64 + PER_THREAD * rayon::current_num_threads().min(classes) as f64)
}

/// How many blocks may be solved at once.
pub fn concurrent_blocks(problem: &Problem, partition: &Partition) -> Result<usize, FitError> {
    let threads = rayon::current_num_threads();
    let needed = bytes_per_entry(problem) * (partition.largest() as f64).powi(2);
    if needed * threads as f64 <= ALWAYS_FITS {
        return Ok(threads);
    }
    within(problem, partition, usable_memory().max(ALWAYS_FITS))
}

/// How many fits of this problem, at one thread each, memory has room for: at least 1, at most `threads`.
pub fn concurrent_fits(problem: &Problem, screening: bool, threads: usize) -> usize {
    let needed = |size: usize| bytes_per_entry(problem) * (size as f64).powi(2);
    if needed(problem.variables()) * threads as f64 <= ALWAYS_FITS {
        return threads.max(1);
    }
    let largest = if screening { screen(problem).largest() } else { problem.variables() };
    ((usable_memory() / needed(largest)) as usize).min(threads).max(1)
}

pub(super) fn within(problem: &Problem, partition: &Partition, usable: f64) -> Result<usize, FitError> {
    let (size, per_entry) = (partition.largest(), bytes_per_entry(problem));
    let fitting = ((usable / per_entry).sqrt() as usize).clamp(1, MAX_ORDER);
    if size > fitting {
        let tree = BlockTree::build(problem, &|| false).expect("it is never cancelled");
        // The margin keeps the value large enough once it is printed to three digits.
        let mu1 = 1.01 * tree.mu1_for_largest(fitting).max(problem.model().mu1);
        return Err(FitError::BlockTooLarge {
            size,
            needed_gb: per_entry * (size as f64).powi(2) / 1e9,
            available_gb: usable / 1e9,
            mu1,
            fitting,
        });
    }
    let mut total = 0.0;
    let together = partition.blocks().iter().take(rayon::current_num_threads()).take_while(|block| {
        total += per_entry * (block.len() as f64).powi(2);
        total <= usable
    });
    Ok(together.count().max(1))
}
