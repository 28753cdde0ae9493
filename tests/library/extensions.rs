//! The extended models, against the answers of extension_answers.py.

use std::collections::HashMap;
use std::sync::Arc;

use cmggm::{
    ClassMatrix, ClassSamples, ClassWeights, Covariances, Ddof, EntryFactors, FitError, Model, ModelError,
    PairFactors, Problem, Settings, Solution, SolverKind, Status, fit,
};
use itertools::Itertools;
use ndarray::Array2;
use ndarray_linalg::DeterminantC;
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
    latent: Option<f64>,
    /// Each class's missing variables.
    lacks: Option<Vec<Vec<usize>>>,
    objective: f64,
    precision: Vec<Vec<f64>>,
    low_rank: Vec<Vec<f64>>,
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
        model.latent = self.latent;
        model
    }

    /// The problem with all values times `unit`.
    fn problem(&self, unit: f64) -> Problem {
        let (_, given) = reference();
        let matrix =
            |class| ClassMatrix::new("class", 10, unit * unit * given.submatrix(class, &[0, 1, 2, 3, 4]));
        let mut covariances =
            Covariances::from_matrices(given.variables().to_vec(), (0..4).map(matrix).collect()).unwrap();
        if let Some(lacks) = &self.lacks {
            covariances = covariances.with_own_variables(|class, i| !lacks[class].contains(&i)).unwrap();
        }
        let mut model = self.model();
        (model.mu1, model.mu2, model.latent) =
            (model.mu1 * unit * unit, model.mu2 * unit * unit, model.latent.map(|mu3| mu3 * unit * unit));
        Problem::new(covariances, model).unwrap()
    }

    fn check(&self, solver: SolverKind, unit: f64) -> Solution {
        let solution = fit(&self.problem(unit), &settings(solver)).unwrap();
        let (estimate, case) =
            (&solution.estimate, format!("{solver} on {:?}: {:?}", self.model(), solution.summary));
        assert_eq!(solution.summary.status, Status::Converged, "{case}");
        let mut objective = solution.summary.certificate.objective;
        for class in 0..4 {
            let lacking = estimate.presence().unmeasured(class).collect_vec();
            objective -= self.weights[class] * (5 - lacking.len()) as f64 * (unit * unit).ln();
            let (mut precision, loadings) = (estimate.to_dense(class), estimate.loadings(class));
            lacking.iter().for_each(|&i| precision[(i, i)] = 0.0);
            for (found, expected) in (precision * unit * unit).iter().zip(&self.precision[class]) {
                let same_zero = (*found == 0.0) == (expected.abs() < 1e-7);
                assert!((found - expected).abs() < 1e-6 && same_zero, "{case}: {found} is not {expected}");
            }
            for (found, expected) in
                (loadings.dot(&loadings.t()) * unit * unit).iter().zip(&self.low_rank[class])
            {
                assert!((found - expected).abs() < 1e-6, "{case}: {found} in L is not {expected}");
            }
        }
        assert!((objective - self.objective).abs() < 1e-7, "{case}");
        solution
    }
}

#[test]
fn every_solver_takes_forbidden_pairs_and_separate_factors() {
    for (answer, &solver) in answers("factors").iter().cartesian_product(SolverKind::ALL) {
        answer.check(solver, 1.0);
    }
}

#[test]
fn every_solver_takes_classes_with_their_own_variables() {
    for (answer, &solver) in answers("union").iter().cartesian_product(SolverKind::ALL) {
        answer.check(solver, 0.01);
    }
}

#[test]
fn hidden_factors_are_the_same_in_any_units() {
    for (answer, unit) in answers("latent").iter().zip([1.0, 1e-6, 1e4, 1e-2].into_iter().cycle()) {
        let estimate = answer.check(SolverKind::Auto, unit).estimate;
        assert!(estimate.ranks().sum::<usize>() > 0, "{answer:?}");
    }
}

#[test]
fn a_solver_that_cannot_fit_hidden_factors_says_so() {
    let problem = answers("latent")[0].problem(1.0);
    for &solver in SolverKind::ALL {
        let refusal = (!matches!(solver, SolverKind::Auto | SolverKind::Mgl))
            .then_some(FitError::NoHiddenFactors(solver));
        assert_eq!(fit(&problem, &settings(solver)).err(), refusal);
    }
}

/// The dual point must be feasible however far the estimate is from the optimum.
#[test]
fn the_gap_with_hidden_factors_bounds_the_distance_from_the_optimum() {
    for answer in answers("latent").iter().filter(|answer| !answer.diagonal && answer.lacks.is_none()) {
        let (problem, mut settings) = (answer.problem(1.0), settings(SolverKind::Auto));
        let mean_variance =
            |i| (0..4).map(|class| problem.covariances().variance(class, i)).sum::<f64>() / 4.0;
        let units: f64 = (0..5).map(|i| 4.0 * mean_variance(i).ln()).sum();
        for iterations in [1, 5, 10, 20, 40] {
            settings.max_iterations = iterations;
            let certificate = fit(&problem, &settings).unwrap().summary.certificate;
            let [found, least] = [certificate.objective, answer.objective].map(|objective| objective - units);
            assert!(
                certificate.gap >= (found - least) / (1.0 + found.abs() + least.abs()) - 1e-9,
                "{certificate:?}"
            );
        }
    }
}

#[test]
fn losses_are_those_of_the_measured_variables_without_the_factors() {
    for answer in answers("latent").iter().chain(&answers("union")).filter(|answer| answer.lacks.is_some()) {
        let (problem, estimate) = (answer.problem(1.0), answer.check(SolverKind::Auto, 1.0).estimate);
        for (class, loss) in estimate.losses(problem.covariances()).unwrap().into_iter().enumerate() {
            let own = (0..5).filter(|&i| estimate.presence().measures(class, i)).collect_vec();
            let entry = |(i, j): (usize, usize)| {
                answer.precision[class][5 * own[i] + own[j]] - answer.low_rank[class][5 * own[i] + own[j]]
            };
            let marginal = Array2::from_shape_fn((own.len(), own.len()), entry);
            let expected = (&marginal * &problem.covariances().submatrix(class, &own)).sum()
                - marginal.ln_detc().unwrap();
            assert!((loss - expected).abs() < 1e-6, "{loss} is not {expected}");
        }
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
