//! QᵀMQ and QMQᵀ for symmetric M, computing little more than one triangle.

use rayon::prelude::*;

use super::blas::{Factor, Real, Side};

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
    if panels == 1 {
        panel((0, (result, scratch)));
    } else {
        let length = width * order;
        result
            .par_chunks_mut(length)
            .zip(scratch.par_chunks_mut(length))
            .enumerate()
            .with_max_len(1)
            .for_each(panel);
    }
}
