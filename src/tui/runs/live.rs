//! One run: what the session keeps of it, and the solver that is working on it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::handles::RunId;
use super::outline::Outline;
use super::worker::{Digest, News, Order, Progress, Resources, Start};
use crate::fit::{BlockProgress, BlockState, Counts, Fit, Settings, Status, Until};
use crate::model::{Estimate, Model, Partition};
use crate::session::Spool;
use crate::study::Run;
use crate::tui::jobs::{JobHandle, JobQueue};

/// Presses of a step key that may wait for a slow solver; a held key adds no more.
const QUEUED_STEPS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RunState {
    Ready,
    Running,
    Paused,
    Finished(Status),
    Failed,
}

struct Work {
    job: JobHandle,
    until: Option<Until>,
}

/// A saved run with what views need of it. Making one reads the whole run, and may write to the disk.
pub struct IndexedRun {
    saved: Run,
    spool: Spool,
    outline: Outline,
    digest: Option<Digest>,
}

impl From<Run> for IndexedRun {
    fn from(mut saved: Run) -> Self {
        let (mut outline, mut spool) = (Outline::default(), Spool::default());
        spool.append(&saved.log);
        outline.catch_up(&mut saved.log, &mut spool);
        Self { digest: saved.estimate.as_deref().map(Digest::of), outline, spool, saved }
    }
}

impl From<LiveRun> for IndexedRun {
    fn from(LiveRun { saved, spool, outline, digest, .. }: LiveRun) -> Self {
        Self { saved, spool, outline, digest }
    }
}

impl IndexedRun {
    pub fn saved(&self) -> &Run {
        &self.saved
    }
}

pub struct LiveRun {
    pub id: RunId,
    /// A long log is thinned here, and whole in `spool`.
    pub saved: Run,
    pub spool: Spool,
    pub outline: Outline,
    pub digest: Option<Digest>,
    /// Made by a nudge of a penalty, so the next nudge may replace it.
    pub scratch: bool,
    /// Its name has been checked against those of the others.
    pub(super) named: bool,
    pub(super) warm_start: Option<Arc<Estimate>>,
    /// The picture before the first step, which is no result and is not saved.
    preview: Option<Arc<Estimate>>,
    blocks: Vec<BlockProgress>,
    parked: Option<Box<Fit>>,
    work: Option<Work>,
    queue: VecDeque<Until>,
}

impl LiveRun {
    pub(super) fn new(id: RunId, IndexedRun { saved, spool, outline, digest }: IndexedRun) -> Self {
        let blocks = saved_progress(&saved, &outline);
        Self {
            id,
            named: false,
            saved,
            spool,
            outline,
            digest,
            scratch: false,
            warm_start: None,
            preview: None,
            blocks,
            parked: None,
            work: None,
            queue: VecDeque::new(),
        }
    }

    /// The final estimate, or the latest picture of the iterate.
    pub fn estimate(&self) -> Option<&Arc<Estimate>> {
        self.saved.estimate.as_ref()
    }

    /// The best estimate from which to solve a nearby problem.
    pub fn last_estimate(&self) -> Option<Arc<Estimate>> {
        let certified = self.estimate().filter(|_| self.saved.summary.is_some());
        certified.or(self.warm_start.as_ref()).or(self.estimate()).cloned()
    }

    pub fn partition(&self) -> Option<&Partition> {
        self.estimate().or(self.preview.as_ref()).map(|estimate| estimate.partition())
    }

    /// How many of its blocks need a solver.
    pub fn solved_blocks(&self) -> usize {
        self.partition().map_or(0, Partition::proper_blocks)
    }

    pub fn progress(&self) -> &[BlockProgress] {
        &self.blocks
    }

    pub fn is_running(&self) -> bool {
        !self.queue.is_empty() || self.work.as_ref().is_some_and(|work| work.until.is_some())
    }

    /// True when it has results to lose, or is about to.
    pub fn has_begun(&self) -> bool {
        self.is_running() || !self.saved.log.is_empty() || self.saved.estimate.is_some()
    }

    pub fn is_warm(&self) -> bool {
        self.warm_start.is_some()
    }

    pub fn state(&self) -> RunState {
        match &self.saved.summary {
            _ if self.saved.failure.is_some() => RunState::Failed,
            Some(summary) if self.saved.checkpoint.is_none() => RunState::Finished(summary.status),
            _ if self.is_running() => RunState::Running,
            _ if self.has_begun() => RunState::Paused,
            _ => RunState::Ready,
        }
    }

    pub fn is_over(&self) -> bool {
        matches!(self.state(), RunState::Finished(_) | RunState::Failed)
    }

    pub fn counts(&self) -> Counts {
        let so_far = || self.saved.log.last().map(|record| record.totals);
        self.saved.summary.as_ref().map(|summary| summary.counts).or_else(so_far).unwrap_or_default()
    }

    pub fn seconds(&self) -> f64 {
        let so_far = || self.saved.log.last().map_or(0.0, |record| record.seconds);
        self.saved.summary.as_ref().map_or_else(so_far, |summary| summary.solve_seconds)
    }

    pub fn solves(&self, model: &Model, settings: &Settings) -> bool {
        self.saved.model == *model && self.saved.settings == *settings
    }

    pub fn is_certified(&self) -> bool {
        self.state() == RunState::Finished(Status::Converged)
    }

    /// Whichever solver found it, a certified estimate is the same.
    pub fn has_solved(&self, model: &Model, tolerance: f64) -> bool {
        self.is_certified() && self.saved.model == *model && self.saved.settings.tolerance <= tolerance
    }

    /// Asks for more work. It starts in `attend`.
    pub fn advance(&mut self, until: Until) {
        if self.is_over() {
            return;
        }
        if self.work.as_ref().is_some_and(|work| work.until == Some(Until::End)) {
            self.pause();
        }
        if self.queue.len() < QUEUED_STEPS {
            self.queue.push_back(until);
        }
    }

    pub fn pause(&mut self) {
        self.queue.clear();
        if let Some(work) = &self.work {
            work.job.interrupt();
        }
    }

    /// Lets go of its solver, to wait in the history. It goes on from its last report.
    pub(super) fn shelve(mut self) -> Self {
        if self.scratch && !self.is_over() {
            // A held key leaves many of these, and an iterate is large.
            let mut blank = Self::new(self.id, self.blank().into());
            (blank.scratch, blank.warm_start, blank.queue) = (true, self.warm_start, [Until::End].into());
            return blank;
        }
        (self.work, self.parked, self.queue) = Default::default();
        self
    }

    /// The run as it was before its first step.
    pub(super) fn blank(&self) -> Run {
        Run::new(self.saved.name.clone(), self.saved.model.clone(), self.saved.settings.clone())
    }

    /// Starts whatever job is due. `shown` runs are also screened ahead of need.
    pub(super) fn attend(&mut self, shown: bool, resources: Option<&Resources>, jobs: &mut JobQueue) {
        if self.work.as_ref().is_some_and(|work| !work.job.is_running()) {
            self.work = None;
            if self.parked.is_none() && !self.is_over() {
                self.saved.failure = Some("The solver stopped on an internal error.".to_owned());
            }
        }
        if self.is_over() || resources.is_none() {
            self.queue.clear();
        }
        if self.work.is_some() {
            return;
        }
        let unscreened = shown && self.state() == RunState::Ready && self.parked.is_none();
        if let Some(resources) = resources.filter(|_| unscreened || !self.queue.is_empty()) {
            self.start(resources, jobs);
        }
    }

    fn start(&mut self, resources: &Resources, jobs: &mut JobQueue) {
        let start = self.parked.take().map(Start::Parked).unwrap_or_else(|| {
            let run = Run { checkpoint: self.saved.checkpoint.clone(), ..self.blank() };
            Start::Saved(Box::new((resources.study.clone(), run)), self.warm_start.clone())
        });
        let (until, threads, turns) =
            (self.queue.pop_front(), resources.threads.clone(), resources.turns.clone());
        let order = Order { run: self.id, start, until, spool: self.spool.clone(), threads, turns };
        self.work = Some(Work { job: jobs.push(|job| order.carry_out(job)), until });
    }

    /// True when the news changes what the session would save.
    pub fn receive(&mut self, news: News) -> bool {
        match news {
            News::Progress(progress) => return self.record(*progress),
            News::Parked(fit) => self.parked = Some(fit),
            News::Failed(reason) => self.saved.failure = Some(reason),
        }
        false
    }

    fn record(&mut self, progress: Progress) -> bool {
        self.blocks = progress.blocks;
        if self.work.as_ref().is_some_and(|work| work.until.is_none()) {
            self.preview = Some(progress.standing.estimate().clone());
            return false;
        }
        self.digest = Some(progress.digest);
        self.saved.log.extend(progress.records);
        self.spool.follow(progress.spool);
        self.outline.catch_up(&mut self.saved.log, &mut self.spool);
        progress.standing.keep_in(&mut self.saved);
        true
    }
}

/// The blocks' states as far as a saved run tells them.
fn saved_progress(run: &Run, outline: &Outline) -> Vec<BlockProgress> {
    let Some(estimate) = &run.estimate else {
        return Vec::new();
    };
    let blocks = estimate.partition().blocks().iter().enumerate();
    let progress = blocks.map(|(block, members)| {
        let last = outline.trace(block).and_then(|trace| trace.records.last()).map(|&at| &run.log[at]);
        let certificate = last.and_then(|record| record.step.certificate);
        let certified = certificate.is_some_and(|found| found.residual() <= run.settings.tolerance);
        let finished = match &run.checkpoint {
            _ if members.len() == 1 => Some(Status::Converged),
            Some(checkpoint) => checkpoint.blocks.get(block).and_then(|saved| saved.finished),
            None if certified => Some(Status::Converged),
            None => run.summary.as_ref().map(|summary| summary.status),
        };
        let unfinished = if last.is_some() { BlockState::Running } else { BlockState::Waiting };
        BlockProgress {
            state: finished.map_or(unfinished, BlockState::Finished),
            iterations: last.map_or(0, |record| record.iteration),
            residual: last.map(|record| record.step.residual),
        }
    });
    progress.collect()
}
