//! Seeded Gaussian samples from related networks whose truth is known.

mod design;
mod network;
mod recovery;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use ndarray::{Array1, Array2, s};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

pub use design::{Design, Network};
use network::Precision;
pub use recovery::Recovery;

use crate::linalg::{cholesky_lower, inverse_spd, matmul};
use crate::model::{ClassSamples, Covariances, Ddof, Estimate, MAX_CLASSES, ModelError, Pair, Partition};

/// Samples are rounded to six decimals: the files stay short and hold exactly what memory does.
const ROUNDING: f64 = 1e6;

/// The variance that each hidden factor adds to a variable, on average, as a multiple of 1 / Θᵢᵢ.
const FACTOR_VARIANCE: f64 = 0.5;

#[derive(Debug, thiserror::Error)]
pub enum SimulateError {
    #[error("the number of {name} is {value}, but must be at least {least}")]
    TooFew { name: &'static str, value: usize, least: usize },
    #[error("{0} classes are more than can be fitted; use at most {MAX_CLASSES}")]
    TooManyClasses(usize),
    #[error("{variables} variables cannot fill {blocks} blocks; use at most {variables} blocks")]
    TooManyBlocks { blocks: usize, variables: usize },
    #[error(
        "{hidden} hidden factors are too many for {variables} variables; use fewer factors than variables"
    )]
    TooManyFactors { hidden: usize, variables: usize },
    #[error("the ratio of a class's own links to the common ones is {0}, but must be a number from 0 up")]
    Ratio(f64),
    #[error("a block of {size} variables is above the limit of {limit}; use at least {blocks} blocks")]
    BlockTooLarge { size: usize, limit: usize, blocks: usize },
    #[error(
        "{samples} samples a class would make more than {limit} values; use at most {most_samples} samples, or fewer variables or classes"
    )]
    TooManyValues { samples: usize, limit: usize, most_samples: usize },
    #[error("the true networks would not fit in memory; use a smaller ratio, or fewer variables or classes")]
    TooManyLinks,
    #[error("a true precision matrix could not be factorised; try another seed")]
    Factorisation,
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
}

impl crate::advice::Explain for SimulateError {}

#[derive(Clone, Debug)]
pub struct Simulation {
    pub variables: Vec<String>,
    pub classes: Vec<String>,
    /// One N × p matrix for each class.
    pub samples: Vec<Array2<f64>>,
    pub truth: Estimate,
}

impl Simulation {
    pub fn covariances(&self) -> Result<Covariances, ModelError> {
        let classes: Vec<ClassSamples> = (self.classes.iter().zip(&self.samples))
            .map(|(name, rows)| ClassSamples { name: name.clone(), rows: rows.view() })
            .collect();
        Covariances::from_samples(self.variables.clone(), &classes, Ddof::One)
    }
}

/// Works one block at a time, so the only dense matrices are the size of a block.
pub fn simulate(design: &Design) -> Result<Simulation, SimulateError> {
    design.validate()?;
    let classes = design.classes;
    let rows = design.samples_per_class();
    let mut samples = vec![Array2::zeros((rows, design.variables)); classes];
    let mut diagonal = vec![0.0; design.variables * classes];
    let mut links: BTreeMap<Pair, Vec<f64>> = BTreeMap::new();

    for (block, range) in design.block_ranges().enumerate() {
        let mut rng = generator(design.seed, block, 0);
        let common = Precision::common(design.network, range.len(), &mut rng);
        for (class, class_samples) in samples.iter_mut().enumerate() {
            let mut rng = generator(design.seed, block, class + 1);
            let precision = common.with_own_links(design.ratio, &mut rng);
            class_samples.slice_mut(s![.., range.clone()]).assign(&draw(&precision, rows, &mut rng)?);
            for (variable, value) in range.clone().zip(precision.diagonal) {
                diagonal[variable * classes + class] = value;
            }
            for (pair, value) in precision.links {
                let pair = Pair { row: range.start + pair.row, col: range.start + pair.col };
                links.entry(pair).or_insert_with(|| vec![0.0; classes])[class] = value;
            }
        }
    }

    add_hidden_factors(design, &diagonal, &mut samples);
    samples.iter_mut().for_each(|rows| rows.mapv_inplace(|value| (value * ROUNDING).round() / ROUNDING));

    let blocks = design.block_ranges().map(Vec::from_iter).collect();
    let partition = Partition::new(design.variables, blocks)?;
    let pairs = links.keys().copied().collect();
    let values = links.into_values().flatten().collect();
    Ok(Simulation {
        variables: numbered("x", design.variables),
        classes: numbered("class", classes),
        samples,
        truth: Estimate::new(classes, partition, diagonal, pairs, values)?,
    })
}

/// A stream for each block and class, so that more samples or classes leave the rest as it was.
fn generator(seed: u64, block: usize, stream: usize) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(((block as u64) << 32) | stream as u64);
    rng
}

fn draw(precision: &Precision, rows: usize, rng: &mut impl Rng) -> Result<Array2<f64>, SimulateError> {
    let covariance = inverse_spd(&precision.to_dense()).ok_or(SimulateError::Factorisation)?;
    let factor = cholesky_lower(&covariance).ok_or(SimulateError::Factorisation)?;
    let noise = normals((rows, factor.nrows()), rng);
    Ok(matmul(noise.view(), factor.t()))
}

/// Adds standard normal factors with normal loadings, which the classes share up to each variable's scale.
/// The truth remains the precision given the factors.
fn add_hidden_factors(design: &Design, diagonal: &[f64], samples: &mut [Array2<f64>]) {
    if design.hidden == 0 {
        return;
    }
    // No block has these streams.
    let stream = |index| generator(design.seed, design.blocks, index);
    let loadings = normals((design.hidden, design.variables), &mut stream(0));
    for (class, rows) in samples.iter_mut().enumerate() {
        let sizes =
            diagonal[class..].iter().step_by(design.classes).map(|theta| (FACTOR_VARIANCE / theta).sqrt());
        let scores = normals((rows.nrows(), design.hidden), &mut stream(class + 1));
        *rows += &matmul(scores.view(), (&loadings * &Array1::from_iter(sizes)).view());
    }
}

fn normals(shape: (usize, usize), rng: &mut impl Rng) -> Array2<f64> {
    Array2::from_shape_simple_fn(shape, || rng.sample(StandardNormal))
}

/// Padded with zeros, so that the names sort in their own order.
fn numbered(prefix: &str, count: usize) -> Vec<String> {
    let width = count.to_string().len();
    (1..=count).map(|number| format!("{prefix}{number:0width$}")).collect()
}
