//! The largest few of very many pairs.

use std::cmp::Ordering;

use super::Pair;

/// What it keeps does not depend on the order of the offers, nor on how threads shared them.
pub(super) struct Strongest {
    room: usize,
    /// No pair that was left out is larger.
    pub floor: f64,
    pub pairs: Vec<(f64, Pair)>,
}

impl Strongest {
    pub fn new(room: usize, floor: f64) -> Self {
        Self { room, floor, pairs: Vec::new() }
    }

    pub fn offer(&mut self, size: f64, pair: Pair) {
        if size >= self.floor {
            self.pairs.push((size, pair));
            if self.pairs.len() >= 2 * self.room {
                self.trim();
            }
        }
    }

    pub fn merge(mut self, other: Self) -> Self {
        self.floor = self.floor.max(other.floor);
        self.pairs.extend(other.pairs);
        self
    }

    /// Leaves no more pairs than there is room for.
    pub fn trim(&mut self) {
        if self.pairs.len() > self.room {
            self.floor = self.floor.max(self.pairs.select_nth_unstable_by(self.room, falling).1.0);
            self.pairs.truncate(self.room);
        }
    }
}

pub(super) fn falling(a: &(f64, Pair), b: &(f64, Pair)) -> Ordering {
    b.0.total_cmp(&a.0).then(a.1.cmp(&b.1))
}
