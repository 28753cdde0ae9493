//! Rank and polychoric correlations, against their definitions and the correlations that the data was drawn with.

use std::f64::consts::PI;

use ndarray::{array, s};

use super::drawn::{chain, covariance, csv, rated};
use super::*;
use crate::linalg::symmetric_eigen;

/// Ratings, a measurement, and gaps in both.
fn mixed() -> Array2<f64> {
    let mut values = chain(1, 50, 3, 0.5);
    values.slice_mut(s![.., ..2]).mapv_inplace(rated);
    values.slice_mut(s![3..;11, 0]).fill(f64::NAN);
    values.slice_mut(s![5..;13, 2]).fill(f64::NAN);
    values
}

fn by_pairs(values: &Array2<f64>, entry: fn(&[[f64; 2]]) -> f64) -> Array2<f64> {
    Array2::from_shape_fn((values.ncols(), values.ncols()), |(i, j)| {
        let pairs = values.rows().into_iter().map(|row| [row[i], row[j]]);
        entry(&pairs.filter(|[x, y]| !(x + y).is_nan()).collect_vec())
    })
}

/// Σ a b / √(Σ a² Σ b²).
fn cosine(pairs: impl Iterator<Item = [f64; 2]>) -> f64 {
    let [ab, aa, bb] = pairs.fold([0.0; 3], |[ab, aa, bb], [a, b]| [ab + a * b, aa + a * a, bb + b * b]);
    ab / f64::sqrt(aa * bb)
}

fn signs(row: &[f64; 2], other: &[f64; 2]) -> [f64; 2] {
    [0, 1].map(|side| f64::from(row[side] > other[side]) - f64::from(row[side] < other[side]))
}

#[test]
fn rank_correlations_follow_their_definitions_with_ties_and_gaps() {
    let kendall = |rows: &[[f64; 2]]| {
        (PI / 2.0 * cosine(rows.iter().tuple_combinations().map(|(row, other)| signs(row, other)))).sin()
    };
    let spearman = |rows: &[[f64; 2]]| {
        let ranks = |row| [0, 1].map(|side| rows.iter().map(|other| signs(row, other)[side]).sum());
        2.0 * (PI / 6.0 * cosine(rows.iter().map(ranks))).sin()
    };
    for values in [mixed(), mixed().mapv(|value| if value.is_nan() { 2.0 } else { value })] {
        let found = |kind| covariance(&values, &format!("--missing pairwise --correlation {kind}"));
        assert_close(&found("kendall"), &by_pairs(&values, kendall), 1e-13);
        assert_close(&found("spearman"), &by_pairs(&values, spearman), 1e-13);
    }
}

#[test]
fn the_gaussian_correlations_behind_skewed_values_and_ratings_are_found() {
    let gaussian = chain(2, 6000, 4, 0.7);
    let truth = Array2::from_shape_fn((4, 4), |(i, j)| 0.7f64.powi(i.abs_diff(j) as i32));
    for kind in ["spearman", "kendall"] {
        assert_close(&covariance(&gaussian.mapv(f64::exp), &format!("--correlation {kind}")), &truth, 0.02);
    }
    let mut answers = gaussian;
    answers.column_mut(0).mapv_inplace(|value| f64::from(value > 0.5));
    answers.slice_mut(s![.., 1..3]).mapv_inplace(|value| rated(value + 1.0));
    assert_close(&covariance(&answers, "--correlation polychoric"), &truth, 0.02);
    assert_noted(
        &read(csv(&answers), "--correlation polychoric"),
        "3 ratings, and polyserial ones with \"d\"",
    );
}

#[test]
fn polychoric_and_polyserial_correlations_agree_with_polycor() {
    let digits = |answers: &str| answers.bytes().map(|digit| f64::from(digit - b'0')).collect_vec();
    let ratings = ["122314324312344231234321", "112223312313133221123222", "001101001110010110001100"];
    let measured = vec![
        0.3, 1.1, -0.4, 0.9, -1.2, 0.8, 2.1, 0.2, 0.5, -0.3, 0.1, 1.4, -0.8, 1.9, 0.6, -0.5, 1.2, -1.6, 0.4,
        0.7, 1.0, -0.1, -0.9, -0.2,
    ];
    let columns = ratings.map(digits).into_iter().chain([measured]).collect_vec();
    let values = Array2::from_shape_fn((24, 4), |(row, column)| columns[column][row]);
    // From polychor and polyserial of polycor 0.8.1, whose search stops at about 1e-4.
    let expected = array![
        [1.0, 0.71986, 0.56798, 0.57264],
        [0.71986, 1.0, 0.45071, 0.51454],
        [0.56798, 0.45071, 1.0, 0.20543],
        [0.57264, 0.51454, 0.20543, 1.0]
    ];
    assert_close(&covariance(&values, "--correlation polychoric"), &expected, 5e-5);
}

#[test]
fn an_indefinite_result_is_repaired_and_reported() {
    for kind in ["spearman", "kendall", "polychoric"] {
        let data = read(csv(&chain(3, 15, 25, 0.5).mapv(rated)), &format!("--correlation {kind}"));
        assert_noted(&data, &format!("{kind} correlation was indefinite"));
        let repaired = matrix(&data.covariances, 0);
        assert!(symmetric_eigen(&repaired).unwrap().values[0] > -1e-12);
        assert!(repaired.diag().iter().all(|variance| (variance - 1.0).abs() < 1e-12));
    }
}

#[test]
fn a_fold_correlates_its_own_rows() {
    for kind in ["spearman", "kendall", "polychoric"] {
        let flags = format!("--missing pairwise --correlation {kind}");
        let split = read(csv(&mixed()), &flags).split(&[(0..35).collect()]).unwrap();
        assert_close(
            &matrix(&split.training, 0),
            &covariance(&mixed().slice(s![..35, ..]).to_owned(), &flags),
            1e-12,
        );
    }
}
