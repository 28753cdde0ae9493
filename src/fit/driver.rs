//! The one driver of every fit: it owns the blocks, the clock, the limits and the log.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use rayon::prelude::*;

use super::block::{BlockInputs, BlockRun};
use super::dense::Examined;
use super::memory::Memory;
use super::refit::refit;
use super::{
    BlockProgress, Checkpoint, Counts, FitError, Record, Settings, Solution, Status, Summary, Until,
};
use crate::linalg::repeat;
use crate::model::{BlockEstimate, Certificate, Estimate, Evidence, Partition, Problem, Shortlist};

/// A fit that can be stepped, paused and resumed. Stepping gives the same iterates as running.
pub struct Fit {
    inputs: BlockInputs,
    partition: Partition,
    /// One for each block of the partition.
    blocks: Vec<BlockRun>,
    /// How many blocks have two or more variables; they come first.
    solved_blocks: usize,
    concurrency: usize,
    /// One for each block, once a model that asks for it has been refitted.
    refits: Option<Vec<Examined>>,
    counts: Counts,
    seconds: f64,
    screening_seconds: f64,
}

impl Fit {
    /// Screens the problem and solves its single variables.
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self, FitError> {
        Self::interruptible(problem, settings, &|| false)
    }

    /// Like [`Fit::new`], but a screening of more than a second ends with [`FitError::Interrupted`]
    /// once `interrupt` is true.
    pub fn interruptible(
        problem: &Problem,
        settings: &Settings,
        interrupt: &(dyn Fn() -> bool + Sync),
    ) -> Result<Self, FitError> {
        let settings = &settings.applied_to(problem.model())?;
        let began = Instant::now();
        let whole = || Partition::whole(problem.variables());
        // Without screening, the list is still wanted to tell how to split a block that is too large.
        let (partition, shortlist) = if settings.screening
            || !Memory::new(problem, settings.solver, problem.variables()).always_holds(problem.variables())
        {
            let cancelled = || began.elapsed().as_secs() >= 1 && interrupt();
            let (partition, shortlist) =
                Shortlist::screen(problem, &cancelled).ok_or(FitError::Interrupted)?;
            (if settings.screening { partition } else { whole() }, shortlist)
        } else {
            (whole(), Shortlist::NONE)
        };
        let screening_seconds = began.elapsed().as_secs_f64();
        let memory = Memory::new(problem, settings.solver, partition.largest());
        let concurrency = memory.concurrent_blocks(problem, &shortlist, &partition)?;
        let tolerance = working_tolerance(problem, settings);
        let prepare = |block: &Vec<usize>| match block[..] {
            [variable] => BlockRun::single(problem, variable, tolerance),
            _ => Ok(BlockRun::new(block)),
        };
        let blocks = partition.blocks().par_iter().map(prepare).collect::<Result<_, _>>()?;
        let solved_blocks = partition.proper_blocks();
        // Each block's residual is relative to 1 + its own norm, so several need a margin.
        let margin = if solved_blocks > 1 && !settings.paper { 0.7 } else { 1.0 };
        let inputs = BlockInputs {
            problem: problem.clone(),
            settings: settings.clone(),
            block_tolerance: margin * tolerance,
            start: None,
            shortlist,
            memory,
        };
        let seconds = began.elapsed().as_secs_f64();
        Ok(Self {
            inputs,
            partition,
            blocks,
            solved_blocks,
            concurrency,
            refits: None,
            counts: Counts::default(),
            seconds,
            screening_seconds,
        })
    }

    /// Like [`Fit::new`], but starts from an estimate of the same variables and classes, such as
    /// the answer for nearby penalties.
    pub fn warm(problem: &Problem, settings: &Settings, start: &Estimate) -> Result<Self, FitError> {
        if (start.classes(), start.variables()) != (problem.classes(), problem.variables()) {
            return Err(FitError::Mismatch("starting estimate"));
        }
        let mut fit = Self::new(problem, settings)?;
        fit.inputs.start = Some(Arc::new(start.clone()));
        Ok(fit)
    }

    /// Goes on from a [`Fit::checkpoint`] of the same problem and solver.
    pub(crate) fn resume(
        problem: &Problem,
        settings: &Settings,
        checkpoint: &Checkpoint,
    ) -> Result<Self, FitError> {
        let mut fit = Self::warm(problem, settings, &checkpoint.estimate)?;
        if *checkpoint.estimate.partition() != fit.partition || checkpoint.blocks.len() != fit.solved_blocks {
            return Err(FitError::Mismatch("saved run"));
        }
        for (block, saved) in fit.blocks.iter_mut().zip(&checkpoint.blocks) {
            block.resume(&fit.inputs, saved)?;
        }
        (fit.counts, fit.seconds) = (checkpoint.counts, checkpoint.seconds);
        Ok(fit)
    }

    /// Does one inner iteration of the first unfinished block; `None` once the fit has ended.
    pub fn step(&mut self) -> Result<Option<Record>, FitError> {
        let mut log = Vec::new();
        self.advance(Until::Step, &|| false, &mut log)?;
        Ok(log.pop())
    }

    /// Runs up to `until` or the end, adding each iteration to `log`. `interrupt` is asked after
    /// every iteration; if it stops the run early, the result is `false` and a later call goes on.
    pub fn advance(
        &mut self,
        until: Until,
        interrupt: &(dyn Fn() -> bool + Sync),
        log: &mut Vec<Record>,
    ) -> Result<bool, FitError> {
        let clock = Clock { before: self.seconds, began: Instant::now() };
        let ledger = Mutex::new(Ledger { counts: self.counts, log });
        let mut halt = Ok(Halt::BlocksDone);
        while !self.blocks_have_ended() && matches!(halt, Ok(Halt::BlocksDone)) {
            halt = self.run_blocks(&Stint { until, interrupt, clock, ledger: &ledger });
            if matches!(halt, Ok(Halt::OutOfTime)) {
                let unfinished = self.blocks.iter_mut().filter(|block| block.finished.is_none());
                unfinished.for_each(|block| block.finish(&self.inputs, Status::TimeLimit));
            }
            self.tighten_if_needed();
            self.seconds = clock.seconds();
        }
        self.counts = ledger.into_inner().unwrap_or_else(PoisonError::into_inner).counts;
        let mut halt = halt?;
        if halt != Halt::Interrupted && self.blocks_have_ended() && !self.is_finished() {
            halt = self.refit_blocks(interrupt, clock)?;
        }
        Ok(halt != Halt::Interrupted || self.is_finished())
    }

    /// An interrupted refit starts afresh, and one that runs out of time keeps what it has.
    fn refit_blocks(
        &mut self,
        interrupt: &(dyn Fn() -> bool + Sync),
        clock: Clock,
    ) -> Result<Halt, FitError> {
        let (inputs, interrupted) = (&self.inputs, AtomicBool::new(false));
        let stop = || {
            interrupted.fetch_or(interrupt(), Relaxed);
            interrupted.load(Relaxed) || inputs.settings.is_out_of_time(clock.seconds())
        };
        let refit_block = |(block, variables): (&mut BlockRun, &Vec<usize>)| {
            refit(&inputs.problem, variables, &block.settled(inputs).estimate, inputs.block_tolerance, &stop)
        };
        let refits: Vec<_> =
            self.blocks.par_iter_mut().zip(self.partition.blocks()).map(refit_block).collect();
        self.seconds = clock.seconds();
        if interrupted.into_inner() {
            return Ok(Halt::Interrupted);
        }
        self.refits = Some(refits.into_iter().collect::<Result<_, _>>()?);
        Ok(Halt::BlocksDone)
    }

    /// Workers take unfinished blocks from one queue, the largest first.
    fn run_blocks(&mut self, stint: &Stint) -> Result<Halt, FitError> {
        let unfinished = self.blocks[..self.solved_blocks]
            .iter_mut()
            .enumerate()
            .filter(|(_, block)| block.finished.is_none());
        let queue = Mutex::new(unfinished);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let worker = || {
            while let Some((index, block)) = next() {
                match stint.run_block(&self.inputs, index, block)? {
                    Halt::BlocksDone => {}
                    halt => return Ok(halt),
                }
            }
            Ok(Halt::BlocksDone)
        };
        let workers = if stint.until == Until::End { self.concurrency.min(self.solved_blocks) } else { 1 };
        repeat(workers, &worker, &|first: Result<Halt, FitError>, second| Ok(first?.max(second?)))
    }

    /// Blocks that pass one by one can fail together, when their objectives cancel in the sum.
    fn tighten_if_needed(&mut self) {
        let passed = |block: &BlockRun| block.finished == Some(Status::Converged);
        if self.inputs.settings.paper
            || self.inputs.block_tolerance < 1e-15
            || !self.blocks[..self.solved_blocks].iter().all(passed)
        {
            return;
        }
        let evidence = self.blocks.iter_mut().map(|block| block.settled(&self.inputs).evidence).sum();
        let shortfall = self.certificate(evidence).residual() / self.inputs.settings.tolerance;
        if shortfall > 1.0 {
            self.inputs.start = Some(Arc::new(self.picture()));
            self.inputs.block_tolerance *= (0.5 / shortfall).max(1e-3);
            self.blocks[..self.solved_blocks].iter_mut().for_each(BlockRun::reopen);
        }
    }

    fn certificate(&self, evidence: Evidence) -> Certificate {
        evidence.certificate(&self.inputs.problem, 0..self.partition.variables())
    }

    /// Whether every block has ended, and has been refitted if the model asks for that.
    pub fn is_finished(&self) -> bool {
        self.blocks_have_ended() && self.inputs.problem.model().refit == self.refits.is_some()
    }

    fn blocks_have_ended(&self) -> bool {
        self.blocks[..self.solved_blocks].iter().all(|block| block.finished.is_some())
    }

    /// The blocks being solved.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    pub(crate) fn progress(&self) -> Vec<BlockProgress> {
        self.blocks.iter().map(BlockRun::progress).collect()
    }

    /// The work done so far.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The solver time so far, without pauses.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The live sparse iterate, which need not be positive definite.
    pub fn picture(&self) -> Estimate {
        let parts = self.blocks.iter().map(|block| block.picture(&self.inputs));
        BlockEstimate::assemble(&self.inputs.problem, &self.partition, parts)
            .expect("pictures are finite and stay in their blocks")
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        let blocks = self.blocks[..self.solved_blocks].iter().map(BlockRun::checkpoint).collect();
        Checkpoint { estimate: self.picture(), counts: self.counts, seconds: self.seconds, blocks }
    }

    /// The best estimate so far with its certificate. The fit can go on afterwards.
    pub fn solution(&mut self) -> Result<Solution, FitError> {
        let began = Instant::now();
        let mut outcomes: Vec<_> = self.blocks.iter_mut().map(|block| block.outcome(&self.inputs)).collect();
        let certify =
            |outcomes: &[Examined]| self.certificate(outcomes.iter().map(|outcome| outcome.evidence).sum());
        let mut certificate = certify(&outcomes);
        if let Some(refits) = &self.refits {
            // The zeros and ties are no more certain than the fit that chose them.
            let Certificate { objective, kkt, gap } = certify(refits);
            certificate =
                Certificate { objective, kkt: kkt.max(certificate.kkt), gap: gap.max(certificate.gap) };
            outcomes.clone_from(refits);
        }
        let estimate = BlockEstimate::assemble(
            &self.inputs.problem,
            &self.partition,
            outcomes.into_iter().map(|outcome| outcome.estimate),
        )?;
        let summary = Summary {
            status: if certificate.residual() <= self.inputs.settings.tolerance && self.is_finished() {
                Status::Converged
            } else {
                self.failure()
            },
            certificate,
            eta: self.blocks.iter().filter_map(|block| Some(block.last?.eta()?.max())).reduce(f64::max),
            counts: self.counts,
            solve_seconds: self.seconds + began.elapsed().as_secs_f64(),
            screening_seconds: self.screening_seconds,
        };
        Ok(Solution { estimate, summary })
    }

    /// Why there is no certified answer.
    fn failure(&self) -> Status {
        let endings = || self.blocks.iter().map(|block| block.finished.unwrap_or(Status::Cancelled));
        let causes = [Status::Cancelled, Status::TimeLimit, Status::IterationLimit, Status::Stalled];
        let otherwise = match &self.inputs.settings {
            _ if !self.is_finished() => Status::Cancelled,
            settings if self.refits.is_some() && settings.is_out_of_time(self.seconds) => Status::TimeLimit,
            settings if settings.paper => Status::Uncertified,
            _ => Status::Stalled,
        };
        causes.into_iter().find(|&cause| endings().any(|ending| ending == cause)).unwrap_or(otherwise)
    }
}

/// The certificate sees each class in proportion to its weight, so a light class needs more digits
/// to be as accurate as the others.
fn working_tolerance(problem: &Problem, settings: &Settings) -> f64 {
    const REACHABLE: f64 = 1e-12;
    let lightest = problem.weights().iter().copied().fold(f64::INFINITY, f64::min) / problem.mean_weight();
    if settings.paper {
        settings.tolerance
    } else {
        (lightest * settings.tolerance).max(REACHABLE).min(settings.tolerance)
    }
}

/// Why a worker stopped; when workers differ, the later variant counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Halt {
    BlocksDone,
    Reached,
    Interrupted,
    OutOfTime,
}

#[derive(Clone, Copy)]
struct Clock {
    before: f64,
    began: Instant,
}

impl Clock {
    fn seconds(&self) -> f64 {
        self.before + self.began.elapsed().as_secs_f64()
    }
}

struct Ledger<'a> {
    counts: Counts,
    log: &'a mut Vec<Record>,
}

/// One call of [`Fit::advance`], as its workers see it.
struct Stint<'a, 'log> {
    until: Until,
    interrupt: &'a (dyn Fn() -> bool + Sync),
    clock: Clock,
    ledger: &'a Mutex<Ledger<'log>>,
}

impl Stint<'_, '_> {
    fn run_block(&self, inputs: &BlockInputs, index: usize, block: &mut BlockRun) -> Result<Halt, FitError> {
        block.prepare(inputs)?;
        while block.finished.is_none() {
            if inputs.settings.is_out_of_time(self.clock.seconds()) {
                return Ok(Halt::OutOfTime);
            }
            let earlier_phase = block.last.map(|step| step.phase);
            let (step, operations) = block.step(inputs)?;
            {
                let mut ledger = self.ledger.lock().unwrap_or_else(PoisonError::into_inner);
                let Ledger { counts, log } = &mut *ledger;
                counts.iterations = counts.iterations.saturating_add(1);
                counts.eigendecompositions =
                    counts.eigendecompositions.saturating_add(operations.eigendecompositions);
                counts.products = counts.products.saturating_add(operations.products);
                log.push(Record {
                    block: index,
                    iteration: block.iterations,
                    totals: *counts,
                    seconds: self.clock.seconds(),
                    step,
                });
            }
            if self.until.is_reached(&step, earlier_phase, block.finished.is_some()) {
                return Ok(Halt::Reached);
            }
            if (self.interrupt)() {
                return Ok(Halt::Interrupted);
            }
        }
        Ok(Halt::BlocksDone)
    }
}
