//! Work on a thread of its own. The host waits for it in short stretches, and never is called back.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::failure::as_guest;
use super::work::{Watch, carry_out};
use super::{Answer, Failure, Request};

/// How long an interruption waits for the step under way. A longer one ends in the background.
const PATIENCE: Duration = Duration::from_millis(500);

type Outcome = Result<Answer, Failure>;

/// The jobs that were left to end in the background, each with its process: a fork copies no threads.
static CANCELLED: Mutex<Vec<(u32, Receiver<Outcome>)>> = Mutex::new(Vec::new());

/// A request that is being carried out. Dropping it cancels it.
#[derive(Debug)]
pub struct Job {
    watch: Arc<Watch>,
    outcome: Receiver<Outcome>,
    /// Whether the outcome was taken or given up.
    is_over: AtomicBool,
}

impl Job {
    /// Returns at once.
    pub fn start(request: Request) -> Result<Self, Failure> {
        let (sender, outcome) = crossbeam_channel::bounded(1);
        let watch = Arc::new(Watch::default());
        let job = Self { watch: Arc::clone(&watch), outcome, is_over: AtomicBool::new(false) };
        let work = move || {
            drop(sender.send(as_guest(request.threads, |threads| carry_out(request, threads, &watch))))
        };
        thread::Builder::new().name("cmggm".into()).spawn(work).map_err(Failure::internal)?;
        Ok(job)
    }

    /// The outcome, or `None` if there is none yet after `patience`. It is given once.
    pub fn wait(&self, patience: Duration) -> Option<Outcome> {
        let outcome = match self.outcome.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) => return None,
            received => received.unwrap_or_else(|_| Err(Failure::internal("the job is over"))),
        };
        self.is_over.store(true, Ordering::Relaxed);
        Some(outcome)
    }

    /// One line on what is being done.
    pub fn progress(&self) -> String {
        self.watch.line()
    }

    /// Stops the work, if any is left, and returns within half a second.
    pub fn cancel(&self) {
        if self.is_over.swap(true, Ordering::Relaxed) {
            return;
        }
        self.watch.cancel();
        if self.wait(PATIENCE).is_none() {
            let mut cancelled = cancelled();
            cancelled.retain(|(_, outcome)| outcome.is_empty());
            cancelled.push((std::process::id(), self.outcome.clone()));
        }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// Call before the process exits: OpenBLAS then frees the buffers that a cancelled job may be using.
pub fn wait_for_cancelled_jobs() {
    let jobs = std::mem::take(&mut *cancelled());
    for (_, outcome) in jobs.into_iter().filter(|&(process, _)| process == std::process::id()) {
        drop(outcome.recv());
    }
}

fn cancelled() -> MutexGuard<'static, Vec<(u32, Receiver<Outcome>)>> {
    CANCELLED.lock().unwrap_or_else(PoisonError::into_inner)
}
