//! The paper's 7 × 7 × 3 stock grid on the demo, against single fits and against cold starts.
//!
//! `cargo bench --bench sweep [-- THREADS]`

use std::process::Command;
use std::time::Instant;

use serde_json::Value;

const SWEEP: &str = "sweep --demo --mu1 1e-3:1e-6:7 --mu2 1e-3:1e-6:7 --folds 3";
const SWEEP_REPEATS: usize = 3;
const FITS_PER_REPEAT: usize = 7;
const MOST_FITS: f64 = 100.0;
const LEAST_WARM_GAIN: f64 = 1.5;

/// The wall time and the summary of one run of `cmggm` in a fresh folder.
fn run(arguments: &str, threads: &str) -> (f64, Value) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let start = Instant::now();
    let output = Command::new(env!("CARGO_BIN_EXE_cmggm"))
        .args(arguments.split(' '))
        .args(["--json", "--threads", threads])
        .current_dir(folder.path())
        .output()
        .expect("cmggm starts");
    let seconds = start.elapsed().as_secs_f64();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    (seconds, serde_json::from_slice(&output.stdout).expect("a JSON summary"))
}

/// The whole command is timed: reading, saving the session as cells finish, and the refit.
fn time_sweep(flags: &str, threads: &str) -> f64 {
    let (seconds, summary) = run(&format!("{SWEEP} --session sweep.ron{flags}"), threads);
    assert_eq!(summary["sweep"]["unconverged"], 0, "every cell must be certified");
    seconds
}

/// Only the solve is timed, which is the harder unit to be measured in.
fn time_fit(threads: &str) -> f64 {
    run("fit --demo", threads).1["solve_seconds"].as_f64().expect("a time")
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn main() {
    let cores = std::thread::available_parallelism().map_or(1, usize::from).to_string();
    let threads = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or(cores);
    let (mut fits, mut warm, mut cold) = (Vec::new(), Vec::new(), Vec::new());
    // Interleaved, so that a change in the machine's load falls on all three.
    for _ in 0..SWEEP_REPEATS {
        fits.extend((0..FITS_PER_REPEAT).map(|_| time_fit(&threads)));
        warm.push(time_sweep("", &threads));
        cold.push(time_sweep(" --no-warm-start", &threads));
    }
    let [fit, warm, cold] = [fits, warm, cold].map(median);
    let verdict = |met: bool| if met { "met" } else { "MISSED" };
    println!("Medians on {threads} threads");
    println!("single default fit   {fit:8.3} s");
    println!("sweep, warm starts   {warm:8.3} s");
    println!("sweep, cold starts   {cold:8.3} s");
    println!(
        "sweep in single fits {:8.1}    at most {MOST_FITS}: {}",
        warm / fit,
        verdict(warm / fit <= MOST_FITS)
    );
    println!(
        "cold over warm       {:8.2}    at least {LEAST_WARM_GAIN}: {}",
        cold / warm,
        verdict(cold / warm >= LEAST_WARM_GAIN)
    );
}
