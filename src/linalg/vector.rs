//! Loops that use the widest vector instructions the processor has.

use pulp::{Arch, Simd, WithSimd};

/// Runs `kernel` compiled for this processor. Mark the closure `#[inline(always)]`, or it is
/// compiled once, for the baseline.
#[inline(always)]
pub fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    Arch::new().dispatch(kernel)
}

/// The inner product.
pub fn dot<T: Summable>(left: &[T], right: &[T]) -> f64 {
    T::sum::<false>(left, right)
}

/// ‖`left` − `right`‖².
pub fn squared_distance<T: Summable>(left: &[T], right: &[T]) -> f64 {
    T::sum::<true>(left, right)
}

/// `f32` or `f64`. Sums need explicit lanes, because the compiler may not reorder additions.
pub trait Summable: Sized {
    fn sum<const DIFFERENCES: bool>(left: &[Self], right: &[Self]) -> f64;
}

struct Terms<'a, T, const DIFFERENCES: bool>(&'a [T], &'a [T]);

macro_rules! summable {
    ($type:ty, $split:ident, $load:ident, $splat:ident, $add:ident, $sub:ident, $mul_add:ident, $total:ident) => {
        impl Summable for $type {
            fn sum<const DIFFERENCES: bool>(left: &[Self], right: &[Self]) -> f64 {
                Arch::new().dispatch(Terms::<_, DIFFERENCES>(left, &right[..left.len()]))
            }
        }

        impl<const DIFFERENCES: bool> WithSimd for Terms<'_, $type, DIFFERENCES> {
            type Output = f64;

            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) -> f64 {
                let ((left, left_rest), (right, right_rest)) = (S::$split(self.0), S::$split(self.1));
                let ((left_fours, left), (right_fours, right)) =
                    (left.as_chunks::<4>(), right.as_chunks::<4>());
                let mut sums = [simd.$splat(0.0); 4];
                let mut add = |chain: usize, a, b| {
                    let (a, b) = if DIFFERENCES { (simd.$sub(a, b), simd.$sub(a, b)) } else { (a, b) };
                    sums[chain] = simd.$mul_add(a, b, sums[chain]);
                };
                for (left, right) in left_fours.iter().zip(right_fours) {
                    for chain in 0..4 {
                        add(chain, left[chain], right[chain]);
                    }
                }
                for (&left, &right) in left.iter().zip(right) {
                    add(0, left, right);
                }
                add(1, simd.$load(left_rest), simd.$load(right_rest));
                simd.$total(simd.$add(simd.$add(sums[0], sums[1]), simd.$add(sums[2], sums[3]))).into()
            }
        }
    };
}

summable!(
    f32,
    as_simd_f32s,
    partial_load_f32s,
    splat_f32s,
    add_f32s,
    sub_f32s,
    mul_add_e_f32s,
    reduce_sum_f32s
);
summable!(
    f64,
    as_simd_f64s,
    partial_load_f64s,
    splat_f64s,
    add_f64s,
    sub_f64s,
    mul_add_e_f64s,
    reduce_sum_f64s
);
