//! `--covariance`.

use ndarray::{Axis, array};

use super::binary::npy;
use super::*;

const NAMED: &str = ",a,b,c\na,4,1.25,-0.5\nb,1.25,3,0.75\nc,-0.5,0.75,2\n";
const FLAGS: &str = "--covariance --samples 30";

fn expected() -> Array2<f64> {
    array![[4.0, 1.25, -0.5], [1.25, 3.0, 0.75], [-0.5, 0.75, 2.0]]
}

#[test]
fn with_names_on_either_side_or_none() {
    let without_row_names = rewrite(NAMED, |_, cells| cells[1..].join(","));
    let numbered_rows =
        rewrite(NAMED, |row, cells| format!("{},{}", ["", "1", "2", "3"][row], cells[1..].join(",")));
    let lower = ",a,b,c\na,4,,\nb,1.25,3,\nc,-0.5,0.75,2\n";
    let shuffled = ",a,b,c\nc,-0.5,0.75,2\na,4,1.25,-0.5\nb,1.25,3,0.75\n";
    for text in [NAMED, &NAMED[1..], &NAMED[7..], &without_row_names, &numbered_rows, lower, shuffled] {
        let data = read(text, FLAGS);
        assert_eq!(data.covariances.variables(), ["a", "b", "c"], "{text}");
        assert_eq!(matrix(&data.covariances, 0), expected(), "{text}");
    }
    for bare in [without_row_names.as_bytes()[6..].to_vec(), npy(&expected())] {
        assert_eq!(matrix(&read(bare, FLAGS).covariances, 0), expected());
    }
}

#[test]
fn a_last_row_called_total_is_a_variable_if_the_header_says_so() {
    for text in [NAMED.replace('c', "Total"), format!("{NAMED}Total,4.75,5,2.25\n")] {
        assert_eq!(matrix(&read(text, FLAGS).covariances, 0), expected());
    }
}

#[test]
fn a_matrix_that_is_read_as_rows_draws_a_warning() {
    assert_noted(&read(NAMED, ""), "give --covariance");
    assert_only_too_small(&read(NAMED.replacen("1.25", "1", 1), ""));
}

#[test]
fn one_per_file_or_stacked_with_a_group_column() {
    let files =
        Files::new().with("x.csv", NAMED).with("y.csv", "c,a,b\n2,-0.5,0.75\n-0.5,4,1.25\n0.75,1.25,3\n");
    let data = files.load("x.csv y.csv --covariance --samples 30,40");
    assert_eq!((data.covariances.samples(), matrix(&data.covariances, 1)), (&[30, 40][..], expected()));
    assert!(!data.has_rows() && data.subsample(&[vec![0, 1], vec![0, 1]]).is_err());
    files.assert_refused("x.csv y.csv --covariance --samples 30,40,50", &["3 numbers for 2 classes"]);

    let stacked =
        ["x", "y"].map(|class| NAMED.lines().skip(1).map(|row| format!("{row},{class}\n")).join("")).join("");
    assert_same(&read(format!(",a,b,c,g\n{stacked}"), "--group g --covariance --samples 30,40"), &data);
}

#[test]
fn choosing_variables_takes_rows_and_columns() {
    for flags in ["--exclude c", "--columns a,b", "--top 2"] {
        let data = read(NAMED, &format!("{FLAGS} {flags}"));
        assert_eq!(
            matrix(&data.covariances, 0),
            expected().select(Axis(0), &[0, 1]).select(Axis(1), &[0, 1])
        );
    }
    let data = read(NAMED, &format!("{FLAGS} --transform standardize --exclude b"));
    assert_close(
        &matrix(&data.covariances, 0),
        &array![[1.0, -0.5 / 8f64.sqrt()], [-0.5 / 8f64.sqrt(), 1.0]],
        1e-15,
    );
}

#[test]
fn rounding_is_forgiven_and_real_faults_are_named() {
    let averaged = matrix(&read(NAMED.replacen("1.25", "1.26", 1), FLAGS).covariances, 0);
    assert_eq!([averaged[[0, 1]], averaged[[1, 0]]], [1.255; 2]);
    assert_refused(NAMED.replacen("1.25", "1.29", 1), FLAGS, &["not symmetric", "\"b\" and \"a\"", "1.29"]);
    assert_refused(NAMED.replace("1.25", "3.75"), FLAGS, &["indefinite", "eigenvalue"]);
    assert_refused(NAMED.replace(",3,", ",-3,"), FLAGS, &["variance of \"b\" is -3"]);
    assert_refused(NAMED.replace("1.25", ""), FLAGS, &["\"b\" and \"a\" is missing"]);
    assert_refused(class_file("ill"), FLAGS, &["square", "4 rows and 3 columns"]);
}

#[test]
fn a_singular_matrix_printed_to_few_digits_is_accepted() {
    let exact = covariance_of(&Array2::from_shape_fn((4, 12), |(row, column)| {
        ((row * row + 1) as f64 * (column + 1) as f64).sin() * 3.0
    }));
    let data = read(
        exact
            .rows()
            .into_iter()
            .map(|row| row.iter().map(|value| format!("{value:.2}")).join(","))
            .join("\n"),
        FLAGS,
    );
    assert_noted(&data, "rounding left");
    assert_close(&matrix(&data.covariances, 0), &exact, 0.02);
}
