//! A model as a user states it, before the data is known.

use std::path::PathBuf;
use std::sync::Arc;

use crate::data::{DataError, DataSpec, read_pair_factors_beside};
use crate::model::{ClassWeights, Covariances, Model, PenaltyKind, suggest_penalties};

/// A [`Model`] with whatever is unset left to the data or to its default.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are those of `Model`")]
pub struct ModelOptions {
    pub mu1: Option<f64>,
    pub mu2: Option<f64>,
    pub penalty: Option<PenaltyKind>,
    pub weights: Option<ClassWeights>,
    pub fuse_diagonal: bool,
    pub penalize_diagonal: bool,
    /// A table of `row,col,factor` lines.
    pub pair_factors: Option<PathBuf>,
    pub latent: Option<f64>,
    pub refit: bool,
}

impl ModelOptions {
    /// The model for this data. Penalties that are not given come from [`suggest_penalties`].
    pub fn model(&self, covariances: &Covariances) -> Result<Model, DataError> {
        self.model_beside(&DataSpec::default(), covariances)
    }

    /// The same, where one of the tables of `spec` may stand in for the file of factors.
    pub(super) fn model_beside(
        &self,
        spec: &DataSpec,
        covariances: &Covariances,
    ) -> Result<Model, DataError> {
        let mut model = Model::new(0.0, 0.0);
        model.penalty = self.penalty.unwrap_or(model.penalty);
        model.weights = self.weights.clone().unwrap_or(model.weights);
        model.latent = self.latent;
        model.refit = self.refit;
        model.fuse_diagonal = self.fuse_diagonal;
        model.penalize_diagonal = self.penalize_diagonal;
        if let Some(path) = &self.pair_factors {
            model.pair_factors = Arc::new(read_pair_factors_beside(spec, path, covariances.variables())?);
        }
        if self.mu1.is_none() || self.mu2.is_none() {
            model = model.with_penalties(suggest_penalties(covariances, &model));
        }
        model.mu1 = self.mu1.unwrap_or(model.mu1);
        model.mu2 = self.mu2.unwrap_or(model.mu2);
        Ok(model)
    }
}
