//! First penalties for someone who has given none.

use super::screening::PairScan;
use super::{BlockTree, Covariances, Model, Penalties};
use crate::text::rounded;

/// A first answer should take seconds, and time grows with the cube of the largest block.
const LARGEST_BLOCK: usize = 500;
const DIGITS: usize = 2;

/// Penalties that give a sparse first picture, to two digits. The model's own μ₁ and μ₂ are ignored.
///
/// μ₁ is 2 √(log p / n) times the median variance, about the largest covariance that chance
/// gives, but at most half the value that empties the graph. It is then raised until no block
/// has more than 500 variables.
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
    let scan = PairScan { covariances, model: &uncoupled, weights: &weights };
    let emptying = scan.emptying_mu1();
    let mu1 = rounded(if emptying > 0.0 { chance.min(emptying / 2.0) } else { chance }, DIGITS);
    let mu1 = splitting_mu1(&scan, mu1).unwrap_or(mu1);
    let share = match classes {
        1 => 0.0,
        _ if model.penalty.couples_all_classes() => 0.5 / classes as f64,
        _ => 0.25,
    };
    Penalties { mu1, mu2: rounded(mu1 * share, DIGITS) }
}

/// A larger μ₁ that keeps the blocks small, if `mu1` does not. Coupling only splits them further.
fn splitting_mu1(scan: &PairScan, mu1: f64) -> Option<f64> {
    if scan.covariances.variables().len() <= LARGEST_BLOCK
        || scan.partition_at(mu1).largest() <= LARGEST_BLOCK
    {
        return None;
    }
    // Rounding takes off less than the margin. Pairs with the factor 0 never split.
    let least = BlockTree::from_scan(scan, &|| false)?.mu1_for_largest(LARGEST_BLOCK);
    least.is_finite().then(|| rounded(1.05 * least, DIGITS))
}
