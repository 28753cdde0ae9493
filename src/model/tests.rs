use std::sync::Arc;

use itertools::Itertools;
use ndarray::{Array2, array};

use super::testing::{covariances_of, grouped_problem, grouped_rows, normal, seeded};
use super::*;

fn at(problem: &Problem, mu1: f64) -> Problem {
    Problem::new(Arc::clone(problem.covariances()), Model { mu1, ..problem.model().clone() }).unwrap()
}

fn matrices(classes: Vec<Array2<f64>>) -> Result<Covariances, ModelError> {
    let names = (0..classes[0].nrows()).map(|i| format!("v{i}")).collect();
    Covariances::from_matrices(
        names,
        classes.into_iter().map(|matrix| ClassMatrix { name: "c".into(), samples: 9, matrix }).collect(),
    )
}

#[test]
fn covariances_match_the_definition_in_both_forms() {
    for (rows, variables) in [(30, 4), (4, 30)] {
        let data = grouped_rows(&mut seeded(1), rows, variables);
        let centred = &data - &data.mean_axis(ndarray::Axis(0)).unwrap();
        let expected = centred.t().dot(&centred) / (rows - 1) as f64;
        let found = covariances_of(&[data]).submatrix(0, &(0..variables).collect_vec());
        assert!((found - expected).iter().all(|error| error.abs() < 1e-13));
    }
}

#[test]
fn covariances_stay_accurate_when_the_mean_dwarfs_the_spread() {
    // Multiples of 2⁻²⁰ are still exact after adding 1e9.
    let data = grouped_rows(&mut seeded(2), 200, 3).mapv(|value| (value * 1_048_576.0).round() / 1_048_576.0);
    let (plain, shifted) = (covariances_of(std::slice::from_ref(&data)), covariances_of(&[data + 1e9]));
    assert!(
        (plain.submatrix(0, &[0, 1, 2]) - shifted.submatrix(0, &[0, 1, 2]))
            .iter()
            .all(|error| error.abs() < 1e-14)
    );
}

#[test]
fn ill_posed_problems_are_named() {
    let refusal = |data: Vec<Array2<f64>>, model| Problem::new(covariances_of(&data), model).unwrap_err();
    let wide = |seed| grouped_rows(&mut seeded(seed), 4, 6);
    let constant = array![[0.1, 1.0], [0.1, 2.0], [0.1, 4.0]];
    assert_eq!(
        refusal(vec![constant], Model::new(0.1, 0.0)),
        ModelError::ConstantVariable { variable: "v0".into(), class: "c0".into() }
    );
    assert!(matches!(
        refusal(vec![wide(1)], Model::new(-0.1, 0.0)),
        ModelError::BadPenalty { name: "mu1", .. }
    ));
    assert!(matches!(
        refusal(vec![wide(1)], Model::new(0.1, f64::NAN)),
        ModelError::BadPenalty { name: "mu2", .. }
    ));
    assert!(matches!(refusal(vec![wide(1) * 1e-80], Model::new(0.1, 0.0)), ModelError::ExtremeScale { .. }));
    assert!(matches!(refusal(vec![wide(1), wide(2)], Model::new(0.0, 0.0)), ModelError::Unbounded { .. }));
    assert!(matches!(refusal(vec![wide(1), wide(1)], Model::new(0.0, 0.1)), ModelError::Unbounded { .. }));
    let repeated = Array2::from_shape_fn((9, 2), |(row, col)| (row * (col + 2)) as f64);
    assert!(matches!(refusal(vec![repeated], Model::new(0.0, 0.0)), ModelError::Unbounded { .. }));
    let line = |slope: f64| Array2::from_shape_fn((9, 2), |(row, col)| row as f64 * slope.powi(col as i32));
    assert!(matches!(
        refusal(vec![line(1.0), line(2.0)], Model::new(0.0, 0.1)),
        ModelError::Unbounded { .. }
    ));
    assert!(Problem::new(covariances_of(&[line(1.0), line(-2.0)]), Model::new(0.0, 0.1)).is_ok());
    let heavy = Model { weights: ClassWeights::Given(vec![1e308; 2]), ..Model::new(0.1, 0.1) };
    assert!(matches!(refusal(vec![wide(1), wide(2)], heavy), ModelError::BadWeight { .. }));
    assert!(matches!(
        matrices(vec![array![[1.0, 1.0005], [1.0005, 1.0]]]),
        Err(ModelError::Indefinite { .. })
    ));
    // Fused classes can make up for each other's missing rank.
    assert!(Problem::new(covariances_of(&[wide(1), wide(2), wide(3)]), Model::new(0.0, 0.1)).is_ok());
    assert!(
        matches!(matrices(vec![array![[1.0, 2.0], [2.0, 1.0]]]), Err(ModelError::Indefinite { eigenvalue, .. }) if (eigenvalue + 1.0).abs() < 1e-9)
    );
    assert!(matches!(matrices(vec![array![[1.0, 0.5], [0.1, 1.0]]]), Err(ModelError::Asymmetric { .. })));
}

#[test]
fn freeing_more_variables_than_the_rank_is_unbounded() {
    // Four rows give rank 3.
    let covariances = Arc::new(covariances_of(&[1, 2].map(|seed| grouped_rows(&mut seeded(seed), 4, 8))));
    let freeing = |variables: &[usize], model: Model| {
        let mut factors = PairFactors::default();
        for (&first, &second) in variables.iter().tuple_combinations().chain([(&0, &2)]) {
            factors.set(first, second, 0.0).unwrap();
        }
        Problem::new(Arc::clone(&covariances), Model { pair_factors: Arc::new(factors), ..model })
    };
    let (model, four) = (Model::new(0.2, 0.1), [2, 3, 5, 7]);
    assert_eq!(
        freeing(&four, model.clone()).unwrap_err(),
        ModelError::UnboundedFreePairs { class: "c0".into(), variable: "v2".into(), size: 4 }
    );
    // What is let through has an answer.
    for problem in [
        freeing(&four[..3], model.clone()),
        freeing(&four, Model { penalize_diagonal: true, ..model.clone() }),
        freeing(&four, Model { fuse_diagonal: true, ..model }),
    ] {
        let solution = crate::fit(&problem.unwrap(), &crate::Settings::default()).unwrap();
        assert_eq!(solution.summary.status, crate::Status::Converged);
    }
}

#[test]
fn screening_across_tiles_matches_a_direct_search() {
    let mut factors = PairFactors::default();
    factors.set(290, 3, 0.0).unwrap();
    (1..5).for_each(|other| factors.set(0, other, 50.0).unwrap());
    let model = Model {
        weights: ClassWeights::Given(vec![1.0, 0.5]),
        pair_factors: Arc::new(factors),
        ..Model::new(0.75, 0.1)
    };
    let problem = grouped_problem(3, 2, 330, 60, model);
    let all = (0..330).collect_vec();
    let (first, second) =
        (problem.covariances().submatrix(0, &all), 0.5 * problem.covariances().submatrix(1, &all));
    let links = Array2::from_shape_fn((330, 330), |(i, j)| {
        let (a, b, factor) = (first[(i, j)], second[(i, j)], problem.model().pair_factors.get(i, j));
        f64::from(a.abs().max(b.abs()) > 0.85 * factor || (a + b).abs() > 1.5 * factor)
    });
    let found = screen(&problem);
    assert_eq!(&found, Estimate::from_dense(&[links]).unwrap().partition());
    assert!(found.len() > 20 && found.largest() > 4 && found.block_of(3) == found.block_of(290));
}

#[test]
fn the_block_tree_agrees_with_screening_at_every_merger() {
    for &penalty in PenaltyKind::ALL {
        let problem = grouped_problem(4, 3, 25, 12, Model { penalty, ..Model::new(0.5, 0.05) });
        let tree = BlockTree::build(&problem, &|| false).unwrap();
        for point in tree.curve() {
            let below = screen(&at(&problem, point.mu1.next_down()));
            assert_eq!((below.largest(), below.len()), (point.largest, point.blocks));
            assert_eq!(tree.partition_at(point.mu1), screen(&at(&problem, point.mu1)));
        }
        assert_eq!(tree.curve().len(), 24);
        assert_eq!(emptying_mu1(&problem), tree.mu1_for_largest(1));
        assert_eq!(screen(&at(&problem, emptying_mu1(&problem))).largest(), 1);
        assert!(BlockTree::build(&problem, &|| true).is_none());
    }
}

#[test]
fn suggested_penalties_follow_the_units_and_leave_some_edges() {
    let data = [1, 2].map(|seed| grouped_rows(&mut seeded(seed), 50, 20));
    let suggested = |unit: f64| {
        suggest_penalties(&covariances_of(&data.clone().map(|rows| rows * unit)), &Model::new(0.0, 0.0))
    };
    let plain = suggested(1.0);
    assert!((suggested(1e-3).mu1 / plain.mu1 - 1e-6).abs() < 1e-15);
    assert!(
        screen(&Problem::new(covariances_of(&data), Model::new(plain.mu1, plain.mu2)).unwrap()).largest() > 1
    );
}

#[test]
fn suggested_penalties_keep_the_largest_block_small() {
    // One factor links all 520 variables far above chance.
    let mut random = seeded(3);
    let common = Array2::from_shape_simple_fn((60, 1), || normal(&mut random));
    let covariances = Arc::new(covariances_of(&[grouped_rows(&mut random, 60, 520) + 3.0 * common]));
    let suggested = suggest_penalties(&covariances, &Model::new(0.0, 0.0));
    let largest =
        |mu1| screen(&Problem::new(Arc::clone(&covariances), Model::new(mu1, 0.0)).unwrap()).largest();
    assert!((2..=500).contains(&largest(suggested.mu1)) && largest(0.85 * suggested.mu1) > 500);
}

#[test]
fn an_estimate_answers_like_its_dense_matrices() {
    let first = array![[2.0, 0.0, -1.0], [0.0, 3.0, 0.0], [-1.0, 0.0, 2.0]];
    let estimate = Estimate::from_dense(&[first.clone(), Array2::eye(3), first.clone()]).unwrap();
    assert_eq!(estimate.partition().blocks(), [vec![0, 2], vec![1]]);
    assert_eq!(estimate.to_dense(2), first);
    let edge = estimate.edge(2, 0).unwrap();
    assert_eq!((edge.tie_groups(), edge.distinct_values()), (vec![1, 0, 1], 1));
    assert!((estimate.partial_correlation(&edge, 0) - 0.5).abs() < 1e-15);
    assert_eq!((estimate.edge(0, 1), estimate.edge(0, 7), estimate.density()), (None, None, 2.0 / 9.0));
    let identity = Estimate::from_dense(&vec![Array2::eye(3); 3]).unwrap();
    assert!((estimate.distance(&identity) - (16.0_f64 / 41.0).sqrt()).abs() < 1e-15);
    let losses = estimate.losses(&matrices(vec![Array2::eye(3); 3]).unwrap()).unwrap();
    assert!((losses[0] - (7.0 - 9.0_f64.ln())).abs() < 1e-14 && losses[1] == 3.0);
}

#[test]
fn malformed_estimates_are_refused() {
    let build = |pairs: Vec<Pair>, value| {
        let values = vec![value; pairs.len()];
        Estimate::new(1, Partition::new(3, vec![vec![0, 1], vec![2]]).unwrap(), vec![1.0; 3], pairs, values)
    };
    assert!(build(vec![Pair::new(0, 1)], 0.5).is_ok());
    assert!(build(vec![Pair::new(0, 1)], f64::NAN).is_err());
    for pairs in
        [vec![Pair::new(0, 2)], vec![Pair::new(0, 3)], vec![Pair::new(1, 1)], vec![Pair::new(0, 1); 2]]
    {
        assert!(build(pairs, 0.5).is_err());
    }
    assert!(Partition::new(3, vec![vec![0, 1], vec![1]]).is_err());
}
