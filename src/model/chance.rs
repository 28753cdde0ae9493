//! How much of a graph noise alone would give.

use itertools::Itertools;
use statrs::function::erf::erfc;

use super::{Covariances, Model};

/// Noise that matters shows among this many variables, and they cost next to nothing.
const VARIABLES_SAMPLED: usize = 100;

/// The share of the covariances above μ₁ that independent variables of the same variances would give too.
/// It is 0 if they would give less than one. Each that is above μ₁ is a candidate for an edge.
pub(crate) fn share_by_chance(covariances: &Covariances, model: &Model) -> f64 {
    let (count, samples) = (covariances.variables().len(), covariances.samples());
    let sampled = (0..count).step_by(count.div_ceil(VARIABLES_SAMPLED)).collect_vec();
    let weights = model.weights.resolve(samples).unwrap_or_else(|_| vec![1.0; samples.len()]);
    let bounds = weights.iter().map(|weight| model.mu1 / weight).collect_vec();

    let by_chance = |class: usize| {
        let measured = sampled.iter().filter(|&&variable| covariances.presence().measures(class, variable));
        let spreads = measured.map(|&variable| covariances.variance(class, variable).sqrt());
        let pairs = spreads.collect_vec().into_iter().tuple_combinations();
        pairs.map(|(one, other)| chance_beyond(bounds[class] / (one * other), samples[class])).sum::<f64>()
    };
    let expected: f64 = (0..samples.len()).map(by_chance).sum();
    if expected < 1.0 {
        return 0.0;
    }
    let above = |class: usize| {
        let matrix = covariances.submatrix(class, &sampled);
        matrix.indexed_iter().filter(|&((i, j), entry)| i < j && entry.abs() > bounds[class]).count()
    };
    (expected / (0..samples.len()).map(above).sum::<usize>() as f64).min(1.0)
}

/// That two independent Gaussian variables correlate by more than this in either direction, by Fisher's z.
fn chance_beyond(correlation: f64, rows: usize) -> f64 {
    match correlation < 1.0 {
        true => erfc(correlation.atanh() * ((rows as f64 - 3.0).max(1.0) / 2.0).sqrt()),
        false => 0.0,
    }
}
