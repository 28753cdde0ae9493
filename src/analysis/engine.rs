//! What an analysis must say about itself, and the engine that does the rest.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use itertools::{Itertools, iproduct};

use super::error::{AnalysisError, require};
use super::progress::Progress;
use super::queue::Piece;
use super::shard::Shard;
use super::workers::{Controls, Notice, distribute};
use crate::data::Dataset;

/// Why [`Analysis::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Nothing is left to do, in the whole analysis or in its shard.
    Finished,
    /// Running again carries on.
    Interrupted,
}

/// A plan of independent units, with a way to run one and a way to combine them.
///
/// The provided methods give every analysis threads, progress, pausing, resuming and shards.
pub trait Analysis: Clone + Send + Sync + 'static {
    /// What the analysis is called in a sentence.
    const NOUN: &str;
    /// What one of its units is called.
    const UNIT: &str;

    /// Whether finished units are kept one by one. If they are only added up, copies that overlap cannot be joined.
    const KEEPS_UNITS_APART: bool = false;

    /// Names a unit.
    type Unit: Copy + Send + Sync;
    /// What all units are computed from.
    type Shared: Sync;
    /// The result of one part of a unit.
    type Outcome: Send;

    /// Every unit of the plan, in the order of work.
    fn units(&self) -> impl Iterator<Item = Self::Unit>;

    /// A test for the units that still have to be computed.
    fn open_units(&self) -> impl Fn(Self::Unit) -> bool;

    /// The missing units to compute before asking again. Their results may close others.
    fn next_units(&self) -> Vec<Self::Unit> {
        self.missing()
    }

    /// The parts of a unit run side by side, each after the same part of the unit before if it can.
    fn parts(&self) -> usize {
        1
    }

    /// The share of the units that this copy is limited to.
    fn shard(&self) -> Option<Shard>;

    /// Sets or lifts that limit, without the check of [`limit_to`](Self::limit_to).
    fn set_shard(&mut self, shard: Option<Shard>);

    /// Builds what the units share. `None` means interrupted, here and below.
    fn prepare(&mut self, data: &Dataset, controls: &Controls)
    -> Result<Option<Self::Shared>, AnalysisError>;

    /// How many parts memory has room for at a time.
    fn at_once(&self, _data: &Dataset, threads: usize) -> usize {
        threads
    }

    /// Computes one part of a unit, on a worker's thread.
    fn compute(
        shared: &Self::Shared,
        unit: Self::Unit,
        part: usize,
        controls: &Controls,
    ) -> Result<Option<Self::Outcome>, AnalysisError>;

    /// Keeps a unit's outcomes, or for each part that failed, the reason. Units arrive in any order.
    fn record(&mut self, unit: Self::Unit, parts: Vec<Result<Self::Outcome, String>>);

    /// With every unit done, may add more to the plan. Says whether it did.
    fn grow(&mut self) -> bool {
        false
    }

    /// Whether [`conclude`](Self::conclude) has work left.
    fn needs_conclusion(&self) -> bool {
        false
    }

    /// The last step, once every unit of the whole plan is done.
    fn conclude(&mut self, _data: &Dataset, _controls: &Controls) -> Result<(), AnalysisError> {
        Ok(())
    }

    /// Takes in the units of `newer`, another copy of the same analysis, or says how the two differ.
    fn absorb(&mut self, newer: Self) -> Result<(), String>;

    /// The seconds on one thread that these units are likely to take; `None` until something has finished.
    fn seconds_for(&self, units: &[Self::Unit]) -> Option<f64>;

    /// The least and the most that the missing units are likely to take.
    fn seconds_left(&self) -> Option<RangeInclusive<f64>> {
        self.seconds_for(&self.missing()).map(|seconds| seconds..=seconds)
    }

    /// The units of the plan, or of its shard, in the order of work.
    fn assigned(&self) -> impl Iterator<Item = Self::Unit> {
        let shard = self.shard();
        let owned = move |(position, unit)| shard.is_none_or(|shard| shard.owns(position)).then_some(unit);
        self.units().enumerate().filter_map(owned)
    }

    /// Limits this copy to a share of the units, if the shares could be joined again.
    fn limit_to(&mut self, shard: Shard) -> Result<(), AnalysisError> {
        let (noun, unit) = (Self::NOUN, Self::UNIT);
        let untouched = self.units().all(self.open_units());
        require(Self::KEEPS_UNITS_APART || untouched || self.shard() == Some(shard), || {
            format!(
                "this {noun} has begun, and its {unit}s cannot be dealt out again; start the shards from the data"
            )
        })?;
        self.set_shard(Some(shard));
        Ok(())
    }

    /// The assigned units that are still to be computed.
    fn missing(&self) -> Vec<Self::Unit> {
        let is_open = self.open_units();
        self.assigned().filter(|&unit| is_open(unit)).collect()
    }

    /// Whether every unit of the whole plan is done, whatever the shard.
    fn is_whole(&self) -> bool {
        !self.units().any(self.open_units())
    }

    /// Whether [`run`](Self::run) has nothing left to do.
    fn is_finished(&self) -> bool {
        self.missing().is_empty() && !(self.is_whole() && self.needs_conclusion())
    }

    /// The units that are done, and the time that the rest would take on this many threads.
    fn progress(&self, threads: usize) -> Progress {
        let total = self.assigned().count();
        Progress::new(total - self.missing().len(), total, self.seconds_left(), threads)
    }

    /// Does whatever work is missing.
    ///
    /// `report` is called on this thread when units have started or finished, with the analysis so far
    /// and the units under way. The workers do not wait for it.
    fn run(
        &mut self,
        data: &Dataset,
        controls: &Controls,
        mut report: impl FnMut(&Self, &[Self::Unit]),
    ) -> Result<Ending, AnalysisError> {
        loop {
            compute_missing(self, data, controls, &mut report)?;
            if !(self.is_whole() && self.grow()) {
                break;
            }
        }
        if self.is_whole() && self.needs_conclusion() {
            self.conclude(data, controls)?;
        }
        report(self, &[]);
        Ok(if self.is_finished() { Ending::Finished } else { Ending::Interrupted })
    }
}

fn compute_missing<A: Analysis>(
    analysis: &mut A,
    data: &Dataset,
    controls: &Controls,
    report: &mut impl FnMut(&A, &[A::Unit]),
) -> Result<(), AnalysisError> {
    if analysis.missing().is_empty() {
        return Ok(());
    }
    let Some(shared) = analysis.prepare(data, controls)? else {
        return Ok(());
    };
    while !analysis.missing().is_empty() && !(controls.interrupt)() {
        compute_next(analysis, &shared, data, controls, report)?;
    }
    Ok(())
}

fn compute_next<A: Analysis>(
    analysis: &mut A,
    shared: &A::Shared,
    data: &Dataset,
    controls: &Controls,
    report: &mut impl FnMut(&A, &[A::Unit]),
) -> Result<(), AnalysisError> {
    let (units, parts) = (analysis.next_units(), analysis.parts());
    let pieces = iproduct!(0..units.len(), 0..parts).map(|(unit, part)| Piece { unit, part });
    let compute = |Piece { unit, part }| A::compute(shared, units[unit], part, controls);
    let mut under_way: BTreeMap<usize, BTreeMap<usize, _>> = BTreeMap::new();
    let mut failures = Vec::new();
    distribute(pieces.collect(), analysis.at_once(data, controls.threads), controls, compute, |news| {
        let before = under_way.keys().copied().collect_vec();
        let mut any_done = false;
        for (Piece { unit, part }, notice) in news {
            let outcomes = under_way.entry(unit).or_default();
            if let Notice::Ended(outcome) = notice {
                failures.extend(outcome.as_ref().err().map(|reason| (unit, reason.clone())));
                outcomes.insert(part, outcome);
            }
            if outcomes.len() == parts {
                analysis.record(units[unit], std::mem::take(outcomes).into_values().collect());
                under_way.remove(&unit);
                any_done = true;
            }
        }
        if any_done || !under_way.keys().eq(&before) {
            report(analysis, &under_way.keys().map(|&unit| units[unit]).collect_vec());
        }
    })?;
    // A failure that the analysis does not keep would be tried again for ever.
    let is_open = analysis.open_units();
    match failures.into_iter().find(|&(unit, _)| is_open(units[unit])) {
        Some((_, reason)) if !(controls.interrupt)() => {
            Err(AnalysisError::Invalid(format!("a {} failed: {reason}", A::UNIT).into()))
        }
        _ => Ok(()),
    }
}
