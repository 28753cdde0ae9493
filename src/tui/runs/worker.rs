//! The solver thread. It advances one fit towards one target, reporting as it goes, and
//! hands the fit back when it stops, so a paused run has no thread.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::handles::RunId;
use super::turns::Turns;
use crate::fit::{BlockProgress, Fit, Record, Threads, Until};
use crate::model::Estimate;
use crate::session::Spool;
use crate::study::{Run, Standing, Study, StudyError};
use crate::tui::jobs::Job;
use crate::tui::pattern::Pattern;
use crate::tui::wording::worded;

/// Solver time between two pictures. It grows when pictures are costly.
const SHORTEST_SLICE: Duration = Duration::from_millis(60);
const WORK_PER_PICTURE: u32 = 8;

/// What runs compute with.
pub struct Resources<'a> {
    pub study: &'a Study,
    pub threads: &'a Threads,
    pub turns: &'a Arc<Turns>,
}

pub enum Start {
    Parked(Box<Fit>),
    /// A run without its log, and an estimate to start from if it has not begun.
    Saved(Box<(Study, Run)>, Option<Arc<Estimate>>),
}

pub struct Order {
    pub run: RunId,
    pub start: Start,
    /// `None` only screens the problem, to show its blocks.
    pub until: Option<Until>,
    pub spool: Spool,
    pub threads: Threads,
    pub turns: Arc<Turns>,
}

pub struct RunEvent {
    pub run: RunId,
    pub news: News,
}

pub enum News {
    Progress(Box<Progress>),
    Parked(Box<Fit>),
    Failed(String),
}

/// Every record since the last report, and one picture of where they led.
pub struct Progress {
    pub records: Vec<Record>,
    /// With these records.
    pub spool: Spool,
    pub blocks: Vec<BlockProgress>,
    pub standing: Standing,
    pub digest: Digest,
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

    fn drive(self, job: &Job, report: impl Fn(News)) -> Result<(), StudyError> {
        let Self { start, until, mut spool, threads, turns, .. } = self;
        let mut turn = turns.wait();
        if job.is_abandoned() {
            return Ok(());
        }
        let mut fit = match start {
            Start::Parked(fit) => fit,
            Start::Saved(saved, near) => {
                let (study, run) = *saved;
                Box::new(threads.install(|| study.begin_fit(&run, near.as_deref(), &|| job.is_abandoned()))?)
            }
        };
        let mut slice = SHORTEST_SLICE;
        while !job.is_abandoned() {
            let mut records = Vec::new();
            let deadline = Instant::now() + slice;
            let interrupt = || job.should_stop() || Instant::now() >= deadline;
            let arrived = match until {
                Some(until) => threads.install(|| fit.advance(until, &interrupt, &mut records))?,
                None => true,
            };
            let finished = until.is_some() && fit.is_finished();
            let drawing = Instant::now();
            let standing = threads.install(|| match finished {
                true => Standing::certified(&mut fit),
                false => Ok(Standing::midway(&mut fit)),
            })?;
            let (digest, blocks) = (Digest::of(standing.estimate()), fit.progress());
            spool.append(&records);
            let progress = Progress { records, spool: spool.clone(), blocks, standing, digest };
            report(News::Progress(Box::new(progress)));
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
