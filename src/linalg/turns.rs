//! A limit on how many threads do something at once.

use std::sync::{Condvar, Mutex, PoisonError};

pub struct Turns {
    free: Mutex<usize>,
    freed: Condvar,
}

/// Ends when it is dropped.
pub struct Turn<'a>(&'a Turns);

impl Turns {
    pub fn new(count: usize) -> Self {
        Self { free: Mutex::new(count), freed: Condvar::new() }
    }

    /// Waits until a turn is free.
    pub fn take(&self) -> Turn<'_> {
        let free = self.free.lock().unwrap_or_else(PoisonError::into_inner);
        *self.freed.wait_while(free, |free| *free == 0).unwrap_or_else(PoisonError::into_inner) -= 1;
        Turn(self)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        *self.0.free.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        self.0.freed.notify_one();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    use std::thread;

    use super::*;

    #[test]
    fn no_more_threads_are_inside_than_there_are_turns() {
        let (turns, inside) = (Turns::new(2), AtomicUsize::new(0));
        let visit = || {
            let _turn = turns.take();
            assert!(inside.fetch_add(1, SeqCst) < 2);
            thread::sleep(std::time::Duration::from_millis(2));
            inside.fetch_sub(1, SeqCst);
        };
        thread::scope(|scope| (0..16).for_each(|_| drop(scope.spawn(visit))));
    }
}
