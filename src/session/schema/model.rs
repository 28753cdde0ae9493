//! Models and solver settings in the file.

use std::sync::Arc;
use std::time::Duration;

use itertools::{Itertools, izip};
use serde::{Deserialize, Serialize};

use super::packed::Packed;
use super::text::one_line;
use super::{Checked, Shape, Within, check, is_default};
use crate::fit;
use crate::model::{self, ClassWeights, EntryFactors, Penalties, PenaltyKind};
use crate::solver::SolverKind;

stored_enum!(Penalty for PenaltyKind { Clustered, Group, Sequential });
stored_enum!(Solver for SolverKind { Accel, Ssnpal, Admm, Mgl, Sparse, Auto });

#[derive(Serialize, Deserialize)]
enum Weights {
    Equal,
    SampleSize,
    Given(Vec<f64>),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PairFactors {
    pairs: Packed<u32>,
    factors: Packed<f64>,
    /// With these, `factors` act on μ₁ alone, and a pair may be a diagonal entry.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mu2_factors: Option<Packed<f64>>,
}

impl PairFactors {
    fn store(factors: &model::PairFactors) -> Self {
        let column =
            |part: fn(EntryFactors) -> f64| Packed(factors.entries().map(|(.., both)| part(both)).collect());
        Self {
            pairs: Packed::of_indices(factors.entries().flat_map(|(row, col, _)| [row, col])),
            factors: column(|both| both.mu1),
            mu2_factors: (!factors.are_single()).then(|| column(|both| both.mu2)),
        }
    }

    fn restore(self, shape: Shape) -> Checked<model::PairFactors> {
        let (on_mu1, on_mu2) = (&self.factors.0, &self.mu2_factors.as_ref().unwrap_or(&self.factors).0);
        check(self.pairs.0.len() == 2 * on_mu1.len() && on_mu1.len() == on_mu2.len(), || {
            "there must be one factor for each pair".into()
        })?;
        let mut factors = model::PairFactors::default();
        for ((row, col), &mu1, &mu2) in izip!(self.pairs.indices().tuples(), on_mu1, on_mu2) {
            let ordered = row < col || (row == col && self.mu2_factors.is_some());
            check(ordered && col < shape.variables && factors.listed(row, col).is_none(), || {
                format!(
                    "pairs: each must be a distinct row and column with row < column < {}",
                    shape.variables
                )
            })?;
            factors.set_each(row, col, EntryFactors { mu1, mu2 }).within("factors")?;
        }
        Ok(factors)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Model {
    /// A sweep's model has no penalties, and every other has both.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mu1: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mu2: Option<f64>,
    penalty: Penalty,
    #[serde(serialize_with = "one_line")]
    weights: Weights,
    fuse_diagonal: bool,
    penalize_diagonal: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pair_factors: Option<PairFactors>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    latent: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    refit: bool,
}

impl Model {
    pub fn store(model: &model::Model) -> Self {
        Self { mu1: Some(model.mu1), mu2: Some(model.mu2), ..Self::store_options(model) }
    }

    pub fn store_options(model: &model::Model) -> Self {
        Self {
            mu1: None,
            mu2: None,
            penalty: model.penalty.into(),
            weights: match &model.weights {
                ClassWeights::Equal => Weights::Equal,
                ClassWeights::SampleSize => Weights::SampleSize,
                ClassWeights::Given(weights) => Weights::Given(weights.clone()),
            },
            fuse_diagonal: model.fuse_diagonal,
            penalize_diagonal: model.penalize_diagonal,
            latent: model.latent,
            refit: model.refit,
            pair_factors: (!model.pair_factors.is_empty()).then(|| PairFactors::store(&model.pair_factors)),
        }
    }

    pub fn restore(self, shape: Shape) -> Checked<model::Model> {
        let checked = |name, value: Option<f64>| match value {
            Some(value) if value.is_finite() && value >= 0.0 => Ok(value),
            Some(value) => Err(format!("model: {name} is {value}, but a penalty is finite and not negative")),
            None => Err(format!("model: {name} is missing")),
        };
        let penalties = Penalties { mu1: checked("mu1", self.mu1)?, mu2: checked("mu2", self.mu2)? };
        Ok(Self { mu1: None, mu2: None, ..self }.restore_options(shape)?.with_penalties(penalties))
    }

    pub fn restore_options(self, shape: Shape) -> Checked<model::Model> {
        check(self.mu1.or(self.mu2).is_none(), || "model: here mu1 and mu2 come from the grid".into())?;
        let mut model = model::Model::new(0.0, 0.0);
        model.penalty = self.penalty.into();
        model.weights = match self.weights {
            Weights::Equal => ClassWeights::Equal,
            Weights::SampleSize => ClassWeights::SampleSize,
            Weights::Given(weights) => {
                let positive = weights.iter().all(|&weight| weight.is_finite() && weight > 0.0);
                check(positive && weights.len() == shape.classes.len(), || {
                    format!("model: weights must be {} positive numbers, one a class", shape.classes.len())
                })?;
                ClassWeights::Given(weights)
            }
        };
        check(self.latent.is_none_or(|mu3| mu3.is_finite() && mu3 > 0.0), || {
            "model: latent must be finite and above 0".into()
        })?;
        model.latent = self.latent;
        model.refit = self.refit;
        model.fuse_diagonal = self.fuse_diagonal;
        model.penalize_diagonal = self.penalize_diagonal;
        if let Some(factors) = self.pair_factors {
            model.pair_factors = Arc::new(factors.restore(shape).within("model: pair_factors")?);
        }
        Ok(model)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Settings {
    solver: Solver,
    paper: bool,
    tolerance: f64,
    max_iterations: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    time_limit_seconds: Option<f64>,
    screening: bool,
}

impl Settings {
    pub fn store(settings: &fit::Settings) -> Self {
        Self {
            solver: settings.solver.into(),
            paper: settings.paper,
            tolerance: settings.tolerance,
            max_iterations: settings.max_iterations,
            time_limit_seconds: settings.time_limit.map(|limit| limit.as_secs_f64()),
            screening: settings.screening,
        }
    }

    pub fn restore(self) -> Checked<fit::Settings> {
        let time_limit = self.time_limit_seconds.map(Duration::try_from_secs_f64).transpose();
        let settings = fit::Settings {
            solver: self.solver.into(),
            paper: self.paper,
            tolerance: self.tolerance,
            max_iterations: self.max_iterations,
            time_limit: time_limit.within("settings: time_limit_seconds")?,
            screening: self.screening,
        };
        settings.validate().within("settings")?;
        Ok(settings)
    }
}
