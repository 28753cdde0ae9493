//! The time of a permutation, against that of the matrix products in it.

use std::time::Instant;

use cmggm::ndarray::Array2;
use cmggm::ndarray::linalg::general_mat_mul;
use cmggm::study::{Analysis, Controls, Inference, InferencePlan};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::designs::{Design, Rows};
use crate::{design, load};

const SIZES: [Design; 6] = [
    design("", 20, &[400; 2], 0, Rows::Independent),
    design("", 60, &[200; 3], 0, Rows::Independent),
    design("", 100, &[250; 5], 0, Rows::Independent),
    design("", 100, &[500; 2], 0, Rows::Subjects(25)),
    design("", 450, &[250; 5], 0, Rows::Independent),
    design("", 1500, &[37; 3], 0, Rows::Independent),
];

/// The products are each class's uᵀu, (u²)ᵀu² and (u³)ᵀu, by plain BLAS on one thread.
pub fn print() {
    println!(
        "\n| Variables | Rows | A permutation, ms | Its three products, ms | Ratio |\n{}|",
        "| --- ".repeat(5)
    );
    for design in &SIZES {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let classes = design.draw(&design.truth(0, &mut random), &mut random);
        let mut study = load(design, &classes);
        let (data, controls) = (study.data().unwrap().clone(), Controls::new(1, &|| false));
        let mut plan = InferencePlan::default();
        plan.permutations = Some(20);
        let shared = study.plan_inference(plan).unwrap().prepare(&data, &controls).unwrap().unwrap();
        let permutation = fastest(|| drop(Inference::compute(&shared, 0, 0, &controls))) / 20.0;

        let mut product = Array2::zeros([design.variables; 2]);
        let mut multiply = |rows: &Array2<f64>| general_mat_mul(1.0, &rows.t(), rows, 0.0, &mut product);
        let products = 3.0 * fastest(|| classes.iter().for_each(&mut multiply));
        let units = if design.has_subjects() { " in units of 25" } else { "" };
        let (rows, ratio) =
            (format!("{} × {}{units}", classes.len(), design.samples[0]), permutation / products);
        println!(
            "| {} | {rows} | {:.2} | {:.2} | {ratio:.1} |",
            design.variables,
            1e3 * permutation,
            1e3 * products
        );
    }
}

fn fastest(mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..7).map(time).fold(f64::INFINITY, f64::min)
}
