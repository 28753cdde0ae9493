//! μ₁‖x‖₁ + μ₂ Σ_{k<l} |xₖ − xₗ|.
//!
//! On values in falling order the coupling is linear, with slope K − 1 − 2·rank. The prox is
//! therefore a sort, a shift, an isotonic regression and a soft threshold.

use itertools::izip;
use pulp::bytemuck::cast_slice_mut;
use pulp::{Arch, Simd, WithSimd};

use super::{Strengths, TileProx, soft_threshold};
use crate::linalg::Layout;
use crate::model::MAX_CLASSES;

/// Up to this many classes, O(K²) work in vector lanes beats O(K log K) work on single pairs.
const MOST_IN_LANES: usize = 32;

fn slope(classes: usize, rank: usize) -> f64 {
    classes as f64 - 1.0 - 2.0 * rank as f64
}

fn sort_falling(values: &mut [f64]) {
    values.sort_unstable_by(|a, b| b.total_cmp(a));
}

pub fn coupling(values: &mut [f64]) -> f64 {
    sort_falling(values);
    // Gaps rather than slopes, so that tied values give exactly zero.
    let classes = values.len();
    values
        .windows(2)
        .zip(1..)
        .map(|(next, above)| (next[0] - next[1]) * (above * (classes - above)) as f64)
        .sum()
}

/// The paper's rule bounds the sum over every subset of classes. Among subsets of one size,
/// the largest values or the smallest are the worst.
pub fn is_zero(values: &mut [f64], strengths: Strengths) -> bool {
    sort_falling(values);
    let classes = values.len();
    let (mut top, mut bottom) = (0.0, 0.0);
    (1..=classes).all(|count| {
        top += values[count - 1];
        bottom += values[classes - count];
        top.max(-bottom)
            <= count as f64 * (strengths.sparsity + (classes - count) as f64 * strengths.coupling)
    })
}

pub(super) fn prox(tile: TileProx) {
    if tile.classes() <= MOST_IN_LANES {
        return Arch::new().dispatch(InLanes(tile));
    }
    let mut scratch = Scratch {
        ranked: [(0.0, 0); MAX_CLASSES],
        pools: [Pool::default(); MAX_CLASSES],
    };
    tile.each_pair(|values, strengths| prox_pair(values, strengths, &mut scratch));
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
            ([[zero; MOST_IN_LANES]; 4], [zero; 2]);
        for pairs in tile
            .live_pairs(&mut [0; Layout::MAX_WIDTH])
            .chunks(S::F64_LANES)
        {
            let (sparsities, couplings) =
                cast_slice_mut::<_, f64>(&mut strengths).split_at_mut(S::F64_LANES);
            let lanes = cast_slice_mut::<_, f64>(&mut values[..classes]);
            for (lane, &offset) in pairs.iter().enumerate() {
                Strengths {
                    sparsity: sparsities[lane],
                    coupling: couplings[lane],
                } = tile.strengths(offset);
                for class in 0..classes {
                    lanes[class * S::F64_LANES + lane] = tile.input[class * width + offset];
                }
            }
            let scratch = [
                &mut ranked[..classes],
                &mut sums[..classes],
                &mut fitted[..classes],
            ];
            prox_lanes(simd, &mut values[..classes], strengths, scratch);
            let lanes = cast_slice_mut::<_, f64>(&mut values[..classes]);
            for (lane, &offset) in pairs.iter().enumerate() {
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
        let (mut largest, mut mean_slope) = (
            simd.splat_f64s(f64::NEG_INFINITY),
            simd.splat_f64s(-(first as f64)),
        );
        for (fitted, &sum, &share) in izip!(
            &mut fitted[first..],
            &sums[first..],
            &RECIPROCALS[..classes - first]
        )
        .rev()
        {
            let mean = simd.negate_mul_add_e_f64s(
                coupling,
                mean_slope,
                simd.mul_f64s(sum, simd.splat_f64s(share)),
            );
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
        *value = simd.sub_f64s(
            result,
            simd.max_f64s(simd.neg_f64s(sparsity), simd.min_f64s(result, sparsity)),
        );
    }
}

/// 1, 1/2, 1/3, …
const RECIPROCALS: [f64; MOST_IN_LANES] = {
    let (mut table, mut index) = ([0.0; MOST_IN_LANES], 0);
    while index < MOST_IN_LANES {
        table[index] = 1.0 / (index + 1) as f64;
        index += 1;
    }
    table
};

/// Consecutive ranks that the isotonic regression gives one value.
#[derive(Clone, Copy, Default)]
struct Pool {
    sum: f64,
    count: usize,
}

struct Scratch {
    /// Values with their classes.
    ranked: [(f64, usize); MAX_CLASSES],
    pools: [Pool; MAX_CLASSES],
}

/// The prox of one pair, by pooling adjacent violators.
fn prox_pair(values: &mut [f64], strengths: Strengths, scratch: &mut Scratch) {
    let classes = values.len();
    // No subset can pull away from the rest while all values are this near their mean.
    let mean = values.iter().sum::<f64>() / classes as f64;
    if values
        .iter()
        .all(|value| (value - mean).abs() <= 0.5 * classes as f64 * strengths.coupling)
    {
        return values.fill(soft_threshold(mean, strengths.sparsity));
    }
    let ranked = &mut scratch.ranked[..classes];
    ranked
        .iter_mut()
        .zip(values.iter().copied().zip(0..))
        .for_each(|(slot, entry)| *slot = entry);
    ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let mut pools = 0;
    for (rank, &(value, _)) in ranked.iter().enumerate() {
        let mut pool = Pool {
            sum: value - strengths.coupling * slope(classes, rank),
            count: 1,
        };
        while let Some(above) = scratch.pools[..pools]
            .last()
            .filter(|above| above.sum * (pool.count as f64) <= pool.sum * above.count as f64)
        {
            pool = Pool {
                sum: pool.sum + above.sum,
                count: pool.count + above.count,
            };
            pools -= 1;
        }
        scratch.pools[pools] = pool;
        pools += 1;
    }
    let mut members = ranked.iter();
    for pool in &scratch.pools[..pools] {
        let value = soft_threshold(pool.sum / pool.count as f64, strengths.sparsity);
        members
            .by_ref()
            .take(pool.count)
            .for_each(|&(_, class)| values[class] = value);
    }
}
