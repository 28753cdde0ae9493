//! How close an estimate is to a known truth.

use itertools::{Itertools, izip};
use serde::Serialize;

use crate::model::{Edge, Estimate};

/// Hits and misses over a set of yes-or-no questions. A rate is `None` when its denominator is zero.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Detection {
    pub true_positives: usize,
    pub false_positives: usize,
    pub false_negatives: usize,
    pub true_positive_rate: Option<f64>,
    pub false_positive_rate: Option<f64>,
    pub f1: Option<f64>,
}

impl Detection {
    /// `questions` counts those an edge can answer for each pair, and `answer` gives one of them. `asked` counts
    /// them over all pairs.
    fn count(
        estimate: &Estimate,
        truth: &Estimate,
        questions: usize,
        asked: usize,
        answer: impl Fn(&Edge, usize) -> bool,
    ) -> Self {
        let yeses = |edge: Edge| (0..questions).filter(|&question| answer(&edge, question)).count();
        let found: usize = estimate.edges().map(yeses).sum();
        let real: usize = truth.edges().map(yeses).sum();
        let hits: usize = (truth.edges())
            .filter_map(|real| {
                let found = estimate.edge(real.row, real.col)?;
                let agree = |&question: &usize| answer(&real, question) && answer(&found, question);
                Some((0..questions).filter(agree).count())
            })
            .sum();

        let share = |part: usize, whole: usize| (whole > 0).then(|| part as f64 / whole as f64);
        Self {
            true_positives: hits,
            false_positives: found - hits,
            false_negatives: real - hits,
            true_positive_rate: share(hits, real),
            false_positive_rate: share(found - hits, asked - real),
            f1: share(2 * hits, found + real),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Recovery {
    /// Non-zero entries, counted once for each class and pair.
    pub edges: Detection,
    /// Pairs whose value is not the same in every class.
    pub differential: Detection,
    /// The class mean of ‖Θ̂ − Θ‖ / ‖Θ‖.
    pub frobenius: f64,
    /// The class mean of the divergence from the true Gaussian to the estimated one, in nats.
    /// `None` unless both are positive definite.
    pub kullback_leibler: Option<f64>,
}

impl Recovery {
    /// The two must have the same classes and variables.
    pub fn measure(estimate: &Estimate, truth: &Estimate) -> Self {
        let classes = truth.classes();
        let differs = |edge: &Edge, _| !edge.measured_values().all_equal();
        let pairs = truth.variables() * truth.variables().saturating_sub(1) / 2;
        let measured = (0..classes).map(|class| truth.presence().pairs_in(class, truth.variables())).sum();
        let total_frobenius: f64 = (0..classes).map(|class| frobenius(estimate, truth, class)).sum();
        Self {
            edges: Detection::count(estimate, truth, classes, measured, |edge, class| {
                edge.values[class] != 0.0
            }),
            differential: Detection::count(estimate, truth, 1, pairs, differs),
            frobenius: total_frobenius / classes as f64,
            kullback_leibler: total_divergence(estimate, truth).map(|total| total / classes as f64),
        }
    }

    /// The figures by name, for a table.
    pub fn figures(&self) -> [(&'static str, Option<f64>); 8] {
        [
            ("true positive rate", self.edges.true_positive_rate),
            ("false positive rate", self.edges.false_positive_rate),
            ("F1", self.edges.f1),
            ("differential true positive rate", self.differential.true_positive_rate),
            ("differential false positive rate", self.differential.false_positive_rate),
            ("differential F1", self.differential.f1),
            ("Frobenius loss", Some(self.frobenius)),
            ("Kullback-Leibler loss", self.kullback_leibler),
        ]
    }
}

fn frobenius(estimate: &Estimate, truth: &Estimate, class: usize) -> f64 {
    let (mut error, mut size) = (0.0, 0.0);
    for variable in (0..truth.variables()).filter(|&variable| truth.presence().measures(class, variable)) {
        let real = truth.diagonal(variable)[class];
        error += (estimate.diagonal(variable)[class] - real).powi(2);
        size += real * real;
    }
    for edge in truth.edges() {
        let real = edge.values[class];
        let found = estimate.edge(edge.row, edge.col).map_or(0.0, |found| found.values[class]);
        error += 2.0 * (found - real).powi(2);
        size += 2.0 * real * real;
    }
    for edge in estimate.edges().filter(|edge| truth.edge(edge.row, edge.col).is_none()) {
        error += 2.0 * edge.values[class].powi(2);
    }
    (error / size).sqrt()
}

/// The sum over the classes of (⟨Θ⁻¹, Θ̂⟩ − log det Θ̂ + log det Θ − p) / 2.
fn total_divergence(estimate: &Estimate, truth: &Estimate) -> Option<f64> {
    let terms = izip!(truth.inverse_products(estimate)?, estimate.log_dets()?, truth.log_dets()?);
    Some(
        terms
            .map(|(product, found, real)| (product - found + real - truth.variables() as f64).max(0.0) / 2.0)
            .sum(),
    )
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;

    /// Two on the diagonal of four variables, and the listed links for each class.
    fn networks(classes: &[&[(usize, usize, f64)]]) -> Estimate {
        let dense = |links: &&[(usize, usize, f64)]| {
            let mut matrix = Array2::eye(4) * 2.0;
            for &(row, col, value) in *links {
                matrix[[row, col]] = value;
                matrix[[col, row]] = value;
            }
            matrix
        };
        Estimate::from_dense(&classes.iter().map(dense).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn figures_match_a_count_by_hand() {
        let truth = networks(&[&[(0, 1, 1.0), (2, 3, 1.0)], &[(0, 1, 1.0)]]);
        let estimate = networks(&[&[(0, 1, 1.0)], &[(0, 1, 1.0), (1, 2, 1.0)]]);
        let recovery = Recovery::measure(&estimate, &truth);
        assert_eq!(recovery.edges.true_positive_rate, Some(2.0 / 3.0));
        assert_eq!(recovery.edges.false_positive_rate, Some(1.0 / 9.0));
        assert_eq!(recovery.edges.f1, Some(2.0 / 3.0));
        assert_eq!(recovery.differential.true_positive_rate, Some(0.0));
        assert_eq!(recovery.differential.false_positive_rate, Some(1.0 / 5.0));
        let frobenius = ((2.0f64 / 20.0).sqrt() + (2.0f64 / 18.0).sqrt()) / 2.0;
        assert!((recovery.frobenius - frobenius).abs() < 1e-14);
        // Class 1: trace 2 + 8/3, determinants 12 and 9. Class 2: trace 4, determinants 8 and 12.
        let divergence = (2.0 / 3.0 + (9.0f64 / 12.0).ln() + (12.0f64 / 8.0).ln()) / 4.0;
        assert!((recovery.kullback_leibler.unwrap() - divergence).abs() < 1e-14);
    }

    #[test]
    fn the_truth_recovers_itself() {
        let truth = networks(&[&[(0, 1, 1.0), (1, 3, -0.5)], &[(0, 1, 1.0)]]);
        let recovery = Recovery::measure(&truth, &truth);
        assert_eq!((recovery.edges.f1, recovery.differential.f1), (Some(1.0), Some(1.0)));
        assert_eq!(recovery.frobenius, 0.0);
        assert!(recovery.kullback_leibler.unwrap() < 1e-14);
    }

    #[test]
    fn undefined_figures_are_absent() {
        let recovery = Recovery::measure(&networks(&[&[(0, 1, 3.0)]]), &networks(&[&[]]));
        assert_eq!(recovery.edges.true_positive_rate, None);
        assert_eq!(recovery.differential.f1, None);
        assert_eq!(recovery.kullback_leibler, None);
    }
}
