//! The sample covariances of all classes, held in the smaller of two forms.

use std::ops::Range;
use std::str::FromStr;

use ndarray::{Array2, ArrayView2, ArrayViewMut2, Axis, s};
use rayon::prelude::*;
use strum::{Display, IntoStaticStr, VariantArray};

use super::{ModelError, Presence, UnknownName, by_name};
use crate::linalg::{cholesky_lower, dot, matmul, matmul_into, symmetric_eigen};

/// The most classes a problem may have.
pub const MAX_CLASSES: usize = 1000;

/// How far a given matrix, scaled to correlations, may be from symmetric. Printing with a few
/// digits does this much.
const ROUNDING: f64 = 1e-3;
/// How far below zero its eigenvalues may be. A μ₁ smaller than they are leaves the problem unbounded.
const NOISE: f64 = 1e-8;

/// What a covariance's divisor falls short of the number of rows n.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
pub enum Ddof {
    /// Divide by n, as JGL does.
    #[strum(serialize = "0")]
    Zero,
    /// Divide by n − 1, as the paper does.
    #[default]
    #[strum(serialize = "1")]
    One,
}

impl FromStr for Ddof {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        by_name(text)
    }
}

impl Ddof {
    /// Every choice.
    pub const ALL: &'static [Self] = Self::VARIANTS;

    /// The spelling in flags and output files.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// The observations of one class.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClassSamples<'a> {
    /// The class's name.
    pub name: String,
    /// One row for each observation, one column for each variable.
    pub rows: ArrayView2<'a, f64>,
}

impl<'a> ClassSamples<'a> {
    /// Names a matrix of observations.
    pub fn new(name: impl Into<String>, rows: impl Into<ArrayView2<'a, f64>>) -> Self {
        Self { name: name.into(), rows: rows.into() }
    }
}

/// The covariance of one class.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClassMatrix {
    /// The class's name.
    pub name: String,
    /// The number of observations behind the matrix.
    pub samples: usize,
    /// Positive semidefinite, and symmetric up to rounding.
    pub matrix: Array2<f64>,
}

impl ClassMatrix {
    /// Names the covariance of `samples` observations.
    pub fn new(name: impl Into<String>, samples: usize, matrix: Array2<f64>) -> Self {
        Self { name: name.into(), samples, matrix }
    }
}

#[derive(Clone, Debug)]
enum Stored {
    Matrix(Array2<f64>),
    /// F with S = FFᵀ, one row for each variable.
    Factor(Array2<f64>),
}

/// One covariance matrix Sᵏ for each class, over the same variables.
///
/// Classes and variables are indexed from 0, and an index out of range panics.
#[derive(Clone, Debug)]
pub struct Covariances {
    classes: Vec<String>,
    variables: Vec<String>,
    samples: Vec<usize>,
    stored: Vec<Stored>,
    /// Classes × variables.
    variances: Array2<f64>,
    presence: Presence,
}

impl Covariances {
    /// Centres each class and computes its covariance. With more variables than rows, no
    /// p × p matrix is formed.
    pub fn from_samples(
        variables: Vec<String>,
        classes: &[ClassSamples],
        ddof: Ddof,
    ) -> Result<Self, ModelError> {
        check_counts(classes.len(), &variables)?;
        for class in classes {
            check_class(&class.name, class.rows.nrows(), class.rows.ncols(), &variables)?;
        }
        let stored = classes.par_iter().map(|class| {
            let factor = centred_factor(class.rows, ddof);
            if factor.ncols() < factor.nrows() {
                Stored::Factor(factor)
            } else {
                Stored::Matrix(matmul(factor.view(), factor.t()))
            }
        });
        let names = classes.iter().map(|class| class.name.clone()).collect();
        let samples = classes.iter().map(|class| class.rows.nrows()).collect();
        Self::assemble(names, variables, samples, stored.collect())
    }

    /// Takes covariances computed elsewhere.
    pub fn from_matrices(variables: Vec<String>, classes: Vec<ClassMatrix>) -> Result<Self, ModelError> {
        check_counts(classes.len(), &variables)?;
        let (mut names, mut samples, mut stored) = (Vec::new(), Vec::new(), Vec::new());
        for mut class in classes {
            check_class(&class.name, class.samples, class.matrix.nrows(), &variables)?;
            check_class(&class.name, class.samples, class.matrix.ncols(), &variables)?;
            symmetrize(&mut class, &variables)?;
            check_semidefinite(&class)?;
            names.push(class.name);
            samples.push(class.samples);
            stored.push(Stored::Matrix(by_rows(class.matrix)));
        }
        Self::assemble(names, variables, samples, stored)
    }

    fn assemble(
        classes: Vec<String>,
        variables: Vec<String>,
        samples: Vec<usize>,
        stored: Vec<Stored>,
    ) -> Result<Self, ModelError> {
        let variances =
            Array2::from_shape_fn((classes.len(), variables.len()), |(class, i)| match &stored[class] {
                Stored::Matrix(matrix) => matrix[(i, i)],
                Stored::Factor(factor) => factor.row(i).iter().map(|value| value * value).sum(),
            });
        if let Some(((class, i), _)) = variances.indexed_iter().find(|(_, variance)| !variance.is_finite()) {
            return Err(ModelError::NotFinite {
                variable: variables[i].clone(),
                class: classes[class].clone(),
            });
        }
        Ok(Self { classes, variables, samples, stored, variances, presence: Presence::default() })
    }

    /// Lets each class keep its own variables: those for which `measures(class, variable)` holds. Whatever the
    /// data has for the others is ignored, as long as it is finite. Each variable must be in some class.
    ///
    /// A pair is then penalised across the m classes that have both its variables. The group penalty is
    /// multiplied by √m, as in GGLasso's non-conforming problem, and a pair of one class pays only μ₁.
    pub fn with_own_variables(mut self, measures: impl Fn(usize, usize) -> bool) -> Result<Self, ModelError> {
        let presence = Presence::new(self.classes.len(), self.variables.len(), measures);
        let typical = |variable: usize| {
            let classes = (0..self.classes.len()).filter(|&class| presence.measures(class, variable));
            let total: f64 = classes.clone().map(|class| self.variance(class, variable)).sum();
            match classes.count() {
                0 => Err(ModelError::Unmeasured { variable: self.variables[variable].clone() }),
                count => Ok(total / count as f64),
            }
        };
        let variances = (0..self.variables.len()).map(typical).collect::<Result<Vec<_>, _>>()?;
        for class in 0..self.classes.len() {
            let stand_ins: Vec<_> =
                presence.unmeasured(class).map(|variable| (variable, variances[variable])).collect();
            self.isolate(class, &stand_ins);
        }
        Ok(Self { presence, ..self })
    }

    /// Which classes have which variables.
    pub fn presence(&self) -> &Presence {
        &self.presence
    }

    /// The classes' names.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// The variables' names.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The number of observations in each class.
    pub fn samples(&self) -> &[usize] {
        &self.samples
    }

    /// A diagonal entry of Sᵏ.
    pub fn variance(&self, class: usize, variable: usize) -> f64 {
        self.variances[(class, variable)]
    }

    /// Sᵏ on the given variables.
    pub fn submatrix(&self, class: usize, variables: &[usize]) -> Array2<f64> {
        match &self.stored[class] {
            Stored::Matrix(matrix) => Array2::from_shape_fn((variables.len(), variables.len()), |(i, j)| {
                matrix[(variables[i], variables[j])]
            }),
            Stored::Factor(factor) => {
                let rows = factor.select(Axis(0), variables);
                matmul(rows.view(), rows.t())
            }
        }
    }

    /// Makes each listed variable of a class uncorrelated with all others, with the variance beside it.
    pub(crate) fn isolate(&mut self, class: usize, variances: &[(usize, f64)]) {
        if let Stored::Factor(factor) = &mut self.stored[class] {
            let room = Array2::zeros((factor.nrows(), variances.len()));
            *factor = ndarray::concatenate![Axis(1), *factor, room].as_standard_layout().into_owned();
        }
        for (place, &(variable, variance)) in variances.iter().enumerate() {
            match &mut self.stored[class] {
                Stored::Matrix(matrix) => {
                    matrix.row_mut(variable).fill(0.0);
                    matrix.column_mut(variable).fill(0.0);
                    matrix[(variable, variable)] = variance;
                }
                Stored::Factor(factor) => {
                    let column = factor.ncols() - 1 - place;
                    factor.row_mut(variable).fill(0.0);
                    factor[(variable, column)] = variance.sqrt();
                }
            }
            self.variances[(class, variable)] = variance;
        }
    }

    /// Writes a rectangle of Sᵏ.
    pub(super) fn tile(
        &self,
        class: usize,
        rows: Range<usize>,
        cols: Range<usize>,
        mut tile: ArrayViewMut2<f64>,
    ) {
        match &self.stored[class] {
            Stored::Matrix(matrix) => tile.assign(&matrix.slice(s![rows, cols])),
            Stored::Factor(factor) => {
                matmul_into(factor.slice(s![rows, ..]), factor.slice(s![cols, ..]).t(), tile)
            }
        }
    }

    /// One entry of Sᵏ.
    pub(super) fn entry(&self, class: usize, row: usize, col: usize) -> f64 {
        match &self.stored[class] {
            Stored::Matrix(matrix) => matrix[(row, col)],
            Stored::Factor(factor) => dot(row_of(factor, row), row_of(factor, col)),
        }
    }

    /// Writes Sᵏ on any rows and columns.
    pub(super) fn gather(
        &self,
        class: usize,
        rows: &[usize],
        cols: &[usize],
        mut result: ArrayViewMut2<f64>,
    ) {
        match &self.stored[class] {
            Stored::Matrix(matrix) => {
                for (mut line, &row) in result.rows_mut().into_iter().zip(rows) {
                    let row = row_of(matrix, row);
                    line.iter_mut().zip(cols).for_each(|(value, &col)| *value = row[col]);
                }
            }
            Stored::Factor(factor) => {
                let select = |variables: &[usize]| {
                    let values = variables
                        .iter()
                        .map(|&variable| row_of(factor, variable))
                        .collect::<Vec<_>>()
                        .concat();
                    Array2::from_shape_vec((variables.len(), factor.ncols()), values)
                        .expect("the rows are whole")
                };
                matmul_into(select(rows).view(), select(cols).t(), result);
            }
        }
    }

    /// Whether the sum of these classes' covariances is singular, to working precision, on `variables`.
    pub(super) fn is_singular(&self, classes: Range<usize>, variables: &[usize]) -> bool {
        let order = variables.len();
        let rank_bound = |class: usize| match &self.stored[class] {
            Stored::Matrix(_) => order,
            Stored::Factor(factor) => factor.ncols() - 1,
        };
        if classes.clone().map(rank_bound).sum::<usize>() < order {
            return true;
        }
        let sum =
            classes.fold(Array2::zeros((order, order)), |sum, class| sum + self.submatrix(class, variables));
        cholesky_lower(&shifted_correlations(&sum, -1e-12)).is_none()
    }
}

/// A symmetric matrix, stored row by row.
fn by_rows(matrix: Array2<f64>) -> Array2<f64> {
    if matrix.is_standard_layout() { matrix } else { matrix.as_standard_layout().into_owned() }
}

fn row_of(matrix: &Array2<f64>, row: usize) -> &[f64] {
    matrix.row(row).to_slice().expect("stored row by row")
}

fn check_counts(classes: usize, variables: &[String]) -> Result<(), ModelError> {
    if classes == 0 || variables.is_empty() {
        return Err(ModelError::Empty);
    }
    if classes > MAX_CLASSES {
        return Err(ModelError::TooManyClasses { classes });
    }
    Ok(())
}

fn check_class(name: &str, rows: usize, found: usize, variables: &[String]) -> Result<(), ModelError> {
    if found != variables.len() {
        return Err(ModelError::WrongSize { class: name.to_owned(), found, expected: variables.len() });
    }
    if rows < 2 {
        return Err(ModelError::TooFewRows { class: name.to_owned(), rows });
    }
    Ok(())
}

fn centred_factor(rows: ArrayView2<f64>, ddof: Ddof) -> Array2<f64> {
    let count = rows.nrows() as f64;
    let scale = (count - f64::from(ddof == Ddof::One)).sqrt().recip();
    let mut factor = rows.t().as_standard_layout().into_owned();
    for mut variable in factor.rows_mut() {
        // Subtracting a value first is exact when the mean dwarfs the spread, and for constants.
        let first = variable[0];
        variable -= first;
        let mean = variable.sum() / count;
        variable.mapv_inplace(|value| (value - mean) * scale);
    }
    factor
}

fn symmetrize(class: &mut ClassMatrix, variables: &[String]) -> Result<(), ModelError> {
    let matrix = &mut class.matrix;
    if let Some(((row, _), _)) = matrix.indexed_iter().find(|(_, value)| !value.is_finite()) {
        return Err(ModelError::NotFinite { variable: variables[row].clone(), class: class.name.clone() });
    }
    for row in 0..variables.len() {
        for col in 0..row {
            let (lower, upper) = (matrix[(row, col)], matrix[(col, row)]);
            if (lower - upper).abs() > ROUNDING * (matrix[(row, row)] * matrix[(col, col)]).abs().sqrt() {
                return Err(ModelError::Asymmetric {
                    class: class.name.clone(),
                    row: variables[row].clone(),
                    col: variables[col].clone(),
                });
            }
            matrix[(row, col)] = lower.midpoint(upper);
            matrix[(col, row)] = lower.midpoint(upper);
        }
    }
    Ok(())
}

fn check_semidefinite(class: &ClassMatrix) -> Result<(), ModelError> {
    let shifted = shifted_correlations(&class.matrix, NOISE);
    if cholesky_lower(&shifted).is_some() {
        return Ok(());
    }
    let eigenvalue =
        symmetric_eigen(&shifted).map_or(f64::NEG_INFINITY, |spectrum| spectrum.values[0] - NOISE);
    Err(ModelError::Indefinite { class: class.name.clone(), eigenvalue })
}

/// The matrix scaled to a unit diagonal, plus `shift` times the identity.
fn shifted_correlations(matrix: &Array2<f64>, shift: f64) -> Array2<f64> {
    let scales =
        matrix.diag().mapv(|variance| if variance == 0.0 { 1.0 } else { variance.abs().sqrt().recip() });
    Array2::from_shape_fn(matrix.dim(), |(i, j)| {
        matrix[(i, j)] * scales[i] * scales[j] + if i == j { shift } else { 0.0 }
    })
}
