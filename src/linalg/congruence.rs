//! QᵀMQ and QMQᵀ for symmetric M, computing little more than one triangle.

use super::blas::{Factor, Real, Side};
use super::parallel::{Panels, fan_out};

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
    let panel = |index: usize, (result, half): (Panels<T>, Panels<T>)| {
        let (result, half) = (result.values, half.values);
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
    let data =
        (Panels { values: result, length: width * order }, Panels { values: scratch, length: width * order });
    fan_out(0, order.div_ceil(width), 1, data, &panel);
}
