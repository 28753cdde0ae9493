//! The solver thread. It advances one fit towards one target, reporting as it goes, and
//! hands the fit back when it stops, so a paused run has no thread.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::handles::RunId;
use super::turns::Turns;
use crate::fit::{BlockProgress, Checkpoint, Fit, FitError, Record, Settings, Summary, Threads, Until};
use crate::model::{Covariances, Estimate, Model, Problem};
use crate::tui::jobs::Job;
use crate::tui::pattern::Pattern;
use crate::tui::wording::worded;

/// Solver time between two pictures. It grows when pictures are costly.
const SHORTEST_SLICE: Duration = Duration::from_millis(60);
const WORK_PER_PICTURE: u32 = 8;

/// What a run computes with.
#[derive(Clone)]
pub struct Resources {
    pub covariances: Arc<Covariances>,
    pub threads: Threads,
    pub turns: Arc<Turns>,
}

pub enum Start {
    Cold,
    Warm(Arc<Estimate>),
    Resume(Arc<Checkpoint>),
    Parked(Box<Fit>),
}

pub struct Order {
    pub run: RunId,
    pub model: Model,
    pub settings: Settings,
    pub start: Start,
    /// `None` only screens the problem, to show its blocks.
    pub until: Option<Until>,
    pub resources: Resources,
}

pub struct RunEvent {
    pub run: RunId,
    pub news: News,
}

pub enum News {
    Progress(Progress),
    Parked(Box<Fit>),
    Failed(String),
}

/// Every record since the last report, and one picture of where they led.
pub struct Progress {
    pub records: Vec<Record>,
    pub blocks: Vec<BlockProgress>,
    pub estimate: Arc<Estimate>,
    pub digest: Digest,
    pub stage: Stage,
}

pub enum Stage {
    Midway(Arc<Checkpoint>),
    Finished(Summary),
}

/// What views show of an estimate, worked out away from the interface thread.
pub struct Digest {
    /// One per class, as are the edge counts.
    pub patterns: Vec<Pattern>,
    pub edge_counts: Vec<usize>,
    pub density: f64,
}

impl Digest {
    pub fn of(estimate: &Estimate) -> Self {
        let classes = 0..estimate.classes();
        Self {
            patterns: classes.clone().map(|class| Pattern::of_class(estimate, class)).collect(),
            edge_counts: classes.map(|class| estimate.edge_count(class)).collect(),
            density: estimate.density(),
        }
    }
}

impl Order {
    pub fn carry_out(self, job: &Job) {
        let run = self.run;
        let report = |news| job.send(RunEvent { run, news });
        if let Err(error) = self.drive(job, report) {
            report(News::Failed(worded(error)));
        }
    }

    fn drive(self, job: &Job, report: impl Fn(News)) -> Result<(), FitError> {
        let Resources { covariances, threads, turns } = self.resources;
        let problem = || Problem::new(covariances, self.model);
        let settings = &self.settings;
        let mut turn = turns.wait();
        if job.is_abandoned() {
            return Ok(());
        }
        let mut fit = threads.install(|| -> Result<_, FitError> {
            Ok(match self.start {
                Start::Cold => Box::new(Fit::new(&problem()?, settings)?),
                Start::Warm(estimate) => Box::new(Fit::warm(&problem()?, settings, &estimate)?),
                Start::Resume(checkpoint) => Box::new(Fit::resume(&problem()?, settings, &checkpoint)?),
                Start::Parked(fit) => fit,
            })
        })?;
        let mut slice = SHORTEST_SLICE;
        while !job.is_abandoned() {
            let mut records = Vec::new();
            let deadline = Instant::now() + slice;
            let interrupt = || job.should_stop() || Instant::now() >= deadline;
            let arrived = match self.until {
                Some(until) => threads.install(|| fit.advance(until, &interrupt, &mut records))?,
                None => true,
            };
            let finished = self.until.is_some() && fit.is_finished();
            let drawing = Instant::now();
            report(News::Progress(threads.install(|| progress(&mut fit, records, finished))?));
            slice = SHORTEST_SLICE.max(drawing.elapsed() * WORK_PER_PICTURE);
            if finished {
                break;
            }
            if arrived || job.should_stop() {
                report(News::Parked(fit));
                break;
            }
            drop(turn);
            turn = turns.wait();
        }
        Ok(())
    }
}

fn progress(fit: &mut Fit, records: Vec<Record>, finished: bool) -> Result<Progress, FitError> {
    let (estimate, stage) = if finished {
        let solution = fit.solution()?;
        (solution.estimate, Stage::Finished(solution.summary))
    } else {
        let checkpoint = fit.checkpoint();
        (checkpoint.estimate.clone(), Stage::Midway(Arc::new(checkpoint)))
    };
    let digest = Digest::of(&estimate);
    Ok(Progress { records, blocks: fit.progress(), estimate: Arc::new(estimate), digest, stage })
}
