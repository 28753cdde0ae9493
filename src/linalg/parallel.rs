//! Fork-join over equal parts of several buffers. The splits, and so the order of every sum,
//! are the same on any number of threads.

use super::join::join;
use super::lapack::LinalgError;

/// Data made of equal parts.
pub trait Split: Send + Sized {
    /// The first `first` of its `parts` parts, and the rest.
    fn split(self, first: usize, parts: usize) -> (Self, Self);
}

impl<T: Sync> Split for &[T] {
    fn split(self, first: usize, parts: usize) -> (Self, Self) {
        self.split_at(self.len() / parts * first)
    }
}

impl<T: Send> Split for &mut [T] {
    fn split(self, first: usize, parts: usize) -> (Self, Self) {
        self.split_at_mut(self.len() / parts * first)
    }
}

/// Columns in panels of one `length`; the last may be shorter.
pub struct Panels<'a, T> {
    pub values: &'a mut [T],
    pub length: usize,
}

impl<T: Send> Split for Panels<'_, T> {
    fn split(self, first: usize, _parts: usize) -> (Self, Self) {
        let length = self.length;
        let (left, right) = self.values.split_at_mut(first * length);
        (Self { values: left, length }, Self { values: right, length })
    }
}

macro_rules! split_tuple {
    ($($name:ident $position:tt),*) => {
        impl<$($name: Split),*> Split for ($($name,)*) {
            fn split(self, first: usize, parts: usize) -> (Self, Self) {
                let halves = ($(self.$position.split(first, parts),)*);
                (($(halves.$position.0,)*), ($(halves.$position.1,)*))
            }
        }
    };
}

split_tuple!(A 0, B 1);
split_tuple!(A 0, B 1, C 2);
split_tuple!(A 0, B 1, C 2, D 3);
split_tuple!(A 0, B 1, C 2, D 3, E 4);
split_tuple!(A 0, B 1, C 2, D 3, E 4, F 5);

/// A result that parts contribute to.
pub trait Sums: Send {
    fn plus(self, other: Self) -> Self;
}

impl Sums for () {
    fn plus(self, (): ()) {}
}

impl Sums for f64 {
    fn plus(self, other: f64) -> f64 {
        self + other
    }
}

impl<const N: usize> Sums for [f64; N] {
    fn plus(self, other: Self) -> Self {
        std::array::from_fn(|i| self[i] + other[i])
    }
}

impl<A: Sums, B: Sums> Sums for (A, B) {
    fn plus(self, other: Self) -> Self {
        (self.0.plus(other.0), self.1.plus(other.1))
    }
}

impl<T: Sums> Sums for Option<T> {
    fn plus(self, other: Self) -> Self {
        Some(self?.plus(other?))
    }
}

impl<T: Sums> Sums for Result<T, LinalgError> {
    fn plus(self, other: Self) -> Self {
        Ok(self?.plus(other?))
    }
}

/// Runs `kernel` on parts `start..start + parts`; runs of up to `grain` parts stay on one thread.
pub fn fan_out<D: Split, R: Sums>(
    start: usize,
    parts: usize,
    grain: usize,
    data: D,
    kernel: &(impl Fn(usize, D) -> R + Sync),
) -> R {
    if parts == 1 {
        return kernel(start, data);
    }
    let first = parts / 2;
    let (left, right) = data.split(first, parts);
    let left = || fan_out(start, first, grain, left, kernel);
    let right = || fan_out(start + first, parts - first, grain, right, kernel);
    let (left, right) = if parts > grain { join(left, right) } else { (left(), right()) };
    left.plus(right)
}
