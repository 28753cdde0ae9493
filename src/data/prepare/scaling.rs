//! The transforms that learn from one class's values of one variable. Missing values stay missing.

use itertools::Itertools;
use ndarray::ArrayViewMut1;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::model::Ddof;

/// One variable's values in one class.
pub type Column<'a> = ArrayViewMut1<'a, f64>;

pub struct Moments {
    pub mean: f64,
    squares: f64,
    count: usize,
}

impl Moments {
    pub fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        let present = values.filter(|value| !value.is_nan());
        // Measuring from one of the values is exact when the mean dwarfs the spread.
        let origin = present.clone().next().unwrap_or(0.0);
        let count = present.clone().count();
        let offset = present.clone().map(|value| value - origin).sum::<f64>() / count.max(1) as f64;
        let squares = present.map(|value| (value - origin - offset).powi(2)).sum();
        Self { mean: origin + offset, squares, count }
    }

    pub fn variance(&self, ddof: Ddof) -> f64 {
        self.squares / divisor(self.count as f64, ddof).max(1.0)
    }
}

pub fn divisor(count: f64, ddof: Ddof) -> f64 {
    match ddof {
        Ddof::Zero => count,
        Ddof::One => count - 1.0,
    }
}

/// Gives the training values mean 0 and variance 1, and moves the held-out values with them.
pub fn standardize(mut training: Column, mut held_out: Column, ddof: Ddof) {
    let moments = Moments::of(training.iter().copied());
    let spread = Some(moments.variance(ddof).sqrt()).filter(|&spread| spread > 0.0).unwrap_or(1.0);
    training.iter_mut().chain(&mut held_out).for_each(|value| *value = (*value - moments.mean) / spread);
}

/// Replaces each value by Φ⁻¹(rank / (n + 1)), with its rank taken among the n training values and ties averaged.
pub fn normal_scores(mut training: Column, mut held_out: Column) {
    let sorted =
        training.iter().copied().filter(|value| !value.is_nan()).sorted_by(f64::total_cmp).collect_vec();
    let normal = Normal::standard();
    for value in training.iter_mut().chain(&mut held_out).filter(|value| !value.is_nan()) {
        let below = sorted.partition_point(|other| other < value);
        let up_to = sorted.partition_point(|other| other <= value);
        let rank = (below + up_to + 1) as f64 / 2.0;
        *value = normal.inverse_cdf(rank / (sorted.len() + 1) as f64);
    }
}
