//! μ₁‖x‖₁ + μ₂‖x‖₂. The prox is a soft threshold, then a shrinking of the whole vector.

use itertools::izip;

use super::{Strengths, Term, TileProx, larger, soft_threshold};
use crate::linalg::{Layout, vectorized};

pub fn length(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value * value).sum::<f64>().sqrt()
}

pub fn is_zero(values: &[f64], strengths: Strengths) -> bool {
    length(values.iter().map(|&value| soft_threshold(value, strengths.sparsity))) <= strengths.coupling
}

/// The prox for one step size, on all pairs of the tile at once.
pub fn prox(tile: TileProx) {
    let (width, step) = (tile.width(), tile.step);
    let mut factors = [0.0; Layout::MAX_WIDTH];
    vectorized(
        #[inline(always)]
        || {
            for (output, input) in tile.output.chunks_mut(width).zip(tile.input.chunks(width)) {
                for (output, &input, sparsity, squares) in izip!(output, input, tile.sparsity, &mut factors) {
                    *output = soft_threshold(input, step * sparsity);
                    *squares += *output * *output;
                }
            }
            for (factor, coupling) in factors.iter_mut().zip(tile.coupling) {
                // A zero length gives NaN or −∞ here, and `larger` turns both into 0.
                *factor = larger(1.0 - step * coupling / factor.sqrt(), 0.0);
            }
            for output in tile.output.chunks_mut(width) {
                output.iter_mut().zip(&factors).for_each(|(output, factor)| *output *= factor);
            }
        },
    );
}

/// Minimises the terms plus the penalty. With thresholded pulls b and the answer's length ℓ,
/// zₖ = ℓbₖ / (aₖℓ + μ₂), so ℓ is where the vector of bₖ / (aₖℓ + μ₂) has length 1.
pub fn minimise(terms: &mut [Term], strengths: Strengths) {
    let coupling = strengths.coupling;
    terms.iter_mut().for_each(|term| term.pull = soft_threshold(term.pull, strengths.sparsity));
    let excess = length(terms.iter().map(|term| term.pull)) - coupling;
    if excess <= 0.0 {
        return;
    }
    // That vector's reciprocal length is concave in ℓ, so Newton's steps rise to the root.
    let mut radius = excess / terms.iter().fold(0.0, |most, term| larger(most, term.stiffness));
    for _ in 0..100 {
        let (mut squares, mut slope) = (0.0, 0.0);
        for term in &*terms {
            let share = (term.stiffness * radius + coupling).recip();
            squares += (term.pull * share).powi(2);
            slope += (term.pull * share).powi(2) * term.stiffness * share;
        }
        let step = squares * (squares.sqrt() - 1.0) / slope;
        radius += larger(step, 0.0);
        if step <= 1e-9 * radius {
            break;
        }
    }
    terms.iter_mut().for_each(|term| term.value = radius * term.pull / (term.stiffness * radius + coupling));
}
