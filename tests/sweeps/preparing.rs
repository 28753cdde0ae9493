//! Prepared data in the analyses and their sessions, and the warnings that depend on the analysis.

use std::fmt::Write;

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::support::Scratch;

/// Two classes of these rows. `cell` makes a value from the row's number and its own Gaussian noise.
fn table(seed: u64, rows: usize, variables: usize, cell: impl Fn(usize, f64) -> f64) -> Scratch {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut text = format!("class,pair,{}\n", (0..variables).map(|column| format!("v{column}")).join(","));
    for row in 0..2 * rows {
        let values = (0..variables).map(|_| cell(row, random.sample(StandardNormal))).join(",");
        writeln!(text, "{},p{},{values}", ["x", "y"][row / rows], row / 2).unwrap();
    }
    let scratch = Scratch::new();
    scratch.write("data.csv", &text);
    scratch
}

/// On standard error, in the summary, and in the report that the session gives later.
#[track_caller]
fn assert_warned_everywhere(scratch: &Scratch, command: &str, phrase: &str) {
    let summary = scratch.run(&format!("{command} --json --session s.ron")).says(phrase).json();
    assert!(summary["warnings"].to_string().contains(phrase), "{summary}");
    scratch.run("export s.ron --out out --format html");
    assert!(scratch.read("out/report.html").contains(phrase));
}

#[test]
fn a_default_penalty_that_admits_noise_draws_a_warning() {
    const NOISE: &str = "noise alone";
    let scratch = table(1, 40, 12, |_, noise| noise);
    assert_warned_everywhere(&scratch, "fit data.csv --group class", NOISE);
    for command in [
        "fit data.csv --group class --mu1 0.2",
        "sweep data.csv --group class --mu1 0.3,0.2 --mu2 0.1 --criterion bic",
        "infer data.csv --group class --permutations 19",
        "fit classes.csv --group class",
    ] {
        let run = scratch.run(&format!("{command} --json"));
        assert!(!run.stderr.contains(NOISE) && !run.stdout.contains(NOISE), "{command}: {}", run.stderr);
    }
}

#[test]
fn stability_on_a_handful_of_rows_draws_a_warning() {
    const STABILITY: &str = "stability data.csv --group class --mu1 0.3 --mu2 0.1 --subsamples 3";
    assert_warned_everywhere(
        &table(2, 12, 3, |_, noise| noise),
        STABILITY,
        "12 rows, and each subsample only 6",
    );
    assert!(!table(2, 20, 3, |_, noise| noise).run(STABILITY).stderr.contains("warning"));
}

#[test]
fn a_session_prepares_its_data_again_in_the_same_way() {
    const SWEEP: &str = "sweep data.csv --group class --transform log,clip --correlation kendall --adjust v0 \
                         --min-prevalence 10% --mu1 0.3,0.1 --mu2 0.1 --folds 2";
    let scratch = table(3, 30, 4, |row, noise| (noise + (row % 3) as f64).exp());
    let whole = scratch.run(&format!("{SWEEP} --json")).json();
    scratch.run(&format!("{SWEEP} --shard 1/2 --session part.ron"));
    scratch.run("merge part.ron --session all.ron");
    let resumed = scratch.run("sweep --resume all.ron --json").json();
    assert_eq!(resumed["command"], whole["command"]);
    assert!((resumed["objective"].as_f64().unwrap() - whole["objective"].as_f64().unwrap()).abs() < 1e-5);
}

/// The edges and differences that `infer` reports, at rates so strict that chance adds none.
fn findings(scratch: &Scratch, flags: &str) -> u64 {
    let summary = scratch
        .run(&format!(
            "infer data.csv --group class --permutations 99 --fdr 0.02 --edge-fdr 0.01 --json {flags}"
        ))
        .json();
    ["edges", "differences"].iter().map(|key| summary["inference"][key].as_u64().unwrap()).sum()
}

#[test]
fn infer_finds_nothing_that_the_preparation_has_made() {
    // The covariate takes half of the degrees of freedom.
    let shifted = |row: usize, noise: f64| noise + (row / 2 % 7) as f64;
    let paired = table(4, 60, 20, shifted);
    assert_eq!(findings(&paired, "--adjust pair"), 0);
    // Among few variables, the edges that it makes are strong enough to be found.
    assert_eq!(findings(&table(4, 60, 3, shifted), ""), 3);

    let count = |row: usize, noise: f64| (noise + 6.0 + (row % 4) as f64).exp().round();
    assert_eq!(findings(&table(5, 60, 14, count), "--transform clr"), 0);
    table(5, 80, 8, count).exit(1, "infer data.csv --group class --transform clr").says("sum to zero");
}

#[test]
fn infer_tests_ranks_and_explains_why_not_polychoric_correlations() {
    let tested = |cell: fn(usize, f64) -> f64| {
        let scratch = table(6, 40, 3, cell);
        scratch
            .exit(1, "infer data.csv --group class --correlation polychoric")
            .says("--correlation spearman");
        scratch.run("infer data.csv --group class --correlation kendall --permutations 19 --out out");
        scratch.read("out/network.csv")
    };
    let network = tested(|row, noise| noise + (row % 5) as f64);
    assert!(network.lines().count() > 1);
    assert_eq!(tested(|row, noise| (noise + (row % 5) as f64).exp()), network);
}
