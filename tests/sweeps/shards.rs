//! One sweep spread over several programs.

use crate::support::{SMALL, Scratch, assert_same_scores, finish};

fn run_shards(scratch: &Scratch, count: usize) {
    let start = |index| {
        scratch.command(&format!("{SMALL} --shard {index}/{count} --session {index}.ron")).spawn().unwrap()
    };
    for child in (1..=count).map(start).collect::<Vec<_>>() {
        finish(child, 0);
    }
}

#[test]
fn merged_shards_equal_one_run() {
    let scratch = Scratch::new();
    scratch.run(&format!("{SMALL} --threads 1 --out whole"));
    run_shards(&scratch, 4);
    assert_eq!([1, 2, 3, 4].map(|index| scratch.saved(&format!("{index}.ron")).len()), [2, 2, 1, 1]);
    scratch.run("merge 3.ron 1.ron 4.ron 2.ron 1.ron --session all.ron --threads 1 --out merged");
    assert_same_scores(&scratch.table("merged/sweep.csv"), &scratch.table("whole/sweep.csv"));
    assert_eq!(scratch.read("merged/precision.csv"), scratch.read("whole/precision.csv"));
}

#[test]
fn missing_shards_leave_a_sweep_to_add_to_or_resume() {
    let scratch = Scratch::new();
    scratch.run(&format!("{SMALL} --out whole"));
    run_shards(&scratch, 3);
    scratch.run("merge 1.ron --session all.ron").says("4 of 6 cells are missing");
    scratch.exit(3, "merge 3.ron --session all.ron --out early").says("2 of 6 cells are missing");
    let kept = scratch.saved("all.ron");
    scratch.run("sweep --resume all.ron --out resumed");
    assert!(scratch.saved("all.ron").starts_with(&kept));
    assert_same_scores(&scratch.table("resumed/sweep.csv"), &scratch.table("whole/sweep.csv"));
}

#[test]
fn sessions_that_do_not_belong_together_are_refused() {
    let scratch = Scratch::new();
    scratch.run(&format!("{SMALL} --shard 1/6 --session first.ron"));
    let strangers = [
        (format!("{SMALL} --seed 1"), "the scoring differs"),
        (format!("{SMALL} --exclude f"), "the data differs"),
        (format!("{SMALL} --transform standardize"), "the data differs"),
        (format!("{SMALL} --ddof 0"), "the data differs"),
        (format!("{SMALL} --penalty group"), "the model options differ"),
        (format!("{SMALL} --tol 1e-4"), "the solver settings differ"),
        (SMALL.replace("0.4", "0.5"), "the grids differ"),
    ];
    for (index, (sweep, reason)) in strangers.iter().enumerate() {
        scratch.run(&format!("{sweep} --shard 2/6 --session {index}.ron"));
        scratch.exit(1, &format!("merge first.ron {index}.ron --session all.ron")).says(reason);
    }
    assert!(!scratch.path("all.ron").exists());
}
