//! The model written out from its definition, sharing no code with the program.

use ndarray::{Array2, Array3, ArrayView2, Axis};

#[derive(Clone, Copy)]
pub struct Model {
    pub mu1: f64,
    pub mu2: f64,
    /// What μ₂ multiplies, for one pair's values.
    pub coupling: fn(&[f64]) -> f64,
    pub weights: [f64; 3],
    pub fuse_diagonal: bool,
    pub penalize_diagonal: bool,
    /// The factor on the pair of the first two variables.
    pub first_factor: f64,
}

pub const PLAIN: Model = Model {
    mu1: 0.2,
    mu2: 0.04,
    coupling: |x| (x[0] - x[1]).abs() + (x[1] - x[2]).abs() + (x[0] - x[2]).abs(),
    weights: [1.0; 3],
    fuse_diagonal: false,
    penalize_diagonal: false,
    first_factor: 1.0,
};

impl Model {
    pub fn objective(&self, covariances: &[Array2<f64>], precision: &Array3<f64>) -> f64 {
        let mut total = 0.0;
        for ((covariance, matrix), weight) in covariances.iter().zip(precision.outer_iter()).zip(self.weights)
        {
            total += weight * ((covariance * &matrix).sum() - log_determinant(matrix));
        }
        for (row, col) in ndarray::indices((6, 6)) {
            let values = [0, 1, 2].map(|class| precision[[class, row, col]]);
            let factor = if row + col == 1 { self.first_factor } else { 1.0 };
            if row != col || self.penalize_diagonal {
                total += factor * self.mu1 * values.iter().map(|value| value.abs()).sum::<f64>();
            }
            if row != col || self.fuse_diagonal {
                total += factor * self.mu2 * (self.coupling)(&values);
            }
        }
        total
    }

    /// The most that the objective falls when one pair moves a little, in any subset of the classes.
    pub fn best_improvement(&self, covariances: &[Array2<f64>], precision: &Array3<f64>) -> f64 {
        let start = self.objective(covariances, precision);
        let pairs = (0..6).flat_map(|row| (0..=row).map(move |col| (row, col)));
        let improvement = |((row, col), subset, step): ((usize, usize), usize, f64)| {
            let mut moved = precision.clone();
            for class in (0..3).filter(|class| subset >> class & 1 == 1) {
                moved[[class, row, col]] += step;
                moved[[class, col, row]] = moved[[class, row, col]];
            }
            start - self.objective(covariances, &moved)
        };
        itertools::iproduct!(pairs, 1..8, [-1e-3, 1e-3]).map(improvement).fold(f64::MIN, f64::max)
    }
}

pub fn covariance(rows: &Array2<f64>) -> Array2<f64> {
    let centred = rows - rows.mean_axis(Axis(0)).unwrap();
    let product = |(row, col)| (&centred.column(row) * &centred.column(col)).sum();
    Array2::from_shape_fn((6, 6), product) / (rows.nrows() - 1) as f64
}

/// By elimination; not a number unless the matrix is positive definite.
fn log_determinant(matrix: ArrayView2<f64>) -> f64 {
    let mut matrix = matrix.to_owned();
    for pivot in 0..matrix.nrows() {
        let line = matrix.row(pivot).to_owned();
        for row in pivot + 1..matrix.nrows() {
            let ratio = matrix[[row, pivot]] / line[pivot];
            matrix.row_mut(row).scaled_add(-ratio, &line);
        }
    }
    matrix.diag().iter().map(|pivot| pivot.ln()).sum()
}
