//! Memory and time at large p and large K, on simulated data.
//!
//! `cargo bench --bench scale -- chain | longest | block | wide | classes`. Each runs in a process of its own,
//! because peak memory is the process's.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use cmggm::{
    ClassSamples, Covariances, Ddof, Fit, Model, Problem, Record, Settings, Solution, SolverKind, Status,
    Threads, Until,
};
use ndarray::{Array2, linalg::general_mat_mul, s};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// Unit-variance rows in which each variable leans on the one before it in its block, by a
/// correlation near `strength` that differs a little from class to class.
fn simulate(classes: usize, rows: usize, blocks: &[usize], strength: f64) -> Vec<Array2<f64>> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let links: Vec<f64> =
        blocks.iter().flat_map(|&size| (0..size).map(|place| f64::from(place > 0))).collect();
    let class = |_| {
        let leans: Vec<f64> =
            links.iter().map(|link| link * (strength + random.random_range(-0.05..0.05))).collect();
        let mut previous = 0.0;
        Array2::from_shape_fn((rows, links.len()), |(_, i)| {
            let noise: f64 = random.sample(StandardNormal);
            previous = leans[i] * previous + (1.0 - leans[i] * leans[i]).sqrt() * noise;
            previous
        })
    };
    (0..classes).map(class).collect()
}

fn solve(
    data: &[Array2<f64>],
    model: Model,
    solver: SolverKind,
    threads: Option<usize>,
) -> (Solution, Vec<Record>) {
    Threads::new(threads).expect("threads start").install(|| {
        let classes: Vec<_> = data
            .iter()
            .zip(1..)
            .map(|(rows, class)| ClassSamples::new(format!("class{class}"), rows))
            .collect();
        let names = (0..data[0].ncols()).map(|i| format!("x{i}")).collect();
        let covariances = Covariances::from_samples(names, &classes, Ddof::One).expect("sound data");
        let problem = Problem::new(covariances, model).expect("a sound model");
        let mut settings = Settings::default();
        settings.solver = solver;
        let (mut fit, mut log) = (Fit::new(&problem, &settings).expect("it fits in memory"), Vec::new());
        fit.advance(Until::End, &|| false, &mut log).expect("the solver runs");
        let solution = fit.solution().expect("an estimate");
        assert_eq!(solution.summary.status, Status::Converged);
        (solution, log)
    })
}

/// Linux only.
fn peak_bytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok());
    1024.0 * kilobytes.unwrap_or(f64::NAN)
}

fn describe(solution: &Solution) {
    let (summary, partition) = (solution.summary, solution.estimate.partition());
    println!(
        "  blocks: {}, the largest {}; certified to {:.1e} in {:.1} s and {} iterations; peak {:.0} MB",
        partition.len(),
        partition.largest(),
        summary.certificate.residual(),
        summary.solve_seconds,
        summary.counts.iterations,
        peak_bytes() / 1e6
    );
}

/// Returns the data and the seconds of the fit.
fn solve_chain(variables: usize) -> (Vec<Array2<f64>>, f64) {
    println!("one chain of p = {variables}, K = 2, 400 samples a class, one thread");
    let data = simulate(2, 400, &[variables], 0.6);
    let (solution, _) = solve(&data, Model::new(0.25, 0.03), SolverKind::Auto, Some(1));
    assert_eq!(solution.estimate.partition().len(), 1);
    describe(&solution);
    (data, solution.summary.solve_seconds)
}

fn chain() {
    let (data, seconds) = solve_chain(20_000);
    let products = product_seconds(&data, 1000);
    println!("  the covariance products alone {products:.2} s: {:.2} times", seconds / products);
}

fn longest_chain() {
    solve_chain(100_000);
}

fn one_large_block() {
    println!("p = 2,000, K = 3, 400 samples a class, all threads");
    let (solution, _) =
        solve(&simulate(3, 400, &[2000], 0.6), Model::new(0.12, 0.02), SolverKind::Accel, None);
    describe(&solution);
    println!("  {:.1} dense copies of the K matrices", peak_bytes() / (3.0 * 2000.0 * 2000.0 * 8.0));
}

fn many_variables() {
    println!("p = 20,000, K = 3, 100 samples a class, one thread");
    let data = simulate(3, 100, &[500, 200, 100, 100, 50, 25, 25].repeat(20), 0.88);
    let (solution, _) = solve(&data, Model::new(0.5, 0.1), SolverKind::Accel, Some(1));
    describe(&solution);
    let products =
        [250, 1000].map(|side| product_seconds(&data, side)).into_iter().fold(f64::INFINITY, f64::min);
    let screening = solution.summary.screening_seconds;
    println!(
        "  screening {screening:.2} s, the covariance products alone {products:.2} s: {:.2} times",
        screening / products
    );
}

/// The time of one triangle of every XᵀX, in square tiles.
fn product_seconds(data: &[Array2<f64>], side: usize) -> f64 {
    let factors: Vec<_> = data.iter().map(|rows| rows.t().as_standard_layout().into_owned()).collect();
    let (mut tile, began) = (Array2::zeros((side, side)), Instant::now());
    for factor in &factors {
        for row in (0..factor.nrows()).step_by(side) {
            for col in (row..factor.nrows()).step_by(side) {
                general_mat_mul(
                    1.0,
                    &factor.slice(s![row..row + side, ..]),
                    &factor.slice(s![col..col + side, ..]).t(),
                    0.0,
                    &mut tile,
                );
                black_box(&tile);
            }
        }
    }
    began.elapsed().as_secs_f64()
}

fn many_classes() {
    println!("p = 100, 100 samples a class, one thread; the median iteration of the best of five fits");
    let median = |classes: usize| {
        let (_, log) = solve(
            &simulate(classes, 100, &[100], 0.6),
            Model::new(0.1, 0.05 / classes as f64),
            SolverKind::Accel,
            Some(1),
        );
        let mut times: Vec<f64> = log.windows(2).map(|next| next[1].seconds - next[0].seconds).collect();
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    };
    // Interleaved, so that a change in the machine's load falls on every K.
    let counts = [10, 20, 50, 100];
    let rounds = [(); 5].map(|()| counts.map(median));
    let best = |place: usize| rounds.iter().map(|round| round[place]).fold(f64::INFINITY, f64::min);
    for (place, classes) in counts.into_iter().enumerate() {
        let (seconds, growth) = (best(place), best(place) / best(0));
        let allowed = classes as f64 * (classes as f64).log10() / 10.0;
        println!(
            "  K = {classes:3}: {:6.2} ms, {growth:4.1} times that of K = 10; K log K gives {allowed:4.1}",
            1e3 * seconds
        );
    }
}

fn main() {
    cmggm::use_best_kernels();
    let cases: [(&str, fn()); 5] = [
        ("chain", chain),
        ("longest", longest_chain),
        ("block", one_large_block),
        ("wide", many_variables),
        ("classes", many_classes),
    ];
    if let Some((_, case)) = cases.iter().find(|(name, _)| std::env::args().any(|argument| argument == *name))
    {
        return case();
    }
    for (name, _) in cases {
        let status = Command::new(std::env::current_exe().expect("this program's path")).arg(name).status();
        assert!(status.expect("it starts").success());
    }
}
