//! The flags that state the model.

use std::path::PathBuf;

use clap::Args;

use super::values::{choice, parse_latent, parse_penalty, parse_weights};
use crate::model::{ClassWeights, PenaltyKind};
use crate::study::ModelOptions;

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

    /// Allow for hidden factors, such as a market or a batch, at this price, in the units of the covariances:
    /// larger gives fewer factors
    #[arg(long, value_name = "MU3", value_parser = parse_latent, allow_hyphen_values = true)]
    pub latent: Option<f64>,
}

/// Everything about the model but μ₁, μ₂ and μ₃.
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

    /// Table of row,col,factor lines that scale the penalty of single pairs: 0 frees a pair, inf forbids it.
    /// The columns row,col,mu1,mu2 give each penalty its own factor, on the diagonal too
    #[arg(long, value_name = "FILE")]
    pub pair_factors: Option<PathBuf>,

    /// Keep the fit's zeros and ties, and estimate the values by maximum likelihood, without shrinkage
    #[arg(long)]
    pub refit: bool,
}

impl ModelFlags {
    pub fn options(&self, &PenaltyFlags { mu1, mu2, latent }: &PenaltyFlags) -> ModelOptions {
        let Self { penalty, weights, fuse_diagonal, penalize_diagonal, pair_factors, refit } = self.clone();
        ModelOptions {
            mu1,
            mu2,
            latent,
            penalty,
            weights,
            fuse_diagonal,
            penalize_diagonal,
            pair_factors,
            refit,
        }
    }
}
