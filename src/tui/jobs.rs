//! Background work. An update only queues jobs; the runtime gives each a thread.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use crossbeam_channel::Sender;

use super::event::{Event, Report, Ticket};

/// The worker's side of a job. It is `Sync`, so rayon tasks can share it.
pub struct Job {
    ticket: Arc<Ticket>,
    events: Sender<Event>,
}

impl Job {
    /// Sends a report to whoever takes its type. Reports arrive in order.
    pub fn send(&self, report: impl Any + Send) {
        self.deliver(Event::Report(self.ticket.clone(), Report::new(report)));
    }

    pub fn should_stop(&self) -> bool {
        self.ticket.stop.load(Ordering::Relaxed)
    }

    /// True once the handle is gone, so that nothing sent will be read.
    pub fn is_abandoned(&self) -> bool {
        self.ticket.abandoned.load(Ordering::Relaxed)
    }

    fn deliver(&self, event: Event) {
        if self.events.send(event).is_err() {
            // The workbench has closed, so nobody wants the rest.
            self.ticket.stop.store(true, Ordering::Relaxed);
        }
    }
}

/// The owner's side of a job. Dropping it stops the job and discards the reports still on
/// their way, so an outdated result is never seen.
#[derive(Debug)]
#[must_use = "dropping the handle cancels the job"]
pub struct JobHandle(Arc<Ticket>);

impl JobHandle {
    /// Asks the job to stop, but still delivers its reports.
    pub fn interrupt(&self) {
        self.0.stop.store(true, Ordering::Relaxed);
    }

    /// False once the job has returned or panicked and all its reports have been delivered.
    pub fn is_running(&self) -> bool {
        !self.0.ended.load(Ordering::Relaxed)
    }
}

impl Drop for JobHandle {
    fn drop(&mut self) {
        self.interrupt();
        self.0.abandoned.store(true, Ordering::Relaxed);
    }
}

/// A job that has not been given a thread yet.
pub struct QueuedJob {
    ticket: Arc<Ticket>,
    work: Box<dyn FnOnce(&Job) + Send>,
}

impl QueuedJob {
    pub fn ticket(&self) -> Arc<Ticket> {
        self.ticket.clone()
    }

    /// Does the work on this thread. The last event is always `Event::JobEnded`.
    pub fn run(self, events: Sender<Event>) {
        let ticket = self.ticket();
        let job = Job { ticket: self.ticket, events };
        let failure = catch_panic(|| (self.work)(&job)).err();
        job.deliver(Event::JobEnded(ticket, failure));
    }
}

#[derive(Default)]
pub struct JobQueue {
    queued: Vec<QueuedJob>,
    /// The job that was queued last.
    latest: Option<Arc<Ticket>>,
}

impl JobQueue {
    pub fn push(&mut self, work: impl FnOnce(&Job) + Send + 'static) -> JobHandle {
        let ticket = Arc::new(Ticket::default());
        self.latest = Some(ticket.clone());
        self.queued.push(QueuedJob { ticket: ticket.clone(), work: Box::new(work) });
        JobHandle(ticket)
    }

    pub fn take(&mut self) -> Vec<QueuedJob> {
        std::mem::take(&mut self.queued)
    }

    pub fn is_latest_over(&self) -> bool {
        self.latest.as_ref().is_none_or(|ticket| ticket.ended.load(Ordering::Relaxed))
    }
}

/// Turns a panic into a sentence for the user.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        format!(
            "A background task stopped on an internal error: {}. Everything else is unharmed.",
            panic_text(payload.as_ref())
        )
    })
}

fn panic_text(payload: &(dyn Any + Send)) -> &str {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no details")
}
