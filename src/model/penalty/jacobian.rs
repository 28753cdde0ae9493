//! A generalized Jacobian J of the penalty's prox, read off the prox's result.
//!
//! The fusing penalties average within each tied group and send the zeros to zero, so J is a
//! projector given by group labels. The group penalty keeps the result's direction and shrinks
//! the rest of its support.

use itertools::izip;

use super::{Penalty, PenaltyKind, Strengths, group};
use crate::linalg::{Layout, Stack, vectorized};
use crate::model::MAX_CLASSES;

/// The label of an entry held at zero; any other is one more than a class in the same group.
const ZERO: u16 = 0;

pub struct Jacobian {
    labels: Stack<u16>,
    step: f64,
}

impl Jacobian {
    pub fn new(layout: Layout) -> Self {
        Self { labels: Stack::zeros(layout), step: 0.0 }
    }

    /// Moves to a point where the prox of `step` · P gave `result`.
    pub fn update(&mut self, penalty: &Penalty, step: f64, result: &Stack) {
        self.step = step;
        let Layout { classes, width, .. } = penalty.layout;
        penalty.layout.for_tiles(&mut self.labels[..], |tile, labels| {
            let order = &mut [0; MAX_CLASSES][..classes];
            for offset in 0..width {
                let values = &result.tile(tile)[offset..];
                let pair = PairLabels {
                    kind: penalty.kind,
                    strengths: penalty.strengths(tile, offset),
                    values,
                    width,
                };
                pair.write(order, &mut labels[offset..]);
            }
        });
    }

    /// Adds f(J) · `input` to `output` on one tile, where `function(offset, λ)` is f at an
    /// eigenvalue λ of the pair at `offset`. The identity gives the plain product, and
    /// 1 / (h + σλ) a preconditioner.
    pub fn add_product(
        &self,
        penalty: &Penalty,
        result: &Stack,
        tile: usize,
        function: impl Fn(usize, f64) -> f64,
        input: &[f64],
        output: &mut [f64],
    ) {
        let Layout { classes, width, .. } = penalty.layout;
        let (labels, result) = (self.labels.tile(tile), result.tile(tile));
        let (mut across, mut any_free) = ([0.0; Layout::MAX_WIDTH], [ZERO; Layout::MAX_WIDTH]);
        vectorized(
            #[inline(always)]
            || {
                across[..width]
                    .iter_mut()
                    .zip(0..width)
                    .for_each(|(across, offset)| *across = function(offset, 0.0));
                for (output, input, labels) in
                    izip!(output.chunks_mut(width), input.chunks(width), labels.chunks(width))
                {
                    izip!(output, input, &across)
                        .for_each(|(output, input, across)| *output += across * input);
                    any_free.iter_mut().zip(labels).for_each(|(any, label)| *any |= label);
                }
            },
        );
        let groups = &mut [(0.0, 0.0); MAX_CLASSES + 1][..=classes];
        for offset in (0..width).filter(|&offset| any_free[offset] != ZERO) {
            let free =
                (0..classes).map(|class| class * width + offset).filter(|&place| labels[place] != ZERO);
            let along = function(offset, 1.0) - across[offset];
            let shrinking = self.step * penalty.strengths(tile, offset).coupling;
            if penalty.kind == PenaltyKind::Group && shrinking > 0.0 {
                let length = group::length(free.clone().map(|place| result[place]));
                let sideways = function(offset, length / (length + shrinking)) - across[offset];
                let component =
                    free.clone().map(|place| result[place] * input[place]).sum::<f64>() / (length * length);
                free.for_each(|place| {
                    output[place] += sideways * input[place] + (along - sideways) * component * result[place]
                });
            } else {
                groups.fill((0.0, 0.0));
                for place in free.clone() {
                    let (sum, count) = &mut groups[usize::from(labels[place])];
                    (*sum, *count) = (*sum + input[place], *count + 1.0);
                }
                for place in free {
                    let (sum, count) = groups[usize::from(labels[place])];
                    output[place] += along * sum / count;
                }
            }
        }
    }
}

/// One pair of the prox's result, with its classes `width` apart.
struct PairLabels<'a> {
    kind: PenaltyKind,
    strengths: Strengths,
    values: &'a [f64],
    width: usize,
}

impl PairLabels<'_> {
    fn write(&self, order: &mut [usize], labels: &mut [u16]) {
        let value = |class: usize| self.values[class * self.width];
        let all_zero = (0..order.len()).all(|class| value(class) == 0.0);
        let coupled = self.strengths.coupling > 0.0;
        let fuses = coupled && self.kind != PenaltyKind::Group;
        // A zero that no term of the penalty holds there moves freely.
        let holds_zeros = self.strengths.sparsity > 0.0 || (coupled && !fuses && all_zero);
        order.iter_mut().zip(0..).for_each(|(slot, class)| *slot = class);
        if fuses && self.kind == PenaltyKind::Clustered && !all_zero {
            order.sort_unstable_by(|&a, &b| value(a).total_cmp(&value(b)));
        }
        for group in order.chunk_by(|&a, &b| fuses && value(a) == value(b)) {
            let label = if holds_zeros && value(group[0]) == 0.0 { ZERO } else { group[0] as u16 + 1 };
            group.iter().for_each(|class| labels[class * self.width] = label);
        }
    }
}
