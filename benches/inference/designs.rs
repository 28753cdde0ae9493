//! Simulated studies with a known truth.

use std::fmt::Write;

use cmggm::ndarray::{Array1, Array2};
use ndarray_linalg::{Cholesky, EigValsh, Inverse, UPLO};
use rand::Rng;
use rand::seq::index::sample;
use rand_chacha::ChaCha8Rng;
use rand_distr::{ChiSquared, StandardNormal};

/// How rows come about, and what the inference is told of it.
#[derive(Clone, Copy, PartialEq)]
pub enum Rows {
    Independent,
    /// Student's t with 5 degrees of freedom.
    HeavyTailed,
    /// Cut into five skewed answers.
    FivePoint,
    /// Independent, but only their covariances are given.
    Covariances,
    /// Each subject has an AR(1) series of this length.
    Subjects(usize),
    /// Each class is one AR(1) series, tested in blocks of this length.
    Series(Option<usize>),
    /// Each subject has a row in every class.
    Paired,
}

/// Of neighbouring rows in a series, and of a subject's paired rows.
const DEPENDENCE: f64 = 0.8;
const ANSWER_CUTS: [f64; 4] = [-0.6, 0.2, 0.9, 1.5];

pub struct Design {
    pub name: &'static str,
    pub variables: usize,
    pub samples: &'static [usize],
    /// How many pairs are changed, each in one class but the first two if there are more.
    pub changes: usize,
    pub rows: Rows,
}

impl Design {
    /// Each class's partial correlations: a ring with chords, whose changes cut, add or reverse an edge.
    pub fn truth(&self, changes: usize, random: &mut ChaCha8Rng) -> Vec<Array2<f64>> {
        let (p, classes) = (self.variables, self.samples.len());
        let weight = |random: &mut ChaCha8Rng| {
            random.random_range(0.2..0.35) * if random.random_bool(0.7) { 1.0 } else { -1.0 }
        };
        let chord = |random: &mut ChaCha8Rng| {
            let ends = sample(random, p, 2);
            (ends.index(0), ends.index(1))
        };
        let set = |matrix: &mut Array2<f64>, (i, j), value| (matrix[(i, j)], matrix[(j, i)]) = (value, value);
        let mut edges: Vec<_> = (0..p).map(|i| (i, (i + 1) % p)).collect();
        edges.extend((0..p / 4).map(|_| chord(random)));
        let mut common = Array2::zeros((p, p));
        edges.iter().for_each(|&edge| set(&mut common, edge, weight(random)));

        let mut truth = vec![common.clone(); classes];
        for (change, edge) in
            sample(random, edges.len(), changes).into_iter().map(|edge| edges[edge]).enumerate()
        {
            let class = &mut truth[random.random_range((classes - 1).min(2)..classes)];
            match change % 5 {
                0 | 1 => set(class, edge, 0.0),
                2 | 3 => set(class, chord(random), weight(random)),
                _ => set(class, edge, -0.5 * common[edge]),
            }
        }
        let largest = |matrix: &Array2<f64>| matrix.eigvalsh(UPLO::Lower).unwrap()[p - 1];
        let scale = (0.9 / truth.iter().map(largest).fold(0.0, f64::max)).min(1.0);
        truth.into_iter().map(|matrix| matrix * scale).collect()
    }

    /// Each class's rows.
    pub fn draw(&self, truth: &[Array2<f64>], random: &mut ChaCha8Rng) -> Vec<Array2<f64>> {
        let p = self.variables;
        let mut noise =
            |rows| Array2::<f64>::from_shape_simple_fn((rows, p), || random.sample(StandardNormal));
        let traits = noise(self.samples[0]);
        let mut classes: Vec<_> = self.samples.iter().map(|&rows| noise(rows)).collect();
        for (rows, partial) in classes.iter_mut().zip(truth) {
            match self.rows {
                Rows::Subjects(length) => remember(rows, length),
                Rows::Series(_) => remember(rows, usize::MAX),
                Rows::Paired => *rows = &*rows * (1.0 - DEPENDENCE).sqrt() + &traits * DEPENDENCE.sqrt(),
                Rows::HeavyTailed => rows.rows_mut().into_iter().for_each(|mut row| {
                    row /= random.sample::<f64, _>(ChiSquared::new(5.0).unwrap()).sqrt();
                }),
                _ => {}
            }
            let covariance = (Array2::eye(p) - partial).inv().unwrap();
            *rows = rows.dot(&covariance.cholesky(UPLO::Upper).unwrap()) / covariance.diag().mapv(f64::sqrt);
            if self.rows == Rows::FivePoint {
                rows.mapv_inplace(|value| {
                    1.0 + ANSWER_CUTS.iter().filter(|&&cut| value > cut).count() as f64
                });
            } else {
                *rows = &*rows * &Array1::from_shape_simple_fn(p, || random.random_range(0.5..2.0))
                    + random.random::<f64>();
            }
        }
        classes
    }

    /// One table of all classes, with a `class` column and, if the rows have subjects, a `subject` column.
    pub fn table(&self, classes: &[Array2<f64>]) -> String {
        let mut text = String::from(if self.has_subjects() { "class,subject" } else { "class" });
        (0..self.variables).for_each(|variable| write!(text, ",v{variable}").unwrap());
        for (class, rows) in classes.iter().enumerate() {
            for (index, row) in rows.rows().into_iter().enumerate() {
                match self.rows {
                    Rows::Subjects(length) => write!(text, "\nc{class},s{class}x{}", index / length),
                    Rows::Paired => write!(text, "\nc{class},s{index}"),
                    _ => write!(text, "\nc{class}"),
                }
                .unwrap();
                row.iter().for_each(|value| write!(text, ",{value:.5}").unwrap());
            }
        }
        text + "\n"
    }

    pub fn has_subjects(&self) -> bool {
        matches!(self.rows, Rows::Subjects(_) | Rows::Paired)
    }
}

/// Turns each stretch of independent rows into a stationary AR(1) series.
fn remember(rows: &mut Array2<f64>, length: usize) {
    for row in (1..rows.nrows()).filter(|row| row % length != 0) {
        let next = &rows.row(row - 1) * DEPENDENCE + &rows.row(row) * (1.0 - DEPENDENCE * DEPENDENCE).sqrt();
        rows.row_mut(row).assign(&next);
    }
}
