//! Stepping, pausing, limits and threads change when an answer comes, not what it is.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;
use ndarray::Array2;

use super::*;
use crate::model::testing::covariances_of;
use crate::model::{ModelError, PairFactors};
use crate::solver::{Detail, Phase};

#[test]
fn stepping_gives_the_same_iterates_as_running() {
    let problem = split_problem();
    for &solver in SolverKind::ALL {
        let settings = settings(solver, 1e-8);
        let (run, mut run_log) =
            Threads::new(Some(3)).unwrap().install(|| finish(Fit::new(&problem, &settings).unwrap()));
        let (mut fit, mut stepped_log) = (Fit::new(&problem, &settings).unwrap(), Vec::new());
        while let Some(record) = fit.step().unwrap() {
            stepped_log.push(record);
            // Looking must not disturb the run.
            let _ = (fit.checkpoint(), fit.solution().unwrap());
        }
        run_log.sort_by_key(|record| record.block);
        let iterates = |log: &[Record]| {
            log.iter().map(|record| (record.block, record.iteration, record.step)).collect_vec()
        };
        assert_eq!(iterates(&stepped_log), iterates(&run_log), "{solver}");
        assert_eq!(fit.solution().unwrap().estimate, run.estimate);
        assert_eq!(fit.counts().iterations, run_log.len() as u64);
    }
}

#[test]
fn the_thread_count_does_not_change_a_single_bit() {
    let problem = grouped_problem(12, 3, 135, 100, Model::new(0.25, 0.02));
    let on = |threads| {
        Threads::new(Some(threads)).unwrap().install(|| converged(&problem, &Settings::default())).estimate
    };
    let alone = on(1);
    assert!(alone.partition().largest() > 128);
    assert_eq!(alone, on(3));
}

#[test]
fn each_stopping_point_is_kept() {
    let (mut fit, mut log) =
        (Fit::new(&connected_problem(), &settings(SolverKind::Ssnpal, 1e-11)).unwrap(), Vec::new());
    assert!(!fit.advance(Until::End, &|| true, &mut log).unwrap());
    assert_eq!((log.len(), fit.solution().unwrap().summary.status), (1, Status::Cancelled));
    fit.advance(Until::Residual(1e-2), &|| false, &mut log).unwrap();
    assert_eq!(log.iter().position(|record| record.step.residual <= 1e-2), Some(log.len() - 1));
    fit.advance(Until::PhaseChange, &|| false, &mut log).unwrap();
    assert_eq!(log.iter().position(|record| record.step.phase == Phase::Main), Some(log.len() - 1));
    fit.advance(Until::OuterStep, &|| false, &mut log).unwrap();
    assert!(matches!(log.last().unwrap().step.detail, Detail::Outer { outer: 1, .. }));
}

#[test]
fn a_checkpoint_goes_on_from_its_iteration_to_the_same_answer() {
    let problem = split_problem();
    let papers = [SolverKind::Ssnpal, SolverKind::Admm]
        .map(|solver| Settings { paper: true, ..settings(solver, 1e-9) });
    for settings in SolverKind::ALL.iter().map(|&solver| settings(solver, 1e-9)).chain(papers) {
        let (whole, whole_log) = finish(Fit::new(&problem, &settings).unwrap());
        for pause in [0, 1, whole_log.len() / 4, whole_log.len() / 2, whole_log.len() - 2, whole_log.len()] {
            let mut fit = Fit::new(&problem, &settings).unwrap();
            (0..pause).for_each(|_| assert!(fit.step().unwrap().is_some()));
            let (resumed, log) = finish(Fit::resume(&problem, &settings, &fit.checkpoint()).unwrap());
            assert!(log.first().is_none_or(|record| record.totals.iterations == pause as u64 + 1));
            assert!(resumed.estimate.distance(&whole.estimate) < 1e-7, "{settings:?} at {pause}");
            assert!(settings.paper || resumed.summary.status == Status::Converged);
            assert!(pause + log.len() <= whole_log.len() * 5 / 4, "{settings:?} at {pause} began again");
        }
    }
}

#[test]
fn a_checkpoint_of_another_problem_is_refused() {
    let mut fit = Fit::new(&split_problem(), &Settings::default()).unwrap();
    fit.step().unwrap();
    let mut checkpoint = fit.checkpoint();
    assert!(matches!(
        Fit::resume(&connected_problem(), &Settings::default(), &checkpoint),
        Err(FitError::Mismatch(_))
    ));
    checkpoint.blocks[0].iterate.as_mut().unwrap().multiplier.pop();
    assert!(matches!(
        Fit::resume(&split_problem(), &Settings::default(), &checkpoint),
        Err(FitError::Mismatch(_))
    ));
}

#[test]
fn a_warm_start_saves_iterations() {
    let problem = connected_problem();
    let nearby = Problem::new(Arc::clone(problem.covariances()), Model::new(0.101, 0.03)).unwrap();
    for &solver in SolverKind::ALL {
        let settings = settings(solver, 1e-6);
        let (start, cold) = (converged(&nearby, &settings).estimate, converged(&problem, &settings));
        let (warm, _) = finish(Fit::warm(&problem, &settings, &start).unwrap());
        assert!(warm.summary.counts.iterations < cold.summary.counts.iterations, "{solver}");
        assert!(warm.estimate.distance(&cold.estimate) < 1e-4);
    }
}

#[test]
fn runs_that_stop_early_still_give_a_positive_definite_estimate() {
    let problem = grouped_problem(13, 2, 15, 3, Model::new(0.01, 0.001));
    for &solver in SolverKind::ALL {
        let plain = settings(solver, 1e-6);
        let stops = [
            (Settings { max_iterations: 2, ..plain.clone() }, Status::IterationLimit),
            (Settings { time_limit: Some(Duration::ZERO), ..plain.clone() }, Status::TimeLimit),
        ];
        for (settings, status) in stops {
            let solution = fit(&problem, &settings).unwrap();
            assert_eq!(solution.summary.status, status);
            assert!(
                solution.estimate.losses(problem.covariances()).is_some()
                    && solution.summary.certificate.kkt > 1e-6
            );
        }
    }
}

#[test]
fn a_tolerance_below_rounding_stalls_with_the_best_estimate() {
    for &solver in SolverKind::ALL {
        let summary = fit(&grouped_problem(2, 2, 6, 20, Model::new(0.1, 0.03)), &settings(solver, 1e-20))
            .unwrap()
            .summary;
        assert_eq!(summary.status, Status::Stalled, "{solver}");
        assert!(summary.certificate.residual() < 1e-11, "{solver}: {summary:?}");
    }
}

#[test]
fn a_problem_that_free_pairs_leave_unbounded_is_named_as_such() {
    // Four variables fan out in one plane. Their cycle of free pairs forces that singular matrix,
    // though no single pair is singular.
    let rows = Array2::from_shape_fn((3, 4), |(row, i)| (TAU * row as f64 / 3.0 + 0.5 * i as f64).cos());
    let mut factors = PairFactors::default();
    (0..4).for_each(|i| factors.set(i, (i + 1) % 4, 0.0).unwrap());
    let model = Model { pair_factors: Arc::new(factors), ..Model::new(0.1, 0.0) };
    let problem = Problem::new(covariances_of(&[rows]), model).unwrap();
    for &solver in SolverKind::ALL {
        let outcome = fit(&problem, &Settings { max_iterations: 3000, ..settings(solver, 1e-6) });
        assert!(
            matches!(outcome, Err(FitError::Model(ModelError::Diverges { .. }))),
            "{solver}: {outcome:?}"
        );
    }
}

#[test]
fn the_free_part_of_a_large_problem_shows_whether_it_is_unbounded() {
    let rows = Array2::from_shape_fn((3, 300), |(row, i)| (TAU * row as f64 / 3.0 + 0.01 * i as f64).cos());
    let (covariances, all) = (Arc::new(covariances_of(&[rows])), (0..300).collect_vec());
    // A cycle has a minimum unless it visits the fan's lines in their order (Buhl, 1993).
    for (cycle, is_bounded) in [([7, 57, 107, 157], false), ([7, 107, 57, 157], true)] {
        let mut factors = PairFactors::default();
        (0..4).for_each(|i| factors.set(cycle[i], cycle[(i + 1) % 4], 0.0).unwrap());
        let model = Model { pair_factors: Arc::new(factors), ..Model::new(0.1, 0.0) };
        let problem = Problem::new(Arc::clone(&covariances), model).unwrap();
        let part = crate::model::free_part(&problem, &all, 200).unwrap();
        assert_eq!(part.variables(), 4);
        assert_eq!(fit(&part, &settings(SolverKind::Accel, 1e-6)).is_ok(), is_bounded);
    }
}

#[test]
fn a_start_that_already_passes_needs_no_iteration() {
    // Once all classes are tied, a larger μ₂ changes nothing.
    let fused =
        |mu2| Problem::new(Arc::clone(connected_problem().covariances()), Model::new(0.1, mu2)).unwrap();
    let start = converged(&fused(5.0), &settings(SolverKind::Accel, 1e-8)).estimate;
    let (solution, log) = finish(Fit::warm(&fused(9.0), &Settings::default(), &start).unwrap());
    assert_eq!((solution.summary.status, log.len()), (Status::Converged, 0));
    assert!(solution.estimate.distance(&start) < 1e-14);
}
