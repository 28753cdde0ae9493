//! The order in which workers take their pieces.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

/// How far a piece may jump the queue, so that units still finish nearly in order.
const LOOK_AHEAD: usize = 32;

/// One part of one unit. It may start from the same part of the unit before, if that has finished.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Piece {
    pub unit: usize,
    pub part: usize,
}

/// Hands out pieces in order, but passes over those whose part is still at work in another unit.
pub(super) struct Queue(Mutex<State>);

struct State {
    waiting: VecDeque<Piece>,
    running: Vec<Piece>,
}

impl Queue {
    pub fn new(pieces: Vec<Piece>) -> Self {
        Self(Mutex::new(State { waiting: pieces.into(), running: Vec::new() }))
    }

    /// The next piece of a worker that has `finished` its last.
    pub fn next(&self, finished: Option<Piece>) -> Option<Piece> {
        let State { waiting, running } = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        running.retain(|&piece| Some(piece) != finished);
        let is_ready = |piece: &Piece| running.iter().all(|other| other.part != piece.part);
        let ready = waiting.iter().take(LOOK_AHEAD).position(is_ready);
        waiting.remove(ready.unwrap_or(0)).inspect(|&piece| running.push(piece))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_busy_part_waits_unless_nothing_else_is_left() {
        let queue = Queue::new((0..5).map(|index| Piece { unit: index / 2, part: index % 2 }).collect());
        let next = |finished: Option<(usize, usize)>| {
            queue.next(finished.map(|(unit, part)| Piece { unit, part })).map(|piece| piece.part)
        };
        assert_eq!([next(None), next(None)], [Some(0), Some(1)]);
        assert_eq!(next(Some((0, 1))), Some(1));
        assert_eq!([next(Some((1, 1))), next(Some((0, 0))), next(Some((1, 0)))], [Some(0), Some(0), None]);
    }
}
