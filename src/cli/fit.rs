//! `cmggm fit`

use clap::Args;

use super::interrupt::Interrupt;
use super::{CliError, Outcome, console, input, results};
use crate::fit::{Fit, FitError, Record, Settings, Threads, Until};
use crate::flags::{DataFlags, ModelFlags, OutputFlags, PenaltyFlags, SolverFlags, fit_command};
use crate::model::Problem;
use crate::report::Report;

#[derive(Args)]
#[command(after_help = "\
Examples:
  cmggm fit --demo
  cmggm fit patients.csv --group diagnosis --mu1 0.3 --mu2 0.05 --out results
  cmggm fit healthy.csv ill.csv --transform standardize --penalty group --json
  cmggm fit prices.csv --period year --transform log-returns --session stocks.ron")]
pub struct Arguments {
    #[command(flatten)]
    data: DataFlags,
    #[command(flatten)]
    penalties: PenaltyFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let spec = input::spec(&arguments.data)?;
    let settings = input::settings(&arguments.solver)?;
    let inputs = input::files(&spec, &arguments.model);
    Threads::new(arguments.solver.threads)?.install(|| {
        let dataset = input::load(&spec)?;
        let model = input::model(&arguments.model, &arguments.penalties, &dataset)?;
        let problem = Problem::new(dataset.covariances.clone(), model.clone())?;
        results::prepare(&arguments.output, dataset.covariances.classes(), &model, &inputs)?;

        let mut log = Vec::new();
        let solution = solve(&problem, &settings, &Interrupt::watch()?, &mut log)?.solution()?;
        let report = Report {
            log: &log,
            command: fit_command(&spec, &model, &settings, arguments.model.pair_factors.as_deref()),
            ..Report::new(&dataset, &model, &settings, &solution.estimate, &solution.summary)
        };
        results::deliver(&report, &arguments.output, &inputs)
    })
}

fn solve(problem: &Problem, settings: &Settings, interrupt: &Interrupt, log: &mut Vec<Record>) -> Result<Fit, FitError> {
    let _spinner = console::spinner("solving");
    let mut fit = Fit::new(problem, settings)?;
    fit.advance(Until::End, &|| interrupt.requested(), log)?;
    Ok(fit)
}
