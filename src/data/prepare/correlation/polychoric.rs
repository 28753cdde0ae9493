//! Ratings as Gaussian variables cut at thresholds: polychoric correlations between two of them, polyserial ones
//! between a rating and a measurement. The estimators are the two-step ones that R's polycor uses by default.

use itertools::Itertools;
use ndarray::{Array2, ArrayView1, ArrayView2, Axis};
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use super::bivariate::Bivariate;
use super::levels::Levels;
use super::{Joint, pair_by_pair};

/// A scale from 0 to 10.
pub const MOST_LEVELS: usize = 11;
const LARGEST: f64 = 0.9999;

/// Whether a variable has a few values that repeat.
pub fn is_ordinal(values: impl Iterator<Item = f64> + Clone) -> bool {
    let present = values.filter(|value| !value.is_nan());
    let levels = present.clone().map(|value| (value + 0.0).to_bits()).unique().take(MOST_LEVELS + 1).count();
    levels <= MOST_LEVELS && 2 * levels <= present.count()
}

/// The correlations of standardized `rows`, given the `covariates`: orthogonal columns of mean 0.
pub fn polychoric(rows: &Array2<f64>, ordinal: &[bool], covariates: ArrayView2<f64>) -> Array2<f64> {
    let variables = Levels::of_columns(rows);
    let with_measurement = |i: usize, measurement: ArrayView1<f64>| match ordinal[i] {
        true => polyserial(&variables[i], measurement),
        false => pearson(rows.column(i), measurement),
    };
    let matrix = pair_by_pair(&variables, |i, j| match (ordinal[i], ordinal[j]) {
        (true, true) => most_likely(&Crosstab::of(&variables[i], &variables[j])),
        (_, false) => with_measurement(i, rows.column(j)),
        (false, true) => with_measurement(j, rows.column(i)),
    });
    if covariates.is_empty() {
        return matrix;
    }
    // The residuals of a rating are no rating, so the covariates are taken out of the Gaussian variables instead.
    let loadings = Array2::from_shape_fn((variables.len(), covariates.ncols()), |(i, covariate)| {
        with_measurement(i, covariates.column(covariate))
    });
    let left = loadings.map_axis(Axis(1), |row| (1.0 - row.dot(&row)).max(1.0 - LARGEST).sqrt());
    pair_by_pair(&variables, |i, j| {
        let partial = (matrix[[i, j]] - loadings.row(i).dot(&loadings.row(j))) / (left[i] * left[j]);
        partial.clamp(-LARGEST, LARGEST)
    })
}

fn pearson(x: ArrayView1<f64>, y: ArrayView1<f64>) -> f64 {
    Joint::of(x.iter().zip(y).map(|(&x, &y)| (x, y)).filter(|(x, y)| !x.is_nan() && !y.is_nan()))
        .correlation()
}

/// A Gaussian variable's covariance with a rating scored 0, 1, 2, … is their correlation times Σ φ(threshold).
fn polyserial(rating: &Levels, measurement: ArrayView1<f64>) -> f64 {
    let pairs = rating.of_row.iter().zip(measurement);
    let pairs =
        pairs.filter_map(|(&level, &value)| Some((level? as usize, value)).filter(|_| !value.is_nan()));
    let counts = rating.tally(pairs.clone().map(|(level, _)| level));
    let score = |level: usize| counts[..level].iter().filter(|&&count| count > 0.0).count() as f64;
    let scores = (0..counts.len()).map(score).collect_vec();
    let joint = Joint::of(pairs.map(|(level, value)| (scores[level], value)));
    let densities: f64 = thresholds(&counts).iter().map(|&cut| Normal::standard().pdf(cut)).sum();
    (joint.covariance / joint.variances[1].sqrt() / densities).clamp(-LARGEST, LARGEST)
}

/// Where a standard normal is cut to give these counts. Levels that do not occur take no room.
fn thresholds(counts: &[f64]) -> Vec<f64> {
    let total: f64 = counts.iter().sum();
    let running = counts.iter().filter(|&&count| count > 0.0).scan(0.0, |sum, count| {
        *sum += count;
        Some(*sum)
    });
    let mut shares = running.map(|sum| sum / total).collect_vec();
    shares.pop();
    shares.into_iter().map(|share| Normal::standard().inverse_cdf(share)).collect()
}

/// Two ratings' shares of each pair of levels that occur.
struct Crosstab {
    observed: Array2<f64>,
    /// The shares that independence would give.
    independent: Array2<f64>,
    cuts: [Vec<f64>; 2],
}

impl Crosstab {
    fn of(x: &Levels, y: &Levels) -> Self {
        let mut counts = Array2::<f64>::zeros((x.count, y.count));
        x.paired(y).for_each(|cell| counts[cell] += 1.0);
        let total = counts.sum();
        let margins = [Axis(1), Axis(0)].map(|axis| counts.sum_axis(axis).to_vec());
        let [rows, columns] =
            margins.each_ref().map(|margin| margin.iter().positions(|&count| count > 0.0).collect_vec());
        let shape = (rows.len(), columns.len());
        let mut observed = Array2::from_shape_fn(shape, |(i, j)| counts[[rows[i], columns[j]]] / total);
        let independent = Array2::from_shape_fn(shape, |(i, j)| {
            margins[0][rows[i]] * margins[1][columns[j]] / total.powi(2)
        });
        // One empty cell would make the correlation of two yes-or-no items ±1. It gets half a row, or half of
        // what independence would give it if that is less, and the margins stay.
        if let (Some(((i, j), _)), (2, 2)) =
            (observed.indexed_iter().find(|(_, share)| **share == 0.0), shape)
        {
            let moved = 0.5 * independent[[i, j]].min(1.0 / total);
            observed
                .indexed_iter_mut()
                .for_each(|((a, b), share)| *share += if (a == i) == (b == j) { moved } else { -moved });
        }
        Self { observed, independent, cuts: margins.map(|margin| thresholds(&margin)) }
    }

    /// The log-likelihood's slope at a correlation, and Fisher's information there, for one row.
    fn slope(&self, correlation: f64) -> (f64, f64) {
        /// Smaller probabilities drown in the error of the integration.
        const IMPOSSIBLE: f64 = 1e-13;
        let normal = Bivariate::new(correlation);
        let (height, width) = self.observed.dim();
        // Both functions are zero on the border, where a threshold is infinite.
        let (mut excess, mut density) =
            (Array2::zeros((height + 1, width + 1)), Array2::zeros((height + 1, width + 1)));
        for ((i, &x), (j, &y)) in (1..).zip(&self.cuts[0]).cartesian_product((1..).zip(&self.cuts[1])) {
            (excess[[i, j]], density[[i, j]]) = (normal.excess(x, y), normal.density(x, y));
        }
        let (mut slope, mut information) = (0.0, 0.0);
        for ((i, j), &share) in self.observed.indexed_iter() {
            let over_cell =
                |at: &Array2<f64>| at[[i + 1, j + 1]] - at[[i, j + 1]] - at[[i + 1, j]] + at[[i, j]];
            let (probability, change) = (self.independent[[i, j]] + over_cell(&excess), over_cell(&density));
            if probability > IMPOSSIBLE {
                slope += share * change / probability;
                information += change * change / probability;
            } else if share > 0.0 {
                return (-correlation.signum() * f64::INFINITY, 1.0);
            }
        }
        (slope, information)
    }
}

/// Finds the zero of the slope by secant steps, and halves the bracket whenever they leave it.
fn most_likely(table: &Crosstab) -> f64 {
    const MOST_STEPS: usize = 100;
    const TOLERANCE: f64 = 1e-9;
    if table.cuts.iter().any(Vec::is_empty) {
        return f64::NAN;
    }
    let (mut low, mut high, mut correlation) = (-LARGEST, LARGEST, 0.0);
    let mut previous: Option<(f64, f64)> = None;
    for _ in 0..MOST_STEPS {
        let (slope, information) = table.slope(correlation);
        *(if slope > 0.0 { &mut low } else { &mut high }) = correlation;
        let curvature = previous.map_or(information, |(at, earlier)| (earlier - slope) / (correlation - at));
        let step = slope / curvature;
        if step.abs() < TOLERANCE || high - low < TOLERANCE {
            break;
        }
        previous = slope.is_finite().then_some((correlation, slope));
        correlation =
            Some(correlation + step).filter(|&next| low < next && next < high).unwrap_or(low.midpoint(high));
    }
    correlation
}
