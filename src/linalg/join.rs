//! A fork whose threads stay awake through short waits.
//!
//! An iteration forks several times a millisecond, and rayon lets a thread sleep after a few
//! microseconds without work. On a busy virtual machine, waking it takes longer than its share.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rayon::{FnContext, Yield};

/// How long a thread without work keeps looking for some.
const PATIENCE: Duration = Duration::from_millis(5);

thread_local! {
    /// Whether this thread is inside a fork, or already waits for the next one.
    static ENGAGED: Cell<bool> = const { Cell::new(false) };
}

/// Like [`rayon::join`].
pub fn join<A: Send, B: Send>(left: impl FnOnce() -> A + Send, right: impl FnOnce() -> B + Send) -> (A, B) {
    if rayon::current_num_threads() == 1 {
        return (left(), right());
    }
    let done = AtomicBool::new(false);
    let left = |_| {
        let result = left();
        help_until(|| done.load(Ordering::Relaxed));
        result
    };
    let right = |context: FnContext| {
        let result = right();
        if context.migrated() && !ENGAGED.get() {
            linger();
        }
        done.store(true, Ordering::Relaxed);
        result
    };
    engaged(|| rayon::join_context(left, right))
}

/// Runs `work` on up to `count` threads at once, and merges the results.
pub fn repeat<R: Send>(
    count: usize,
    work: &(impl Fn() -> R + Sync),
    merge: &(impl Fn(R, R) -> R + Sync),
) -> R {
    if count <= 1 {
        return work();
    }
    let (left, right) = join(|| repeat(count / 2, work, merge), || repeat(count - count / 2, work, merge));
    merge(left, right)
}

fn engaged<R>(work: impl FnOnce() -> R) -> R {
    let before = ENGAGED.replace(true);
    let result = work();
    ENGAGED.set(before);
    result
}

/// Has this thread wait for the next fork once it has handed in its result.
fn linger() {
    let thread = rayon::current_thread_index();
    // A thread that steals the job would be kept from its own work.
    rayon::spawn(move || {
        if rayon::current_thread_index() == thread && !ENGAGED.get() {
            engaged(|| help_until(|| false));
        }
    });
}

/// Runs the pool's other jobs until `done`, or until none has come for a while.
fn help_until(done: impl Fn() -> bool) {
    let mut idle_since = None;
    while !done() {
        if rayon::yield_now() == Some(Yield::Executed) {
            idle_since = None;
        } else if idle_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            break;
        } else {
            std::thread::yield_now();
        }
    }
}
