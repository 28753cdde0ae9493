//! `fit --session` and `cmggm export`.

use std::fs;

use itertools::Itertools;

use crate::support::{Desk, FIT, elements, number};

#[test]
fn a_session_exports_what_the_fit_wrote_without_its_data() {
    let desk = Desk::new();
    desk.fit("--session run.ron --out direct --format all --figures forest --dpi 30");
    fs::remove_file(desk.path("data.csv")).unwrap();
    desk.run("export run.ron --out later --format all --figures forest --dpi 30", 0);
    assert_eq!(desk.files_in("direct"), desk.files_in("later"));
    for file in ["precision.csv", "edges.csv", "network.graphml", "log.csv"] {
        assert_eq!(desk.read(&format!("direct/{file}")), desk.read(&format!("later/{file}")), "{file}");
    }
}

#[test]
fn a_session_collects_runs_and_export_picks_one() {
    let desk = Desk::new();
    desk.fit("--session run.ron");
    desk.run(&format!("{FIT} --solver admm --max-iter 2 --session run.ron"), 3);
    assert_eq!(desk.run("export run.ron --list", 0).out.lines().count(), 3);
    assert_eq!(desk.run("export run.ron --json", 3).json()["solver"], "admm");
    for run in ["1", "'auto 1'"] {
        assert_eq!(desk.run(&format!("export run.ron --run {run} --json"), 0).json()["solver"], "auto");
    }
    desk.run("export run.ron --run 3", 1).mentions(&["auto 1", "admm 2"]);
}

#[test]
fn other_work_is_not_overwritten() {
    let desk = Desk::new();
    desk.fit("--session run.ron");
    desk.write("notes.txt", "not a session");
    for file in ["run.ron", "notes.txt"] {
        let before = desk.read(file);
        desk.run(&format!("{FIT} --exclude NA --session {file}"), 1).mentions(&[file]);
        assert_eq!(desk.read(file), before);
    }
}

#[test]
fn pair_factors_travel_with_the_export() {
    let desk = Desk::new();
    desk.write("factors.csv", "row,col,factor\nNA,2003,3\n");
    let first = desk.fit("--pair-factors factors.csv --session run.ron --json").json();
    fs::remove_file(desk.path("factors.csv")).unwrap();
    let exported = desk.run("export run.ron --out . --json", 0).json();
    let command = exported["command"].as_str().unwrap().strip_prefix("cmggm ").unwrap();
    assert_eq!(desk.run(&format!("{command} --json"), 0).json()["objective"], first["objective"]);
}

#[test]
fn a_sweep_exports_its_cells_and_heat_map() {
    let desk = Desk::new();
    desk.run("sweep data.csv --group group --mu1 0.05,0.2,0.8 --mu2 0,0.04 --session sweep.ron", 0);
    let summary = desk.run("export sweep.ron --out out --json", 0).json();
    assert!(desk.read("out/sweep.csv").starts_with("mu1,mu2,score,"));
    let cells = desk.table("out/sweep.csv");
    let lowest = cells.iter().min_by(|a, b| number(a, "score").total_cmp(&number(b, "score"))).unwrap();
    assert_eq!((cells.len(), lowest["best"].as_str()), (6, "true"));
    assert_eq!(
        (&summary["mu1"], &summary["sweep"]["score"]),
        (&number(lowest, "mu1").into(), &number(lowest, "score").into())
    );
    let tiles = elements(&desk.read("out/report.html"))
        .into_iter()
        .filter(|element| element.text.contains(": converged, score"));
    assert_eq!(tiles.count(), 6);
}

#[test]
fn the_report_repeats_a_sweep_and_a_stability_analysis() {
    let desk = Desk::new();
    let scores = |folder: &str| {
        desk.table(&format!("{folder}/sweep.csv"))
            .iter()
            .map(|cell| number(cell, "score"))
            .collect::<Vec<_>>()
    };
    let repeat = |words: &str| {
        desk.run(&format!("{words} data.csv --group group --penalty group --out first"), 0);
        let command = elements(&desk.read("first/report.html"))
            .into_iter()
            .rfind(|element| element.name == "pre")
            .unwrap()
            .text;
        desk.run(&format!("{} --out second", command.strip_prefix("cmggm ").unwrap()), 0);
    };
    for flags in ["--folds 2 --seed 9", "--criterion ebic --gamma 1"] {
        repeat(&format!("sweep --mu1 0.1:0.4:2 --mu2 0.05 {flags}"));
        assert!(
            scores("first")
                .into_iter()
                .zip_eq(scores("second"))
                .all(|(first, second)| (first - second).abs() < 1e-3)
        );
    }
    repeat("stability --subsamples 3 --fraction 0.6 --seed 4");
    assert_eq!(desk.read("first/stability.csv"), desk.read("second/stability.csv"));
}

#[test]
fn a_shard_exports_its_cells_and_says_that_it_is_unfinished() {
    let desk = Desk::new();
    desk.run("sweep data.csv --group group --mu1 0.2,0.8 --mu2 0,0.04 --shard 1/2 --session part.ron", 0);
    let summary = desk.run("export part.ron --out out --json", 3).json();
    assert!(summary["objective"].is_null() && summary["sweep"]["finished"] == 2);
    assert_eq!(desk.files_in("out"), ["sweep.csv"]);
}

#[test]
fn edge_frequencies_stand_beside_their_edges() {
    let desk = Desk::new();
    desk.run(&format!("{} --subsamples 8 --session stable.ron", FIT.replacen("fit", "stability", 1)), 0);
    desk.run("export stable.ron --out out --format all --figures forest --dpi 30", 0);
    let frequencies = desk.table("out/stability.csv");
    assert!(frequencies.iter().any(|line| number(line, "frequency") < 1.0));
    for edge in desk.table("out/edges.csv") {
        let listed = frequencies.iter().find(|line| desk.place(line) == desk.place(&edge));
        assert_eq!(number(&edge, "frequency"), listed.map_or(0.0, |line| number(line, "frequency")));
    }
    assert!(
        desk.read("out/network.graphml").contains("frequency_ill")
            && desk.read("out/report.html").contains("Stability")
    );

    // Frequencies found at other penalties say nothing about this run's edges.
    desk.run("fit data.csv --group group --mu1 0.4 --mu2 0 --session stable.ron", 0);
    desk.run("export stable.ron --out other", 0);
    assert!(!desk.read("other/edges.csv").contains("frequency"));
}
