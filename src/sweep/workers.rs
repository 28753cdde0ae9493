//! Spreading independent fits over threads.

use std::panic::{AssertUnwindSafe, catch_unwind};

use itertools::Itertools;

use super::SweepError;
use super::queue::{Queue, Task};
use crate::fit::{Fit, FitError, Record, Solution, Threads, Until};

/// How the work is done. None of it changes a result beyond the solver's tolerance.
#[derive(Clone, Copy)]
pub struct Controls<'a> {
    pub threads: usize,
    /// Polled after every iteration. Once it is true, unfinished fits are dropped.
    pub interrupt: &'a (dyn Fn() -> bool + Sync),
    pub warm_starts: bool,
}

impl<'a> Controls<'a> {
    pub fn new(threads: usize, interrupt: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { threads: threads.max(1), interrupt, warm_starts: true }
    }
}

/// Why `run` returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    Interrupted,
}

/// What a worker tells the calling thread about a task.
pub(super) enum Notice<R> {
    Started,
    Finished(R),
    /// The task's error or panic, in words.
    Failed(String),
}

/// Does `work` for each task, nearly in order and up to `at_once` at a time, and passes the news to
/// `observe` on the calling thread.
/// News that piles up comes as one batch, so a slow observer cannot fall behind. `work` returns
/// `None` when it was interrupted.
///
/// Each worker has a pool of its own. In a shared pool, a fit that waits for one of its classes
/// would pick up a whole other fit, and be charged for its time.
pub(super) fn distribute<T: Task, R: Send>(
    tasks: &[T],
    at_once: usize,
    controls: &Controls,
    work: impl Fn(&T) -> Result<Option<R>, SweepError> + Sync,
    mut observe: impl FnMut(Vec<(&T, Notice<R>)>),
) -> Result<(), SweepError> {
    let workers = at_once.min(controls.threads).min(tasks.len());
    let pools: Vec<Threads> =
        (0..workers).map(|_| Threads::new(Some(controls.threads / workers))).try_collect()?;
    let queue = Queue::new(tasks);
    std::thread::scope(|scope| {
        let (sender, notices) = crossbeam_channel::unbounded();
        for pool in &pools {
            let (sender, queue, work) = (sender.clone(), &queue, &work);
            scope.spawn(move || {
                let mut last = None;
                while !(controls.interrupt)()
                    && let Some(task) = queue.next(last)
                    && sender.send((task, Notice::Started)).is_ok()
                {
                    let notice = match catch_unwind(AssertUnwindSafe(|| pool.install(|| work(task)))) {
                        Ok(Ok(Some(result))) => Notice::Finished(result),
                        Ok(Ok(None)) => break,
                        Ok(Err(error)) => Notice::Failed(error.to_string()),
                        Err(_) => Notice::Failed("the solver panicked".into()),
                    };
                    let _ = sender.send((task, notice));
                    last = Some(task);
                }
            });
        }
        drop(sender);
        for first in &notices {
            observe(std::iter::once(first).chain(notices.try_iter().take(notices.len())).collect());
        }
    });
    Ok(())
}

/// Runs a fit to its end and returns it with its log, or `None` when interrupted.
pub(super) fn complete(
    mut fit: Fit,
    controls: &Controls,
) -> Result<Option<(Solution, Vec<Record>)>, FitError> {
    let mut log = Vec::new();
    if !fit.advance(Until::End, controls.interrupt, &mut log)? {
        return Ok(None);
    }
    Ok(Some((fit.solution()?, log)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_or_a_panic_costs_only_its_own_task() {
        let work = |&task: &usize| match task {
            1 => Err(SweepError::Invalid("no good".into())),
            2 => panic!("on purpose"),
            _ => Ok(Some(task * 10)),
        };
        let describe = |(task, notice): (&usize, Notice<usize>)| match notice {
            Notice::Started => None,
            Notice::Finished(result) => Some(format!("{task}: {result}")),
            Notice::Failed(reason) => Some(format!("{task}: {reason}")),
        };
        let mut outcomes = Vec::new();
        distribute(&[0, 1, 2, 3], 2, &Controls::new(2, &|| false), work, |news| {
            outcomes.extend(news.into_iter().filter_map(describe))
        })
        .unwrap();
        outcomes.sort();
        assert_eq!(outcomes, ["0: 0", "1: no good", "2: the solver panicked", "3: 30"]);
    }
}
