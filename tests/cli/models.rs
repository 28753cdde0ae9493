//! Hidden factors, and classes with their own variables, from the flags to the files and back.

use itertools::Itertools;
use ndarray::Array2;
use ndarray_linalg::{EigValsh, Inverse, UPLO};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{CLASSES, Desk, Line, VARIABLES, number};

const LATENT: &str = "fit data.csv --group group --mu1 0.2 --mu2 0.04 --latent 0.3 --tol 1e-10";

/// Whether a line of a table is about the variable that the second class lacks, in that class.
fn is_lacking(line: &Line) -> bool {
    line["class"] == CLASSES[1]
        && ["row", "col", "variable"]
            .iter()
            .any(|&end| line.get(end).is_some_and(|name| name == VARIABLES[0]))
}

/// Writes the data with `cell` for the first variable of the second class.
fn write_lacking(desk: &Desk, file: &str, cell: &str) {
    let blank = |line: &str| match line.splitn(3, ',').collect_tuple() {
        Some((class, _, rest)) if class == CLASSES[1] => format!("{class},{cell},{rest}\n"),
        _ => format!("{line}\n"),
    };
    desk.write(file, &desk.read("data.csv").lines().map(blank).join(""));
}

#[test]
fn the_written_factors_are_optimal_and_survive_a_session() {
    let desk = Desk::new();
    let summary = desk.run(&format!("{LATENT} --out out --session run.ron --json"), 0).json();
    let (precision, mut loadings) = (desk.precision("out"), vec![Array2::<f64>::zeros((6, 6)); 3]);
    for line in desk.table("out/factors.csv") {
        let class = CLASSES.iter().position(|&name| name == line["class"]).unwrap();
        let variable = VARIABLES.iter().position(|&name| name == line["variable"]).unwrap();
        loadings[class][(variable, number(&line, "factor") as usize - 1)] = number(&line, "loading");
    }
    for (class, loadings) in loadings.iter().enumerate() {
        let rank = loadings.columns().into_iter().filter(|column| column.dot(column) > 0.0).count();
        assert!(rank > 0 && summary["ranks"][class] == rank);
        // The objective's gradient in L is positive semidefinite, and vanishes on L.
        let marginal = &precision.index_axis(ndarray::Axis(0), class) - &loadings.dot(&loadings.t());
        let gradient = marginal.inv().unwrap() - &desk.covariances[class] + Array2::<f64>::eye(6) * 0.3;
        assert!(gradient.eigvalsh(UPLO::Lower).unwrap()[0] > -1e-9);
        assert!(gradient.dot(loadings).iter().all(|value| value.abs() < 1e-9));
    }
    assert!(desk.read("out/report.html").contains("Hidden factors"));
    let exported = desk.run("export run.ron --out again --json", 0).json();
    assert_eq!(desk.read("again/factors.csv"), desk.read("out/factors.csv"));
    let command = exported["command"].as_str().unwrap().strip_prefix("cmggm ").unwrap();
    assert_eq!(desk.run(&format!("{command} --json"), 0).json()["objective"], summary["objective"]);
    desk.run(&format!("{LATENT} --solver admm"), 1).mentions(&["hidden factors", "--solver auto"]);
}

#[test]
fn a_sweep_keeps_each_cells_best_price_and_counts_its_factors() {
    let desk = Desk::new();
    let cells = |prices: &str| {
        let grid = "--mu1 0.1,0.4 --mu2 0.04 --criterion aic";
        desk.run(
            &format!("sweep data.csv --group group {grid} --latent {prices} --session '{prices}.ron'"),
            0,
        );
        let summary = desk.run(&format!("export '{prices}.ron' --out '{prices}' --json"), 0).json();
        (desk.table(&format!("{prices}/sweep.csv")), summary)
    };
    let ((together, _), (cheap, summary), (dear, _)) = (cells("0.2,50"), cells("0.2"), cells("50"));
    for (cell, cheap, dear) in itertools::izip!(&together, &cheap, &dear) {
        let best = if number(cheap, "score") < number(dear, "score") { cheap } else { dear };
        assert!(
            cell["latent"] == best["latent"] && (number(cell, "score") - number(best, "score")).abs() < 1e-4
        );
        assert!(number(cheap, "rank") > 0.0 && number(dear, "rank") == 0.0);
    }
    let ranks = summary["ranks"].as_array().unwrap().iter().map(|rank| rank.as_f64().unwrap());
    let low_rank: f64 = ranks.map(|rank| 6.0 * rank - rank * (rank - 1.0) / 2.0).sum();
    let values = desk
        .table("0.2/edges.csv")
        .into_iter()
        .map(|line| ["row", "col", "tie_group"].map(|key| line[key].clone()));
    let winner = cheap.iter().find(|cell| cell["best"] == "true").unwrap();
    assert_eq!(number(winner, "parameters"), low_rank + values.unique().count() as f64);
}

#[test]
fn a_variable_that_a_class_lacks_is_not_measured_there() {
    let desk = Desk::new();
    write_lacking(&desk, "empty.csv", "");
    write_lacking(&desk, "constant.csv", "7");
    let text = desk.read("data.csv");
    for (class, file) in CLASSES.iter().zip(["a.csv", "b.csv", "c.csv"]) {
        let lines =
            text.lines().filter(|line| line.starts_with("group,") || line.starts_with(&format!("{class},")));
        let skipped = if file == "b.csv" { 2 } else { 1 };
        desk.write(file, &lines.map(|line| line.split(',').skip(skipped).join(",")).join("\n"));
    }
    let objective = |data: &str| {
        let words = format!("fit {data} --mu1 0.1 --mu2 0.04 --header 1 --json");
        desk.run(&words, 1).mentions(&["--variables union"]);
        desk.run(&format!("{words} --variables union"), 0).json()["objective"].as_f64().unwrap()
    };
    let objectives =
        ["empty.csv --group group", "constant.csv --group group", "a.csv b.csv c.csv"].map(objective);
    assert!(objectives.iter().all(|objective| (objective - objectives[0]).abs() < 1e-9), "{objectives:?}");

    let chosen = "fit a.csv b.csv c.csv --variables union --header 1 --json --columns 1005_at,BRK-B,é";
    assert_eq!(desk.run(chosen, 0).json()["variables"], 3);
    desk.run(&format!("{chosen},nowhere"), 1).mentions(&["no column", "nowhere"]);

    let data = "empty.csv --group group --variables union";
    desk.run(&format!("stability {data} --mu1 0.1 --mu2 1 --subsamples 4 --session run.ron"), 0);
    let summary = desk.run("export run.ron --out out --format dense,edges --json", 0).json();
    assert_eq!(summary["unmeasured"], serde_json::json!([[], [VARIABLES[0]], []]));
    assert!(desk.table("out/unmeasured.csv").iter().exactly_one().is_ok_and(is_lacking));
    for file in ["out/precision.csv", "out/edges.csv", "out/stability.csv"] {
        assert!(!desk.table(file).iter().any(is_lacking), "{file}");
    }
    assert!(desk.read("out/precision-2-ill.csv").contains("\n1005_at,NA,NA,NA,NA,NA,NA\n"));
    let edges = desk.table("out/edges.csv");
    assert_eq!(edges.iter().find(|edge| edge["row"] == VARIABLES[0]).unwrap()["kind"], "tied");
    let again = format!("fit {data} --mu1 0.1 --mu2 1 --truth out/precision.csv --json");
    let recovery = &desk.run(&again, 0).json()["recovery"];
    assert!(recovery["edges"]["f1"] == 1.0 && recovery["kullback_leibler"].as_f64().unwrap() < 1e-9);
    let swept = desk.run(&format!("sweep {data} --mu1 0.1,0.3 --mu2 0.04 --latent 0.5 --json"), 0).json();
    assert_eq!(swept["sweep"]["unconverged"], 0);
}

/// Each variable leans on the one before. Without the middle one of three, the outer two are linked.
#[test]
fn infer_tests_a_pair_among_the_classes_that_have_it() {
    let (desk, mut random) = (Desk::new(), ChaCha8Rng::seed_from_u64(1));
    let mut text = "class,a,b,c,d,e\n".to_owned();
    for (class, last_lean) in [("x", 0.9), ("y", 0.9), ("z", -0.9)].into_iter().cycle().take(450) {
        let mut row = [(); 5].map(|()| random.random_range(-1.0..1.0));
        (1..5).for_each(|i| row[i] += row[i - 1] * if i == 4 { last_lean } else { 0.9 });
        let cell =
            |i: usize| if class == "y" && [1, 4].contains(&i) { String::new() } else { row[i].to_string() };
        text += &format!("{class},{}\n", (0..5).map(cell).join(","));
    }
    desk.write("chain.csv", &text);
    let flags = "--variables union --permutations 99 --fdr 0.05 --session run.ron";
    desk.run(&format!("infer chain.csv --group class {flags}"), 0);
    let summary = desk.run("export run.ron --out out --json", 0).json();
    assert_eq!(summary["inference"]["global_p"], 0.01);
    let [found] = &desk.table("out/differences.csv")[..] else {
        panic!("{}", desk.read("out/differences.csv"))
    };
    assert_eq!(
        ["row", "col", "which", "partial_correlation_y"].map(|key| &found[key]),
        ["d", "e", "x > z", ""]
    );
    let classes_with = |row: &str, col: &str| {
        let lines =
            desk.table("out/network.csv").into_iter().filter(|line| line["row"] == row && line["col"] == col);
        lines.map(|line| line["class"].clone()).join("")
    };
    assert_eq!([classes_with("a", "b"), classes_with("c", "d")], ["xz", "xyz"]);
    assert_eq!(desk.table("out/nodes.csv").len(), 13);
}

#[test]
fn a_refitted_sweep_scores_unshrunk_cells_and_its_session_keeps_the_choice() {
    let desk = Desk::new();
    let sweep = "sweep data.csv --group group --mu1 0.3,0.2 --mu2 0.04 --criterion bic --json";
    let shrunk = desk.run(sweep, 0).json();
    let refitted = desk.run(&format!("{sweep} --refit --session work.ron"), 0).json();
    assert!(refitted["sweep"]["score"].as_f64() < shrunk["sweep"]["score"].as_f64());
    let exported = desk.run("export work.ron --out out --json", 0).json();
    assert_eq!((&exported["refit"], &exported["objective"]), (&true.into(), &refitted["objective"]));
    assert!(desk.read("out/report.html").contains("--refit"));
    desk.run("stability data.csv --group group --refit --subsamples 2", 0);
    desk.run("fit data.csv --group group --refit --latent 1", 1).mentions(&["--refit", "--latent"]);
}
