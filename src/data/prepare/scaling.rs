//! The transforms that learn from one class's values of one variable. Missing values stay missing.

use itertools::Itertools;
use ndarray::ArrayViewMut1;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::model::Ddof;

/// One variable's values in one class.
pub type Column<'a> = ArrayViewMut1<'a, f64>;

pub struct Moments {
    /// A power of two near the largest value. Dividing by it is exact, and keeps the squares within range.
    unit: f64,
    /// In that unit, as are the squares.
    mean: f64,
    squares: f64,
    count: usize,
}

impl Moments {
    pub fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        const EXPONENT: u64 = 0x7ff << 52;
        let largest = values.clone().fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
        let unit = f64::from_bits(largest.to_bits() & EXPONENT);
        let present = values.filter(|value| !value.is_nan()).map(|value| value / unit);
        // Measuring from one of the values is exact when the mean dwarfs the spread.
        let origin = present.clone().next().unwrap_or(0.0);
        let (count, sum) =
            present.clone().fold((0, 0.0), |(count, sum), value| (count + 1, sum + (value - origin)));
        let offset = sum / count.max(1) as f64;
        let squares = present.map(|value| (value - origin - offset).powi(2)).sum();
        Self { unit, mean: origin + offset, squares, count }
    }

    pub fn mean(&self) -> f64 {
        self.mean * self.unit
    }

    /// The standard deviation.
    pub fn spread(&self, ddof: Ddof) -> f64 {
        self.spread_in_units(ddof) * self.unit
    }

    fn spread_in_units(&self, ddof: Ddof) -> f64 {
        (self.squares / divisor(self.count as f64, ddof).max(1.0)).sqrt()
    }
}

/// The largest absolute value that is not missing.
pub fn largest_size<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values.into_iter().fold(0.0, |largest, value| largest.max(value.abs()))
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
    let spread = moments.spread_in_units(ddof);
    for value in training.iter_mut().chain(&mut held_out) {
        *value = if spread > 0.0 {
            (*value / moments.unit - moments.mean) / spread
        } else {
            *value - moments.mean()
        };
    }
}

/// Pulls in the values that lie beyond 4 standard deviations of the mean.
///
/// A wild value inflates the very deviation that it is measured by, so the bounds are tightened until they are
/// those of the clipped values. They stop short of leaving a rare event no room to differ from the usual value.
pub fn clip(mut training: Column, mut held_out: Column) {
    const DEVIATIONS: f64 = 4.0;
    const MOST_ROUNDS: usize = 1000;
    const SETTLED: f64 = 1e-9;
    let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
    for _ in 0..MOST_ROUNDS {
        let moments = Moments::of(training.iter().copied());
        let (mean, reach) = (moments.mean(), DEVIATIONS * moments.spread(Ddof::One));
        if training.iter().filter(|&value| (value - mean).abs() <= reach).all_equal() {
            break;
        }
        (low, high) = (low.max(mean - reach), high.min(mean + reach));
        let is_settled = !training.iter().any(|value| (value - mean).abs() > reach * (1.0 + SETTLED));
        training.mapv_inplace(|value| value.clamp(low, high));
        if is_settled {
            break;
        }
    }
    held_out.mapv_inplace(|value| value.clamp(low, high));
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
