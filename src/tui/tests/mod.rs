//! Tests of the whole workbench, without a terminal.

mod blocks;
mod compare;
mod data;
mod display;
mod example;
mod figures;
mod graphs;
mod harness;
mod inference;
mod panic;
mod random;
mod runs;
mod sessions;
mod snapshots;
mod solve;
mod sweep;
mod undo;

use self::harness::Harness;
use super::runs::{LiveRun, RunState};
use crate::fit::Status;

const CONVERGED: RunState = RunState::Finished(Status::Converged);

/// Eight of the demo's stocks in one block, solved by SSNPAL.
#[rustfmt::skip]
const TINY: [&str; 11] = ["--demo", "--columns", "2:9", "--transform", "log-returns,standardize", "--mu1", "0.1", "--mu2", "0.02", "--threads", "1"];

fn tiny(width: u16, height: u16) -> Harness {
    Harness::with_arguments(&TINY, width, height)
}

/// Twelve stocks of three sectors, solved so exactly that the digits on show do not depend on the solver.
#[rustfmt::skip]
const SECTORS: [&str; 13] = [
    "--demo", "--columns", "ALTR,ADI,AMAT,IBM,ABT,AMGN,BAX,PFE,ACE,AFL,ALL,AIG",
    "--transform", "log-returns,standardize",
    "--mu1", "0.4", "--mu2", "0.02", "--tol", "1e-10", "--threads", "1",
];

fn sectors(width: u16, height: u16) -> Harness {
    Harness::with_arguments(&SECTORS, width, height)
}

fn current(harness: &Harness) -> &LiveRun {
    harness.workspace().current().unwrap()
}

fn residuals(run: &LiveRun) -> Vec<f64> {
    run.saved.log.iter().map(|record| record.step.residual).collect()
}

fn names(harness: &Harness) -> Vec<&str> {
    harness.workspace().runs.all().iter().map(|run| run.saved.name.as_str()).collect()
}

/// Two classes of three variables with these names, in which the first two move together.
fn write_table(path: &std::path::Path, names: [&str; 3], shift: f64) {
    let mut table = format!("kind,{}\n", names.join(","));
    for row in 0..40 {
        let [a, b, c] = [1.3, 2.9, 4.7].map(|rate| (f64::from(row * row) * rate + shift).sin());
        table += &format!("{},{a},{},{c}\n", ["x", "y"][row as usize % 2], a + b);
    }
    std::fs::write(path, table).unwrap();
}
