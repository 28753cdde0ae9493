//! What the pooled rows say about each pair. No label enters, so every permutation may use it.

use itertools::Itertools;

use super::residuals::Residuals;
use super::scan::{narrowing, pair_count, scan};
use super::strata::Stratum;

/// How much wider an edge's standardized estimate spreads than that of a pair that is none.
const EDGE_SPREAD: f64 = 4.0;
/// The least share of pairs taken to be edges.
const FEWEST_EDGES: f64 = 0.01;
/// The share of the weight that all pairs get alike, since opposite edges cancel in the pooled rows.
const EVEN_SHARE: f64 = 0.1;
/// The log Bayes factor of a difference is Q / 3 + a constant, if its variance is twice that of the noise.
const SCORE_PER_LOG_ODDS: f64 = 3.0;

/// A value for each pair, in order.
pub(super) struct Prior {
    /// With mean 1, and rising with the chance that the pair is an edge: only an edge of some class can differ.
    pub weights: Vec<f32>,
    /// What the weight adds to the pair's score.
    pub bonuses: Vec<f32>,
    /// The pair's variance if it does not differ, relative to that of a pair that is no edge.
    pub narrowings: Vec<f32>,
    /// The sign of the pooled edge, or 0 if the pair is more likely none.
    pub signs: Vec<i8>,
}

impl Prior {
    /// A pair that is not the `stratum`'s own gets no weight.
    pub fn new(pooled: &Residuals, stratum: &Stratum) -> Self {
        let pairs = pair_count(pooled.variables());
        let (mut odds, mut narrowings, mut signs) = (vec![0f32; pairs], vec![0f32; pairs], vec![0; pairs]);
        scan(&[pooled], |strip| {
            let measures = strip.group(0);
            for (offset, place) in strip.places.clone().enumerate() {
                let estimate = measures.fisher(offset);
                let evidence = 0.5 * (1.0 - EDGE_SPREAD.powi(-2)) * estimate.z.powi(2) / estimate.variance;
                odds[place] = (evidence.min(40.0).exp() / EDGE_SPREAD) as f32;
                narrowings[place] = narrowing(measures.correlations[offset]) as f32;
                signs[place] = if estimate.z < 0.0 { -1 } else { 1 };
            }
        });
        let chance =
            |share: f64, odds: f32| share * f64::from(odds) / (share * f64::from(odds) + 1.0 - share);
        let mean_chance = |share| odds.iter().map(|&odds| chance(share, odds)).sum::<f64>() / pairs as f64;
        // Expectation-maximisation for the share of edges.
        let share = (0..20).fold(0.1, |share, _| mean_chance(share).clamp(FEWEST_EDGES, 1.0 - FEWEST_EDGES));
        let mean = mean_chance(share);
        signs
            .iter_mut()
            .zip(&odds)
            .filter(|&(_, &odds)| chance(share, odds) < 0.5)
            .for_each(|(sign, _)| *sign = 0);
        let weight = |odds| (EVEN_SHARE + (1.0 - EVEN_SHARE) * chance(share, odds) / mean) as f32;
        let owned = (0..pooled.variables()).tuple_combinations().map(|(row, col)| stratum.owns(row, col));
        let weights: Vec<f32> =
            odds.into_iter().zip(owned).map(|(odds, own)| if own { weight(odds) } else { 0.0 }).collect();
        let bonuses = weights.iter().map(|weight| SCORE_PER_LOG_ODDS as f32 * weight.ln()).collect();
        Self { weights, bonuses, narrowings, signs }
    }
}
