//! Spreading independent pieces of work over threads.

use std::panic::{AssertUnwindSafe, catch_unwind};

use itertools::Itertools;

use super::error::AnalysisError;
use super::queue::{Piece, Queue};
use crate::fit::Threads;

/// How the work is done. None of it changes a result beyond the solver's tolerance.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Controls<'a> {
    /// How many threads share the work.
    pub threads: usize,
    /// Polled after every iteration. Once it is true, unfinished fits are dropped.
    pub interrupt: &'a (dyn Fn() -> bool + Sync),
    /// Whether a sweep's fit may start from a neighbouring cell.
    pub warm_starts: bool,
}

impl<'a> Controls<'a> {
    /// With warm starts.
    pub fn new(threads: usize, interrupt: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { threads: threads.max(1), interrupt, warm_starts: true }
    }
}

/// What a worker tells the calling thread about a piece.
pub(super) enum Notice<R> {
    Started,
    /// With its result, or with its error or panic in words.
    Ended(Result<R, String>),
}

/// Does `work` for each piece, nearly in order and up to `at_once` at a time, and passes the news to
/// `observe` on the calling thread.
/// News that piles up comes as one batch, so a slow observer cannot fall behind. `work` returns
/// `None` when it was interrupted.
///
/// Each worker has a pool of its own. In a shared pool, a fit that waits for one of its classes
/// would pick up a whole other fit, and be charged for its time.
pub(super) fn distribute<R: Send>(
    pieces: Vec<Piece>,
    at_once: usize,
    controls: &Controls,
    work: impl Fn(Piece) -> Result<Option<R>, AnalysisError> + Sync,
    mut observe: impl FnMut(Vec<(Piece, Notice<R>)>),
) -> Result<(), AnalysisError> {
    let workers = at_once.min(controls.threads).min(pieces.len());
    let pools: Vec<Threads> =
        (0..workers).map(|_| Threads::new(Some(controls.threads / workers))).try_collect()?;
    let queue = Queue::new(pieces);
    std::thread::scope(|scope| {
        let (sender, notices) = crossbeam_channel::unbounded();
        for pool in &pools {
            let (sender, queue, work) = (sender.clone(), &queue, &work);
            scope.spawn(move || {
                let mut last = None;
                while !(controls.interrupt)()
                    && let Some(piece) = queue.next(last)
                    && sender.send((piece, Notice::Started)).is_ok()
                {
                    let outcome = match catch_unwind(AssertUnwindSafe(|| pool.install(|| work(piece)))) {
                        Ok(Ok(Some(result))) => Ok(result),
                        Ok(Ok(None)) => break,
                        Ok(Err(error)) => Err(error.to_string()),
                        Err(_) => Err("the solver panicked".into()),
                    };
                    let _ = sender.send((piece, Notice::Ended(outcome)));
                    last = Some(piece);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_or_a_panic_costs_only_its_own_piece() {
        let work = |Piece { unit, .. }| match unit {
            1 => Err(AnalysisError::Invalid("no good".into())),
            2 => panic!("on purpose"),
            _ => Ok(Some(unit * 10)),
        };
        let describe = |(Piece { unit, .. }, notice): (Piece, Notice<usize>)| match notice {
            Notice::Started => None,
            Notice::Ended(Ok(result)) => Some(format!("{unit}: {result}")),
            Notice::Ended(Err(reason)) => Some(format!("{unit}: {reason}")),
        };
        let mut outcomes = Vec::new();
        distribute(
            (0..4).map(|unit| Piece { unit, part: 0 }).collect(),
            2,
            &Controls::new(2, &|| false),
            work,
            |news| outcomes.extend(news.into_iter().filter_map(describe)),
        )
        .unwrap();
        outcomes.sort();
        assert_eq!(outcomes, ["0: 0", "1: no good", "2: the solver panicked", "3: 30"]);
    }
}
