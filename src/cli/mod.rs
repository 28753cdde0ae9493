//! The `cmggm` program: one file per subcommand, and what they share.

mod bench;
mod completions;
mod console;
mod export;
mod figures;
mod fit;
mod infer;
mod input;
mod interrupt;
mod merge;
mod outcome;
mod output;
mod results;
mod resumable;
mod screen;
mod simulate;
mod stability;
mod sweep;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::flags::parse_or_exit;
use outcome::{CliError, Outcome};

const AFTER_HELP: &str = "\
Examples:
  cmggm infer patients.csv --group diagnosis --out results
  cmggm fit --demo
  cmggm fit patients.csv --group diagnosis --mu1 0.3 --mu2 0.05 --out results
  cmggm sweep prices.csv --period year --transform log-returns --session sweep.ron
  cmggm export sweep.ron --out results --format all

Exit status: 0 success, 1 bad input, 2 bad usage, 3 no convergence (the best estimate is still written).
To watch a solver and explore its result in the terminal, run cmggm-tui.";

/// Estimate related Gaussian graphical models jointly, with a certificate of optimality
#[derive(Parser)]
#[command(name = "cmggm", version, max_term_width = 110, after_help = AFTER_HELP)]
pub(crate) struct Program {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Test which edges, and which differences between the classes, are real
    Infer(infer::Arguments),
    /// Estimate the classes' precision matrices at one pair of penalties
    Fit(fit::Arguments),
    /// Choose the penalties on a grid, by cross-validation or an information criterion
    Sweep(sweep::Arguments),
    /// Join the sessions of an analysis's shards into one
    Merge(merge::Arguments),
    /// Measure how often subsamples of the rows select each edge
    Stability(stability::Arguments),
    /// Show the independent blocks of the solution, without solving
    Screen(screen::Arguments),
    /// Draw data from a random network whose truth is known
    Simulate(simulate::Arguments),
    /// Write a saved session's results as tables, matrices, a graph or a report
    Export(export::Arguments),
    /// Time the solvers on a suite of problems
    Bench(bench::Arguments),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
}

/// Runs the subcommand named on the command line.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect())
}

/// The same for other words than the process's own. The first names the program.
pub fn main_with(words: Vec<OsString>) -> ExitCode {
    crate::platform::survive_file_size_limit();
    let result = match parse_or_exit::<Program>(words).command {
        Command::Infer(arguments) => infer::run(arguments),
        Command::Fit(arguments) => fit::run(arguments),
        Command::Sweep(arguments) => sweep::run(arguments),
        Command::Merge(arguments) => merge::run(arguments),
        Command::Stability(arguments) => stability::run(arguments),
        Command::Screen(arguments) => screen::run(arguments),
        Command::Simulate(arguments) => simulate::run(arguments),
        Command::Export(arguments) => export::run(arguments),
        Command::Bench(arguments) => bench::run(arguments),
        Command::Completions(arguments) => completions::run(arguments),
    };
    match result {
        Ok(outcome) => outcome.exit_code(),
        Err(error) => {
            console::note(format_args!("error: {error}"));
            error.exit_code()
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn flags_are_consistent() {
        super::Program::command().debug_assert();
    }
}
