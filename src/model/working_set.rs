//! One block's problem on some of its pairs, with all others held at zero.

use super::penalty::Penalty;
use super::{BlockEstimate, Frame};
use crate::linalg::{Layout, Pattern, Stack};

pub struct WorkingSet {
    pub pattern: Pattern,
    pub layout: Layout,
    /// wₖSᵏ.
    pub covariance: Stack,
    pub penalty: Penalty,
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

    /// Packs an estimate whose edges are all in the set.
    pub fn restrict(&self, frame: &Frame, part: &BlockEstimate) -> Stack {
        frame.pack(part, self.layout, |row, col| {
            self.pattern.entry(row, col).expect("the set holds the start")
        })
    }
}
