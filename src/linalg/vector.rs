//! Loops that use the widest vector instructions the processor has.

use super::blas::Real;

/// Runs `kernel` compiled for this processor. Mark the closure `#[inline(always)]`, or it is
/// compiled once, for the baseline.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512dq+avx512bw+avx2",
    "x86_64+avx2"
))]
pub fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

/// Independent partial sums, which let the compiler vectorise without reordering additions.
const LANES: usize = 16;

#[inline(always)]
fn sum_over<T: Real>(left: &[T], right: &[T], term: impl Fn(T, T) -> T) -> f64 {
    let (left_chunks, left_rest) = left.as_chunks::<LANES>();
    let (right_chunks, right_rest) = right[..left.len()].as_chunks::<LANES>();
    let mut lanes = [T::default(); LANES];
    for (left, right) in left_chunks.iter().zip(right_chunks) {
        for lane in 0..LANES {
            lanes[lane] = lanes[lane] + term(left[lane], right[lane]);
        }
    }
    let rest = left_rest
        .iter()
        .zip(right_rest)
        .map(|(&left, &right)| term(left, right));
    lanes.into_iter().chain(rest).map(Into::into).sum()
}

/// The inner product.
pub fn dot<T: Real>(left: &[T], right: &[T]) -> f64 {
    vectorized(
        #[inline(always)]
        || sum_over(left, right, |a, b| a * b),
    )
}

/// ‖`left` − `right`‖².
pub fn squared_distance<T: Real>(left: &[T], right: &[T]) -> f64 {
    vectorized(
        #[inline(always)]
        || sum_over(left, right, |a, b| (a - b) * (a - b)),
    )
}
