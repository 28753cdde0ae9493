//! Work done, and time left.

use std::time::Duration;

/// How far an analysis has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    /// The units that need no more work.
    pub done: usize,
    /// The units of the plan, or of its shard.
    pub total: usize,
    /// Unknown until something has finished.
    pub time_left: Option<Duration>,
}

impl Progress {
    pub(super) fn new(done: usize, total: usize, seconds: Option<f64>, threads: usize) -> Self {
        let shared = |seconds: f64| Duration::try_from_secs_f64(seconds / threads.max(1) as f64).ok();
        Self { done, total, time_left: seconds.and_then(shared) }
    }
}

/// The seconds that `count` units take if they cost the mean of `finished` ones.
pub(super) fn at_mean_cost(finished: impl ExactSizeIterator<Item = f64>, count: usize) -> Option<f64> {
    let known = finished.len();
    (known > 0).then(|| finished.sum::<f64>() / known as f64 * count as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_left_is_the_mean_cost_of_the_rest_shared_among_threads() {
        let progress = Progress::new(2, 10, at_mean_cost([1.0, 3.0].into_iter(), 8), 4);
        assert_eq!(progress.time_left, Some(Duration::from_secs(4)));
        assert_eq!(Progress::new(0, 10, at_mean_cost(std::iter::empty(), 10), 4).time_left, None);
    }
}
