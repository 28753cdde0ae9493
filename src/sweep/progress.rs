//! Work done, and time left.

use std::time::Duration;

use itertools::Itertools;

/// How far the cells or subsamples have come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
    /// Unknown until something has finished.
    pub time_left: Option<Duration>,
}

impl Progress {
    pub(super) fn new(done: usize, total: usize, seconds: impl Iterator<Item = f64>, threads: usize) -> Self {
        let seconds = seconds.collect_vec();
        let mean = seconds.iter().sum::<f64>() / seconds.len() as f64;
        let left = mean * (total - done) as f64 / threads.max(1) as f64;
        Self { done, total, time_left: Duration::try_from_secs_f64(left).ok() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_left_is_the_mean_cost_of_the_rest_shared_among_threads() {
        let progress = Progress::new(2, 10, [1.0, 3.0].into_iter(), 4);
        assert_eq!(progress.time_left, Some(Duration::from_secs(4)));
        assert_eq!(Progress::new(0, 10, std::iter::empty(), 4).time_left, None);
    }
}
