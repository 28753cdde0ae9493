//! `cmggm export`

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use super::output::OutputFlags;
use super::resumable::resume_command;
use super::{CliError, Outcome, console, results};
use crate::fit::Status;
use crate::flags::AsFlags;
use crate::study::{Inference, Kind, Run, Stability, Study, Sweep};
use crate::text::{printable, significant};

#[derive(Args)]
#[command(after_help = "\
Examples:
  cmggm export stocks.ron --out results
  cmggm export stocks.ron --list
  cmggm export stocks.ron --run 2 --out results --format graphml,npz")]
pub struct Arguments {
    /// A session saved by cmggm or cmggm-tui; its data files are not needed
    #[arg(value_name = "SESSION")]
    session: PathBuf,

    /// The run to export, by name or by its number in --list [default: the current run, else the sweep's winner]
    #[arg(long, value_name = "NAME|N")]
    run: Option<String>,

    /// List the session's runs instead
    #[arg(long, conflicts_with_all = ["run", "out", "json"])]
    list: bool,

    #[command(flatten)]
    output: OutputFlags,
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let mut study = Study::open(&arguments.session)?;
    arguments.output.look.apply(&mut study.session)?;
    let runs = study.runs();
    let runs = runs.iter().map(AsRef::as_ref).collect_vec();
    if arguments.list {
        console::print(listing(&runs))?;
        return Ok(Outcome::Done);
    }

    if let Some(wanted) = &arguments.run {
        return results::deliver(&study, find(&runs, wanted)?, &arguments.output);
    }
    let Some(run) = study.foremost_run() else {
        return match study.inference_report(&AsFlags) {
            Some(report) => results::deliver_findings(&study, &report, &arguments.output),
            None => export_unfinished(&study, &arguments),
        };
    };
    if runs.len() > 1 {
        console::note(format_args!(
            "Exporting {:?}, one of {} runs; see --list and --run.",
            run.name,
            runs.len()
        ));
    }
    results::deliver(&study, &run, &arguments.output)
}

/// A name wins over a number, so that a run called "2" can be reached.
fn find<'a>(runs: &[&'a Run], wanted: &str) -> Result<&'a Run, CliError> {
    let problem = match runs.iter().filter(|run| run.name == wanted).at_most_one() {
        Ok(named) => {
            let numbered = || runs.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            if let Some(run) = named.or_else(numbered) {
                return Ok(run);
            }
            "no run is"
        }
        Err(_) => "several runs are",
    };
    Err(CliError::input(format_args!(
        "{problem} called {wanted:?}; give --run one of these numbers:\n{}",
        listing(runs)
    )))
}

fn listing(runs: &[&Run]) -> String {
    let line = |number: &str, solver: &str, [mu1, mu2]: [String; 2], status: &str, name: &str| {
        format!("{number:>3}  {solver:<6}  {mu1:<9}  {mu2:<9}  {status:<15}  {}", printable(name))
    };
    let lines = (1_usize..).zip(runs).map(|(number, run)| {
        let status = match run {
            Run { failure: Some(_), .. } => "failed",
            Run { checkpoint: Some(_), .. } => "paused",
            Run { summary: Some(summary), .. } => summary.status.name(),
            _ => "not begun",
        };
        let penalties = [run.model.mu1, run.model.mu2].map(|value| significant(value, 4));
        line(&number.to_string(), run.settings.solver.name(), penalties, status, &run.name)
    });
    [line("run", "solver", ["mu1".into(), "mu2".into()], "status", "name")]
        .into_iter()
        .chain(lines)
        .join("\n")
}

/// Without an estimate there may still be a sweep's cells or edge frequencies.
fn export_unfinished(study: &Study, arguments: &Arguments) -> Result<Outcome, CliError> {
    let file = arguments.session.display();
    let command = match Kind::foremost(&study.session) {
        Some(Kind::Sweep) => resume_command::<Sweep>(&arguments.session),
        Some(Kind::Stability) => resume_command::<Stability>(&arguments.session),
        Some(Kind::Inference) => resume_command::<Inference>(&arguments.session),
        None => {
            let way_out = "open it with cmggm-tui and run a solver";
            return Err(CliError::input(format_args!("{file} holds no result yet; {way_out}")));
        }
    };
    results::deliver_unfinished(study, Status::Cancelled, &arguments.output)?;
    console::warn(format_args!("{file} holds no estimate yet; `{command}` carries on with it"));
    Ok(Outcome::NotConverged)
}
