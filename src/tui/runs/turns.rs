//! Runs take turns with the whole thread pool, so that each has the same threads and none
//! is timed while another computes.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

#[derive(Default)]
struct Queue {
    issued: u64,
    served: u64,
}

/// First come, first served. A plain mutex would let the run that releases it take it again.
#[derive(Default)]
pub struct Turns {
    queue: Mutex<Queue>,
    changed: Condvar,
}

/// The turn passes on when this is dropped, in a panic too.
pub struct Turn<'a>(&'a Turns);

impl Turns {
    pub fn wait(&self) -> Turn<'_> {
        let mut queue = self.lock();
        let number = queue.issued;
        queue.issued += 1;
        drop(self.changed.wait_while(queue, |queue| queue.served != number));
        Turn(self)
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.lock().served += 1;
        self.0.changed.notify_all();
    }
}
