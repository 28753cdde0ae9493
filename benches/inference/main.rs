//! The error rates of `infer` on seeded simulations, and the cost of a permutation.
//!
//! `cargo bench --bench inference -- [WORD…] [DRAWS]` runs the designs whose names hold a word; `cost` times.

mod cost;
mod designs;
mod rates;

use std::fs;
use std::iter::once;
use std::sync::Arc;

use cmggm::ndarray::{Array2, Axis};
use cmggm::study::{
    Controls, DataSpec, Findings, Inference, InferencePlan, LoadProgress, ModelOptions, Study,
};
use designs::{Design, Rows};
use itertools::Itertools;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rates::Rates;

const DRAWS: u64 = 200;
const PERMUTATIONS: usize = 199;

const fn design(
    name: &'static str,
    variables: usize,
    samples: &'static [usize],
    changes: usize,
    rows: Rows,
) -> Design {
    Design { name, variables, samples, changes, rows }
}

const DESIGNS: [Design; 22] = [
    design("independent rows", 30, &[300; 3], 10, Rows::Independent),
    design("heavy tails", 30, &[400; 3], 10, Rows::HeavyTailed),
    design("five-point answers", 20, &[400; 2], 8, Rows::FivePoint),
    design("30 and 600 rows", 30, &[30, 600], 10, Rows::Independent),
    design("more variables than rows", 120, &[80; 2], 30, Rows::Independent),
    design("most edges differ", 30, &[500; 2], 37, Rows::Independent),
    design("most edges differ, many rows", 20, &[3000; 2], 25, Rows::Independent),
    design("paired subjects", 30, &[150; 3], 10, Rows::Paired),
    design("AR(1), 40 units a class", 20, &[1000; 2], 8, Rows::Subjects(25)),
    design("AR(1), 10 units a class", 20, &[1000; 2], 8, Rows::Subjects(100)),
    design("AR(1), blocks of 25", 20, &[1000; 2], 8, Rows::Series(Some(25))),
    design("AR(1), blocks of 10", 20, &[1000; 2], 8, Rows::Series(Some(10))),
    design("AR(1), ignored", 20, &[1000; 2], 8, Rows::Series(None)),
    design("covariances only", 30, &[300; 3], 10, Rows::Covariances),
    design("prepared: adjust", 30, &[300; 3], 10, Rows::Confounded),
    design("prepared: adjust, few rows", 15, &[40, 120], 8, Rows::Confounded),
    design("prepared: log", 30, &[300; 3], 10, Rows::Skewed("--transform log")),
    design("prepared: spearman", 30, &[300; 3], 10, Rows::Skewed("--correlation spearman")),
    design("prepared: kendall", 30, &[300; 3], 10, Rows::Skewed("--correlation kendall")),
    design("prepared: clip", 30, &[300; 3], 10, Rows::Wild),
    design("prepared: clr", 40, &[300; 3], 10, Rows::Counts),
    design("prepared: union", 30, &[300; 3], 10, Rows::Lacking),
];

fn main() {
    cmggm::use_best_kernels();
    let arguments = std::env::args().skip(1).filter(|word| !word.starts_with("--"));
    let (counts, words): (Vec<u64>, Vec<String>) =
        arguments.map(|word| word.parse::<u64>().map_err(|_| word)).partition_result();
    let wanted = |name: &str| words.is_empty() || words.iter().any(|word| name.contains(word));
    let designs = (0..).zip(&DESIGNS).filter(|(_, design)| wanted(design.name)).collect_vec();
    if !designs.is_empty() {
        Rates::print_header();
    }
    for (number, design) in designs {
        let mut rates = Rates::default();
        for draw in 0..counts.first().copied().unwrap_or(DRAWS) {
            let mut random = ChaCha8Rng::seed_from_u64(number << 32 | draw);
            for changes in [design.changes, 0] {
                let truth = design.truth(changes, &mut random);
                let findings = infer(design, &design.draw(&truth, &mut random), draw);
                rates.add(&findings, &design.estimand(truth), design.rows.keeps_the_truth());
            }
        }
        rates.print(design.name);
    }
    if wanted("cost") {
        cost::print();
    }
}

fn infer(design: &Design, classes: &[Array2<f64>], seed: u64) -> Arc<Findings> {
    let mut plan = InferencePlan::default();
    (plan.permutations, plan.seed) = (Some(PERMUTATIONS), seed);
    if let Rows::Series(block) = design.rows {
        plan.block = block;
    }
    let mut study = load(design, classes);
    study.plan_inference(plan).unwrap();
    study.run::<Inference>(&Controls::new(1, &|| false), |_| {}).unwrap();
    study.findings().unwrap().clone()
}

/// Goes through files, as users' data does.
fn load(design: &Design, classes: &[Array2<f64>]) -> Study {
    let folder = tempfile::tempdir().unwrap();
    let file = |(number, text): (usize, String)| {
        let path = folder.path().join(format!("c{number}.csv"));
        fs::write(&path, text).map(|()| path).unwrap()
    };
    let mut spec;
    if design.rows == Rows::Covariances {
        spec = DataSpec::files(classes.iter().map(covariance_table).enumerate().map(file));
        (spec.covariance, spec.samples) = (true, design.samples.to_vec());
    } else {
        let path = file((0, design.table(classes))).display().to_string();
        let flags = ["--group", "class"].into_iter().chain(design.rows.flags().split_whitespace());
        spec = DataSpec::from_arguments(&once(path).chain(flags.map(String::from)).collect_vec()).unwrap();
    }
    Study::load(spec, &ModelOptions::default(), Default::default(), &LoadProgress::default()).unwrap()
}

fn covariance_table(rows: &Array2<f64>) -> String {
    let centred = rows - rows.mean_axis(Axis(0)).unwrap();
    let matrix = centred.t().dot(&centred) / (rows.nrows() - 1) as f64;
    matrix.rows().into_iter().map(|line| line.iter().join(",") + "\n").collect()
}
