use ndarray::Array2;

use super::*;
use crate::model::testing::{normal, seeded};

const WEIGHTS: [f64; 2] = [0.5, 1.5];

fn random_stack(seed: u64, order: usize) -> Stack {
    let (layout, mut random) = (Layout::new(2, order), seeded(seed));
    let mut stack = Stack::zeros(layout);
    for class in 0..2 {
        layout.pairs().for_each(|(row, col)| stack.set(class, row, col, normal(&mut random)));
    }
    stack
}

fn dense(stack: &Stack, class: usize) -> Array2<f64> {
    let order = stack.layout().order;
    Array2::from_shape_fn((order, order), |(i, j)| stack.get(class, i.min(j), i.max(j)))
}

fn largest(matrix: Array2<f64>) -> f64 {
    matrix.iter().fold(0.0, |most, value| if value.abs() <= most { most } else { value.abs() })
}

fn prox(step: f64, mut stack: Stack) -> Stack {
    let layout = stack.layout();
    LogDetProx::<f64>::new(layout, &WEIGHTS)
        .evaluate(step, &mut stack, &Workspaces::new(layout.order))
        .unwrap();
    stack
}

#[test]
fn dot_products_are_frobenius_inner_products() {
    for order in [1, 2, 7, 40] {
        let (left, right) = (random_stack(1, order), random_stack(2, order));
        let expected: f64 = (0..2).map(|class| (dense(&left, class) * dense(&right, class)).sum()).sum();
        assert!((dot(&left, &right) - expected).abs() < 1e-10);
        let apart = dot(&left, &left) - 2.0 * expected + dot(&right, &right);
        assert!((squared_distance(&left, &right) - apart).abs() < 1e-9);
    }
}

#[test]
fn the_log_det_prox_solves_its_optimality_condition() {
    for order in [1, 3, 37] {
        let point = random_stack(3, order);
        let result = prox(0.7, point.clone());
        for (class, weight) in WEIGHTS.into_iter().enumerate() {
            let inverse = inverse_spd(&dense(&result, class)).unwrap();
            assert!(largest(dense(&result, class) - dense(&point, class) - 0.7 * weight * inverse) < 1e-10);
        }
    }
}

#[test]
fn the_log_det_prox_keeps_its_digits_for_very_negative_eigenvalues() {
    let result = prox(2.0, Stack::diagonal(Layout::new(2, 1), |_, _| -1e12));
    assert!((result.get(0, 0, 0) / 1e-12 - 1.0).abs() < 1e-14);
}

#[test]
fn the_log_det_derivative_matches_finite_differences() {
    // 150 is past the order at which products are cut into panels.
    for order in [1, 6, 150] {
        let (point, direction) = (random_stack(4, order), random_stack(5, order));
        let moved = |by: f64| {
            let mut moved = point.clone();
            moved.iter_mut().zip(direction.iter()).for_each(|(value, direction)| *value += by * direction);
            prox(0.7, moved)
        };
        let (ahead, behind) = (moved(1e-5), moved(-1e-5));
        let (layout, workspaces) = (point.layout(), Workspaces::new(order));

        let (mut double, mut exact) = (LogDetProx::<f64>::new(layout, &WEIGHTS), direction.clone());
        double.evaluate(0.7, &mut point.clone(), &workspaces).unwrap();
        double.differentiate(0.7, &direction, &mut exact, &workspaces);
        let (mut single, mut rough) = (LogDetProx::<f32>::new(layout, &WEIGHTS), Stack::zeros(layout));
        rough.iter_mut().zip(direction.iter()).for_each(|(rough, &value)| *rough = value as f32);
        single.evaluate(0.7, &mut point.clone(), &workspaces).unwrap();
        single.differentiate(0.7, &rough.clone(), &mut rough, &workspaces);

        for place in 0..point.len() {
            let expected = (ahead[place] - behind[place]) / 2e-5;
            assert!((exact[place] - expected).abs() < 1e-7);
            assert!((f64::from(rough[place]) - expected).abs() < 1e-4);
        }
    }
}

#[test]
fn inverses_and_log_determinants_match_the_dense_ones() {
    let (stack, workspaces) = (prox(1.0, random_stack(6, 30)), Workspaces::new(30));
    let mut inverse = Stack::zeros(stack.layout());
    let value = invert(&stack, &WEIGHTS, &workspaces, &mut inverse).unwrap();
    let expected: f64 =
        (0..2).map(|class| WEIGHTS[class] * log_det_spd(&dense(&stack, class)).unwrap()).sum();
    assert!((value - expected).abs() < 1e-10);
    assert_eq!(log_det(&stack, &WEIGHTS, &workspaces), Some(value));
    assert!(largest(dense(&inverse, 1) - 1.5 * inverse_spd(&dense(&stack, 1)).unwrap()) < 1e-10);
    assert!(distance_from_inverse(&stack, &inverse, &WEIGHTS, &workspaces) < 1e-11);
    assert!(distance_from_inverse(&stack, &stack, &WEIGHTS, &workspaces) > 1.0);
    assert_eq!(log_det(&random_stack(6, 30), &WEIGHTS, &workspaces), None);
}

#[test]
fn the_hessian_on_free_entries_matches_dense_products() {
    let (stack, workspaces) = (prox(1.0, random_stack(7, 20)), Workspaces::new(20));
    let layout = stack.layout();
    let mut inverse = Stack::zeros(layout);
    invert(&stack, &WEIGHTS, &workspaces, &mut inverse).unwrap();
    // One share of free entries for the sparse kernel, one for the dense.
    for every in [10, 2] {
        let mut mask = Stack::zeros(layout);
        layout.pairs().step_by(every).for_each(|(row, col)| mask.set(1, row, col, 1.0));
        let mut direction = random_stack(8, 20);
        direction.iter_mut().zip(mask.iter()).for_each(|(value, mask)| *value *= mask);
        let plain = inverse_spd(&dense(&stack, 1)).unwrap();
        let expected = 1.5 * plain.dot(&dense(&direction, 1)).dot(&plain) * dense(&mask, 1);
        let mut hessian = RestrictedHessian::new(layout);
        hessian.update(&inverse, &WEIGHTS, |entry| entry % every == 0);
        let (mut free, entries) = (Stack::zeros(layout.shortened(hessian.free().len())), || {
            (0..layout.entries()).step_by(every).enumerate()
        });
        entries().for_each(|(place, entry)| free.set_across(place, direction.across(entry)));
        hessian.apply(&mut free, None, &workspaces);
        entries().for_each(|(place, entry)| direction.set_across(entry, free.across(place)));
        assert!(largest(dense(&direction, 1) - expected) < 1e-9);
    }
}

#[test]
fn values_that_are_not_finite_never_reach_lapack() {
    let mut stack = random_stack(9, 4);
    stack.set(1, 1, 3, f64::NAN);
    let workspaces = Workspaces::new(4);
    assert_eq!(log_det(&stack, &WEIGHTS, &workspaces), None);
    let result = LogDetProx::<f32>::new(stack.layout(), &WEIGHTS).evaluate(1.0, &mut stack, &workspaces);
    assert_eq!(result, Err(LinalgError::NotFinite));
}

#[test]
fn the_largest_workspace_has_a_32_bit_length() {
    assert!(i32::try_from(lapack::eigen_workspace(MAX_ORDER).0).is_ok());
}

#[test]
fn workspaces_are_as_large_as_lapack_asks() {
    for order in [1, 2, 33, 100, 2000] {
        let (mut work, mut integers, mut info) = (0.0, 0, 0);
        let [vectors, lower] = [b'V', b'L'].map(|letter| letter as std::ffi::c_char);
        // SAFETY: a length of −1 only asks for the sizes, and no matrix is touched.
        unsafe {
            lapack_sys::dsyevd_(
                &vectors,
                &lower,
                &order,
                &mut 0.0,
                &order,
                &mut 0.0,
                &mut work,
                &-1,
                &mut integers,
                &-1,
                &mut info,
            )
        };
        let (our_work, our_integers) = lapack::eigen_workspace(order as usize);
        // Below a block's width, LAPACK's wish is more than its unblocked code can use.
        assert!(info == 0 && our_integers >= integers as usize && (order < 32 || our_work as f64 >= work));
    }
}
