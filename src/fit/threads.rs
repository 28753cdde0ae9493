//! A fixed number of threads to run fits on.

use std::sync::Arc;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::FitError;
use crate::linalg::{hold_to_one_thread, most_threads};

/// A thread pool. A fit uses the pool it is called in, and otherwise rayon's global one.
#[derive(Clone, Debug)]
pub struct Threads(Arc<ThreadPool>);

impl Threads {
    /// Starts `count` threads, or one for each core, but no more than OpenBLAS can serve.
    pub fn new(count: Option<usize>) -> Result<Self, FitError> {
        let threads = count
            .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, |cores| cores.get().min(1024)));
        let refuse = |cause: String| FitError::Threads { threads, cause };
        if !(1..=1024).contains(&threads) {
            return Err(refuse("the number is out of range".into()));
        }
        let most = most_threads()
            .map_err(|missing| FitError::AddressSpace { missing_mb: (missing.bytes / 1e6).ceil() })?;
        // A thread that waits takes on other work on the same stack, and LAPACK needs room too.
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads.min(most))
            .start_handler(|_| hold_to_one_thread())
            .stack_size(16 << 20)
            .build();
        pool.map(|pool| Self(Arc::new(pool))).map_err(|error| refuse(error.to_string()))
    }

    /// The number of threads.
    pub fn count(&self) -> usize {
        self.0.current_num_threads()
    }

    /// Runs `work` in the pool and waits for it.
    pub fn install<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        self.0.install(work)
    }
}
