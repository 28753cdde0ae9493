//! One class, or all of them pooled, on the scale of correlations.

use std::borrow::Cow;
use std::sync::Arc;

use ndarray::Array2;

use crate::linalg::{dot, matmul, vectorized};

/// A variance below this, among values near 1, is rounding error.
pub(super) const NO_VARIANCE: f64 = 1e-20;

#[derive(Clone)]
pub(super) enum Group {
    Rows {
        /// A standardized line for each variable; zeros for a constant one.
        values: Array2<f64>,
        /// The lengths of the stretches of rows that are independent of each other.
        clusters: Vec<usize>,
        /// The degrees of freedom that covariates have taken.
        lost: usize,
    },
    Matrix {
        correlations: Arc<Array2<f64>>,
        rows: usize,
    },
}

impl Group {
    /// Takes one variable's values after another's.
    pub fn of_rows(mut values: Vec<f64>, clusters: Vec<usize>) -> Self {
        let rows = clusters.iter().sum();
        values.chunks_mut(rows).for_each(standardize);
        let values =
            Array2::from_shape_vec((values.len() / rows, rows), values).expect("the lines are whole");
        Self::Rows { values, clusters, lost: 0 }
    }

    /// The same rows, known to be the residuals of so many covariates.
    pub fn adjusted_for(mut self, covariates: usize) -> Self {
        if let Self::Rows { lost, .. } = &mut self {
            *lost = covariates;
        }
        self
    }

    /// What the variance of a correlation is divided by.
    pub fn freedom(&self) -> f64 {
        let lost = if let Self::Rows { lost, .. } = self { *lost } else { 0 };
        self.rows().saturating_sub(3 + lost).max(1) as f64
    }

    pub fn of_covariances(mut matrix: Array2<f64>, rows: usize) -> Self {
        let scales =
            matrix.diag().mapv(|variance| if variance > 0.0 { variance.sqrt().recip() } else { 0.0 });
        matrix.indexed_iter_mut().for_each(|((i, j), value)| *value = *value * scales[i] * scales[j]);
        Self::Matrix { correlations: Arc::new(matrix), rows }
    }

    /// The mean of the groups' correlations, weighted by their rows.
    pub fn of_all(groups: &[Self]) -> Self {
        let mut sum = Array2::zeros([groups[0].variables(); 2]);
        groups.iter().for_each(|group| sum.scaled_add(group.rows() as f64, &*group.correlations()));
        Self::of_covariances(sum, groups.iter().map(Self::rows).sum())
    }

    pub fn variables(&self) -> usize {
        match self {
            Self::Rows { values, .. } => values.nrows(),
            Self::Matrix { correlations, .. } => correlations.nrows(),
        }
    }

    pub fn rows(&self) -> usize {
        match self {
            Self::Rows { values, .. } => values.ncols(),
            Self::Matrix { rows, .. } => *rows,
        }
    }

    /// The lengths of the independent stretches; `None` if each row is one.
    pub fn clusters(&self) -> Option<&[usize]> {
        match self {
            Self::Rows { clusters, .. } if clusters.len() < self.rows() => Some(clusters),
            _ => None,
        }
    }

    /// How many independent pieces it is made of.
    pub fn pieces(&self) -> usize {
        self.clusters().map_or(self.rows(), <[_]>::len)
    }

    /// How many other rows share a row's cluster, on average.
    pub fn companions(&self) -> f64 {
        let pairs = self.clusters().unwrap_or_default().iter().map(|&length| length * (length - 1));
        pairs.sum::<usize>() as f64 / self.rows() as f64
    }

    /// The same rows with each two neighbouring clusters joined.
    pub fn with_doubled_clusters(&self) -> Self {
        let mut doubled = self.clone();
        if let Self::Rows { clusters, .. } = &mut doubled {
            *clusters = clusters.chunks(2).map(|two| two.iter().sum()).collect();
        }
        doubled
    }

    pub fn correlations(&self) -> Cow<'_, Array2<f64>> {
        match self {
            Self::Rows { values, .. } => Cow::Owned(matmul(values.view(), values.t()) / self.rows() as f64),
            Self::Matrix { correlations, .. } => Cow::Borrowed(correlations),
        }
    }
}

/// To mean 0 and mean square 1, or to zeros if the values are all the same.
pub(super) fn standardize(values: &mut [f64]) {
    vectorized(
        #[inline(always)]
        || {
            let mean = ndarray::aview1(values).sum() / values.len() as f64;
            values.iter_mut().for_each(|value| *value -= mean);
            normalize(values);
        },
    );
}

/// Scales to mean square 1, and returns the root mean square that they had: 0 if they were all but zero.
#[inline(always)]
pub(super) fn normalize(values: &mut [f64]) -> f64 {
    let variance = dot(values, values) / values.len() as f64;
    let (scale, factor) =
        if variance > NO_VARIANCE { (variance.sqrt(), variance.sqrt().recip()) } else { (0.0, 0.0) };
    values.iter_mut().for_each(|value| *value *= factor);
    scale
}
