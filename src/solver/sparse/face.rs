//! The zeros and ties of a point, and the directions that keep them.

use std::hint::select_unpredictable;

use itertools::izip;

use crate::linalg::{Layout, Stack};

/// Ties are found by comparing every two classes. With more classes than this, only zeros count.
const MOST_CLASSES: usize = 32;

pub struct Face {
    /// The point's values: equal ones are tied. Single precision would hold a tie that has just broken.
    levels: Stack,
    /// Each entry's share of the stiffness of those it is tied to, and 0 where it is zero.
    shares: Stack<f32>,
}

impl Face {
    pub fn new(layout: Layout) -> Self {
        Self { levels: Stack::zeros(layout), shares: Stack::zeros(layout) }
    }

    /// Becomes the face of `point`, in the metric of the squared `scales`.
    pub fn update(&mut self, point: &Stack, scales: &Stack<f32>) {
        let layout = point.layout();
        layout.for_tiles(
            (&mut self.levels[..], &mut self.shares[..]),
            #[inline(always)]
            |tile, (levels, shares)| {
                levels.copy_from_slice(point.tile(tile));
                izip!(&mut *shares, scales.tile(tile)).for_each(|(share, r)| *share = r * r);
                add_tied(layout.width, levels, shares);
                for (share, &level, r) in izip!(shares, &*levels, scales.tile(tile)) {
                    *share = if level == 0.0 { 0.0 } else { r * r / *share };
                }
            },
        );
    }

    /// Turns a gradient into a move along the face, by a `multiply` that knows nothing of the face.
    pub fn along(&self, force: &mut Stack<f32>, multiply: impl FnOnce(&mut Stack<f32>)) {
        let layout = force.layout();
        layout.for_tiles(
            &mut force[..],
            #[inline(always)]
            |tile, force| self.project_force(tile, force),
        );
        multiply(force);
        layout.for_tiles(
            &mut force[..],
            #[inline(always)]
            |tile, moved| self.project_move(tile, moved),
        );
    }

    /// Keeps the part of a gradient that acts along the face.
    #[inline(always)]
    pub fn project_force(&self, tile: usize, force: &mut [f32]) {
        add_tied(self.levels.layout().width, self.levels.tile(tile), force);
        izip!(force, self.shares.tile(tile)).for_each(|(force, share)| *force *= share);
    }

    /// Takes the nearest move along the face. It is the transpose of [`Self::project_force`].
    #[inline(always)]
    fn project_move(&self, tile: usize, moved: &mut [f32]) {
        izip!(&mut *moved, self.shares.tile(tile)).for_each(|(moved, share)| *moved *= share);
        add_tied(self.levels.layout().width, self.levels.tile(tile), moved);
    }
}

/// Replaces each value of a tile by the sum over the classes at its level.
#[inline(always)]
fn add_tied(width: usize, levels: &[f64], values: &mut [f32]) {
    let classes = levels.len() / width;
    if classes > MOST_CLASSES {
        return;
    }
    let level = |class: usize| &levels[class * width..][..width];
    // The first class of each level gathers the sum, and then hands it on.
    for class in 0..classes {
        let (own, later) = values[class * width..].split_at_mut(width);
        for (others, other) in later.chunks(width).zip(class + 1..) {
            for (sum, &value, &a, &b) in izip!(&mut *own, others, level(class), level(other)) {
                *sum += if a == b { value } else { 0.0 };
            }
        }
    }
    for class in 0..classes {
        let (sums, later) = values[class * width..].split_at_mut(width);
        for (others, other) in later.chunks_mut(width).zip(class + 1..) {
            for (value, &sum, &a, &b) in izip!(others, &*sums, level(class), level(other)) {
                *value = select_unpredictable(a == b, sum, *value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tied_classes_move_as_one_body_and_zeros_stay() {
        let layout = Layout::new(5, 1);
        let stack = |values: [f32; 5]| {
            let mut stack = Stack::zeros(layout);
            stack.set_across(0, values);
            stack
        };
        let (levels, scales) = ([0.5, 0.5 + 1e-12, 0.5, 0.0, 0.5], stack([1.0, 2.0, 2.0, 1.0, 3.0]));
        let mut face = Face::new(layout);
        face.update(&Stack::diagonal(layout, |class, _| levels[class]), &scales);

        let mut force = stack([4.0, 6.0, -2.0, 9.0, 5.0]);
        face.along(&mut force, |force| {
            force.set_across(
                0,
                Vec::from_iter(izip!(force.across(0), scales.across(0)).map(|(f, r)| f / (r * r))),
            );
        });
        // The summed force over the summed stiffness: 7 / 14 for the three, and 6 / 4 for the one.
        for (moved, expected) in izip!(force.across(0), [0.5, 1.5, 0.5, 0.0, 0.5]) {
            assert!((moved - expected).abs() < 1e-6, "{moved} is not {expected}");
        }
    }
}
