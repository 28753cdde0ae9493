//! Automatic grids, whose paths end early, and what else decides a sweep's winner.

use crate::support::{Row, Scratch};

const AUTOMATIC: &str = "sweep classes.csv --group class";

fn skipped(rows: &[Row]) -> Vec<[&str; 2]> {
    let skipped = rows.iter().filter(|row| row["status"] == "skipped");
    skipped.map(|row| [row["mu1"].as_str(), row["mu2"].as_str()]).collect()
}

#[test]
fn the_search_skips_cells_and_finds_the_winner_of_the_full_grid() {
    let scratch = Scratch::new();
    for flags in ["", "--criterion ebic", "--penalty sequential", "--penalty group --criterion bic"] {
        let full = scratch.run(&format!("{AUTOMATIC} {flags} --full-grid --json")).json();
        let searched = scratch.run(&format!("{AUTOMATIC} {flags} --json --out out")).json();
        assert_eq!([&searched["mu1"], &searched["mu2"]], [&full["mu1"], &full["mu2"]], "{flags}");
        let rows = scratch.table("out/sweep.csv");
        assert_eq!((rows.len(), &full["sweep"]["finished"]), (60, &60.into()));
        assert!(!skipped(&rows).is_empty(), "{flags}");
        assert_eq!(searched["sweep"]["skipped"], skipped(&rows).len());
    }
}

#[test]
fn threads_do_not_steer_the_search() {
    let scratch = Scratch::new();
    for threads in [1, 4] {
        scratch.run(&format!("{AUTOMATIC} --threads {threads} --out {threads}"));
    }
    assert_eq!(skipped(&scratch.table("1/sweep.csv")), skipped(&scratch.table("4/sweep.csv")));
}

#[test]
fn skipped_cells_stay_skipped_until_the_full_grid_is_asked_for() {
    let scratch = Scratch::new();
    let first = scratch.run(&format!("{AUTOMATIC} --session s.ron --json")).json();
    assert_eq!(scratch.run("sweep --resume s.ron --json").json()["sweep"], first["sweep"]);
    let full = scratch.run("sweep --resume s.ron --full-grid --json").json();
    assert_eq!([&full["sweep"]["finished"], &full["sweep"]["skipped"]], [60, 0]);
}

#[test]
fn typed_grids_and_shards_are_run_whole() {
    let scratch = Scratch::new();
    let typed =
        scratch.run(&format!("{AUTOMATIC} --mu1 1:0.001:12 --mu2 0.1 --criterion ebic --json")).json();
    assert_eq!(typed["sweep"]["finished"], 12);
    scratch.run(&format!("{AUTOMATIC} --shard 1/2 --session part.ron"));
    scratch.run("merge part.ron --session all.ron").says("30 of 60 cells are missing");
}

#[test]
fn fused_cells_tie_at_a_loose_tolerance_and_ask_for_no_larger_penalty() {
    let scratch = Scratch::new();
    for (mu2, largest) in [("2,5,10,20", 20.0), ("0.0001,3", 3.0)] {
        let flags = format!("--mu1 0.05 --mu2 {mu2} --tol 1e-2 --no-warm-start --solver admm --json");
        let sweep = &scratch.run(&format!("{AUTOMATIC} {flags}")).json()["sweep"];
        assert_eq!((&sweep["mu2"], &sweep["on_border"]), (&largest.into(), &false.into()), "{mu2}");
    }
}

#[test]
fn a_model_edited_by_hand_does_not_keep_its_scores() {
    let scratch = Scratch::new();
    scratch.run(&format!("{AUTOMATIC} --mu1 0.3,0.1 --mu2 0.1 --session s.ron"));
    scratch.run("stability classes.csv --group class --subsamples 2 --session t.ron");
    for (file, from, to) in [
        ("s.ron", "Clustered", "Group"),
        ("s.ron", "seed: 0", "seed: 1"),
        ("t.ron", "Clustered", "Group"),
        ("t.ron", "fraction: 0.5", "fraction: 0.6"),
    ] {
        scratch.write("edited.ron", &scratch.read(file).replace(from, to));
        scratch.exit(1, "export edited.ron").says("was edited after its results were computed");
    }
    let edited = scratch.read("s.ron").replace("Clustered", "Group");
    let emptied: Vec<_> = edited.lines().filter(|line| !line.contains("status: Solved(")).collect();
    scratch.write("edited.ron", &emptied.join("\n"));
    assert_eq!(scratch.run("sweep --resume edited.ron --json").json()["penalty"], "group");
}
