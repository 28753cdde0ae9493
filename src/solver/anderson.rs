//! Type-II Anderson acceleration of V ← V + ρF(V), with its history in single precision.
//!
//! The history holds only differences, which shrink with the residual, so single precision
//! limits no tolerance.

use itertools::izip;

use crate::linalg::{Layout, Sums, dot};

/// Columns kept; more saves few iterations and costs a pass over memory each.
pub const MEMORY: usize = 8;

/// The relaxation ρ.
const RELAXATION: f32 = 1.6;

/// Differences ΔF of residuals and ΔG of images G = V + ρF, stored tile by tile.
pub struct History {
    pub residuals: Vec<f32>,
    pub images: Vec<f32>,
}

impl History {
    pub fn new(layout: Layout) -> Self {
        let length = MEMORY * layout.span(layout.tiles - 1).end;
        Self { residuals: vec![0.0; length], images: vec![0.0; length] }
    }
}

/// Inner products of every column ΔF with the newest one and with the residual.
#[derive(Default)]
pub struct Products {
    with_newest: [f64; MEMORY],
    with_residual: [f64; MEMORY],
    /// ‖ΔG‖² of the newest column.
    squared_image: f64,
}

impl Sums for Products {
    fn plus(self, other: Self) -> Self {
        Self {
            with_newest: self.with_newest.plus(other.with_newest),
            with_residual: self.with_residual.plus(other.with_residual),
            squared_image: self.squared_image + other.squared_image,
        }
    }
}

/// The small least-squares problem, and the tile kernels that use its answer.
#[derive(Default)]
pub struct Anderson {
    /// Columns in use, which are the first ones.
    columns: usize,
    /// The column that the current move fills.
    newest: usize,
    gram: [[f64; MEMORY]; MEMORY],
    squared_images: [f64; MEMORY],
    weights: [f32; MEMORY],
}

impl Anderson {
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Makes the next move a plain step.
    pub fn forget(&mut self) {
        *self = Self::default();
    }

    /// Moves one tile of the point by ρF − ΔG·γ, and notes the move in the newest column.
    #[inline(always)]
    pub fn advance(&self, point: &mut [f64], residual: &[f32], images: &mut [f32]) {
        let length = point.len();
        let (before, rest) = images.split_at_mut(self.newest * length);
        let (step, after) = rest.split_at_mut(length);
        let own = if self.newest < self.columns { self.weights[self.newest] } else { 0.0 };
        for (step, residual) in izip!(&mut *step, residual) {
            *step = RELAXATION * residual - if own == 0.0 { 0.0 } else { own * *step };
        }
        let others = (0..self.columns).filter(|&column| column != self.newest);
        for (column, image) in others.zip(before.chunks(length).chain(after.chunks(length))) {
            let weight = self.weights[column];
            step.iter_mut().zip(image).for_each(|(step, image)| *step -= weight * image);
        }
        point.iter_mut().zip(&*step).for_each(|(point, &step)| *point += f64::from(step));
    }

    /// Takes back a recorded move on one tile.
    #[inline(always)]
    pub fn retreat(&self, point: &mut [f64], images: &[f32], before: &[f32], after: &[f32]) {
        let image = &images[self.newest * point.len()..];
        for (point, image, before, after) in izip!(point, image, before, after) {
            *point -= f64::from(image - RELAXATION * (after - before));
        }
    }

    /// Completes the newest column of one tile from the residuals before and after the move.
    #[inline(always)]
    pub fn record(
        &self,
        before: &[f32],
        after: &[f32],
        residuals: &mut [f32],
        images: &mut [f32],
    ) -> Products {
        let length = after.len();
        let newest = self.newest * length..(self.newest + 1) * length;
        for (change, image, before, after) in
            izip!(&mut residuals[newest.clone()], &mut images[newest.clone()], before, after)
        {
            *change = after - before;
            *image += RELAXATION * *change;
        }
        let image = &images[newest.clone()];
        let mut products = Products { squared_image: dot(image, image), ..Products::default() };
        for (column, change) in residuals.chunks(length).enumerate().take(self.columns.max(self.newest + 1)) {
            products.with_newest[column] = dot(change, &residuals[newest.clone()]);
            products.with_residual[column] = dot(change, after);
        }
        products
    }

    /// Takes in the newest column and finds the γ that minimises ‖F − ΔF·γ‖² + Σ (`damping` · γⱼ‖ΔGⱼ‖)².
    /// That keeps the extrapolation within about ‖F‖ / `damping`, where F alone, being flat far
    /// from the solution, would let it run away.
    pub fn solve(&mut self, products: &Products, damping: f64) {
        self.squared_images[self.newest] = products.squared_image;
        self.columns = self.columns.max(self.newest + 1);
        for column in 0..self.columns {
            self.gram[column][self.newest] = products.with_newest[column];
            self.gram[self.newest][column] = products.with_newest[column];
        }
        self.newest = (self.newest + 1) % MEMORY;
        let (size, mut matrix, mut solution) = (self.columns, self.gram, products.with_residual);
        // The ridge covers the rounding of single-precision products, column by column.
        (0..size)
            .for_each(|i| matrix[i][i] += 1e-6 * matrix[i][i] + damping * damping * self.squared_images[i]);
        for pivot in 0..size {
            let (pivot_row, pivot_value) = (matrix[pivot], solution[pivot]);
            for row in (0..size).filter(|&row| row != pivot) {
                let factor = matrix[row][pivot] / pivot_row[pivot];
                matrix[row].iter_mut().zip(pivot_row).for_each(|(entry, above)| *entry -= factor * above);
                solution[row] -= factor * pivot_value;
            }
        }
        (0..size).for_each(|i| self.weights[i] = (solution[i] / matrix[i][i]) as f32);
        if !self.weights.iter().all(|weight| weight.is_finite()) {
            self.forget();
        }
    }
}
