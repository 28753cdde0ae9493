//! Preconditioned conjugate gradients on stacks.

use itertools::izip;

use crate::linalg::{Layout, Stack, dot};

/// A positive definite system.
pub trait System: Sync {
    fn multiply(&mut self, direction: &Stack, product: &mut Stack);
    /// Applies an approximate inverse to one tile.
    fn precondition(&self, tile: usize, residual: &[f64], result: &mut [f64]);
}

pub struct ConjugateGradients {
    residual: Stack,
    direction: Stack,
    work: Stack,
}

impl ConjugateGradients {
    pub fn new(layout: Layout) -> Self {
        Self { residual: Stack::zeros(layout), direction: Stack::zeros(layout), work: Stack::zeros(layout) }
    }

    /// Solves M · `solution` = −`gradient` from zero, until the residual's norm is at most
    /// `tolerance`. Takes at least one step and at most `limit`, and returns their number.
    pub fn solve(
        &mut self,
        system: &mut impl System,
        gradient: &Stack,
        tolerance: f64,
        limit: u32,
        solution: &mut Stack,
    ) -> u32 {
        let layout = gradient.layout();
        let data = (&mut self.residual[..], &mut self.direction[..], &mut solution[..]);
        let mut energy = layout.for_tiles(data, |tile, (residual, direction, solution)| {
            residual
                .iter_mut()
                .zip(gradient.tile(tile))
                .for_each(|(residual, gradient)| *residual = -gradient);
            solution.fill(0.0);
            system.precondition(tile, residual, direction);
            dot(residual, direction)
        });
        for steps in 1..=limit {
            system.multiply(&self.direction, &mut self.work);
            let length = energy
                / layout.for_tiles((&self.direction[..], &self.work[..]), |_, (direction, product)| {
                    dot(direction, product)
                });
            if !(length > 0.0 && length.is_finite()) {
                return steps;
            }
            let data = (&mut self.residual[..], &mut self.work[..], &mut solution[..]);
            let [next_energy, squared_residual] = layout.for_tiles(
                data,
                #[inline(always)]
                |tile, (residual, work, solution)| {
                    for (solution, residual, direction, product) in
                        izip!(solution, &mut *residual, self.direction.tile(tile), &*work)
                    {
                        *solution += length * direction;
                        *residual -= length * product;
                    }
                    system.precondition(tile, residual, work);
                    [dot(residual, work), dot(residual, residual)]
                },
            );
            if squared_residual.sqrt() <= tolerance {
                return steps;
            }
            let memory = next_energy / energy;
            layout.for_tiles(
                (&mut self.direction[..], &self.work[..]),
                #[inline(always)]
                |_, (direction, work)| {
                    direction
                        .iter_mut()
                        .zip(work)
                        .for_each(|(direction, work)| *direction = work + memory * *direction);
                },
            );
            energy = next_energy;
        }
        limit
    }

    /// Three stacks that are free between solves.
    pub fn scratch(&mut self) -> [&mut Stack; 3] {
        [&mut self.residual, &mut self.direction, &mut self.work]
    }
}
