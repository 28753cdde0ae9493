//! Data and a model that together have a solution.

use std::sync::Arc;

use super::screening::PairScan;
use super::{Covariances, Model, ModelError, Penalties, PenaltyKind};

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
        if let Some((pair, _)) =
            model.pair_factors.iter().find(|(pair, _)| pair.col >= covariances.variables().len())
        {
            return Err(ModelError::BadPair { row: pair.row, col: pair.col });
        }
        let weights = model.weights.resolve(covariances.samples())?;
        check_variances(&covariances)?;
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

fn check_variances(covariances: &Covariances) -> Result<(), ModelError> {
    for (index, class) in covariances.classes().iter().enumerate() {
        for (i, variable) in covariances.variables().iter().enumerate() {
            let variance = covariances.variance(index, i);
            if variance <= 0.0 {
                return Err(ModelError::ConstantVariable {
                    variable: variable.clone(),
                    class: class.clone(),
                });
            }
            if !(1e-100..=1e100).contains(&variance) {
                return Err(ModelError::ExtremeScale {
                    variable: variable.clone(),
                    class: class.clone(),
                    variance,
                });
            }
        }
    }
    Ok(())
}

/// Without μ₁, the estimate can grow for ever along a null vector that the coupling does not charge for.
fn check_bounded(covariances: &Covariances, model: &Model) -> Result<(), ModelError> {
    if model.mu1 > 0.0 {
        return Ok(());
    }
    let classes = covariances.classes().len();
    let singular = if model.mu2 == 0.0 {
        (0..classes).find(|&class| covariances.is_singular(class..class + 1))
    } else {
        (model.penalty.ignores_common_values() && covariances.is_singular(0..classes)).then_some(0)
    };
    singular
        .map_or(Ok(()), |class| Err(ModelError::Unbounded { class: covariances.classes()[class].clone() }))
}

/// Penalties that give a sparse first picture, to two digits. The model's own μ₁ and μ₂ are ignored.
///
/// μ₁ is 2 √(log p / n) times the median variance, about the largest covariance that chance
/// gives, but at most half the value that empties the graph.
pub fn suggest_penalties(covariances: &Covariances, model: &Model) -> Penalties {
    let (classes, variables) = (covariances.classes().len(), covariances.variables().len());
    let weights = model.weights.resolve(covariances.samples()).unwrap_or_else(|_| vec![1.0; classes]);
    let mut variances: Vec<f64> = (0..variables)
        .map(|i| {
            (0..classes).map(|class| weights[class] * covariances.variance(class, i)).sum::<f64>()
                / classes as f64
        })
        .collect();
    let median = *variances.select_nth_unstable_by(variables / 2, f64::total_cmp).1;
    let samples = covariances.samples().iter().map(|&count| count as f64).sum::<f64>() / classes as f64;
    let chance = 2.0 * median * ((variables.max(2) as f64).ln() / samples).sqrt();
    let uncoupled = model.with_penalties(Penalties { mu1: 0.0, mu2: 0.0 });
    let emptying = PairScan { covariances, model: &uncoupled, weights: &weights }.emptying_mu1();
    let mu1 = if emptying > 0.0 { chance.min(emptying / 2.0) } else { chance };
    let share = match model.penalty {
        _ if classes == 1 => 0.0,
        // Each class is pulled by all the others.
        PenaltyKind::Clustered => 0.5 / classes as f64,
        PenaltyKind::Group | PenaltyKind::Sequential => 0.25,
    };
    let rounded = |value: f64| format!("{value:.1e}").parse().unwrap_or(value);
    Penalties { mu1: rounded(mu1), mu2: rounded(mu1 * share) }
}
