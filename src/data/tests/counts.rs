//! The transforms and the filter for counts, and clipping.

use ndarray::{Axis, array, s};

use super::drawn::{chain, covariance, csv};
use super::*;

fn counts() -> Array2<f64> {
    array![[12., 0., 7., 0.], [3., 5., 40., 0.], [0., 9., 2., 6.], [25., 1., 0., 0.], [8., 0., 3., 0.]]
}

fn centred(logs: Array2<f64>) -> Array2<f64> {
    &logs - &logs.mean_axis(Axis(1)).unwrap().insert_axis(Axis(1))
}

#[test]
fn log_and_clr_follow_their_definitions() {
    let logs = counts().mapv(|count| (1.0 + count).ln());
    assert_close(&covariance(&counts(), "--transform log"), &covariance_of(&logs), 1e-13);
    assert_close(&covariance(&counts(), "--transform clr"), &covariance_of(&centred(logs)), 1e-13);
    assert_refused("a,b\n1,2\n-9,4\n3,1\n", "--transform log", &["line 3", "\"a\"", "--na -9"]);
    assert_refused("a,b\n1,2\n-0.5,4\n3,1\n", "--transform clr", &["line 3", "negative"]);
    assert_refused(csv(&counts()), "--transform clr,log", &["one of them"]);
}

#[test]
fn clr_adds_nothing_to_shares() {
    let amounts = counts() + 2.0;
    let shares = &amounts / &amounts.sum_axis(Axis(1)).insert_axis(Axis(1));
    for values in [&shares * 100.0, shares] {
        let expected = covariance_of(&centred(amounts.mapv(f64::ln)));
        assert_close(&covariance(&values, "--transform clr"), &expected, 1e-12);
    }
}

#[test]
fn rare_variables_go_before_clr() {
    let text = csv(&counts());
    let data = read(&text, "--min-prevalence 60% --transform clr");
    assert_same(&data, &read(&text, "--exclude d --transform clr"));
    assert_noted(&data, "kept 3 of 4 variables");
    assert_eq!(read(&text, "--min-prevalence 0.61").covariances.variables(), ["a", "c"]);
    assert_refused(&text, "--min-prevalence 0.9", &["lower --min-prevalence", "0.8"]);
}

#[test]
fn clip_pulls_in_only_what_lies_beyond_four_deviations() {
    let mut values = chain(1, 100, 2, 0.5);
    assert_eq!(covariance(&values, "--transform clip"), covariance(&values, ""));
    (values[[5, 0]], values[[60, 0]]) = (500.0, -40.0);
    let clipped = read(csv(&values), "--transform clip").class_rows().unwrap().remove(0);
    let (mean, spread) = (clipped.column(0).mean().unwrap(), clipped.column(0).std(1.0));
    (values[[5, 0]], values[[60, 0]]) = (mean + 4.0 * spread, mean - 4.0 * spread);
    assert_close(&clipped, &values, 1e-8);
}

#[test]
fn clip_takes_its_bounds_from_the_training_rows() {
    let mut values = chain(2, 60, 2, 0.5);
    values[[55, 1]] = 300.0;
    let split = read(csv(&values), "--transform clip").split(&[(0..50).collect()]).unwrap();
    let training = values.slice(s![..50, ..]).to_owned();
    assert_close(&matrix(&split.training, 0), &covariance_of(&training), 1e-13);
    values[[55, 1]] = training.column(1).mean().unwrap() + 4.0 * training.column(1).std(1.0);
    let held_out = covariance_of(&values.slice(s![50.., ..]).to_owned());
    assert_close(&matrix(&split.held_out.unwrap(), 0), &held_out, 1e-13);
}

#[test]
fn values_of_any_size_are_standardized_or_refused_for_their_size() {
    let values = chain(3, 30, 3, 0.5);
    for (unit, size) in [(1e200, "large"), (1e-300, "small")] {
        let text = rewrite(&csv(&values), |line, cells| match line {
            0 => cells.join(","),
            _ => format!("{:e},{},{}", values[[line - 1, 0]] * unit, cells[1], cells[2]),
        });
        for flags in ["standardize", "clip,standardize", "standardize --correlation spearman"] {
            let flags = format!("--transform {flags}");
            assert_close(&matrix(&read(&text, &flags).covariances, 0), &covariance(&values, &flags), 1e-12);
        }
        assert_refused(&text, "", &["\"a\"", &format!("too {size}"), "--transform standardize"]);
    }
}
