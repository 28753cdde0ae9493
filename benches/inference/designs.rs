//! Simulated studies with a known truth.

use std::fmt::Write;

use cmggm::ndarray::{Array1, Array2, s};
use ndarray_linalg::{Cholesky, EigValsh, Inverse, UPLO};
use rand::Rng;
use rand::seq::index::sample;
use rand_chacha::ChaCha8Rng;
use rand_distr::{ChiSquared, Poisson, StandardNormal};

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
    /// Age and one of four batches shift every variable, differently in each class.
    Confounded,
    /// Log-normal, and prepared with these flags.
    Skewed(&'static str),
    /// One value in 200 is ten times as large.
    Wild,
    /// Poisson counts of shares, at depths from 2,000 to 20,000.
    Counts,
    /// The last class lacks the first few variables.
    Lacking,
}

impl Rows {
    pub fn flags(self) -> &'static str {
        match self {
            Self::Subjects(_) | Self::Paired => "--unit subject",
            Self::Confounded => "--adjust age,batch",
            Self::Skewed(flags) => flags,
            Self::Wild => "--transform clip",
            Self::Counts => "--transform clr",
            Self::Lacking => "--variables union",
            Self::Independent | Self::HeavyTailed | Self::FivePoint | Self::Covariances | Self::Series(_) => {
                ""
            }
        }
    }

    /// Whether the values that are tested have the truth's partial correlations, and not just its zeros.
    pub fn keeps_the_truth(self) -> bool {
        !matches!(self, Self::FivePoint | Self::Wild | Self::Counts)
    }
}

/// Of neighbouring rows in a series, and of a subject's paired rows.
const DEPENDENCE: f64 = 0.8;
const LACKED: usize = 3;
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
            self.measure(rows, random);
        }
        if self.rows == Rows::Lacking {
            classes.last_mut().unwrap().slice_mut(s![.., ..LACKED]).fill(f64::NAN);
        }
        classes
    }

    /// Turns a class's standard values into what its file holds.
    fn measure(&self, rows: &mut Array2<f64>, random: &mut ChaCha8Rng) {
        let mut each_variable =
            |low, high| Array1::from_shape_simple_fn(self.variables, || random.random_range(low..high));
        match self.rows {
            Rows::FivePoint => {
                rows.mapv_inplace(|value| {
                    1.0 + ANSWER_CUTS.iter().filter(|&&cut| value > cut).count() as f64
                });
            }
            Rows::Skewed(_) => *rows = (&*rows + &each_variable(3.0, 5.0)).mapv(f64::exp),
            Rows::Counts => {
                *rows = (&*rows + &each_variable(0.0, 2.0)).mapv(f64::exp);
                for mut row in rows.rows_mut() {
                    row *= random.random_range(2e3..2e4) / row.sum();
                    row.mapv_inplace(|mean| random.sample(Poisson::new(mean).unwrap()));
                }
            }
            Rows::Wild => {
                rows.mapv_inplace(|value| value * if random.random_bool(0.005) { 10.0 } else { 1.0 })
            }
            Rows::Confounded => {
                let (slopes, shifts) = (each_variable(0.0, 0.05), [(); 4].map(|()| each_variable(-1.0, 1.0)));
                for (index, mut row) in rows.rows_mut().into_iter().enumerate() {
                    row += &(&slopes * age(index) as f64 + &shifts[index % 4]);
                }
            }
            _ => *rows = &*rows * &each_variable(0.5, 2.0) + random.random::<f64>(),
        }
    }

    /// What the tests should find. A pair is tested given the variables that all classes with that pair have.
    pub fn estimand(&self, mut truth: Vec<Array2<f64>>) -> Vec<Array2<f64>> {
        if self.rows == Rows::Lacking {
            let (shared, first) = (s![LACKED.., LACKED..], truth[0].clone());
            for class in 0..truth.len() {
                let covariance = (Array2::<f64>::eye(self.variables) - &truth[class]).inv().unwrap();
                let precision = covariance.slice(shared).inv().unwrap();
                if class + 1 == truth.len() {
                    truth[class].assign(&first);
                }
                for ((i, j), value) in truth[class].slice_mut(shared).indexed_iter_mut() {
                    let partial = -precision[(i, j)] / (precision[(i, i)] * precision[(j, j)]).sqrt();
                    *value = if i == j { 0.0 } else { (partial * 1e9).round() / 1e9 };
                }
            }
        }
        truth
    }

    /// One table of all classes, with a `class` column and those that the flags name.
    pub fn table(&self, classes: &[Array2<f64>]) -> String {
        let mut text = String::from(match self.rows {
            Rows::Subjects(_) | Rows::Paired => "class,subject",
            Rows::Confounded => "class,age,batch",
            _ => "class",
        });
        (0..self.variables).for_each(|variable| write!(text, ",v{variable}").unwrap());
        for (class, rows) in classes.iter().enumerate() {
            for (index, row) in rows.rows().into_iter().enumerate() {
                match self.rows {
                    Rows::Subjects(length) => write!(text, "\nc{class},s{class}x{}", index / length),
                    Rows::Paired => write!(text, "\nc{class},s{index}"),
                    Rows::Confounded => write!(text, "\nc{class},{},b{}", age(index), index % 4),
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

fn age(row: usize) -> usize {
    20 + row * 37 % 59
}

/// Turns each stretch of independent rows into a stationary AR(1) series.
fn remember(rows: &mut Array2<f64>, length: usize) {
    for row in (1..rows.nrows()).filter(|row| row % length != 0) {
        let next = &rows.row(row - 1) * DEPENDENCE + &rows.row(row) * (1.0 - DEPENDENCE * DEPENDENCE).sqrt();
        rows.row_mut(row).assign(&next);
    }
}
