//! Covariates, against least squares by the normal equations.

use ndarray::{Axis, concatenate, s};

use super::drawn::{chain, csv, rated, with_column};
use super::*;
use crate::linalg::inverse_spd;

const ROWS: usize = 60;

fn age(row: usize) -> f64 {
    (20 + row * 37 % 50) as f64
}

/// A constant, the age, and indicators of two of the three wards.
fn design() -> Array2<f64> {
    Array2::from_shape_fn((ROWS, 4), |(row, column)| {
        [1.0, age(row), f64::from(row % 3 == 1), f64::from(row % 3 == 2)][column]
    })
}

fn values() -> Array2<f64> {
    chain(1, ROWS, 3, 0.4) + design().dot(&chain(2, 4, 3, 0.0))
}

fn table(values: &Array2<f64>) -> String {
    with_column(&with_column(&csv(values), "age", age), "ward", |row| ["east", "north", "west"][row % 3])
}

/// Of all rows, by the coefficients that the first `taught` give.
fn residuals(taught: usize) -> Array2<f64> {
    let (design, values) = (design(), values());
    let known = design.slice(s![..taught, ..]);
    let inverse = inverse_spd(&known.t().dot(&known)).unwrap();
    &values - &design.dot(&inverse.dot(&known.t().dot(&values.slice(s![..taught, ..]))))
}

#[test]
fn the_residuals_covariance_has_fewer_degrees_of_freedom() {
    let data = read(table(&values()), "--adjust age,ward");
    assert_eq!(data.covariances.variables(), ["a", "b", "c"]);
    let expected = residuals(ROWS).t().dot(&residuals(ROWS)) / (ROWS - 4) as f64;
    assert_close(&matrix(&data.covariances, 0), &expected, 1e-9);
    assert_noted(&data, "\"age\" (a number), \"ward\" (3 levels)");

    let numbered = with_column(&table(&values()), "room", |row| [7, 1, 4][row % 3]);
    let numbered = with_column(&numbered, "batch", |row| [7, 1, 4][row % 3]);
    for covariates in ["age,factor(room)", "batch,age", "age,ward,room,batch"] {
        let data = read(&numbered, &format!("--columns a:c --adjust {covariates}"));
        assert_close(&matrix(&data.covariances, 0), &expected, 1e-9);
    }
}

#[test]
fn each_class_has_its_own_coefficients() {
    let both = concatenate![Axis(0), values(), values() + design().dot(&chain(3, 4, 3, 0.0))];
    let text = with_column(&csv(&both), "age", |row| age(row % ROWS));
    let text = with_column(&with_column(&text, "site", |row| row % 3), "arm", |row| ["x", "y"][row / ROWS]);
    let data = read(text, "--group arm --adjust age,site");
    assert_close(&matrix(&data.covariances, 1), &matrix(&data.covariances, 0), 1e-9);
}

#[test]
fn a_fold_learns_the_coefficients_from_its_training_rows() {
    let split = read(table(&values()), "--adjust age,ward").split(&[(0..45).collect()]).unwrap();
    let residuals = residuals(45);
    let training = residuals.slice(s![..45, ..]);
    assert_close(&matrix(&split.training, 0), &(training.t().dot(&training) / 41.0), 1e-9);
    let held_out = covariance_of(&residuals.slice(s![45.., ..]).to_owned());
    assert_close(&matrix(&split.held_out.unwrap(), 0), &held_out, 1e-9);
}

#[test]
fn a_sample_sheet_can_hold_the_covariates() {
    let sheet = (0..ROWS).rev().map(|row| format!("s{row},all,{}\n", age(row))).join("");
    let files = Files::new()
        .with("data.csv", with_column(&csv(&values()), "sample", |row| format!("s{row}")))
        .with("sheet.csv", format!("sample,class,age\n{sheet}"));
    assert_same_numbers(
        &files.load("data.csv --sample-sheet sheet.csv --group class --adjust age"),
        &read(table(&values()), "--adjust age"),
    );
}

#[test]
fn no_correlation_is_left_between_ratings_that_only_share_a_covariate() {
    let (noise, cause) = (chain(4, 4000, 2, 0.0), chain(5, 4000, 1, 0.0));
    // Most answers are the lowest, as for symptoms. A polychoric correlation then has a standard error of 0.03.
    let answers = (&noise * 0.8 + &cause * 0.6).mapv(|value| rated(value - 1.7));
    let text = with_column(&csv(&answers), "age", |row| cause[[row, 0]]);
    // Normal scores at a floor are not linear in the covariate, which leaves a little more.
    for (kind, left) in [("spearman", 0.1), ("kendall", 0.1), ("polychoric", 0.08)] {
        let link =
            |flags| matrix(&read(&text, &format!("--correlation {kind} {flags}")).covariances, 0)[[0, 1]];
        assert!(link("--exclude age") > 0.2 && link("--adjust age").abs() < left, "{kind}");
    }
}

#[test]
fn covariates_that_cannot_be_used() {
    let text = table(&values());
    assert_refused(&text, "--adjust agee", &["--adjust", "\"agee\""]);
    assert_refused(&text, "--adjust ward --group ward", &["holds the classes"]);
    assert_refused(text.replacen(",57,", ",5y,", 1), "--adjust age", &["line 3", "\"5y\"", "factor(age)"]);
    let named = with_column(&text, "who", |row| format!("p{row}"));
    assert_refused(named, "--adjust who", &["all the degrees of freedom"]);
    let months = with_column(&text, "months", |row| 12.0 * age(row));
    assert_refused(months, "--adjust age", &["explain all of \"months\""]);
    assert_noted(
        &read(text.replacen(",57,", ",,", 1), "--adjust age"),
        "dropped 1 of 60 rows for a missing covariate",
    );
}
