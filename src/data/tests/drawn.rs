//! Random tables, and the text of a file that holds one.

use ndarray::Axis;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{ChiSquared, StandardNormal};

use super::*;

/// Gaussian rows of variance 1, in which neighbouring columns correlate by `link`.
pub fn chain(seed: u64, rows: usize, columns: usize, link: f64) -> Array2<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut values =
        Array2::from_shape_simple_fn((rows, columns), || random.sample::<f64, _>(StandardNormal));
    let fresh = f64::sqrt(1.0 - link * link);
    values.accumulate_axis_inplace(Axis(1), |&before, value| *value = link * before + fresh * *value);
    values
}

/// Multivariate t₅: each row is scaled as a whole.
pub fn with_heavy_tails(mut values: Array2<f64>, seed: u64) -> Array2<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(!seed);
    for mut row in values.rows_mut() {
        row *= f64::sqrt(5.0 / random.sample::<f64, _>(ChiSquared::new(5.0).unwrap()));
    }
    values
}

/// Answers from 1 to 5.
pub fn rated(value: f64) -> f64 {
    (1.2 * value + 3.0).round().clamp(1.0, 5.0)
}

/// With the columns a, b, c, … and gaps for NaN.
pub fn csv(values: &Array2<f64>) -> String {
    let name = |column: usize| char::from(b'a' + (column % 26) as u8).to_string().repeat(column / 26 + 1);
    let rows = values.rows().into_iter().map(|row| row.iter().join(","));
    format!("{}\n{}\n", (0..values.ncols()).map(name).join(","), rows.format("\n"))
}

/// The text with one more column, whose cells follow from the row's number, counted from 0.
pub fn with_column<T: std::fmt::Display>(text: &str, name: &str, cell: impl Fn(usize) -> T) -> String {
    rewrite(text, |line, cells| match line {
        0 => format!("{},{name}", cells.join(",")),
        _ => format!("{},{}", cells.join(","), cell(line - 1)),
    })
}

/// The first class's covariances.
#[track_caller]
pub fn covariance(values: &Array2<f64>, flags: &str) -> Array2<f64> {
    matrix(&read(csv(values), flags).covariances, 0)
}

pub fn warnings(dataset: &Dataset) -> Vec<String> {
    dataset.notes.iter().filter(|note| note.is_warning()).map(worded).collect()
}
