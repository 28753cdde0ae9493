//! Edge stability.

use std::collections::BTreeMap;

use crate::support::{Scratch, number, reference};

const STABILITY: &str = "stability classes.csv --group class --mu1 0.3 --mu2 0.05";

#[test]
fn frequencies_are_those_that_cvxpy_gives_on_the_same_subsamples() {
    let scratch = Scratch::new();
    scratch.run(&format!("{STABILITY} --subsamples 8 --seed 5 --tol 1e-9 --out out"));
    let found: BTreeMap<_, _> = (scratch.table("out/stability.csv").iter())
        .map(|row| (["class", "row", "col"].map(|key| row[key].clone()), number(row, "frequency")))
        .collect();

    let selections: Vec<(usize, usize, [f64; 3])> =
        serde_json::from_value(reference()["selections"].clone()).unwrap();
    let name = |variable: usize| "abcdef"[variable..=variable].to_owned();
    let mut expected = BTreeMap::new();
    for (row, col, counts) in selections {
        for (class, count) in
            ["north", "south", "west"].into_iter().zip(counts).filter(|&(_, count)| count > 0.0)
        {
            expected.insert([class.to_owned(), name(row), name(col)], count / 8.0);
        }
    }
    assert_eq!(found, expected);
}

#[test]
fn a_killed_analysis_resumes_to_the_same_frequencies() {
    let scratch = Scratch::new();
    let analysis = format!("{STABILITY} --subsamples 300 --threads 2");
    scratch.run(&format!("{analysis} --out whole"));
    let mut child = scratch.start_until(&format!("{analysis} --session s.ron"), "s.ron", 1);
    child.kill().unwrap();
    child.wait().unwrap();
    let kept = scratch.saved("s.ron");
    scratch.run("stability --resume s.ron --out resumed");
    assert!(scratch.saved("s.ron").starts_with(&kept));
    assert_eq!(scratch.read("resumed/stability.csv"), scratch.read("whole/stability.csv"));
}

#[test]
fn impossible_plans_are_refused_with_the_reason() {
    let scratch = Scratch::new();
    scratch.exit(1, &format!("{STABILITY} --fraction 0.05")).says("raise --fraction");
    scratch.exit(1, &format!("{STABILITY} --fraction 1")).says("below 1");
    scratch.exit(3, &format!("{STABILITY} --subsamples 2 --max-iter 1")).says("are not counted");
    scratch.exit(2, "stability --resume s.ron --mu1 0.1").says("cannot be used with");
}

#[test]
fn asking_for_more_subsamples_keeps_the_finished_ones() {
    let scratch = Scratch::new();
    scratch.run(&format!("{STABILITY} --subsamples 8 --out whole"));
    scratch.run(&format!("{STABILITY} --subsamples 3 --session s.ron"));
    scratch.run(&format!("{STABILITY} --subsamples 8 --session s.ron --out grown")).says("3 of 8 done");
    assert_eq!(scratch.read("grown/stability.csv"), scratch.read("whole/stability.csv"));
    scratch.exit(1, &format!("{STABILITY} --subsamples 3 --session s.ron")).says("holds other work");
}

#[test]
fn merged_shards_give_the_frequencies_of_one_run() {
    let scratch = Scratch::new();
    let analysis = format!("{STABILITY} --subsamples 10");
    scratch.run(&format!("{analysis} --out whole"));
    for index in 1..=3 {
        scratch.run(&format!("{analysis} --shard {index}/3 --session {index}.ron"));
    }
    scratch.run("merge 1.ron 2.ron 1.ron --session all.ron").says("3 of 10 subsamples are missing");
    scratch.run("merge 2.ron 3.ron --session all.ron --out merged");
    for file in ["stability.csv", "edges.csv"] {
        assert_eq!(scratch.read(&format!("merged/{file}")), scratch.read(&format!("whole/{file}")));
    }
    scratch.exit(1, "stability --resume all.ron --shard 1/2 --session again.ron").says("has begun");
    scratch.run(&format!("{analysis} --seed 1 --shard 2/3 --session other.ron"));
    scratch.exit(1, "merge 1.ron other.ron --session mixed.ron").says("not parts of one stability analysis");
}
