//! The public interface, against answers that CVXPY computed.

mod extensions;
mod refit;

use std::sync::Arc;

use cmggm::{
    ClassSamples, ClassWeights, Covariances, Ddof, Model, PairFactors, Problem, Settings, SolverKind, Status,
    fit,
};
use ndarray::ArrayView2;
use serde::Deserialize;

#[derive(Deserialize)]
struct Reference {
    data: Vec<Vec<f64>>,
    answers: Vec<Answer>,
}

#[derive(Deserialize)]
struct Answer {
    penalty: String,
    mu1: f64,
    mu2: f64,
    weights: Vec<f64>,
    diagonal: bool,
    factors: Vec<(usize, usize, f64)>,
    objective: f64,
    precision: Vec<Vec<f64>>,
}

impl Answer {
    fn model(&self) -> Model {
        let (mut model, mut factors) = (Model::new(self.mu1, self.mu2), PairFactors::default());
        self.factors.iter().for_each(|&(row, col, factor)| factors.set(row, col, factor).unwrap());
        model.penalty = self.penalty.parse().unwrap();
        model.weights = ClassWeights::Given(self.weights.clone());
        (model.fuse_diagonal, model.penalize_diagonal) = (self.diagonal, self.diagonal);
        model.pair_factors = Arc::new(factors);
        model
    }
}

fn reference() -> (Reference, Arc<Covariances>) {
    let reference: Reference = serde_json::from_str(include_str!("cvxpy_answers.json")).unwrap();
    let class =
        |rows| ClassSamples::new("class", ArrayView2::from_shape((<[f64]>::len(rows) / 5, 5), rows).unwrap());
    let classes: Vec<_> = reference.data.iter().map(|rows| class(rows)).collect();
    let names = ["a", "b", "c", "d", "e"].map(String::from).into();
    let covariances = Covariances::from_samples(names, &classes, Ddof::One).unwrap();
    (reference, Arc::new(covariances))
}

#[test]
fn every_solver_agrees_with_cvxpy_on_every_model() {
    let (reference, covariances) = reference();
    assert_eq!(reference.answers.len(), 6);

    let tuned = SolverKind::ALL.iter().map(|&solver| (solver, false));
    for (solver, paper) in tuned.chain([(SolverKind::Ssnpal, true), (SolverKind::Admm, true)]) {
        for answer in &reference.answers {
            let mut settings = Settings::default();
            (settings.solver, settings.paper, settings.tolerance) = (solver, paper, 1e-10);
            let solution =
                fit(&Problem::new(Arc::clone(&covariances), answer.model()).unwrap(), &settings).unwrap();
            let case = format!("{settings:?} on {:?}", answer.model());
            assert!(
                solution.summary.status == Status::Converged
                    || (paper && solution.summary.status == Status::Uncertified),
                "{case}"
            );
            assert!((solution.summary.certificate.objective - answer.objective).abs() < 1e-7, "{case}");
            for (class, expected) in answer.precision.iter().enumerate() {
                for (found, expected) in solution.estimate.to_dense(class).iter().zip(expected) {
                    assert!(
                        (found - expected).abs() < 1e-6 && (*found == 0.0) == (expected.abs() < 1e-7),
                        "{case}: {found} is not {expected}"
                    );
                }
            }
        }
    }
}
