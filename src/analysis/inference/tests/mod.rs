//! The pieces against independent values, and the permutations against full enumeration.

mod corrections;
mod estimates;
mod permutations;

use ndarray::{Array2, Axis};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// Gaussian rows in which each variable leans on the one before.
fn chain(rows: usize, variables: usize, lean: f64, seed: u64) -> Array2<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut values =
        Array2::from_shape_simple_fn((rows, variables), || random.sample::<f64, _>(StandardNormal));
    values.accumulate_axis_inplace(Axis(1), |before, value| *value += lean * before);
    values
}

fn standardized(rows: &Array2<f64>) -> Array2<f64> {
    (rows - rows.mean_axis(Axis(0)).unwrap()) / rows.std_axis(Axis(0), 0.0)
}

fn correlations(rows: &Array2<f64>) -> Array2<f64> {
    let rows = standardized(rows);
    rows.t().dot(&rows) / rows.nrows() as f64
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}
