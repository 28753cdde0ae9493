//! Data and a model that together have a solution.

use std::sync::Arc;

use super::boundedness::check_bounded;
use super::penalty::Strengths;
use super::{Covariances, Model, ModelError};

/// Covariances and a model, checked to be well posed. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Problem {
    covariances: Arc<Covariances>,
    model: Model,
    weights: Vec<f64>,
}

impl Problem {
    /// Checks the penalties and weights, and that the objective is bounded below.
    pub fn new(covariances: impl Into<Arc<Covariances>>, model: Model) -> Result<Self, ModelError> {
        let covariances = covariances.into();
        for (name, value) in [("mu1", model.mu1), ("mu2", model.mu2)] {
            if !(value.is_finite() && value >= 0.0) {
                return Err(ModelError::BadPenalty { name, value });
            }
        }
        if let Some(value) = model.latent.filter(|value| !(value.is_finite() && *value > 0.0)) {
            return Err(ModelError::BadLatent { value });
        }
        if model.refit && model.latent.is_some() {
            return Err(ModelError::LatentRefit);
        }
        if let Some((row, col, _)) =
            model.pair_factors.entries().find(|&(_, col, _)| col >= covariances.variables().len())
        {
            return Err(ModelError::BadPair { row, col });
        }
        let weights = model.weights.resolve(covariances.samples())?;
        check_bounded(&covariances, &model)?;
        Ok(Self { covariances, model, weights })
    }

    /// The data.
    pub fn covariances(&self) -> &Arc<Covariances> {
        &self.covariances
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The weight of each class's loss.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// μ₁ and μ₂ as they act on one entry, in the data's units, among the classes that have it.
    pub(super) fn strengths(&self, row: usize, col: usize) -> Strengths {
        let Strengths { sparsity, coupling } = self.model.strengths(row, col);
        let sharing = self.covariances.presence().sharing(row, col);
        Strengths { sparsity, coupling: coupling * self.model.penalty.coupling_factor(sharing) }
    }

    pub(crate) fn classes(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn variables(&self) -> usize {
        self.covariances.variables().len()
    }

    pub(crate) fn mean_weight(&self) -> f64 {
        self.weights.iter().sum::<f64>() / self.classes() as f64
    }
}
