//! μ₁‖x‖₁ + μ₂‖x‖₂. The prox is a soft threshold, then a shrinking of the whole vector.

use itertools::izip;

use super::{Strengths, TileProx, larger, soft_threshold};
use crate::linalg::{Layout, vectorized};

pub fn length(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value * value).sum::<f64>().sqrt()
}

pub fn is_zero(values: &[f64], strengths: Strengths) -> bool {
    length(
        values
            .iter()
            .map(|&value| soft_threshold(value, strengths.sparsity)),
    ) <= strengths.coupling
}

pub(super) fn prox(tile: TileProx) {
    let (width, step) = (tile.width(), tile.step);
    let mut factors = [0.0; Layout::MAX_WIDTH];
    vectorized(
        #[inline(always)]
        || {
            for (output, input) in tile.output.chunks_mut(width).zip(tile.input.chunks(width)) {
                for (output, &input, sparsity, squares) in
                    izip!(output, input, tile.sparsity, &mut factors)
                {
                    *output = soft_threshold(input, step * sparsity);
                    *squares += *output * *output;
                }
            }
            for (factor, coupling) in factors.iter_mut().zip(tile.coupling) {
                // A zero length gives NaN or −∞ here, and `larger` turns both into 0.
                *factor = larger(1.0 - step * coupling / factor.sqrt(), 0.0);
            }
            for output in tile.output.chunks_mut(width) {
                output
                    .iter_mut()
                    .zip(&factors)
                    .for_each(|(output, factor)| *output *= factor);
            }
        },
    );
}
