//! Correlations of the Gaussian variables behind ranks and ratings.

mod bivariate;
mod levels;
mod polychoric;
mod ranks;

pub use polychoric::{MOST_LEVELS, is_ordinal, polychoric};
pub use ranks::{kendall, spearman};

use ndarray::Array2;
use rayon::prelude::*;

use levels::Levels;

/// The symmetric matrix of these entries. A variable that does not vary has a row of zeros, as in a covariance,
/// and a pair without a correlation (NaN) has 0.
fn pair_by_pair(variables: &[Levels], entry: impl Fn(usize, usize) -> f64 + Sync) -> Array2<f64> {
    let varies = |variable: usize| variables[variable].count > 1;
    let known = |i, j| if varies(i) && varies(j) { entry(i, j) } else { f64::NAN };
    let lower: Vec<Vec<f64>> =
        (0..variables.len()).into_par_iter().map(|i| (0..i).map(|j| known(i, j)).collect()).collect();
    Array2::from_shape_fn((variables.len(), variables.len()), |(i, j)| match i == j {
        true => f64::from(varies(i)),
        false => Some(lower[i.max(j)][i.min(j)]).filter(|value| !value.is_nan()).unwrap_or(0.0),
    })
}

/// The second moments of two variables about their means, divided by n.
pub struct Joint {
    pub covariance: f64,
    pub variances: [f64; 2],
}

impl Joint {
    pub fn of(pairs: impl Iterator<Item = (f64, f64)> + Clone) -> Self {
        let (count, x_sum, y_sum) =
            pairs.clone().fold((0.0, 0.0, 0.0), |(n, a, b), (x, y)| (n + 1.0, a + x, b + y));
        let centred = pairs.map(|(x, y)| (x - x_sum / count, y - y_sum / count));
        let (xy, xx, yy) =
            centred.fold((0.0, 0.0, 0.0), |(xy, xx, yy), (x, y)| (xy + x * y, xx + x * x, yy + y * y));
        Self { covariance: xy / count, variances: [xx / count, yy / count] }
    }

    pub fn correlation(&self) -> f64 {
        self.covariance / (self.variances[0] * self.variances[1]).sqrt()
    }
}
