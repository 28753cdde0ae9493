//! The extended models, against the answers of extension_answers.py.

use std::collections::HashMap;
use std::sync::Arc;

use cmggm::{
    ClassSamples, ClassWeights, Covariances, Ddof, EntryFactors, FitError, Model, ModelError, PairFactors,
    Problem, Settings, Solution, SolverKind, Status, fit,
};
use itertools::Itertools;
use ndarray::Array2;
use serde::Deserialize;

use super::reference;

#[derive(Debug, Deserialize)]
struct Answer {
    penalty: String,
    mu1: f64,
    mu2: f64,
    weights: Vec<f64>,
    diagonal: bool,
    /// No factor stands for an infinite one.
    factors: Vec<(usize, usize, Option<f64>, Option<f64>)>,
    objective: f64,
    precision: Vec<Vec<f64>>,
}

fn answers(kind: &str) -> Vec<Answer> {
    let mut all: HashMap<String, _> = serde_json::from_str(include_str!("extension_answers.json")).unwrap();
    all.remove(kind).unwrap()
}

fn settings(solver: SolverKind) -> Settings {
    let mut settings = Settings::default();
    (settings.solver, settings.tolerance) = (solver, 1e-10);
    settings
}

impl Answer {
    fn model(&self) -> Model {
        let (mut model, mut factors) = (Model::new(self.mu1, self.mu2), PairFactors::default());
        for &(row, col, mu1, mu2) in &self.factors {
            let [mu1, mu2] = [mu1, mu2].map(|factor| factor.unwrap_or(f64::INFINITY));
            factors.set_each(row, col, EntryFactors { mu1, mu2 }).unwrap();
        }
        model.penalty = self.penalty.parse().unwrap();
        model.weights = ClassWeights::Given(self.weights.clone());
        (model.fuse_diagonal, model.penalize_diagonal) = (self.diagonal, self.diagonal);
        model.pair_factors = Arc::new(factors);
        model
    }

    fn check(&self, covariances: &Arc<Covariances>, solver: SolverKind) -> Solution {
        let solution =
            fit(&Problem::new(Arc::clone(covariances), self.model()).unwrap(), &settings(solver)).unwrap();
        let case = format!("{solver} on {:?}: {:?}", self.model(), solution.summary);
        assert_eq!(solution.summary.status, Status::Converged, "{case}");
        assert!((solution.summary.certificate.objective - self.objective).abs() < 1e-7, "{case}");
        for (class, expected) in self.precision.iter().enumerate() {
            for (found, expected) in solution.estimate.to_dense(class).iter().zip(expected) {
                let same_zero = (*found == 0.0) == (expected.abs() < 1e-7);
                assert!((found - expected).abs() < 1e-6 && same_zero, "{case}: {found} is not {expected}");
            }
        }
        solution
    }
}

#[test]
fn every_solver_takes_forbidden_pairs_and_separate_factors() {
    let (_, covariances) = reference();
    for (answer, &solver) in answers("factors").iter().cartesian_product(SolverKind::ALL) {
        answer.check(&covariances, solver);
    }
}

/// Three rows of variables that point in these directions of a plane, so that the covariance has rank 2.
fn planar(degrees: [f64; 4]) -> Covariances {
    let rows = Array2::from_shape_fn((3, 4), |(row, i)| (120.0 * row as f64 - degrees[i]).to_radians().cos());
    let names = ["a", "b", "c", "d"].map(String::from).into();
    Covariances::from_samples(names, &[ClassSamples::new("all", &rows)], Ddof::One).unwrap()
}

/// A cycle of four has an estimate from rank 2 unless its directions lie in the cycle's order (Buhl, 1993).
#[test]
fn a_known_graph_is_fitted_without_a_penalty_exactly_when_its_estimate_exists() {
    let (mut model, mut factors) = (Model::new(0.0, 0.0), PairFactors::default());
    [(0, 2), (1, 3)].into_iter().for_each(|(row, col)| factors.set(row, col, f64::INFINITY).unwrap());
    model.pair_factors = Arc::new(factors);
    let solve = |degrees| fit(&Problem::new(planar(degrees), model.clone()).unwrap(), &Settings::default());

    let solution = solve([0.0, 90.0, 45.0, 135.0]).unwrap();
    assert_eq!((solution.summary.status, solution.estimate.edges().len()), (Status::Converged, 4));
    let outcome = solve([0.0, 45.0, 90.0, 135.0]);
    assert!(matches!(outcome, Err(FitError::Model(ModelError::Diverges { .. }))), "{outcome:?}");
}
