//! The accelerated solver's step sizes: one for each variable in each class.
//!
//! Class k is solved in the variable RᵏΘᵏRᵏ with Rᵏ diagonal, which leaves the log-determinant's
//! prox as it is and gives entry (i, j) the step (rᵢrⱼ)⁻². Choosing r so that the precision has a
//! constant diagonal evens out the curvature, also where classes or variables differ in scale.

use itertools::izip;

use crate::linalg::{Layout, Stack};

pub struct Metric {
    /// rᵢrⱼ for each entry, and 1 in the padding.
    scales: Stack<f32>,
    /// r, class after class.
    factors: Vec<f32>,
    proposed_scales: Stack<f32>,
    proposed_factors: Vec<f32>,
    /// For each tile and class, [`Norms`] under the proposal.
    norms: Vec<Norms>,
}

/// Squared norms of the scaled precision and of its dual.
#[derive(Clone, Copy, Default)]
struct Norms {
    precision: f64,
    covariance: f64,
    /// Roughly how many entries are neither zero nor tied to another class.
    freedom: f64,
    non_zeros: f64,
}

/// The iterate in the current metric.
pub struct Scaled<'a> {
    /// V.
    pub point: &'a Stack,
    /// Z, not scaled.
    pub sparse: &'a Stack,
    /// S, not scaled.
    pub covariance: &'a Stack,
}

impl Metric {
    /// The metric that scales nothing.
    pub fn new(layout: Layout) -> Self {
        let mut scales = Stack::zeros(layout);
        scales.fill(1.0);
        let factors = vec![1.0; layout.classes * layout.order];
        Self {
            proposed_scales: scales.clone(),
            scales,
            proposed_factors: factors.clone(),
            factors,
            norms: vec![Norms::default(); layout.tiles * layout.classes],
        }
    }

    pub fn scales(&self) -> &Stack<f32> {
        &self.scales
    }

    /// The geometric mean of the steps.
    pub fn typical_step(&self) -> f64 {
        (-4.0 * self.factors.iter().map(|&factor| f64::from(factor).ln()).sum::<f64>()
            / self.factors.len() as f64)
            .exp()
    }

    /// Works out a metric for a precision with this `diagonal(class, variable)`, and returns how
    /// far it is from the current one: the root mean square of the steps' log ratios.
    pub fn propose(&mut self, iterate: &Scaled, diagonal: impl Fn(usize, usize) -> f64) -> f64 {
        let layout = self.scales.layout();
        for (index, factor) in self.proposed_factors.iter_mut().enumerate() {
            *factor = shortened(diagonal(index / layout.order, index % layout.order).sqrt().recip());
        }
        self.proposed_scales.fill_with_products(&self.proposed_factors);
        layout.for_tiles(&mut self.norms[..], |tile, norms| {
            let (sparse, class_share) = (iterate.sparse.tile(tile), (layout.classes as f64).recip());
            let next_class = sparse[layout.width..].iter().chain(sparse);
            let scales = self.scales.tile(tile).iter().zip(self.proposed_scales.tile(tile));
            let mut entries =
                izip!(iterate.point.tile(tile), sparse, next_class, iterate.covariance.tile(tile), scales);
            for norms in norms {
                *norms = Norms::default();
                for (v, &z, &next, s, (&old, &new)) in entries.by_ref().take(layout.width) {
                    let (old, new) = (f64::from(old), f64::from(new));
                    norms.precision += (new * z).powi(2);
                    norms.covariance += ((s + old * (v - old * z)) / new).powi(2);
                    norms.non_zeros += f64::from(z != 0.0);
                    norms.freedom += f64::from(z != 0.0) * if z == next { class_share } else { 1.0 };
                }
            }
        });
        for (class, factors) in self.proposed_factors.chunks_mut(layout.order).enumerate() {
            let total = |part: fn(&Norms) -> f64| {
                self.norms[class..].iter().step_by(layout.classes).map(part).sum::<f64>()
            };
            // Measured: the best step is near the one that gives both the same norm,
            // grows with the free entries and shrinks with the ties.
            // Z's norm is at least that of the diagonal asked for.
            let free_share = total(|norms| norms.freedom) / layout.entries() as f64;
            let tied_share = 1.0 - total(|norms| norms.freedom) / total(|norms| norms.non_zeros).max(1.0);
            let step = (1.1 + 4.0 * free_share)
                * (1.0 - 0.5 * tied_share)
                * (total(|norms| norms.precision).max(layout.order as f64) / total(|norms| norms.covariance))
                    .sqrt();
            factors.iter_mut().for_each(|factor| *factor = shortened(f64::from(*factor) * step.powf(-0.25)));
        }
        let changes = self
            .proposed_factors
            .iter()
            .zip(&self.factors)
            .map(|(new, old)| (4.0 * f64::from(new / old).ln()).powi(2));
        (changes.sum::<f64>() / self.factors.len() as f64).sqrt()
    }

    /// Makes the proposal current, and returns the old scales and the new.
    pub fn adopt(&mut self) -> [&Stack<f32>; 2] {
        self.proposed_scales.fill_with_products(&self.proposed_factors);
        std::mem::swap(&mut self.scales, &mut self.proposed_scales);
        std::mem::swap(&mut self.factors, &mut self.proposed_factors);
        [&self.proposed_scales, &self.scales]
    }
}

/// Keeps twelve significant bits, so that the product of two factors is exact in single precision.
fn shortened(factor: f64) -> f32 {
    let factor = if factor.is_nan() { 1.0 } else { factor.clamp(1e-15, 1e15) as f32 };
    f32::from_bits(factor.to_bits() & !0xfff)
}
