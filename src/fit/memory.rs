//! Refuses blocks that would not fit in memory, before anything is allocated for them.

use std::sync::LazyLock;

use super::{FitError, Settings};
use crate::linalg::MAX_ORDER;
use crate::model::{Partition, Problem, Shortlist, screen};
use crate::platform::{address_space_left, usable_memory};
use crate::solver::{SolverKind, Sparse};

/// Dense f64 matrices that a solver holds for each class, and that a thread holds as workspace.
const PER_CLASS: f64 = 13.0;
const PER_THREAD: f64 = 5.0;

/// Blocks that need less are not refused without a `ulimit`, which spares small fits the look at the system.
const ALWAYS_FITS: f64 = 3e7;
/// Advice counts on only this share of memory, since a second run will find a little more or less.
const ADVISED_SHARE: f64 = 0.9;

static IS_LIMITED: LazyLock<bool> = LazyLock::new(|| address_space_left().is_some());

/// The memory that a fit may take, and what its blocks cost.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    pub usable: f64,
    solver: SolverKind,
    /// Bytes for each of a block's p² entries: with a dense solver, and with this one at worst.
    dense: f64,
    worst: f64,
}

impl Memory {
    /// For blocks of up to `largest` variables.
    pub fn new(problem: &Problem, solver: SolverKind, largest: usize) -> Self {
        let (classes, threads) = (problem.classes(), rayon::current_num_threads());
        let dense = 8.0 * (PER_CLASS * classes as f64 + PER_THREAD * threads.min(classes) as f64);
        // `auto` hands over before it needs more than a dense solver.
        let worst = if solver == SolverKind::Sparse { Sparse::most_bytes_per_entry(classes) } else { dense };
        let is_small = worst * (largest as f64).powi(2) * threads as f64 <= ALWAYS_FITS && !*IS_LIMITED;
        Self { usable: if is_small { f64::INFINITY } else { usable_memory() }, solver, dense, worst }
    }

    pub fn holds_dense(&self, size: usize) -> bool {
        size <= MAX_ORDER && self.dense * (size as f64).powi(2) <= self.usable
    }

    pub fn always_holds(&self, size: usize) -> bool {
        self.holds_dense(size) && self.worst * (size as f64).powi(2) <= self.usable
    }

    pub fn admit_dense(&self, problem: &Problem, shortlist: &Shortlist, size: usize) -> Result<(), FitError> {
        match self.holds_dense(size) {
            true => Ok(()),
            false => Err(self.refusal(problem, shortlist, size, self.dense * (size as f64).powi(2))),
        }
    }

    /// How many blocks may be solved at once. What a working set will need is not known yet, so a
    /// block that would not fit if it filled in is admitted, but alone.
    pub fn concurrent_blocks(
        &self,
        problem: &Problem,
        shortlist: &Shortlist,
        partition: &Partition,
    ) -> Result<usize, FitError> {
        if !self.solver.may_run_sparse() {
            self.admit_dense(problem, shortlist, partition.largest())?;
        }
        let mut total = 0.0;
        let threads = rayon::current_num_threads();
        let together = partition.blocks().iter().take(threads).take_while(|block| {
            total += self.worst * (block.len() as f64).powi(2);
            total <= self.usable
        });
        Ok(together.count().max(1))
    }

    /// The error for a block that needs these bytes. Its μ₁ leaves blocks that fit however they fill in.
    pub fn refusal(&self, problem: &Problem, shortlist: &Shortlist, size: usize, needed: f64) -> FitError {
        let fitting = ((ADVISED_SHARE * self.usable / self.worst).sqrt() as usize).clamp(1, MAX_ORDER);
        if problem.model().latent.is_some() {
            return FitError::TooLargeForFactors {
                size,
                needed_gb: needed / 1e9,
                available_gb: self.usable / 1e9,
                fitting,
            };
        }
        // The margin keeps the value large enough once it is printed to three digits.
        let mu1 = 1.01 * shortlist.mu1_for_largest(problem, fitting);
        FitError::BlockTooLarge {
            size,
            needed_gb: needed / 1e9,
            available_gb: self.usable / 1e9,
            mu1,
            fitting,
        }
    }
}

/// How many fits of this problem, at one thread each, memory has room for: at least 1, at most `threads`.
pub fn concurrent_fits(problem: &Problem, screening: bool, threads: usize) -> usize {
    let memory = Memory::new(problem, Settings::default().solver, problem.variables());
    let room = |size: usize| (memory.usable / (memory.worst * (size as f64).powi(2))) as usize;
    let all_fit = room(problem.variables()) >= threads;
    let largest = if screening && !all_fit { screen(problem).largest() } else { problem.variables() };
    room(largest).min(threads).max(1)
}
