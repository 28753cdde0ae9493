//! The order in which workers take tasks.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

/// How far a task may jump the queue, so that cells still finish nearly in order.
const LOOK_AHEAD: usize = 32;

pub(super) trait Task: Sync {
    /// A task starts from the result of the one before it in its chain, if that has finished.
    fn chain(&self) -> usize;
}

/// A subsample's number: each is a chain of its own.
impl Task for usize {
    fn chain(&self) -> usize {
        *self
    }
}

/// Hands out tasks in order, but passes over those whose chain is still at work.
pub(super) struct Queue<'a, T>(Mutex<State<'a, T>>);

struct State<'a, T> {
    waiting: VecDeque<&'a T>,
    /// The chain of each running task.
    busy: Vec<usize>,
}

impl<'a, T: Task> Queue<'a, T> {
    pub fn new(tasks: &'a [T]) -> Self {
        Self(Mutex::new(State { waiting: tasks.iter().collect(), busy: Vec::new() }))
    }

    /// The next task of a worker that has `finished` its last.
    pub fn next(&self, finished: Option<&T>) -> Option<&'a T> {
        let State { waiting, busy } = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(place) = finished.and_then(|task| busy.iter().position(|&chain| chain == task.chain())) {
            busy.swap_remove(place);
        }
        let ready = waiting.iter().take(LOOK_AHEAD).position(|task| !busy.contains(&task.chain()));
        waiting.remove(ready.unwrap_or(0)).inspect(|task| busy.push(task.chain()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_busy_chain_waits_unless_nothing_else_is_left() {
        let queue = Queue::new(&[0, 1, 0, 1, 0]);
        assert_eq!([queue.next(None), queue.next(None)], [Some(&0), Some(&1)]);
        assert_eq!(queue.next(Some(&1)), Some(&1));
        assert_eq!(
            [queue.next(Some(&1)), queue.next(Some(&0)), queue.next(Some(&0))],
            [Some(&0), Some(&0), None]
        );
    }
}
