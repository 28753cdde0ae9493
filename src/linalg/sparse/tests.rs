//! Each sparse operation against its dense counterpart.

use itertools::{Itertools, iproduct};
use ndarray::Array2;
use rand::Rng;

use super::*;
use crate::linalg::{Layout, Stack, inverse_spd, log_det_spd};
use crate::model::testing::{normal, seeded};

/// Diagonally dominant matrices, from single columns to one full supernode.
fn examples() -> impl Iterator<Item = (Pattern, Stack, Vec<f64>)> {
    let shapes =
        [(1, 1, 0.0), (2, 9, 0.0), (1, 70, 0.03), (3, 75, 0.06), (9, 20, 0.2), (2, 37, 1.0), (1, 131, 1.0)];
    shapes.into_iter().map(|(classes, order, density)| {
        let mut random = seeded(order as u64);
        let pairs = (0..order).tuple_combinations().filter(|_| random.random_bool(density));
        let pattern = Pattern::new(classes, order, pairs);
        let mut stack = Stack::zeros(pattern.layout());
        for (entry, (row, col)) in pattern.pairs().enumerate() {
            let shift = if row == col { pattern.links().of(row).count() as f64 } else { 0.0 };
            stack.set_across(entry, (0..classes).map(|_| shift + random.random_range(-0.9..0.9)));
        }
        (pattern, stack, (0..classes).map(|class| 0.5 + class as f64).collect())
    })
}

fn dense(pattern: &Pattern, values: impl Fn(usize) -> f64) -> Array2<f64> {
    let order = pattern.layout().order;
    Array2::from_shape_fn((order, order), |(i, j)| {
        pattern.entry(i.min(j), i.max(j)).map_or(0.0, |entry| values(entry) / Layout::packing(i, j))
    })
}

fn class_of(pattern: &Pattern, stack: &Stack, class: usize) -> Array2<f64> {
    dense(pattern, |entry| stack.across(entry).nth(class).unwrap())
}

#[test]
fn factors_give_the_log_determinant_and_the_whole_inverse() {
    for (pattern, stack, weights) in examples() {
        let (order, mut selected) = (pattern.layout().order, Stack::zeros(pattern.layout()));
        let mut factors = Factors::new(&pattern, Elimination::new(&pattern));
        let mut log_det = factors.factorize(&stack, &weights).unwrap();
        factors.invert(&weights, &mut selected);
        for (class, weight) in weights.iter().enumerate() {
            let matrix = class_of(&pattern, &stack, class);
            let (inverse, selected) = (inverse_spd(&matrix).unwrap(), class_of(&pattern, &selected, class));
            log_det -= weight * log_det_spd(&matrix).unwrap();
            assert!(pattern.pairs().all(|at| (selected[at] - weight * inverse[at]).abs() < 1e-11));
            let (mut panel, variables) = (Panel::new(order), factors.variables());
            for start in (0..order).step_by(PANEL) {
                panel.solve(&factors, class, start);
                for (row, col) in
                    iproduct!(start..order, start..start + PANEL).filter(|(row, col)| row >= col)
                {
                    let found = panel.row(row).map_or(0.0, |row| row[col - start]);
                    assert!((found - inverse[(variables[row], variables[col])]).abs() < 1e-11);
                }
            }
        }
        assert!(log_det.abs() < 1e-9);
    }
}

#[test]
fn a_matrix_that_is_not_positive_definite_has_no_factor() {
    for ((pattern, stack, weights), value) in examples().zip([-1.0, f64::NAN, 0.0].into_iter().cycle()) {
        let (mut broken, mut factors) = (stack.clone(), Factors::new(&pattern, Elimination::new(&pattern)));
        broken.set_across(pattern.diagonal(0), [value]);
        assert_eq!(factors.factorize(&broken, &weights), None);
        assert!(factors.factorize(&stack, &weights).is_some());
    }
}

#[test]
fn the_sandwich_is_the_dense_product_on_the_pattern() {
    for (pattern, stack, weights) in examples().filter(|(pattern, ..)| pattern.edges() < 1000) {
        let (mut random, mut middle) = (seeded(1), Stack::<f32>::zeros(pattern.layout()));
        for entry in 0..pattern.layout().entries() {
            middle.set_across(entry, weights.iter().map(|_| normal(&mut random) as f32));
        }
        let (mut sandwich, mut product) = (Sandwich::new(&pattern), middle.clone());
        sandwich.update(&stack, &weights);
        sandwich.apply(&pattern, &mut product);
        for (class, weight) in weights.iter().enumerate() {
            let [middle, found] = [&middle, &product]
                .map(|of| dense(&pattern, |entry| of.across(entry).nth(class).unwrap().into()));
            let outer = class_of(&pattern, &stack, class);
            let expected = outer.dot(&middle).dot(&outer) / *weight;
            let size = expected.iter().fold(0.0, |most, value| value.abs().max(most));
            assert!(pattern.pairs().all(|at| (found[at] - expected[at]).abs() < 1e-5 * size));
        }
    }
}

#[test]
fn a_chain_is_eliminated_almost_without_fill() {
    let pattern = Pattern::new(
        1,
        500,
        (0..500).map(|i| i * 7 % 500).tuple_windows().map(|(a, b)| (a.min(b), a.max(b))),
    );
    assert!(Elimination::new(&pattern).factor_entries() < 1010.0);
}
