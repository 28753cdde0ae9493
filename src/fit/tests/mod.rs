mod answers;
mod driving;
mod guard;
mod sparse;

use super::*;
use crate::model::Model;
use crate::model::testing::grouped_problem;
use crate::solver::SolverKind;

/// Three blocks of several variables, and some single ones.
fn split_problem() -> Problem {
    let problem = grouped_problem(1, 3, 17, 60, Model::new(0.62, 0.03));
    assert!(crate::model::screen(&problem).blocks().iter().filter(|block| block.len() > 1).count() >= 3);
    problem
}

fn connected_problem() -> Problem {
    grouped_problem(2, 3, 12, 20, Model::new(0.1, 0.03))
}

fn settings(solver: SolverKind, tolerance: f64) -> Settings {
    Settings { solver, tolerance, ..Settings::default() }
}

fn finish(mut fit: Fit) -> (Solution, Vec<Record>) {
    let mut log = Vec::new();
    assert!(fit.advance(Until::End, &|| false, &mut log).unwrap());
    (fit.solution().unwrap(), log)
}

fn converged(problem: &Problem, settings: &Settings) -> Solution {
    let solution = fit(problem, settings).unwrap();
    assert_eq!(solution.summary.status, Status::Converged, "{settings:?} on {:?}", problem.model());
    solution
}
