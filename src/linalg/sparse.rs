//! The Hessian of the log-determinant on a sparse set of entries.

use super::congruence::{Direction, congruence};
use super::log_det::mirror_lower;
use super::stack::{Layout, Stack};
use super::vector::{dot, vectorized};
use super::workspace::Workspaces;

/// Above this share of free entries, dense products are faster.
const DENSE_SHARE: f64 = 0.2;

/// D ↦ wₖ W D W with W = Θ⁻¹, for D that is zero outside a set of free entries.
pub struct RestrictedHessian {
    layout: Layout,
    /// √wₖ W of each class, with both triangles.
    inverses: Vec<f64>,
    /// `(row, col)` with `row <= col`, the same in every class.
    free: Vec<(usize, usize)>,
}

impl RestrictedHessian {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            inverses: vec![0.0; layout.classes * layout.order * layout.order],
            free: Vec::with_capacity(layout.entries()),
        }
    }

    /// Takes wₖ W as [`invert`](super::invert) writes it, and the packed entries that are free.
    pub fn update(&mut self, weighted_inverse: &Stack, weights: &[f64], is_free: impl Fn(usize) -> bool) {
        let order = self.layout.order;
        self.layout.for_classes(&mut self.inverses[..], |class, inverse| {
            weighted_inverse.unpack(class, inverse);
            mirror_lower(order, inverse);
            let factor = weights[class].sqrt().recip();
            inverse.iter_mut().for_each(|value| *value *= factor);
        });
        self.free.clear();
        self.free.extend(
            self.layout.pairs().enumerate().filter(|&(entry, _)| is_free(entry)).map(|(_, pair)| pair),
        );
    }

    /// Free entries off the diagonal.
    pub fn free_pairs(&self) -> usize {
        self.free.iter().filter(|(row, col)| row != col).count()
    }

    /// Replaces `direction` by the product, which is zero outside the free entries too.
    pub fn apply(&self, direction: &mut Stack, workspaces: &Workspaces) {
        let order = self.layout.order;
        let dense = self.free.len() as f64 > DENSE_SHARE * self.layout.entries() as f64;
        self.layout.for_classes((direction.by_class(), &self.inverses[..]), |_, (mut packed, inverse)| {
            workspaces.lend(|space| {
                let [matrix, first, second] = space.doubles();
                packed.unpack(matrix);
                if dense {
                    congruence(order, inverse, Direction::OutOfBasis, matrix, first, second);
                    self.free
                        .iter()
                        .for_each(|&(row, col)| matrix[row * order + col] = first[row * order + col]);
                } else {
                    self.multiply_sparse(inverse, matrix, first, second);
                }
                packed.pack(matrix);
            });
        });
    }

    fn multiply_sparse(&self, inverse: &[f64], matrix: &mut [f64], half: &mut [f64], flipped: &mut [f64]) {
        let order = self.layout.order;
        let column = |index: usize| index * order..(index + 1) * order;
        half.fill(0.0);
        vectorized(
            #[inline(always)]
            || {
                for &(row, col) in &self.free {
                    let value = matrix[row * order + col];
                    if value == 0.0 {
                        continue;
                    }
                    for (to, from) in
                        [(row, col), (col, row)].into_iter().take(if row == col { 1 } else { 2 })
                    {
                        half[column(to)]
                            .iter_mut()
                            .zip(&inverse[column(from)])
                            .for_each(|(sum, w)| *sum += value * w);
                    }
                }
            },
        );
        for (col, values) in flipped.chunks_mut(order).enumerate() {
            values.iter_mut().zip(half[col..].iter().step_by(order)).for_each(|(to, from)| *to = *from);
        }
        for &(row, col) in &self.free {
            matrix[row * order + col] = dot(&flipped[column(row)], &inverse[column(col)]);
        }
    }
}
