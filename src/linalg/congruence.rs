//! QᵀMQ and QMQᵀ for symmetric M, computing little more than one triangle.

use std::sync::{Mutex, PoisonError};

use super::blas::{Factor, Real, Side};
use super::join::repeat;

#[derive(Clone, Copy)]
pub enum Direction {
    /// QᵀMQ.
    IntoBasis,
    /// QMQᵀ.
    OutOfBasis,
}

/// Writes the lower triangle of the product to `result`, from the lower triangle of `middle`.
///
/// Panels of columns are independent, so idle threads share a class when there are fewer
/// classes left than threads. Their width depends on the order alone.
pub fn congruence<T: Real>(
    order: usize,
    basis: &[T],
    direction: Direction,
    middle: &[T],
    result: &mut [T],
    scratch: &mut [T],
) {
    let panels = order.div_ceil(128).min(8);
    let width = order.div_ceil(panels).next_multiple_of(16);
    let panel = |(index, (result, half)): (usize, (&mut [T], &mut [T]))| {
        let (start, cols) = (index * width, result.len() / order);
        let (rows, result) = (order - start, &mut result[start..]);
        match direction {
            Direction::IntoBasis => {
                let vectors = |count| Factor::new(&basis[start * order..], order, count, order);
                T::multiply_symmetric(Side::Left, middle, vectors(cols), half);
                T::multiply(vectors(rows).transposed(), Factor::new(half, order, cols, order), result, order);
            }
            Direction::OutOfBasis => {
                let components = |count| Factor::new(&basis[start..], count, order, order);
                T::multiply_symmetric(Side::Right, middle, components(cols), half);
                T::multiply(
                    components(rows),
                    Factor::new(half, cols, order, cols).transposed(),
                    result,
                    order,
                );
            }
        }
    };
    // The first panels are the tallest, so taking them in order evens out the threads' work.
    let queue =
        Mutex::new(result.chunks_mut(width * order).zip(scratch.chunks_mut(width * order)).enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    repeat(
        rayon::current_num_threads().min(panels),
        &|| std::iter::from_fn(next).for_each(panel),
        &|(), ()| (),
    );
}
