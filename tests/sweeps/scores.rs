//! Scores, winners and grids.

use crate::support::{SMALL, Scratch, assert_same_scores, number, reference};

const FACTORS: &str = "row,col,factor\na,f,0\nb,c,2\n";

#[test]
fn every_criterion_and_model_gives_the_scores_and_the_winner_that_cvxpy_does() {
    let scratch = Scratch::new();
    scratch.write("factors.csv", FACTORS);
    for (flags, cells) in reference()["scores"].as_object().unwrap() {
        let cells: Vec<[f64; 3]> = serde_json::from_value(cells.clone()).unwrap();
        let summary = scratch.run(&format!("{SMALL} {flags} --tol 1e-9 --out out --json")).json();
        assert!(scratch.read("out/sweep.csv").starts_with("mu1,mu2,score"));
        let rows = scratch.table("out/sweep.csv");
        assert_eq!(rows.len(), cells.len());
        for (row, &[mu1, mu2, score]) in rows.iter().zip(&cells) {
            assert_eq!([number(row, "mu1"), number(row, "mu2")], [mu1, mu2]);
            assert!((number(row, "score") / score - 1.0).abs() < 1e-7, "{flags}: {row:?} against {score}");
        }
        let best = cells.iter().min_by(|a, b| a[2].total_cmp(&b[2])).unwrap();
        assert_eq!([&summary["mu1"], &summary["mu2"]], [best[0], best[1]], "{flags}");
    }
}

#[test]
fn the_winner_is_the_plain_fit_on_all_rows_with_every_model_option() {
    let scratch = Scratch::new();
    scratch.write("factors.csv", FACTORS);
    let model =
        "--penalty sequential --weights 1,2,1 --fuse-diagonal --penalize-diagonal --pair-factors factors.csv";
    // Through a shard, so that the options must also survive in the session.
    scratch.run(&format!("{SMALL} {model} --shard 1/2 --session part.ron"));
    scratch.run("merge part.ron --session all.ron");
    scratch.rename("factors.csv", "kept.csv");
    let swept = scratch.run("sweep --resume all.ron --json").json();
    scratch.rename("kept.csv", "factors.csv");
    let penalties = format!("--mu1 {} --mu2 {}", swept["mu1"], swept["mu2"]);
    let fitted = scratch.run(&format!("fit classes.csv --group class {model} {penalties} --json")).json();
    assert!((swept["objective"].as_f64().unwrap() - fitted["objective"].as_f64().unwrap()).abs() < 1e-9);
    assert_eq!(swept["samples"], serde_json::json!([31, 35, 39]));
}

#[test]
fn threads_and_warm_starts_do_not_change_the_scores() {
    let scratch = Scratch::new();
    scratch.run(&format!("{SMALL} --threads 1 --no-warm-start --out cold"));
    scratch.run(&format!("{SMALL} --threads 5 --out warm"));
    assert_same_scores(&scratch.table("warm/sweep.csv"), &scratch.table("cold/sweep.csv"));
}

#[test]
fn the_automatic_grid_starts_at_the_empty_graph() {
    let scratch = Scratch::new();
    let data = "classes.csv --group class --mu2 0.02";
    scratch.run(&format!("sweep {data} --criterion bic --out out"));
    let top = &scratch.table("out/sweep.csv")[0];
    assert_eq!(number(top, "density"), 0.0);
    let below = scratch.run(&format!("fit {data} --mu1 {} --json", 0.98 * number(top, "mu1"))).json();
    assert!(below["density"].as_f64().unwrap() > 0.0);
}

#[test]
fn covariances_are_scored_by_ebic_and_cannot_be_cross_validated() {
    let scratch = Scratch::new();
    scratch.write("s.csv", "a,b\n1,0.5\n0.5,1\n");
    let sweep = "sweep s.csv --covariance --samples 50 --mu1 0.1,0.6";
    let summary = scratch.run(&format!("{sweep} --json")).json();
    // Θ⁻¹ is S with its off-diagonal shrunk to 0.4.
    let expected = 50.0 * (0.84f64.ln() + 1.6 / 0.84) + 50f64.ln() + 2.0 * 2f64.ln();
    assert!((summary["sweep"]["score"].as_f64().unwrap() - expected).abs() < 1e-5, "{summary}");
    scratch.exit(1, &format!("{sweep} --criterion cv")).says("needs the rows");
}

#[test]
fn a_failed_cell_is_marked_and_the_rest_go_on() {
    let scratch = Scratch::new();
    let few_rows: Vec<_> = scratch.read("classes.csv").lines().take(20).map(str::to_owned).collect();
    scratch.write("few.csv", &few_rows.join("\n"));
    let run = scratch.run("sweep few.csv --group class --mu1 0.3,0 --mu2 0 --folds 2 --out out --json");
    assert_eq!(run.says("1 of 2 cells did not converge").json()["mu1"], 0.3);
    let failed = &scratch.table("out/sweep.csv")[1];
    assert!(failed["status"] != "converged" && failed["score"].is_empty(), "{failed:?}");
}

#[test]
fn unconverged_cells_are_never_chosen_and_a_higher_limit_reopens_them() {
    let scratch = Scratch::new();
    let sweep = "sweep classes.csv --group class --mu2 0.1 --max-iter 1 --json";
    assert_eq!(
        scratch.exit(3, &format!("{sweep} --mu1 0.1")).says("none is chosen").says("--max-iter").json()["status"],
        "iteration-limit"
    );
    assert_eq!(scratch.run(&format!("{sweep} --mu1 9,0.1 --session s.ron")).json()["mu1"], 9.0);
    assert_eq!(scratch.run("sweep --resume s.ron --max-iter 9999 --json").json()["mu1"], 0.1);
}

#[test]
fn cells_with_the_same_estimate_tie_and_the_largest_penalties_win() {
    // Every one of these μ₂ fuses the classes completely.
    let run = Scratch::new().run("sweep classes.csv --group class --mu1 0.1 --mu2 2,3,5,9 --json").json();
    assert_eq!((&run["mu2"], &run["sweep"]["on_border"]), (&9.0.into(), &false.into()));
}

#[test]
fn a_winner_on_the_border_draws_a_warning_and_growing_the_grid_keeps_the_cells() {
    let scratch = Scratch::new();
    let first =
        scratch.run("sweep classes.csv --group class --mu1 0.8,0.4 --mu2 0.05 --session s.ron --json");
    first.says("the smallest μ₁").says("--extend");
    let before = scratch.saved("s.ron");
    let grown = scratch.run("sweep --resume s.ron --extend --refine --json").json();
    assert_eq!(grown["sweep"]["on_border"], false);
    assert!(grown["sweep"]["score"].as_f64() < first.json()["sweep"]["score"].as_f64());
    assert!(scratch.saved("s.ron").starts_with(&before));
}

#[test]
fn with_a_truth_every_cell_reports_its_recovery() {
    let scratch = Scratch::new();
    let mut truth = String::from("class,row,col,value\n");
    for class in ["north", "south", "west"] {
        truth.extend("abcdef".chars().map(|name| format!("{class},{name},{name},1\n")));
        truth.push_str(&format!("{class},a,b,-0.45\n"));
    }
    scratch.write("truth.csv", &truth);
    let run =
        scratch.run("sweep classes.csv --group class --truth truth.csv --mu1 9,0 --mu2 0 --out out --json");
    assert!(run.json()["recovery"].is_object());
    let rates = |row| ["true_positive_rate", "false_positive_rate"].map(|rate| number(row, rate));
    let rows = scratch.table("out/sweep.csv");
    assert_eq!(rows.iter().map(rates).collect::<Vec<_>>(), [[0.0, 0.0], [1.0, 1.0]]);
}

#[test]
fn impossible_plans_are_refused_with_the_reason() {
    let scratch = Scratch::new();
    scratch.exit(1, &format!("{SMALL} --folds 16")).says("'north' has 31 rows");
    scratch.exit(2, &format!("{SMALL} --shard 0/2 --session s.ron")).says("numbered from 1");
    scratch.exit(2, "sweep classes.csv --mu1 -1").says("not negative");
    scratch.exit(2, "sweep --resume s.ron --mu1 0.1").says("cannot be used with");
    scratch.exit(2, "sweep s.ron").says("cmggm sweep --resume s.ron");
    scratch.exit(1, &format!("{SMALL} --session classes.csv")).says("is an input");
}

#[test]
fn a_variable_that_only_one_row_makes_vary_spoils_no_fold_or_subsample() {
    let scratch = Scratch::new();
    let data = scratch.read("classes.csv");
    // The first three rows are one of each class, and all fall in the first fold.
    let with_rare = |size: &str| {
        let rare = ["rare", size, size, size].into_iter().chain(std::iter::repeat("0"));
        data.lines().zip(rare).map(|(line, value)| format!("{line},{value}\n")).collect::<String>()
    };
    for (size, out) in [("1", "small"), ("1e6", "large")] {
        scratch.write("classes.csv", &with_rare(size));
        scratch.run(&format!("{SMALL} --fold-order contiguous --transform standardize --out {out}"));
    }
    assert_same_scores(&scratch.table("large/sweep.csv"), &scratch.table("small/sweep.csv"));
    let stability =
        scratch.run("stability classes.csv --group class --transform standardize --subsamples 9 --json");
    assert_eq!(stability.json()["stability"]["converged"], 9);
}
