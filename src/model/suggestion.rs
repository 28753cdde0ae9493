//! First penalties for someone who has given none.

use super::screening::PairScan;
use super::{Covariances, Model, Penalties, PenaltyKind};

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
