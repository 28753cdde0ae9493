use itertools::Itertools;

use super::super::histogram::{Calibration, Expected, Histogram};
use super::super::multiple::{holm, q_values, step_down};
use super::assert_near;

#[test]
fn q_values_and_holm_s_values_are_those_of_their_definitions() {
    let p = [0.04, 0.001, 0.03, 0.5, 0.012];
    for (found, expected) in [
        (q_values(&p, 5), [0.05, 0.005, 0.05, 0.5, 0.03]),
        (q_values(&p, 20), [0.2, 0.02, 0.2, 1.0, 0.12]),
        (holm(&p), [0.09, 0.005, 0.09, 0.5, 0.048]),
    ] {
        found.into_iter().zip(expected).for_each(|(found, expected)| assert_near(found, expected, 1e-12));
    }
}

#[test]
fn stepping_down_leaves_out_the_tests_that_scored_higher() {
    // The first is beaten once by the highest of all three, the second once by the last two, the third thrice.
    let tests =
        [vec![9.0, 1.0, 10.0, 6.0, 0.0], vec![5.0, 2.0, 0.0, 1.0, 7.0], vec![1.0, 3.0, 2.0, 0.0, 1.0]];
    assert_eq!(step_down(&tests), [0.4, 0.4, 0.8]);
}

#[test]
fn histograms_give_what_counting_every_score_gives() {
    // Eighths, so that scores share a bin only if they are equal.
    let null = (0..180).map(|index| f64::from(index * 37 % 83) / 8.0).collect_vec();
    let observed = (0..20).map(|index| f64::from(index * 53 % 131) / 8.0).collect_vec();
    let as_high = |score: f64| null.iter().chain(&observed).filter(|&&other| other >= score).count();
    let p = observed.iter().map(|&score| as_high(score) as f64 / 200.0).collect_vec();

    let counts = Histogram::of(&observed);
    let calibration = Calibration::new(&Expected::permuted(&Histogram::of(&null), 9, &counts), &counts);
    for ((&score, &p), q) in observed.iter().zip(&p).zip(q_values(&p, 20)) {
        assert_near(calibration.of(score).p, p, 1e-12);
        assert_near(calibration.of(score).q, q, 1e-12);
    }
}

#[test]
fn gaussian_tails_are_those_of_the_tables_and_err_high() {
    for (freedom, critical) in [(1, 3.841), (2, 5.991), (4, 9.488)] {
        let tail = Expected::chi_squared(freedom, &Histogram::of(&[2.0])).at(critical + 2.0);
        assert!((0.05..0.054).contains(&tail), "{tail}");
    }
}
