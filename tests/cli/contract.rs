//! What scripts rely on from `cmggm fit`: flags, JSON keys, statuses and exit codes.

use serde_json::{Value, json};

use crate::oracle::{Model, PLAIN};
use crate::support::{CLASSES, Desk, FIT, ROWS};

/// The written estimate minimises the model, and the summary's objective is its own.
fn assert_solves(desk: &Desk, flags: &str, model: Model) -> Value {
    let summary = desk.fit(&format!("{flags} --out out --json")).json();
    let precision = desk.precision("out");
    assert_eq!(summary["status"], "converged");
    let objective = model.objective(&desk.covariances, &precision);
    assert!(
        (summary["objective"].as_f64().unwrap() - objective).abs() < 1e-10,
        "{flags}: {objective} against {summary}"
    );
    assert!(model.best_improvement(&desk.covariances, &precision) < 0.0, "{flags}");
    summary
}

#[test]
fn the_summary_has_the_promised_keys() {
    let desk = Desk::new();
    let summary = assert_solves(&desk, "--tol 1e-8 --threads 1", PLAIN);
    assert_eq!((&summary["classes"], &summary["samples"]), (&json!(CLASSES), &json!(ROWS)));
    assert_eq!(
        (&summary["mu1"], &summary["mu2"], &summary["variables"]),
        (&json!(0.2), &json!(0.04), &json!(6))
    );
    for key in ["kkt", "gap"] {
        assert!(summary[key].as_f64().unwrap() <= 1e-8, "{key}");
    }
    for key in ["blocks", "iterations", "eigendecompositions"] {
        assert!(summary[key].as_u64().unwrap() > 0, "{key}");
    }
    assert!(summary["solve_seconds"].as_f64().unwrap() > 0.0);
    assert_eq!(serde_json::from_str::<Value>(&desk.read("out/summary.json")).unwrap(), summary);
    assert!(desk.read("out/precision.csv").starts_with("class,row,col,value\n"));
}

#[test]
fn every_solver_finds_the_minimum() {
    let desk = Desk::new();
    for solver in ["accel", "ssnpal", "admm", "mgl", "sparse", "auto"] {
        let summary = assert_solves(&desk, &format!("--solver {solver} --no-screening"), PLAIN);
        assert_eq!((&summary["solver"], &summary["blocks"]), (&json!(solver), &json!(1)));
        let log = desk.table("out/log.csv");
        assert_eq!(summary["iterations"], log.len(), "{solver}");
        assert!(log.iter().all(|line| line["block"] == "1" && !line["step"].is_empty()));
    }
}

#[test]
fn every_model_flag_reaches_the_objective() {
    let desk = Desk::new();
    desk.write("factors.csv", "row,col,factor\n1005_at,2003,0.25\n");
    for (flags, model) in [
        ("--penalty group", Model { coupling: |x| x.iter().map(|x| x * x).sum::<f64>().sqrt(), ..PLAIN }),
        ("--penalty sequential", Model { coupling: |x| (x[0] - x[1]).abs() + (x[1] - x[2]).abs(), ..PLAIN }),
        ("--weights 1,2,0.5", Model { weights: [1.0, 2.0, 0.5], ..PLAIN }),
        ("--weights sample-size", Model { weights: ROWS.map(|rows| rows as f64 / 120.0), ..PLAIN }),
        ("--fuse-diagonal", Model { fuse_diagonal: true, ..PLAIN }),
        ("--penalize-diagonal", Model { penalize_diagonal: true, ..PLAIN }),
        ("--pair-factors factors.csv", Model { first_factor: 0.25, ..PLAIN }),
    ] {
        assert_solves(&desk, flags, model);
    }
}

#[test]
fn default_penalties_are_printed_and_repeat_the_fit() {
    let desk = Desk::new();
    let printed = desk.run("fit data.csv --group group --json", 0);
    let summary = printed.json();
    let given = format!("--mu1 {} --mu2 {}", summary["mu1"], summary["mu2"]);
    printed.mentions(&[&given]);
    let again = desk.run(&format!("fit data.csv --group group --json {given}"), 0);
    assert_eq!(again.json()["objective"], summary["objective"]);
    assert!(!again.err.contains("data's scale"));
}

#[test]
fn the_reported_command_repeats_the_fit() {
    let desk = Desk::new();
    desk.write("my factors.csv", "row,col,factor\nNA,2003,2\n");
    let flags = "--exclude 'x y' --ddof 0 --penalty sequential --weights 1,2,3 --fuse-diagonal --penalize-diagonal \
                 --pair-factors 'my factors.csv' --solver admm --tol 1e-7 --no-screening --threads 1";
    let first = desk.fit(&format!("{flags} --out first --json")).json();
    let command = first["command"].as_str().unwrap().strip_prefix("cmggm ").unwrap();
    desk.run(&format!("{command} --threads 1 --out second"), 0);
    assert_eq!(desk.read("first/precision.csv"), desk.read("second/precision.csv"));
}

#[test]
fn a_fit_that_stops_short_is_written_and_marked() {
    let desk = Desk::new();
    for (flags, status) in [("--max-iter 2", "iteration-limit"), ("--time-limit 1e-9", "time-limit")] {
        let printed = desk.run(&format!("{FIT} {flags} --out out --json"), 3);
        assert_eq!(printed.json()["status"], status);
        printed.mentions(&[status, "NOT certified"]);
        assert!(
            desk.read("out/summary.json").contains(status) && desk.read("out/report.html").contains(status)
        );
        let objective = PLAIN.objective(&desk.covariances, &desk.precision("out"));
        assert!((printed.json()["objective"].as_f64().unwrap() - objective).abs() < 1e-10);
    }
}

#[test]
fn meeting_only_the_papers_rule_is_said_plainly() {
    // In the raw units of daily returns, η is met long before the certificate.
    let printed = Desk::new()
        .run("fit --demo --columns 1:8 --mu1 3e-5 --mu2 1e-5 --solver admm --paper --tol 1e-4 --json", 3);
    let summary = printed.json();
    assert_eq!(summary["status"], "uncertified");
    assert!(summary["eta"].as_f64().unwrap() <= 1e-4);
    printed.mentions(&["η was met", "NOT certified", "--paper"]);
}

#[test]
fn ctrl_c_keeps_the_best_estimate() {
    let desk = Desk::new();
    let endless = "fit --demo --columns 2:41 --mu1 1e-6 --mu2 1e-7 --solver admm --paper --tol 1e-14 --max-iter 1000000000";
    let printed = desk.interrupt(&format!("{endless} --out out --session run.ron --json"));
    assert_eq!(printed.json()["status"], "cancelled");
    assert!(printed.json()["objective"].is_f64());
    assert!(desk.table("out/precision.csv").len() >= 5 * 40);
    assert!(desk.read("out/summary.json").contains("cancelled"));
    assert!(desk.run("export run.ron --list", 0).out.contains("paused"));
    assert_eq!(desk.run("export run.ron --json", 3).json()["status"], "cancelled");
}

#[test]
fn the_text_summary_names_the_result() {
    let desk = Desk::new();
    let total = desk.fit("--json").json()["edges"]["total"].clone();
    let text = desk.fit("").out;
    for part in [
        "converged",
        "6 variables, 3 classes",
        "mu1 0.2, mu2 0.04",
        &format!("{total} pairs"),
        "1005_at – 2003",
    ] {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}
