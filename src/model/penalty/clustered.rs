//! μ₁‖x‖₁ + μ₂ Σ_{k<l} |xₖ − xₗ|.
//!
//! On values in falling order the coupling is linear, with slope K − 1 − 2·rank. The prox is
//! therefore a sort, a shift, an isotonic regression and a soft threshold.

use super::{Bundle, Lanes, Strengths, TileProx, lanewise, larger, smaller, soft_threshold};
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
    // With K known at compile time, the lanes stay in registers.
    match tile.classes() {
        1 => prox_in_lanes::<1>(tile, 1),
        2 => prox_in_lanes::<2>(tile, 2),
        3 => prox_in_lanes::<3>(tile, 3),
        4 => prox_in_lanes::<4>(tile, 4),
        5 => prox_in_lanes::<5>(tile, 5),
        classes @ ..=MOST_IN_LANES => prox_in_lanes::<MOST_IN_LANES>(tile, classes),
        classes => {
            let mut values = [0.0; MAX_CLASSES];
            let mut scratch = Scratch {
                ranked: [(0.0, 0); MAX_CLASSES],
                pools: [Pool::default(); MAX_CLASSES],
            };
            tile.each_bundle(
                #[inline(always)]
                |bundle| {
                    bundle.each_pair(&mut values[..classes], |values, strengths| {
                        prox_pair(values, strengths, &mut scratch)
                    });
                },
            );
        }
    }
}

fn prox_in_lanes<const ROOM: usize>(tile: TileProx, classes: usize) {
    let mut rows = [[Lanes::default(); ROOM]; 3];
    tile.each_bundle(
        #[inline(always)]
        |bundle| {
            let classes = if ROOM < MOST_IN_LANES { ROOM } else { classes };
            let [ranked, fitted, means] = &mut rows;
            prox_bundle(
                bundle,
                &mut ranked[..classes],
                &mut fitted[..classes],
                &mut means[..classes],
            );
        },
    );
}

/// The prox without a branch: a sorting network, and the min-max form of isotonic regression.
#[inline(always)]
fn prox_bundle(
    bundle: &mut Bundle,
    ranked: &mut [Lanes],
    fitted: &mut [Lanes],
    means: &mut [Lanes],
) {
    let classes = ranked.len();
    for class in 0..classes {
        let mut sinking = bundle.read(class);
        for held in &mut ranked[..class] {
            (*held, sinking) = (
                lanewise(*held, sinking, larger),
                lanewise(*held, sinking, smaller),
            );
        }
        ranked[class] = sinking;
    }
    fitted.fill([f64::INFINITY; Layout::LANES]);
    for first in 0..classes {
        let mut sum = Lanes::default();
        for last in first..classes {
            let (share, mean_slope) = (
                RECIPROCALS[last - first],
                classes as f64 - 1.0 - (first + last) as f64,
            );
            sum = lanewise(sum, ranked[last], |sum, value| sum + value);
            means[last] = lanewise(sum, bundle.coupling, |sum, coupling| {
                sum * share - coupling * mean_slope
            });
        }
        let mut largest = [f64::NEG_INFINITY; Layout::LANES];
        for rank in (first..classes).rev() {
            largest = lanewise(largest, means[rank], larger);
            fitted[rank] = lanewise(fitted[rank], largest, smaller);
        }
    }
    for class in 0..classes {
        let (own, mut result) = (bundle.read(class), fitted[0]);
        for rank in 1..classes {
            for lane in 0..Layout::LANES {
                result[lane] = if own[lane] <= ranked[rank][lane] {
                    fitted[rank][lane]
                } else {
                    result[lane]
                };
            }
        }
        bundle.write(class, lanewise(result, bundle.sparsity, soft_threshold));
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
