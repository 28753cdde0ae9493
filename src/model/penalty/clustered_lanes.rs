//! The clustered penalty's prox on several pairs at once.
//!
//! On values in falling order the coupling is linear, with slope K − 1 − 2·rank. With one step
//! size, the prox is therefore a sort, a shift, an isotonic regression and a soft threshold.
//! With a step for each class, the order is not known beforehand, and groups are cut until none gains.
//! The order of the output that is about to be replaced is tried first, since it seldom changes.

use itertools::izip;
use pulp::bytemuck::cast_slice_mut;
use pulp::{Arch, Simd, WithSimd};

use super::{Strengths, TileProx};
use crate::linalg::Layout;

/// Up to this many classes, O(K²) work in vector lanes beats sorting single pairs.
pub const MOST_CLASSES: usize = 32;
/// The same with a step for each class, which takes several rounds of such work.
pub const MOST_SCALED_CLASSES: usize = 24;
const MOST_LANES: usize = 8;

pub fn prox(tile: TileProx) {
    Arch::new().dispatch(InLanes(tile));
}

pub fn scaled_prox(tile: TileProx, scales: &[f32]) {
    // Loops of a known length keep a pair's values in registers.
    match tile.classes() {
        2 => Arch::new().dispatch(Scaled::<2>(tile, scales)),
        3 => Arch::new().dispatch(Scaled::<3>(tile, scales)),
        4 => Arch::new().dispatch(Scaled::<4>(tile, scales)),
        5 => Arch::new().dispatch(Scaled::<5>(tile, scales)),
        _ => Arch::new().dispatch(Scaled::<MOST_SCALED_CLASSES>(tile, scales)),
    }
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

/// Like [`InLanes`], with each entry's scale. `ROOM` is the number of classes, or else the most.
struct Scaled<'a, const ROOM: usize>(TileProx<'a>, &'a [f32]);

impl<const ROOM: usize> WithSimd for Scaled<'_, ROOM> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (mut live, mut misjudged) = ([0; Layout::MAX_WIDTH], [0; Layout::MAX_WIDTH]);
        let (scales, mut count) = (self.1, 0);
        for pairs in self.0.live_pairs(|place| f64::from(scales[place]), &mut live).chunks(S::F64_LANES) {
            let mut faults = [self.solve::<S, true>(simd, pairs)];
            for (&offset, &mut fault) in izip!(pairs, cast_slice_mut::<_, f64>(&mut faults)) {
                misjudged[count] = offset;
                count += usize::from(fault != 0.0);
            }
        }
        for pairs in misjudged[..count].chunks(S::F64_LANES) {
            self.solve::<S, false>(simd, pairs);
        }
    }
}

impl<const ROOM: usize> Scaled<'_, ROOM> {
    /// Writes the prox of a pair in each lane. With `GUESS` it takes their order from the output, and
    /// returns a positive number in the lanes where that is wrong.
    #[inline(always)]
    fn solve<S: Simd, const GUESS: bool>(&mut self, simd: S, pairs: &[u16]) -> S::f64s {
        let (Self(tile, scales), zero) = (self, simd.splat_f64s(0.0));
        let (classes, width) =
            (if ROOM == MOST_SCALED_CLASSES { tile.classes() } else { ROOM }, tile.width());
        // Spare lanes repeat the last pair.
        let offsets: [usize; MOST_LANES] =
            std::array::from_fn(|lane| pairs[lane.min(pairs.len() - 1)].into());
        let [mut pulls, mut stiffnesses, mut guess] = [[zero; ROOM]; 3];
        for class in 0..classes {
            let scale = gather(simd, &offsets, &scales[class * width..]);
            pulls[class] = simd.mul_f64s(scale, gather(simd, &offsets, &tile.input[class * width..]));
            stiffnesses[class] = simd.mul_f64s(scale, scale);
            if GUESS {
                guess[class] = gather(simd, &offsets, &tile.output[class * width..]);
            }
        }
        let step = simd.splat_f64s(tile.step);
        let sparsity = simd.mul_f64s(step, gather(simd, &offsets, tile.sparsity));
        let coupling = simd.mul_f64s(step, gather(simd, &offsets, tile.coupling));
        let (mut levels, faults) =
            cut_lanes(simd, classes, [&pulls, &stiffnesses], [sparsity, coupling], GUESS.then_some(&guess));
        for (class, lanes) in
            cast_slice_mut::<_, f64>(&mut levels).chunks(S::F64_LANES).take(classes).enumerate()
        {
            izip!(offsets, lanes).for_each(|(offset, &level)| tile.output[class * width + offset] = level);
        }
        faults
    }
}

#[inline(always)]
fn gather<S: Simd, T: Copy + Into<f64>>(simd: S, offsets: &[usize; MOST_LANES], values: &[T]) -> S::f64s {
    let mut vector = [simd.splat_f64s(0.0)];
    izip!(cast_slice_mut::<_, f64>(&mut vector), offsets)
        .for_each(|(lane, &offset)| *lane = values[offset].into());
    vector[0]
}

/// Masks the term and not the sum, which keeps the chain of additions short.
#[inline(always)]
fn add_where<S: Simd>(simd: S, mask: S::m64s, sum: S::f64s, term: S::f64s) -> S::f64s {
    simd.add_f64s(sum, simd.select_f64s(mask, term, simd.splat_f64s(0.0)))
}

/// The classes above each value less those below it, which also tells the groups of equal values apart.
#[inline(always)]
fn balances_of<S: Simd, const ROOM: usize>(
    simd: S,
    classes: usize,
    values: &[S::f64s; ROOM],
) -> [S::f64s; ROOM] {
    let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
    let mut balances = [zero; ROOM];
    for class in 0..classes {
        for other in 0..class {
            let above = simd.select_f64s(simd.less_than_f64s(values[class], values[other]), one, zero);
            let below = simd.select_f64s(simd.less_than_f64s(values[other], values[class]), one, zero);
            balances[class] = simd.add_f64s(balances[class], simd.sub_f64s(above, below));
            balances[other] = simd.sub_f64s(balances[other], simd.sub_f64s(above, below));
        }
    }
    balances
}

/// Starts with all classes in one group. Each round finds every group's level, and lets the top of
/// the group rise if the force on it outweighs its ties to the rest.
///
/// With a `guess` at the groups it does one round, and the second result is positive where that was not enough.
#[inline(always)]
fn cut_lanes<S: Simd, const ROOM: usize>(
    simd: S,
    classes: usize,
    [pulls, stiffnesses]: [&[S::f64s; ROOM]; 2],
    [sparsity, coupling]: [S::f64s; 2],
    guess: Option<&[S::f64s; ROOM]>,
) -> ([S::f64s; ROOM], S::f64s) {
    let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
    let [mut sizes, mut helds, mut levels, mut forces, mut tops, mut gains] = [[zero; ROOM]; 6];
    let mut balances = match guess {
        Some(guess) => balances_of(simd, classes, guess),
        None => [zero; ROOM],
    };
    loop {
        for class in 0..classes {
            let (mut size, mut pull, mut stiffness) = (zero, zero, zero);
            for other in 0..classes {
                let same = simd.equal_f64s(balances[class], balances[other]);
                size = add_where(simd, same, size, one);
                pull = add_where(simd, same, pull, pulls[other]);
                stiffness = add_where(simd, same, stiffness, stiffnesses[other]);
            }
            let outside = simd.mul_f64s(coupling, balances[class]);
            let mean = simd.add_f64s(simd.div_f64s(pull, size), outside);
            let held = simd.max_f64s(simd.neg_f64s(sparsity), simd.min_f64s(mean, sparsity));
            levels[class] = simd.div_f64s(simd.mul_f64s(simd.sub_f64s(mean, held), size), stiffness);
            let own = simd.sub_f64s(simd.add_f64s(pulls[class], outside), held);
            (sizes[class], helds[class], forces[class]) =
                (size, held, simd.negate_mul_add_e_f64s(stiffnesses[class], levels[class], own));
        }
        let mut largest = zero;
        for class in 0..classes {
            let (mut top, mut force) = (zero, zero);
            for other in 0..classes {
                let same = simd.equal_f64s(balances[class], balances[other]);
                let rises = simd.and_m64s(same, simd.less_than_or_equal_f64s(forces[class], forces[other]));
                top = add_where(simd, rises, top, one);
                force = add_where(simd, rises, force, forces[other]);
            }
            let rest = simd.sub_f64s(sizes[class], top);
            // At zero, what is left of μ₁ holds the top down, and the rest up.
            let hold = simd.min_f64s(
                simd.mul_f64s(top, simd.sub_f64s(sparsity, helds[class])),
                simd.mul_f64s(rest, simd.add_f64s(sparsity, helds[class])),
            );
            let ties = simd.mul_f64s(top, rest);
            let gain = simd.negate_mul_add_e_f64s(coupling, ties, simd.sub_f64s(force, hold));
            let cuts = simd.and_m64s(simd.less_than_f64s(zero, ties), simd.less_than_f64s(zero, gain));
            (tops[class], gains[class]) = (top, simd.select_f64s(cuts, gain, zero));
            largest = simd.max_f64s(largest, gains[class]);
        }
        if guess.is_some() {
            for (assumed, found) in izip!(&balances[..classes], balances_of(simd, classes, &levels)) {
                largest = simd.select_f64s(simd.equal_f64s(*assumed, found), largest, one);
            }
        }
        if guess.is_some() || simd.reduce_max_f64s(largest) == 0.0 {
            return (levels, largest);
        }
        let before = balances;
        for class in 0..classes {
            let (mut best_gain, mut best_top) = (zero, zero);
            for other in 0..classes {
                let same = simd.equal_f64s(before[class], before[other]);
                let better = simd.and_m64s(same, simd.less_than_f64s(best_gain, gains[other]));
                best_gain = simd.select_f64s(better, gains[other], best_gain);
                best_top = simd.select_f64s(better, tops[other], best_top);
            }
            let rises = simd.less_than_or_equal_f64s(tops[class], best_top);
            let shift = simd.select_f64s(rises, simd.sub_f64s(best_top, sizes[class]), best_top);
            balances[class] = simd.add_f64s(before[class], shift);
        }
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
