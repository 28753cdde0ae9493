//! Seeded random problems for tests.

use ndarray::Array2;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::{ClassSamples, Covariances, Ddof, Model, Problem};

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn normal(random: &mut ChaCha8Rng) -> f64 {
    random.sample(StandardNormal)
}

/// Rows in which each run of five variables shares a factor.
pub fn grouped_rows(random: &mut ChaCha8Rng, rows: usize, variables: usize) -> Array2<f64> {
    let factors = Array2::from_shape_simple_fn((rows, variables.div_ceil(5)), || normal(random));
    Array2::from_shape_fn((rows, variables), |(row, i)| {
        factors[(row, i / 5)] + (0.5 + 0.2 * (i % 4) as f64) * normal(random)
    })
}

pub fn covariances_of(classes: &[Array2<f64>]) -> Covariances {
    let names = (0..classes[0].ncols()).map(|i| format!("v{i}")).collect();
    let classes: Vec<_> =
        classes.iter().zip(0..).map(|(rows, class)| ClassSamples::new(format!("c{class}"), rows)).collect();
    Covariances::from_samples(names, &classes, Ddof::One).unwrap()
}

/// Class k has `rows` + 3k rows.
pub fn grouped_problem(seed: u64, classes: usize, variables: usize, rows: usize, model: Model) -> Problem {
    let mut random = seeded(seed);
    let classes: Vec<_> =
        (0..classes).map(|class| grouped_rows(&mut random, rows + 3 * class, variables)).collect();
    Problem::new(covariances_of(&classes), model).unwrap()
}
