//! Loaded data, ready to fit, and its folds and subsamples.

use std::sync::Arc;

use itertools::Itertools;
use ndarray::Array2;

use super::companion::Annotation;
use super::error::{DataError, Result};
use super::fingerprint::Fingerprint;
use super::note::{Note, quoted};
use super::prepare::Observations;
use super::spec::Transform;
use crate::advice::{Setting, message};
use crate::model::{Covariances, Estimate};
use crate::text::significant;

/// Data that has been read, checked and prepared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dataset {
    /// A short name, from the files' names.
    pub title: String,
    /// What a fit sees, with the names of the classes and variables.
    pub covariances: Arc<Covariances>,
    /// What was read, what was set aside, and warnings.
    pub notes: Vec<Note>,
    /// The variables' labels, if any were given.
    pub annotation: Option<Annotation>,
    /// The true precision matrices, if they were given.
    pub truth: Option<Arc<Estimate>>,
    /// Whether the rows have dates, which makes neighbouring rows dependent.
    pub dated: bool,
    /// Covers the numbers, their order and the variables' names; not the files' names, annotation or truth.
    pub fingerprint: Fingerprint,
    pub(super) observations: Option<Arc<Observations>>,
}

pub struct Split {
    pub training: Covariances,
    /// Of the other rows, about their own means. `None` when a class has fewer than two of them.
    pub held_out: Option<Covariances>,
}

impl Dataset {
    /// False for given covariance matrices, which cannot be split.
    pub fn has_rows(&self) -> bool {
        self.observations.is_some()
    }

    /// Frees the rows, which can be large and are of no use to a single fit.
    pub(crate) fn forget_rows(&mut self) {
        self.observations = None;
    }

    /// Says so if the variables differ too much in scale for one penalty. The caller adds how to standardize.
    pub fn uneven_scales(&self) -> Option<String> {
        const UNEVEN: f64 = 20.0;
        let covariances = &self.covariances;
        let names = covariances.variables();
        let spread = |variable: usize| {
            (0..covariances.classes().len())
                .map(|class| covariances.variance(class, variable))
                .sum::<f64>()
                .sqrt()
        };
        let (narrow, wide) = (0..names.len()).minmax_by_key(|&variable| spread(variable)).into_option()?;
        let ratio = spread(wide) / spread(narrow);
        let weighs_terms = self.observations.as_ref().is_some_and(|rows| rows.applies(Transform::LogEntropy));
        (ratio >= UNEVEN && !weighs_terms).then(|| {
            format!(
                "{} spreads {} times as widely as {}, so the large variables would take the edges",
                quoted(&names[wide]),
                significant(ratio, 2),
                quoted(&names[narrow])
            )
        })
    }

    /// Takes the training rows' positions within each class. Transforms learn from those rows alone,
    /// and both parts have the variables of the whole.
    pub(crate) fn split(&self, training: &[Vec<usize>]) -> Result<Split> {
        let observations = self.rows()?;
        let others = self.covariances.samples().iter().zip(training).map(|(&count, rows)| {
            let mut is_held_out = vec![true; count];
            rows.iter().for_each(|&row| is_held_out[row] = false);
            (0..count).filter(|&row| is_held_out[row]).collect_vec()
        });
        let others = others.collect_vec();
        let (training, held_out) = observations.transformed(training, &others);
        let covariances = |classes| observations.covariances_of(classes, &mut Vec::new());
        Ok(Split {
            training: covariances(&training)?,
            held_out: others
                .iter()
                .all(|rows| rows.len() >= 2)
                .then(|| covariances(&held_out))
                .transpose()?,
        })
    }

    /// The covariances of these rows of each class, transformed as if there were no others.
    pub(crate) fn subsample(&self, rows: &[Vec<usize>]) -> Result<Covariances> {
        let observations = self.rows()?;
        observations.covariances_of(&observations.subsample(rows), &mut Vec::new())
    }

    /// Each class's rows after the transforms and the adjustment, as normal scores under a rank correlation.
    /// Gaps are NaN. `None` for given covariances and for polychoric correlations, which no rows stand for.
    pub fn class_rows(&self) -> Option<Vec<Array2<f64>>> {
        self.observations.as_ref()?.gaussian_rows()
    }

    /// The degrees of freedom that the covariates take from each class.
    pub(crate) fn covariate_ranks(&self) -> Vec<usize> {
        match &self.observations {
            Some(observations) => observations.classes.iter().map(|class| class.covariate_rank()).collect(),
            None => vec![0; self.covariances.classes().len()],
        }
    }

    /// The size of the correlation that centred log-ratios have only because they sum to zero; otherwise 0.
    pub(crate) fn closure(&self) -> f64 {
        let parts = self.observations.as_ref().and_then(|observations| observations.parts);
        parts.map_or(0.0, |parts| 1.0 / (parts - 1) as f64)
    }

    /// For each class, the unit that each row belongs to, numbered from 0 across the classes.
    pub fn units(&self) -> Option<&[Vec<usize>]> {
        self.observations.as_ref()?.units.as_deref()
    }

    fn rows(&self) -> Result<&Observations> {
        let refusal = || {
            DataError::settings(message!(
                "this needs the rows of the data, and ",
                Setting::Covariance,
                " gives only their matrices"
            ))
        };
        self.observations.as_deref().ok_or_else(refusal)
    }
}
