//! The sparse solver against the dense ones, and `auto` between them.

use std::sync::Arc;

use itertools::Itertools;

use super::*;
use crate::fit::dense::Examiner;
use crate::model::{BlockEstimate, ClassWeights, PairFactors, PenaltyKind};

/// Every option of the model at once, with covariances held as rows (`rows` < 50) or as matrices.
fn varied_problem(penalty: PenaltyKind, rows: usize) -> Problem {
    let mut factors = PairFactors::default();
    for (first, second, factor) in [(0, 1, 50.0), (2, 30, 0.0), (7, 41, 0.1), (11, 12, 0.5)] {
        factors.set(first, second, factor).unwrap();
    }
    let model = Model {
        penalty,
        weights: ClassWeights::Given(vec![1.0, 0.6, 1.5]),
        fuse_diagonal: rows < 50,
        penalize_diagonal: rows < 50,
        pair_factors: Arc::new(factors),
        ..Model::new(0.6, 0.08)
    };
    grouped_problem(21, 3, 50, rows, model)
}

#[test]
fn it_finds_accels_answer_under_every_option() {
    for (&penalty, rows) in PenaltyKind::ALL.iter().zip([30, 80, 30]) {
        let problem = varied_problem(penalty, rows);
        let [sparse, dense] = [SolverKind::Sparse, SolverKind::Accel]
            .map(|solver| converged(&problem, &settings(solver, 1e-9)).estimate);
        let ties = |estimate: &crate::Estimate| {
            estimate.edges().map(|edge| (edge.row, edge.col, edge.tie_groups())).collect_vec()
        };
        assert!(sparse.distance(&dense) < 1e-7 && sparse.edge(2, 30).is_some());
        assert_eq!(ties(&sparse), ties(&dense), "{penalty}");
    }
}

#[test]
fn its_certificate_is_the_dense_one_with_a_gap_on_the_safe_side() {
    for (&penalty, (rows, screening)) in PenaltyKind::ALL.iter().zip([(80, true), (30, true), (30, false)]) {
        let (problem, all) = (varied_problem(penalty, rows), (0..50).collect_vec());
        let mut fit =
            Fit::new(&problem, &Settings { screening, ..settings(SolverKind::Sparse, 1e-7) }).unwrap();
        let (mut examiner, mut bounded) = (Examiner::new(&problem, &all), 0);
        while !fit.is_finished() {
            (0..3).try_for_each(|_| fit.step().map(drop)).unwrap();
            let Solution { estimate, summary } = fit.solution().unwrap();
            let evidence = examiner.examine_start(Some(&BlockEstimate::part_of(&estimate, &all))).evidence;
            let (found, dense) = (summary.certificate, evidence.certificate(&problem, 0..50));
            assert!(
                (found.objective - dense.objective).abs() < 1e-10 && (found.kkt - dense.kkt).abs() < 1e-12
            );
            assert!(found.gap >= dense.gap - 1e-14, "{found:?} {dense:?}");
            assert!(!fit.is_finished() || found.gap < dense.gap + 1e-11);
            bounded += usize::from(found.gap.is_finite());
        }
        assert!(bounded >= 3);
    }
}

#[test]
fn auto_keeps_a_sparse_block_and_hands_over_a_dense_one() {
    for (size, rows, mu1, route) in
        [(120, 200, 0.5, Route::Sparse), (40, 30, 0.02, Route::HandedOver), (12, 30, 0.1, Route::Accel)]
    {
        let problem = grouped_problem(5, 2, size, rows, Model::new(mu1, 0.01));
        let (solution, log) =
            finish(Fit::new(&problem, &Settings { screening: false, ..Settings::default() }).unwrap());
        assert_eq!(Route::count(&log).into_iter().collect_vec(), [(route, 1)]);
        assert_eq!(solution.summary.status, Status::Converged);
        assert!(
            solution.estimate.distance(&converged(&problem, &settings(SolverKind::Accel, 1e-7)).estimate)
                < 1e-3
        );
    }
}

#[test]
fn passes_give_the_same_bits_on_any_number_of_threads() {
    let problem = grouped_problem(6, 1, 140, 100, Model::new(0.5, 0.0));
    let settings = Settings { screening: false, ..settings(SolverKind::Sparse, 1e-6) };
    let on =
        |threads| Threads::new(Some(threads)).unwrap().install(|| converged(&problem, &settings)).estimate;
    assert_eq!(on(1), on(3));
}
