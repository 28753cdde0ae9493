//! Work done, and time left.

use std::ops::RangeInclusive;
use std::time::Duration;

/// How far an analysis has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    /// The units that need no more work.
    pub done: usize,
    /// The units of the plan, or of its shard.
    pub total: usize,
    /// The least that the rest is likely to take. Unknown until there is a basis for it.
    pub time_left: Option<Duration>,
    /// The most that it is likely to take.
    pub most_time_left: Option<Duration>,
}

impl Progress {
    pub(super) fn new(
        done: usize,
        total: usize,
        seconds: Option<RangeInclusive<f64>>,
        threads: usize,
    ) -> Self {
        let shared = |seconds: f64| Duration::try_from_secs_f64(seconds / threads.max(1) as f64).ok();
        let (least, most) = seconds.map(RangeInclusive::into_inner).unzip();
        Self { done, total, time_left: least.and_then(shared), most_time_left: most.and_then(shared) }
    }

    /// A clause to follow the state of the work, such as ", 20 s to 3 min left"; empty while unknown.
    pub fn time_left_clause(&self) -> String {
        let spoken = |time: Duration| match time.as_secs_f64().ceil() as u64 {
            seconds @ ..100 => format!("{seconds} s"),
            seconds @ ..6000 => format!("{} min", seconds.div_ceil(60)),
            seconds => format!("{:.1} h", seconds as f64 / 3600.0),
        };
        match self.time_left.map(spoken).zip(self.most_time_left.map(spoken)) {
            None => String::new(),
            Some((least, most)) if least == most => format!(", about {least} left"),
            Some((least, most)) => format!(", {least} to {most} left"),
        }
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
        let progress =
            Progress::new(2, 10, at_mean_cost([1.0, 3.0].into_iter(), 8).map(|mean| mean..=mean), 4);
        assert_eq!(progress.time_left, Some(Duration::from_secs(4)));
        assert_eq!(
            Progress::new(0, 10, at_mean_cost(std::iter::empty(), 10).map(|mean| mean..=mean), 4).time_left,
            None
        );
        assert_eq!(progress.time_left_clause(), ", about 4 s left");
        assert_eq!(Progress::new(0, 10, Some(40.0..=18000.0), 2).time_left_clause(), ", 20 s to 2.5 h left");
    }
}
