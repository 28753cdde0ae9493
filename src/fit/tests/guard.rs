//! What does not fit in memory is refused, with a μ₁ that does.

use std::sync::Arc;

use super::*;
use crate::fit::block::{BlockInputs, BlockRun};
use crate::fit::memory::Memory;
use crate::model::{Shortlist, screen};
use crate::solver::Sparse;

/// Solves the largest block as if only these bytes were free.
fn solve_within(problem: &Problem, solver: SolverKind, bytes: f64) -> Result<Option<Status>, FitError> {
    // Each thread adds to a block's price.
    Threads::new(Some(2))?.install(|| solve_largest(problem, solver, bytes))
}

fn solve_largest(problem: &Problem, solver: SolverKind, bytes: f64) -> Result<Option<Status>, FitError> {
    let (partition, shortlist) = Shortlist::screen(problem, &|| false).unwrap();
    let mut memory = Memory::new(problem, solver, partition.largest());
    memory.usable = bytes;
    memory.concurrent_blocks(problem, &shortlist, &partition)?;
    let settings = settings(solver, 1e-6);
    let inputs = BlockInputs {
        problem: problem.clone(),
        settings,
        block_tolerance: 1e-6,
        start: None,
        shortlist,
        memory,
    };
    let mut run = BlockRun::new(&partition.blocks()[0]);
    run.prepare(&inputs)?;
    while run.finished.is_none() {
        run.step(&inputs)?;
    }
    Ok(run.finished)
}

fn at_mu1(problem: &Problem, mu1: f64) -> Problem {
    Problem::new(Arc::clone(problem.covariances()), Model { mu1, ..problem.model().clone() }).unwrap()
}

#[test]
fn a_block_too_large_for_memory_is_refused_with_the_mu1_that_splits_it() {
    let problem = connected_problem();
    let Err(FitError::BlockTooLarge { size: 12, mu1, fitting, .. }) =
        solve_within(&problem, SolverKind::Accel, 1e4)
    else {
        panic!("ten kilobytes cannot hold this block");
    };
    let largest_at = |mu1| screen(&at_mu1(&problem, mu1)).largest();
    assert!(largest_at(mu1) <= fitting && largest_at(0.98 * mu1) > fitting);
}

#[test]
fn a_working_set_that_fills_in_is_refused_and_the_advice_works() {
    let problem = grouped_problem(3, 2, 80, 20, Model::new(0.05, 0.01));
    for solver in [SolverKind::Sparse, SolverKind::Auto] {
        let Err(FitError::BlockTooLarge { size: 80, mu1, .. }) = solve_within(&problem, solver, 1.2e6) else {
            panic!("{solver} cannot hold this block");
        };
        assert_eq!(solve_within(&at_mu1(&problem, mu1), solver, 1.2e6), Ok(Some(Status::Converged)));
    }
}

#[test]
fn the_guard_prices_the_solver_that_will_run() {
    let problem = grouped_problem(3, 2, 300, 40, Model::new(0.7, 0.05));
    let bytes = 1e7;
    assert!(matches!(solve_within(&problem, SolverKind::Accel, bytes), Err(FitError::BlockTooLarge { .. })));
    assert_eq!(solve_within(&problem, SolverKind::Auto, bytes), Ok(Some(Status::Converged)));
}

#[test]
fn a_hopeless_block_is_refused_by_its_first_pass() {
    let problem = grouped_problem(3, 1, 200, 20, Model::new(0.01, 0.0));
    let (_, shortlist) = Shortlist::screen(&problem, &|| false).unwrap();
    Threads::new(Some(2)).unwrap().install(|| {
        let mut solver = Sparse::new(&problem, &Vec::from_iter(0..200), &shortlist, None, 1.5e6).unwrap();
        solver.step(1e-6);
        assert!(solver.overfilled().is_some() && solver.outlook().pairs == 0);
    });
}
