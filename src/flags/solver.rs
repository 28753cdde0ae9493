//! The flags that choose a solver and limit its work.

use std::time::Duration;

use clap::Args;

use super::values::{choice, parse_count, parse_seconds, parse_tolerance};
use crate::fit::Settings;
use crate::solver::SolverKind;

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Solver")]
pub struct SolverFlags {
    /// The method; all reach the same estimate [default: auto]
    #[arg(long, value_name = "NAME", value_parser = choice(SolverKind::ALL, |kind| kind.name()))]
    pub solver: Option<SolverKind>,

    /// Run ssnpal or admm as the paper states it: raw units, its parameters and its stopping rule
    #[arg(long)]
    pub paper: bool,

    /// Largest KKT residual and relative duality gap that count as converged [default: 1e-6]
    #[arg(long, value_name = "T", value_parser = parse_tolerance, allow_hyphen_values = true)]
    pub tol: Option<f64>,

    /// Stop a block after this many iterations [default: 100000]
    #[arg(long, value_name = "N", value_parser = parse_count::<u64>, allow_negative_numbers = true)]
    pub max_iter: Option<u64>,

    /// Stop a fit after this much solver time
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,

    /// Solve all variables as one block, without splitting them first
    #[arg(long)]
    pub no_screening: bool,

    /// Number of threads [default: one per core]
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>, allow_negative_numbers = true)]
    pub threads: Option<usize>,
}

impl SolverFlags {
    pub fn settings(&self) -> Settings {
        let defaults = Settings::default();
        Settings {
            solver: self.solver.unwrap_or(defaults.solver),
            paper: self.paper,
            tolerance: self.tol.unwrap_or(defaults.tolerance),
            max_iterations: self.max_iter.unwrap_or(defaults.max_iterations),
            time_limit: self.time_limit,
            screening: !self.no_screening,
        }
    }
}
