//! Loaded data, ready to fit, and its folds and subsamples.

use std::sync::Arc;

use itertools::Itertools;

use super::companion::Annotation;
use super::error::{DataError, Result};
use super::fingerprint::Fingerprint;
use super::note::Note;
use super::prepare::Observations;
use crate::model::{Covariances, Estimate};

#[derive(Clone, Debug)]
pub struct Dataset {
    /// A short name, from the files' names.
    pub title: String,
    pub covariances: Arc<Covariances>,
    /// What was read, what was set aside, and warnings.
    pub notes: Vec<Note>,
    pub annotation: Option<Annotation>,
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
    /// False for `--covariance` input, which cannot be split.
    pub fn has_rows(&self) -> bool {
        self.observations.is_some()
    }

    /// Takes the training rows' positions within each class. Transforms learn from those rows alone,
    /// and both parts have the variables of the whole.
    pub fn split(&self, training: &[Vec<usize>]) -> Result<Split> {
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
    pub fn subsample(&self, rows: &[Vec<usize>]) -> Result<Covariances> {
        self.rows()?.covariances(rows, &mut Vec::new())
    }

    fn rows(&self) -> Result<&Observations> {
        let refusal = || {
            DataError::Flags(
                "this needs the rows of the data, and --covariance gives only their matrices".into(),
            )
        };
        self.observations.as_deref().ok_or_else(refusal)
    }
}
