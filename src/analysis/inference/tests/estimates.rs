use std::collections::BTreeMap;

use itertools::Itertools;
use ndarray::Array2;

use super::super::group::Group;
use super::super::pilot::{Pilot, Shrinkage, Term};
use super::super::residuals::Residuals;
use super::super::scan::scan;
use super::{assert_near, chain, correlations, standardized};
use crate::linalg::inverse_spd;

fn group(rows: &Array2<f64>, cluster: usize) -> Group {
    Group::of_rows(rows.t().iter().copied().collect(), vec![cluster; rows.nrows() / cluster])
}

/// Each pair's estimate and variance.
fn measured(group: &Group, pilot: &Pilot) -> BTreeMap<(usize, usize), (f64, f64)> {
    let mut found = BTreeMap::new();
    scan(&[&Residuals::new(group, pilot)], |strip| {
        let measures = strip.group(0);
        for (offset, col) in strip.cols.clone().enumerate() {
            found.insert((strip.row, col), (measures.estimates[offset], measures.variances[offset]));
        }
    });
    found
}

/// The regressions that a precision matrix stands for, with every coefficient multiplied by `shrink`.
fn regressions(precision: &Array2<f64>, shrink: f64) -> Pilot {
    let all = 0..precision.nrows();
    let of = |target: usize| {
        let coefficient = |variable| -shrink * precision[(target, variable)] / precision[(target, target)];
        let others = all.clone().filter(|&variable| variable != target);
        others.map(|variable| Term { variable, coefficient: coefficient(variable) }).collect()
    };
    Pilot(all.clone().map(of).collect())
}

#[test]
fn least_squares_gives_the_inverse_s_partial_correlations_and_a_pilot_s_error_counts_squared() {
    let rows = chain(60, 6, 0.6, 1);
    let precision = inverse_spd(&correlations(&rows)).unwrap();
    let partial = |i, j| -precision[(i, j)] / (precision[(i, i)] * precision[(j, j)]).sqrt();
    for group in [group(&rows, 1), group(&rows, 5), Group::of_covariances(correlations(&rows) * 7.0, 60)] {
        for (shrink, tolerance) in [(1.0, 1e-12), (0.99, 3e-4)] {
            for ((i, j), (estimate, _)) in measured(&group, &regressions(&precision, shrink)) {
                assert_near(estimate, partial(i, j), tolerance);
            }
        }
    }
}

#[test]
fn variances_are_those_of_the_infinitesimal_jackknife() {
    let rows = standardized(&chain(40, 3, 0.8, 2).mapv(|value| value.powi(3)));
    for cluster in [1, 4] {
        let pieces = 40 / cluster;
        for ((i, j), (_, variance)) in measured(&group(&rows, cluster), &Pilot::empty(3)) {
            let reweighted = |piece: usize, extra: f64| {
                let weight = |row: usize| 1.0 + if row / cluster == piece { extra } else { 0.0 };
                let sum =
                    |a, b| (0..40).map(|row| weight(row) * rows[(row, a)] * rows[(row, b)]).sum::<f64>();
                sum(i, j) / (sum(i, i) * sum(j, j)).sqrt()
            };
            let slope = |piece| (reweighted(piece, 1e-5) - reweighted(piece, -1e-5)) / 2e-5;
            let jackknife: f64 = (0..pieces).map(|piece| slope(piece).powi(2)).sum();
            let small_sample = pieces as f64 / (pieces - 1) as f64 * 39.0 / 37.0;
            assert_near(variance / jackknife, small_sample, 1e-6);
        }
    }
}

#[test]
fn the_tiles_hold_every_pair_once_at_its_place() {
    for variables in [2, 17, 129, 140] {
        let rows = chain(8, variables, 0.5, 3);
        let (expected, mut seen) = (correlations(&rows), Vec::new());
        scan(&[&Residuals::new(&group(&rows, 1), &Pilot::empty(variables))], |strip| {
            for (offset, (place, col)) in strip.places.clone().zip(strip.cols.clone()).enumerate() {
                assert_near(strip.group(0).estimates[offset], expected[(strip.row, col)], 1e-12);
                seen.push((place, (strip.row, col)));
            }
        });
        assert!(seen.into_iter().sorted().eq((0..variables).tuple_combinations().enumerate()));
    }
}

#[test]
fn the_pilot_meets_the_scaled_lasso_s_optimality_conditions() {
    let (rows, noise) = (chain(30, 40, 0.9, 4), 1.0 / 30.0);
    let pilot = Pilot::empty(40).moved_to(&group(&rows, 1), noise, Shrinkage::Full);
    assert!(pilot.0.iter().flatten().count() >= 40);
    let rows = standardized(&rows);
    for (target, terms) in pilot.0.iter().enumerate() {
        let mut residual = rows.column(target).to_owned();
        terms.iter().for_each(|term| residual.scaled_add(-term.coefficient, &rows.column(term.variable)));
        let penalty = (2.0 * 40f64.ln() * noise).sqrt() * residual.std(0.0);
        for other in (0..40).filter(|&other| other != target) {
            let slope = rows.column(other).dot(&residual) / 30.0;
            match terms.iter().find(|term| term.variable == other) {
                Some(term) => assert_near(slope, penalty * term.coefficient.signum(), 1e-3),
                None => assert_near(slope, 0.0, penalty + 1e-3),
            }
        }
    }
}
