//! The flags that state the model.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::values::{choice, parse_penalty, parse_weights};
use crate::data::{DataError, read_pair_factors};
use crate::model::{ClassWeights, Covariances, Model, PenaltyKind, suggest_penalties};

/// One pair of penalties. Sweeps take lists instead, so these stand apart from [`ModelFlags`].
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Model", about = None, long_about = None)]
pub struct PenaltyFlags {
    /// Penalty on each edge, in the units of the covariances: larger gives fewer edges [default: from the data's scale]
    #[arg(long, value_name = "X", value_parser = parse_penalty, allow_hyphen_values = true)]
    pub mu1: Option<f64>,

    /// Penalty that draws the classes together: 0 fits them separately [default: from the data's scale]
    #[arg(long, value_name = "Y", value_parser = parse_penalty, allow_hyphen_values = true)]
    pub mu2: Option<f64>,
}

impl PenaltyFlags {
    /// `model` with the penalties that were given in place of its own.
    pub fn apply(&self, mut model: Model) -> Model {
        model.mu1 = self.mu1.unwrap_or(model.mu1);
        model.mu2 = self.mu2.unwrap_or(model.mu2);
        model
    }
}

/// Everything about the model but μ₁ and μ₂.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Model", about = None, long_about = None)]
pub struct ModelFlags {
    /// What --mu2 acts on: the differences between all classes, each edge's norm across the classes, or the
    /// differences between consecutive classes [default: clustered]
    #[arg(long, value_name = "KIND", value_parser = choice(PenaltyKind::ALL, |kind| kind.name()))]
    pub penalty: Option<PenaltyKind>,

    /// Weights of the classes' losses; sample-size is each class's share of the rows [default: equal]
    #[arg(long, value_name = "equal|sample-size|W,W,…", value_parser = parse_weights, allow_hyphen_values = true)]
    pub weights: Option<ClassWeights>,

    /// Apply --mu2 to the diagonal too
    #[arg(long)]
    pub fuse_diagonal: bool,

    /// Apply --mu1 to the diagonal too
    #[arg(long)]
    pub penalize_diagonal: bool,

    /// Table of row,col,factor lines that scale the penalty of single pairs
    #[arg(long, value_name = "FILE")]
    pub pair_factors: Option<PathBuf>,
}

impl ModelFlags {
    /// The model, with the penalties that the data's scale suggests.
    pub fn model(&self, covariances: &Covariances) -> Result<Model, DataError> {
        self.model_with(&PenaltyFlags::default(), covariances)
    }

    /// The model, with the given penalties and suggested ones for those not given.
    pub fn model_with(
        &self,
        penalties: &PenaltyFlags,
        covariances: &Covariances,
    ) -> Result<Model, DataError> {
        let mut model = Model::new(0.0, 0.0);
        model.penalty = self.penalty.unwrap_or(model.penalty);
        model.weights = self.weights.clone().unwrap_or(model.weights);
        model.fuse_diagonal = self.fuse_diagonal;
        model.penalize_diagonal = self.penalize_diagonal;
        if let Some(path) = &self.pair_factors {
            model.pair_factors = Arc::new(read_pair_factors(path, covariances.variables())?);
        }
        if penalties.mu1.is_none() || penalties.mu2.is_none() {
            model = model.with_penalties(suggest_penalties(covariances, &model));
        }
        Ok(penalties.apply(model))
    }
}
