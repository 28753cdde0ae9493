//! `cmggm infer`: its answers on data with a known truth, and that sharing out the work changes none.

use std::fmt::Write;

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::support::{Scratch, number};

/// At rates this strict, chance adds nothing to the truth.
const INFER: &str = "infer data.csv --group class --permutations 99 --fdr 0.02 --edge-fdr 0.01";
const TABLES: [&str; 3] = ["network.csv", "differences.csv", "nodes.csv"];

/// Classes in which b leans on a, and d on c by the class's own amount. `memory` is the rows' autocorrelation.
fn study(classes: &[(&str, f64)], rows: usize, memory: f64) -> Scratch {
    let (mut random, mut text) = (ChaCha8Rng::seed_from_u64(3), String::from("class,a,b,c,d,e\n"));
    for (scale, (class, lean)) in (1..).map(f64::from).zip(classes) {
        let mut noise = [0.0; 5];
        for _ in 0..rows {
            noise = noise.map(|before| memory * before + random.sample::<f64, _>(StandardNormal));
            let [a, b, c, d, e] = noise;
            writeln!(text, "{class},{a},{},{c},{},{}", scale * (a + b), lean * c + d, e + scale).unwrap();
        }
    }
    let scratch = Scratch::new();
    scratch.write("data.csv", &text);
    scratch
}

fn three_classes() -> Scratch {
    study(&[("x", 0.0), ("y", 0.0), ("z", 1.0)], 100, 0.0)
}

#[track_caller]
fn assert_same_tables(scratch: &Scratch, folder: &str) {
    for file in TABLES {
        assert_eq!(scratch.read(&format!("{folder}/{file}")), scratch.read(&format!("whole/{file}")));
    }
}

#[test]
fn it_finds_the_true_edges_and_says_which_class_differs() {
    let scratch = three_classes();
    let summary = scratch.run(&format!("{INFER} --out out --format all --json")).json();
    let tested = &summary["inference"];
    assert_eq!([&tested["edges"], &tested["differences"], &tested["permutations"]], [2, 1, 99]);
    assert_eq!([&tested["global_p"], &tested["fdr"]], [0.01, 0.02]);
    let comparisons = tested["comparisons"].as_array().unwrap().iter();
    assert!(comparisons.map(|two| two["adjusted_p"].as_f64().unwrap() <= 0.05).eq([false, true, true]));

    let network = scratch.table("out/network.csv");
    let edges = network.iter().map(|edge| ["class", "row", "col"].map(|key| edge[key].as_str()).concat());
    assert_eq!(edges.collect_vec(), ["xab", "yab", "zab", "zcd"]);
    for edge in &network {
        let (low, high) = (number(edge, "low"), number(edge, "high"));
        assert!((low..high).contains(&0.5f64.sqrt()) && high - low < 0.3, "{edge:?}");
    }
    let difference = &scratch.table("out/differences.csv")[0];
    assert_eq!(["row", "col", "which"].map(|key| &difference[key]), ["c", "d", "z > x; z > y"]);

    let nodes = scratch.table("out/nodes.csv");
    let of_z = nodes.iter().filter(|node| node["class"] == "z").collect_vec();
    assert_eq!(of_z.iter().map(|node| &node["degree"]).join(""), "11110");
    assert_eq!(of_z.iter().map(|node| &node["strength_differs"]).join(" "), "false false true true false");
    assert_eq!(of_z[2]["strength"], network[3]["partial_correlation"]);
    let report = scratch.read("out/report.html");
    assert!(report.contains("The networks differ") && report.contains("Benjamini"));
}

#[test]
fn threads_shards_and_resuming_change_nothing() {
    let scratch = three_classes();
    scratch.run(&format!("{INFER} --threads 1 --out whole"));
    scratch.run(&format!("{INFER} --threads 3 --out threads"));
    assert_same_tables(&scratch, "threads");
    for index in 1..=3 {
        scratch.run(&format!("{INFER} --shard {index}/3 --session {index}.ron"));
    }
    scratch.run("merge 3.ron 1.ron 2.ron --session all.ron --out merged");
    assert_same_tables(&scratch, "merged");
    scratch.run("merge 2.ron 2.ron --session part.ron").says("3 of 5 batches are missing");
    scratch.run("infer --resume part.ron --out resumed").says("2 of 5 done");
    assert_same_tables(&scratch, "resumed");

    scratch.run(&format!("{INFER} --seed 1 --shard 2/3 --session other.ron"));
    scratch.exit(1, "merge 1.ron other.ron --session mixed.ron").says("seed differ");
    let stricter = scratch.run("infer --resume part.ron --fdr 0.001 --json");
    assert_eq!(stricter.says("too few permutations").json()["inference"]["differences"], 0);
    scratch.rename("data.csv", "gone/data.csv");
    scratch.run("export all.ron --out exported");
    assert_same_tables(&scratch, "exported");
}

#[test]
fn equal_classes_are_called_so_with_what_could_have_been_missed() {
    let summary = study(&[("x", 0.5), ("y", 0.5)], 200, 0.0).run(&format!("{INFER} --json")).json();
    let verdict = summary["inference"]["verdict"].as_str().unwrap();
    assert!(verdict.starts_with("No difference") && verdict.contains("would have shown"), "{verdict}");
    // Between 3 and 5 standard errors of a difference of two correlations.
    assert!((0.3..0.5).contains(&summary["inference"]["detectable_difference"][0].as_f64().unwrap()));
}

#[test]
fn dependent_rows_draw_a_warning_and_blocks_widen_the_intervals() {
    let scratch = study(&[("x", 1.0)], 1000, 0.8);
    let alone = scratch.run("infer data.csv --group class --out rows --json");
    assert!(alone.says("--unit").says("--block").json()["inference"]["global_p"].is_null());
    assert!(!scratch.run("infer data.csv --group class --block 40 --out blocks").stderr.contains("alike"));
    let width = |folder: &str| {
        let edge = &scratch.table(&format!("{folder}/network.csv"))[0];
        number(edge, "high") - number(edge, "low")
    };
    // Bartlett's factor is √((1 + 0.8²) / (1 − 0.8²)) = 2.13.
    assert!((1.7..2.9).contains(&(width("blocks") / width("rows"))));
}

#[test]
fn copies_of_a_unit_s_row_add_no_evidence() {
    let scratch = three_classes();
    scratch.run(&format!("{INFER} --out single"));
    let data = scratch.read("data.csv");
    let rows = data.lines().skip(1).enumerate().map(|(unit, row)| format!("u{unit},{row}\n").repeat(4));
    scratch.write("data.csv", &format!("subject,class,a,b,c,d,e\n{}", rows.format("")));
    scratch.run(&format!("{INFER} --unit subject --out copied"));
    let [single, copied] = ["single", "copied"].map(|folder| scratch.table(&format!("{folder}/network.csv")));
    for (single, copied) in single.iter().zip_eq(&copied) {
        assert!(["low", "high"].iter().all(|end| (number(single, end) - number(copied, end)).abs() < 0.005));
    }
    assert_eq!(scratch.table("copied/differences.csv").len(), 1);
}

#[test]
fn covariances_get_fisher_s_interval_and_a_warning() {
    let scratch = Scratch::new();
    scratch.write("x.csv", "a,b\n4,1.2\n1.2,1\n");
    scratch.write("y.csv", "a,b\n1,0.1\n0.1,1\n");
    let done = scratch.run("infer x.csv y.csv --covariance --samples 403,403 --out out --json");
    assert_eq!(done.says("heavy tails").json()["inference"]["differences"], 1);
    let edge = &scratch.table("out/network.csv")[0];
    for (end, side) in [("low", -1.0), ("partial_correlation", 0.0), ("high", 1.0)] {
        assert!((number(edge, end) - (0.6f64.atanh() + side * 1.96 / 20.0).tanh()).abs() < 0.003, "{edge:?}");
    }
}

#[test]
fn what_cannot_be_tested_is_said() {
    let scratch = study(&[("x", 0.0), ("y", 1.0)], 6, 0.0);
    scratch.run(INFER).says("too few rows");
    scratch.run(&format!("{INFER} --block 3")).says("only 6 ways");
    scratch.exit(1, &format!("{INFER} --block 4")).says("smaller --block");
    scratch.exit(2, "infer data.csv --fdr 10").says("below 1");
    study(&[("x", 0.0), ("y", 1.0)], 3, 0.0).exit(1, INFER).says("at least 4");
}

#[test]
fn fits_and_sweeps_say_that_their_differences_are_untested() {
    let scratch = three_classes();
    let fit = scratch.run("fit data.csv --group class --mu1 0.1 --mu2 0.01").stdout;
    assert!(fit.contains("untested") && fit.contains("cmggm infer"), "{fit}");
    let sweep = scratch.run("sweep data.csv --group class --mu1 0.2,0.1 --mu2 0.01").stdout;
    assert!(sweep.contains("untested") && sweep.contains("chooses for prediction"), "{sweep}");
}
