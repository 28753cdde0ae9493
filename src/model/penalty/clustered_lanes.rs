//! The clustered penalty's prox for one step size, on several pairs at once.
//!
//! On values in falling order the coupling is linear, with slope K − 1 − 2·rank. The prox is
//! therefore a sort, a shift, an isotonic regression and a soft threshold.

use itertools::izip;
use pulp::bytemuck::cast_slice_mut;
use pulp::{Arch, Simd, WithSimd};

use super::{Strengths, TileProx};
use crate::linalg::Layout;

/// Up to this many classes, O(K²) work in vector lanes beats sorting single pairs.
pub const MOST_CLASSES: usize = 32;

pub fn prox(tile: TileProx) {
    Arch::new().dispatch(InLanes(tile));
}

/// Gathers live pairs side by side, one in each vector lane.
struct InLanes<'a>(TileProx<'a>);

impl WithSimd for InLanes<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (mut tile, zero) = (self.0, simd.splat_f64s(0.0));
        let (classes, width) = (tile.classes(), tile.width());
        let ([mut values, mut ranked, mut sums, mut fitted], mut strengths) =
            ([[zero; MOST_CLASSES]; 4], [zero; 2]);
        for pairs in tile.live_pairs(|_| 1.0, &mut [0; Layout::MAX_WIDTH]).chunks(S::F64_LANES) {
            let (sparsities, couplings) = cast_slice_mut::<_, f64>(&mut strengths).split_at_mut(S::F64_LANES);
            let lanes = cast_slice_mut::<_, f64>(&mut values[..classes]);
            for (lane, offset) in pairs.iter().map(|&offset| usize::from(offset)).enumerate() {
                Strengths { sparsity: sparsities[lane], coupling: couplings[lane] } = tile.strengths(offset);
                for class in 0..classes {
                    lanes[class * S::F64_LANES + lane] = tile.input[class * width + offset];
                }
            }
            let scratch = [&mut ranked[..classes], &mut sums[..classes], &mut fitted[..classes]];
            prox_lanes(simd, &mut values[..classes], strengths, scratch);
            let lanes = cast_slice_mut::<_, f64>(&mut values[..classes]);
            for (lane, offset) in pairs.iter().map(|&offset| usize::from(offset)).enumerate() {
                for class in 0..classes {
                    tile.output[class * width + offset] = lanes[class * S::F64_LANES + lane];
                }
            }
        }
    }
}

/// The prox without a branch: a sorting network, and the min-max form of isotonic regression.
#[inline(always)]
fn prox_lanes<S: Simd>(
    simd: S,
    values: &mut [S::f64s],
    [sparsity, coupling]: [S::f64s; 2],
    [ranked, sums, fitted]: [&mut [S::f64s]; 3],
) {
    let classes = values.len();
    for (class, &value) in values.iter().enumerate() {
        let mut sinking = value;
        for held in &mut ranked[..class] {
            (*held, sinking) = (simd.max_f64s(*held, sinking), simd.min_f64s(*held, sinking));
        }
        ranked[class] = sinking;
    }
    fitted.fill(simd.splat_f64s(f64::INFINITY));
    for first in 0..classes {
        let mut sum = simd.splat_f64s(0.0);
        for (slot, &value) in sums[first..].iter_mut().zip(&ranked[first..]) {
            sum = simd.add_f64s(sum, value);
            *slot = sum;
        }
        let (mut largest, mut mean_slope) =
            (simd.splat_f64s(f64::NEG_INFINITY), simd.splat_f64s(-(first as f64)));
        for (fitted, &sum, &share) in
            izip!(&mut fitted[first..], &sums[first..], &RECIPROCALS[..classes - first]).rev()
        {
            let mean =
                simd.negate_mul_add_e_f64s(coupling, mean_slope, simd.mul_f64s(sum, simd.splat_f64s(share)));
            largest = simd.max_f64s(largest, mean);
            *fitted = simd.min_f64s(*fitted, largest);
            mean_slope = simd.add_f64s(mean_slope, simd.splat_f64s(1.0));
        }
    }
    // Each value takes the fit of the last rank that holds no less.
    for value in values {
        let mut result = fitted[0];
        for (&ranked, &fitted) in ranked[1..].iter().zip(&fitted[1..]) {
            result = simd.select_f64s(simd.less_than_or_equal_f64s(*value, ranked), fitted, result);
        }
        *value =
            simd.sub_f64s(result, simd.max_f64s(simd.neg_f64s(sparsity), simd.min_f64s(result, sparsity)));
    }
}

/// 1, 1/2, 1/3, …
const RECIPROCALS: [f64; MOST_CLASSES] = {
    let (mut table, mut index) = ([0.0; MOST_CLASSES], 0);
    while index < MOST_CLASSES {
        table[index] = 1.0 / (index + 1) as f64;
        index += 1;
    }
    table
};
