//! One block's problem on some of its pairs, with all others held at zero.

use super::penalty::Penalty;
use super::{BlockEstimate, Frame};
use crate::linalg::{Layout, Pattern, Stack};

/// What a descent on a working set needs of the term that is added to the loss.
pub trait Regulariser: Sync {
    fn value(&self, tile: usize, precision: &[f64]) -> f64;

    /// As [`Penalty::scaled_prox`].
    fn scaled_prox(&self, tile: usize, step: f64, scales: &[f32], input: &[f64], output: &mut [f64]);
}

impl Regulariser for Penalty {
    fn value(&self, tile: usize, precision: &[f64]) -> f64 {
        self.value(tile, precision)
    }

    #[inline(always)]
    fn scaled_prox(&self, tile: usize, step: f64, scales: &[f32], input: &[f64], output: &mut [f64]) {
        self.scaled_prox(tile, step, scales, input, output);
    }
}

pub struct WorkingSet<P = Penalty> {
    pub pattern: Pattern,
    pub layout: Layout,
    /// wₖSᵏ.
    pub covariance: Stack,
    pub penalty: P,
}

impl WorkingSet {
    pub fn new(frame: &Frame, pattern: Pattern) -> Self {
        let (layout, covariances) = (pattern.layout(), frame.problem.covariances());
        let mut covariance = Stack::zeros(layout);
        layout.for_tiles(&mut covariance[..], |tile, values| {
            for (class, (values, weight)) in values.chunks_mut(layout.width).zip(&frame.weights).enumerate() {
                for (value, (row, col)) in values.iter_mut().zip(pattern.pairs_in(tile)) {
                    let raw = covariances.entry(class, frame.variables[row], frame.variables[col]);
                    *value = weight * frame.unit(row, col) * raw;
                }
            }
        });
        Self { penalty: frame.penalty(layout, pattern.pairs()), layout, covariance, pattern }
    }

    pub fn with<P>(self, penalty: P) -> WorkingSet<P> {
        WorkingSet { pattern: self.pattern, layout: self.layout, covariance: self.covariance, penalty }
    }
}

impl<P> WorkingSet<P> {
    /// Packs an estimate whose edges are all in the set.
    pub fn restrict(&self, frame: &Frame, part: &BlockEstimate) -> Stack {
        frame.pack(part, self.layout, |row, col| {
            self.pattern.entry(row, col).expect("the set holds the start")
        })
    }
}
