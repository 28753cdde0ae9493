//! The choices that define a model: penalties, class weights and prior knowledge.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use itertools::Itertools;

use super::penalty::Strengths;
use super::{EntryFactors, Estimate, ModelError, PairFactors, PenaltyKind, UnknownName};

/// The penalised likelihood to minimise.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// μ₁, which removes edges.
    pub mu1: f64,
    /// μ₂, which pulls the classes together.
    pub mu2: f64,
    /// How μ₂ couples the classes.
    pub penalty: PenaltyKind,
    /// The weight of each class's loss.
    pub weights: ClassWeights,
    /// Whether μ₂ acts on the diagonal too.
    pub fuse_diagonal: bool,
    /// Whether μ₁ acts on the diagonal too.
    pub penalize_diagonal: bool,
    /// Factors on the penalties of single pairs.
    pub pair_factors: Arc<PairFactors>,
    /// μ₃, the price of hidden factors, in the units of the covariances. With it the likelihood is that of
    /// Θ − L for a positive semidefinite L that is charged μ₃ tr L (Chandrasekaran, Parrilo and Willsky, 2012).
    /// Θ is then the network given the factors, and a larger μ₃ gives fewer of them.
    pub latent: Option<f64>,
    /// Whether the penalties only choose the zeros and ties, on which the likelihood is then maximised.
    pub refit: bool,
}

impl Model {
    /// The paper's model: the clustered penalty, equal weights and a free diagonal.
    pub fn new(mu1: f64, mu2: f64) -> Self {
        Self {
            mu1,
            mu2,
            penalty: PenaltyKind::Clustered,
            weights: ClassWeights::Equal,
            fuse_diagonal: false,
            penalize_diagonal: false,
            pair_factors: Arc::default(),
            latent: None,
            refit: false,
        }
    }

    /// The same model at other penalties.
    pub fn with_penalties(&self, penalties: Penalties) -> Self {
        Self { mu1: penalties.mu1, mu2: penalties.mu2, ..self.clone() }
    }

    /// The factors of any entry, listed or not.
    pub(crate) fn factors(&self, row: usize, col: usize) -> EntryFactors {
        self.pair_factors.listed(row, col).unwrap_or(match row == col {
            true => EntryFactors { mu1: self.penalize_diagonal.into(), mu2: self.fuse_diagonal.into() },
            false => EntryFactors::both(1.0),
        })
    }

    /// μ₁ and μ₂ as they act on one entry, in the data's units.
    pub(super) fn strengths(&self, row: usize, col: usize) -> Strengths {
        match self.factors(row, col) {
            factors if factors.forbids() => Strengths { sparsity: f64::INFINITY, coupling: 0.0 },
            factors => Strengths { sparsity: self.mu1 * factors.mu1, coupling: self.mu2 * factors.mu2 },
        }
    }
}

/// What an estimate is charged for each unit of μ₁ and of μ₂.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Charges {
    pub sparsity: f64,
    pub coupling: f64,
}

impl Charges {
    pub fn of(estimate: &Estimate, model: &Model) -> Self {
        let (mut charges, mut scratch) = (Self::default(), vec![0.0; estimate.classes()]);
        let presence = estimate.presence();
        let mut add = |values: &[f64], row: usize, col: usize| {
            let (factors, copies) = (model.factors(row, col), if row == col { 1.0 } else { 2.0 });
            scratch.copy_from_slice(values);
            let values = presence.among(row, col, &mut scratch);
            charges.sparsity += copies * factors.mu1 * values.iter().map(|value| value.abs()).sum::<f64>();
            charges.coupling += copies
                * factors.mu2
                * model.penalty.coupling_factor(presence.sharing(row, col))
                * model.penalty.coupling(values);
        };
        for edge in estimate.edges() {
            add(edge.values, edge.row, edge.col);
        }
        for variable in 0..estimate.variables() {
            add(estimate.diagonal(variable), variable, variable);
        }
        charges
    }

    /// The penalty's value.
    pub fn at(&self, penalties: Penalties) -> f64 {
        penalties.mu1 * self.sparsity + penalties.mu2 * self.coupling
    }
}

/// A choice of both penalties.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Penalties {
    /// μ₁.
    pub mu1: f64,
    /// μ₂.
    pub mu2: f64,
}

/// The weights wₖ on the classes' losses.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum ClassWeights {
    /// All 1.
    #[default]
    Equal,
    /// nₖ / n.
    SampleSize,
    /// One for each class, in order.
    Given(Vec<f64>),
}

impl ClassWeights {
    /// The weights for classes with these sample counts.
    pub fn resolve(&self, samples: &[usize]) -> Result<Vec<f64>, ModelError> {
        match self {
            Self::Equal => Ok(vec![1.0; samples.len()]),
            Self::SampleSize => {
                let total: f64 = samples.iter().map(|&count| count as f64).sum();
                Ok(samples.iter().map(|&count| count as f64 / total).collect())
            }
            Self::Given(weights) if weights.len() != samples.len() => {
                Err(ModelError::WrongWeightCount { found: weights.len(), expected: samples.len() })
            }
            Self::Given(weights) => match weights.iter().find(|weight| !(1e-100..=1e100).contains(*weight)) {
                Some(&value) => Err(ModelError::BadWeight { value }),
                None => Ok(weights.clone()),
            },
        }
    }
}

impl fmt::Display for ClassWeights {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Equal => formatter.pad("equal"),
            Self::SampleSize => formatter.pad("sample-size"),
            Self::Given(weights) => formatter.pad(&weights.iter().join(",")),
        }
    }
}

impl FromStr for ClassWeights {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        match text.trim().to_ascii_lowercase().as_str() {
            "equal" => Ok(Self::Equal),
            "sample-size" => Ok(Self::SampleSize),
            list => {
                list.split(',').map(|weight| weight.trim().parse()).try_collect().map(Self::Given).map_err(
                    |_| UnknownName {
                        given: text.to_owned(),
                        choices: vec!["equal", "sample-size", "numbers such as 1,2,1"],
                    },
                )
            }
        }
    }
}
