//! The answers are right, and so is what the certificate says of them.

use std::sync::Arc;

use itertools::Itertools;
use ndarray::Array2;
use rand::Rng;

use super::*;
use crate::linalg::{inverse_spd, log_det_spd};
use crate::model::testing::{covariances_of, grouped_rows, normal, seeded};
use crate::model::{Charges, ClassWeights, Estimate, Penalties, PenaltyKind, screen, suggest_penalties};
use crate::solver::{Detail, Phase};

fn pattern(estimate: &Estimate) -> Vec<(usize, usize, Vec<usize>)> {
    estimate.edges().map(|edge| (edge.row, edge.col, edge.tie_groups())).sorted().collect()
}

#[test]
fn without_penalties_the_answer_is_the_inverse_covariance() {
    let problem = grouped_problem(3, 2, 6, 40, Model::new(0.0, 0.0));
    for &solver in SolverKind::ALL {
        let estimate = converged(&problem, &settings(solver, 1e-10)).estimate;
        let expected = inverse_spd(&problem.covariances().submatrix(1, &[0, 1, 2, 3, 4, 5])).unwrap();
        assert!((estimate.to_dense(1) - expected).iter().all(|error| error.abs() < 1e-7), "{solver}");
    }
}

#[test]
fn screening_finds_exactly_the_blocks_of_the_unscreened_solution() {
    for (&penalty, diagonal) in PenaltyKind::ALL.iter().cartesian_product([false, true]) {
        let weights = ClassWeights::Given(vec![1.0, 0.8, 1.1]);
        let model = Model {
            penalty,
            weights,
            fuse_diagonal: diagonal,
            penalize_diagonal: diagonal,
            ..Model::new(0.85, 0.05)
        };
        let problem = grouped_problem(4, 3, 21, 40, model);
        let screened = converged(&problem, &settings(SolverKind::Accel, 1e-10));
        let whole = converged(&problem, &Settings { screening: false, ..settings(SolverKind::Accel, 1e-10) });
        let components =
            Estimate::from_dense(&(0..3).map(|class| whole.estimate.to_dense(class)).collect_vec()).unwrap();
        assert_eq!(components.partition(), &screen(&problem));
        assert!(screen(&problem).len() > 4 && screen(&problem).blocks().last().unwrap().len() == 1);
        assert!(screened.estimate.distance(&whole.estimate) < 1e-8);
        assert!((screened.summary.certificate.objective - whole.summary.certificate.objective).abs() < 1e-10);
    }
}

#[test]
fn rescaling_data_and_penalties_gives_the_same_graph() {
    let data = [5, 6, 7].map(|seed| grouped_rows(&mut seeded(seed), 25, 10));
    for &solver in SolverKind::ALL {
        let solve = |unit: f64| {
            let model = Model::new(0.15 * unit * unit, 0.04 * unit * unit);
            converged(
                &Problem::new(covariances_of(&data.clone().map(|rows| rows * unit)), model).unwrap(),
                &settings(solver, 1e-8),
            )
            .estimate
        };
        let plain = solve(1.0);
        assert!(plain.edges().any(|edge| edge.distinct_values() == 1 && !edge.values.contains(&0.0)));
        for unit in [1e-7, 3e5] {
            let scaled = solve(unit);
            assert_eq!(pattern(&scaled), pattern(&plain), "{solver}");
            assert!(
                (scaled.to_dense(0) * unit * unit - plain.to_dense(0)).iter().all(|error| error.abs() < 1e-6)
            );
        }
    }
}

#[test]
fn the_certificate_of_an_unfinished_run_matches_its_definition() {
    let (mu1, variables) = (0.2, (0..8).collect_vec());
    let problem = grouped_problem(8, 1, 8, 30, Model::new(mu1, 0.0));
    let solution = fit(&problem, &Settings { max_iterations: 6, ..Settings::default() }).unwrap();
    let (raw, raw_precision) =
        (problem.covariances().submatrix(0, &variables), solution.estimate.to_dense(0));
    let scales = Array2::from_shape_fn((8, 8), |(i, j)| (raw[(i, i)] * raw[(j, j)]).sqrt().recip());
    let (covariance, precision, bounds) =
        (&raw * &scales, &raw_precision / &scales, mu1 * &scales * (1.0 - Array2::<f64>::eye(8)));
    let point = &precision + &inverse_spd(&precision).unwrap() - &covariance;
    let multiplier = Array2::from_shape_fn((8, 8), |at| point[at].clamp(-bounds[at], bounds[at]));
    let norm = |matrix: &Array2<f64>| (matrix * matrix).sum().sqrt();
    let linear = (&covariance * &precision + &bounds * &precision.abs()).sum();
    let (primal, dual) =
        (linear - log_det_spd(&precision).unwrap(), log_det_spd(&(covariance + &multiplier)).unwrap() + 8.0);

    let found = solution.summary.certificate;
    assert_eq!(solution.summary.status, Status::IterationLimit);
    assert!(
        (found.kkt - norm(&(&precision - &(point - multiplier))) / (1.0 + norm(&precision))).abs() < 1e-13
            && found.kkt > 1e-5
    );
    assert!(
        (found.gap - (primal - dual) / (1.0 + primal.abs() + dual.abs())).abs() < 1e-13 && found.gap > 1e-9
    );
    assert!((found.objective - (linear - log_det_spd(&raw_precision).unwrap())).abs() < 1e-12);
}

#[test]
fn newton_steps_converge_superlinearly() {
    let (_, log) = finish(Fit::new(&connected_problem(), &settings(SolverKind::Ssnpal, 1e-13)).unwrap());
    let ratios_by_subproblem =
        log.chunk_by(|_, next| matches!(next.step.detail, Detail::Newton { inner: 2.., .. })).map(|steps| {
            let norms = steps.iter().filter_map(|record| match record.step.detail {
                Detail::Newton { gradient_norm, .. } => Some(gradient_norm),
                _ => None,
            });
            norms.tuple_windows().collect::<Vec<(f64, f64)>>()
        });
    // The last step of each subproblem, unless it was cut short near the tolerance.
    let closing = ratios_by_subproblem
        .filter_map(|steps| steps.last().copied())
        .filter(|&(_, after)| after > 1e-11)
        .collect_vec();
    assert!(closing.len() >= 2, "{closing:?}");
    assert!(closing.iter().all(|&(before, after)| after <= before.powf(1.1)), "{closing:?}");
    let (first, last) = (closing[0], closing[closing.len() - 1]);
    assert!(last.1 / last.0 < first.1 / first.0, "the ratio must keep falling: {closing:?}");
}

#[test]
fn the_papers_rules_stop_on_eta_and_report_the_certificate() {
    let problem = connected_problem();
    let reference = converged(&problem, &settings(SolverKind::Accel, 1e-10)).estimate;
    for solver in [SolverKind::Ssnpal, SolverKind::Admm] {
        let (solution, log) =
            finish(Fit::new(&problem, &Settings { paper: true, ..settings(solver, 1e-7) }).unwrap());
        let summary = solution.summary;
        assert!(summary.eta.unwrap() < 1e-7 && solution.estimate.distance(&reference) < 1e-5);
        assert_eq!(
            summary.status,
            if summary.certificate.residual() <= 1e-7 { Status::Converged } else { Status::Uncertified }
        );
        assert!(matches!(log[0].step.detail, Detail::Admm { sigma: 1.0, .. }));
        if solver == SolverKind::Ssnpal {
            let warm = log.iter().take_while(|record| record.step.phase == Phase::WarmStart).collect_vec();
            assert_eq!(warm.iter().position(|record| record.step.residual < 1e-5), Some(warm.len() - 1));
            let first_outer = log
                .iter()
                .map(|record| record.step.detail)
                .find(|detail| matches!(detail, Detail::Outer { .. }));
            assert!(
                matches!(first_outer, Some(Detail::Outer { sigma, tau: 1.0, .. }) if (0.02..=0.1).contains(&sigma))
            );
        }
    }
}

#[test]
fn the_papers_ssnpal_finishes_its_subproblems_in_large_units() {
    // Its first σ is then far too large, and Newton steps are short for a long time.
    let data = [3, 4, 5].map(|seed| grouped_rows(&mut seeded(seed), 40, 12) * 100.0);
    let problem = Problem::new(covariances_of(&data), Model::new(1000.0, 200.0)).unwrap();
    let solution = fit(&problem, &Settings { paper: true, ..settings(SolverKind::Ssnpal, 1e-6) }).unwrap();
    assert!(solution.summary.eta.unwrap() < 1e-6, "{:?}", solution.summary);
    assert!(solution.estimate.distance(&converged(&problem, &Settings::default()).estimate) < 1e-3);
}

#[test]
fn a_class_of_little_weight_is_as_accurate_as_the_others() {
    // Without coupling, the class's answer is that of its own fit at μ₁ / w.
    let data = [6, 7].map(|seed| grouped_rows(&mut seeded(seed), 30, 6));
    let model = Model { weights: ClassWeights::Given(vec![1.0, 1e-3]), ..Model::new(1e-4, 0.0) };
    let joint = Problem::new(covariances_of(&data), model).unwrap();
    let alone = Problem::new(covariances_of(&data[1..]), Model::new(0.1, 0.0)).unwrap();
    let expected = converged(&alone, &settings(SolverKind::Accel, 1e-10)).estimate.to_dense(0);
    for &solver in SolverKind::ALL {
        let error = converged(&joint, &settings(solver, 1e-6)).estimate.to_dense(1) - &expected;
        assert!(error.iter().all(|error| error.abs() < 1e-4), "{solver}: {error}");
    }
}

#[test]
fn eta_alone_is_never_called_converged() {
    // In tiny units the precision is huge, and η's relative terms shrink long before the optimum.
    let data = [9, 10].map(|seed| grouped_rows(&mut seeded(seed), 30, 8) * 0.01);
    let problem = Problem::new(covariances_of(&data), Model::new(1e-5, 1e-6)).unwrap();
    let summary =
        fit(&problem, &Settings { paper: true, ..settings(SolverKind::Admm, 1e-5) }).unwrap().summary;
    assert_eq!(summary.status, Status::Uncertified);
    assert!(summary.eta.unwrap() < 1e-5 && summary.certificate.residual() > 1e-5);
}

#[test]
fn the_default_solver_converges_on_badly_scaled_and_rank_deficient_problems() {
    for seed in 0..150 {
        let mut random = seeded(seed);
        let (classes, variables) = (random.random_range(1..=5), random.random_range(1..=12));
        let units = (0..variables).map(|_| normal(&mut random).exp()).collect::<ndarray::Array1<f64>>();
        let class = |_| {
            let (rows, unit) = (random.random_range(2..20), normal(&mut random).exp());
            grouped_rows(&mut random, rows, variables) * &units * unit
        };
        let covariances = Arc::new(covariances_of(&(0..classes).map(class).collect_vec()));
        let mut model = Model::new(0.0, 0.0);
        model.penalty = PenaltyKind::ALL[random.random_range(0..3)];
        model.weights = if random.random_bool(0.3) { ClassWeights::SampleSize } else { ClassWeights::Equal };
        (model.fuse_diagonal, model.penalize_diagonal) = (random.random_bool(0.25), random.random_bool(0.25));
        model.mu1 = suggest_penalties(&covariances, &model).mu1 * 10_f64.powf(random.random_range(-2.0..0.3));
        model.mu2 = model.mu1 * 10_f64.powf(random.random_range(-2.0..1.0));
        converged(&Problem::new(covariances, model).unwrap(), &Settings::default());
    }
}

#[test]
fn all_solvers_agree_at_100_classes() {
    let problem = grouped_problem(11, 100, 4, 8, Model::new(0.1, 0.003));
    let reference = converged(&problem, &settings(SolverKind::Accel, 1e-9)).estimate;
    assert!(reference.edges().any(|edge| (2..50).contains(&edge.distinct_values())));
    for &solver in &SolverKind::ALL[1..] {
        assert!(
            converged(&problem, &settings(solver, 1e-7)).estimate.distance(&reference) < 1e-5,
            "{solver}"
        );
    }
}

#[test]
fn losses_and_charges_add_up_to_the_objective() {
    for &penalty in PenaltyKind::ALL {
        let model = Model { penalty, fuse_diagonal: true, ..Model::new(0.1, 0.03) };
        let problem = grouped_problem(15, 3, 8, 20, model);
        let Solution { estimate, summary } = converged(&problem, &Settings::default());
        let loss: f64 = estimate.losses(problem.covariances()).unwrap().iter().sum();
        let charge = Charges::of(&estimate, problem.model()).at(Penalties { mu1: 0.1, mu2: 0.03 });
        assert!((loss + charge - summary.certificate.objective).abs() < 1e-11);
    }
}

#[test]
fn the_default_solver_gets_through_a_row_of_missing_value_codes() {
    for seed in 0..3 {
        let mut rows = grouped_rows(&mut seeded(seed), 60, 6);
        rows.row_mut(7).fill(-999.0);
        converged(
            &Problem::new(covariances_of(&[rows]), Model::new(0.1, 0.0)).unwrap(),
            &Settings::default(),
        );
    }
}
