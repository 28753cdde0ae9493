//! The likelihood's maximum on a fit's zeros and ties, against its defining equations and closed forms.

use cmggm::{
    ClassSamples, ClassWeights, Covariances, Ddof, FitError, Model, PenaltyKind, Problem, Settings, Solution,
    Status, fit,
};
use itertools::{Itertools, iproduct};
use ndarray::{Array2, Axis};
use ndarray_linalg::{Determinant, Inverse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const WEIGHTS: [f64; 3] = [1.0, 0.5, 2.0];

/// Three classes of a noisy chain of 8 variables, in units of their own, with their covariances.
fn data(seed: u64, count: usize) -> (Covariances, Vec<Array2<f64>>) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let rows = [0.8, 0.7, 0.1].map(|link| {
        let mut rows = Array2::from_shape_simple_fn((count, 8), || random.random_range(-1.7..1.7));
        for col in 1..7 {
            let previous = rows.column(col - 1).to_owned();
            rows.column_mut(col).scaled_add(link, &previous);
        }
        rows.column_mut(2).mapv_inplace(|value| 3.0 * value);
        &rows - &rows.mean_axis(Axis(0)).unwrap()
    });
    let classes =
        ["a", "b", "c"].iter().zip(&rows).map(|(name, rows)| ClassSamples::new(*name, rows)).collect_vec();
    let names = (0..8).map(|index| format!("x{index}")).collect();
    let dense = rows.iter().map(|rows| rows.t().dot(rows) / (count - 1) as f64).collect();
    (Covariances::from_samples(names, &classes, Ddof::One).unwrap(), dense)
}

fn solve(covariances: &Covariances, mut model: Model, refit: bool) -> Result<Solution, FitError> {
    (model.refit, model.weights) = (refit, ClassWeights::Given(WEIGHTS.into()));
    let solution = fit(&Problem::new(covariances.clone(), model)?, &Settings::default())?;
    assert_eq!(solution.summary.status, Status::Converged);
    Ok(solution)
}

#[test]
fn the_score_of_every_free_value_is_zero_and_the_zeros_and_ties_stay() {
    for (seed, &penalty) in iproduct!(0..4, PenaltyKind::ALL) {
        // With 7 rows each covariance is singular.
        let (covariances, dense) = data(seed, if seed == 0 { 7 } else { 40 });
        let mut model = Model::new(if seed == 0 { 1.5 } else { 0.3 }, 0.15);
        (model.penalty, model.fuse_diagonal) = (penalty, seed % 2 == 1);
        let [shrunk, free] = [false, true].map(|refit| solve(&covariances, model.clone(), refit).unwrap());
        let [before, after] =
            [&shrunk, &free].map(|fit| (0..3).map(|class| fit.estimate.to_dense(class)).collect_vec());
        let scores =
            (0..3).map(|class| WEIGHTS[class] * (&dense[class] - after[class].inv().unwrap())).collect_vec();
        for (class, place) in iproduct!(0..3, iproduct!(0..8, 0..8)) {
            let (value, fitted) = (before[class][place], after[class][place]);
            let tied = (0..3).filter(|&other| before[other][place] == value).collect_vec();
            assert_eq!(value == 0.0, fitted == 0.0);
            assert!(tied.iter().all(|&other| after[other][place] == fitted));
            let score: f64 = tied.iter().map(|&other| scores[other][place]).sum();
            assert!(value == 0.0 || score.abs() < 1e-5, "{penalty}, seed {seed}: {score} at {place:?}");
        }
        let loss = |class: usize| (&dense[class] * &after[class]).sum() - after[class].det().unwrap().ln();
        let loss: f64 = (0..3).map(|class| WEIGHTS[class] * loss(class)).sum();
        assert!((free.summary.certificate.objective - loss).abs() < 1e-9);
        assert!(free.estimate.distance(&shrunk.estimate) > 0.01);
    }
}

#[test]
fn a_full_graph_that_is_tied_throughout_gives_the_pooled_inverse() {
    let (covariances, dense) = data(5, 30);
    let mut model = Model::new(1e-5, 50.0);
    model.fuse_diagonal = true;
    let expected = ((&dense[0] + 0.5 * &dense[1] + 2.0 * &dense[2]) / 3.5).inv().unwrap();
    let found = solve(&covariances, model, true).unwrap().estimate.to_dense(1);
    assert!((found - expected).iter().all(|error| error.abs() < 1e-6));
}

#[test]
fn too_many_edges_for_the_rows_have_no_maximum() {
    let refusal = solve(&data(0, 3).0, Model::new(0.02, 0.0), true).unwrap_err();
    assert!(matches!(refusal, FitError::NoRefit { rows: 3, .. }), "{refusal}");
}
