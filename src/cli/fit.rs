//! `cmggm fit`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::interrupt::Interrupt;
use super::{CliError, Outcome, console, input, results};
use crate::data::DataSpec;
use crate::fit::{Fit, Settings, Solution, Threads, Until};
use crate::flags::{DataFlags, ModelFlags, OutputFlags, PenaltyFlags, SolverFlags, fit_command};
use crate::model::Problem;
use crate::report::{Report, spare_inputs};
use crate::session::{self, Run, Session, SessionFile};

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

    /// Save the run for cmggm-tui and `cmggm export`; a session on the same data keeps its earlier runs
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    session: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let spec = input::spec(&arguments.data)?;
    let settings = input::settings(&arguments.solver)?;
    Threads::new(arguments.solver.threads)?.install(|| fit(&arguments, spec, settings))
}

fn fit(arguments: &Arguments, spec: DataSpec, settings: Settings) -> Result<Outcome, CliError> {
    let mut inputs = input::files(&spec, &arguments.model);
    let dataset = input::load(&spec)?;
    let model = input::model(&arguments.model, &arguments.penalties, &dataset)?;
    let problem = Problem::new(dataset.covariances.clone(), model.clone())?;
    // Before this point there is nothing to keep, and Ctrl-C simply ends the program.
    let interrupt = Interrupt::watch()?;
    results::prepare(&arguments.output, dataset.covariances.classes(), &model, &inputs)?;
    let session = Session::new(spec, &dataset, model, settings);
    let destination = arguments.session.as_deref().map(|path| Destination::claim(path, &session, &inputs)).transpose()?;
    // The covariances are in the problem; the rows can be large and are of no more use.
    drop(dataset);

    let run = solve(&problem, &session.settings, &interrupt, destination.is_some())?;
    // A session that cannot be saved must not cost the user the other outputs.
    let saved = destination.map(|destination| destination.save(run.clone())).transpose();
    inputs.extend(arguments.session.clone());
    let mut report = Report::of_run(&session, &run).expect("a solved run has an estimate");
    report.command = fit_command(&session.spec, &run.model, &run.settings, arguments.model.pair_factors.as_deref());
    let outcome = results::deliver(&report, &arguments.output, &inputs);
    saved?;
    outcome
}

/// Solves until the end or Ctrl-C. A `resumable` run that is interrupted keeps its iterate.
fn solve(problem: &Problem, settings: &Settings, interrupt: &Interrupt, resumable: bool) -> Result<Run, CliError> {
    let _spinner = console::spinner("solving");
    let mut run = Run::new(settings.solver.name(), problem.model().clone(), settings.clone());
    let mut fit = Fit::new(problem, settings)?;
    fit.advance(Until::End, &|| interrupt.requested(), &mut run.log)?;
    run.checkpoint = (resumable && !fit.is_finished()).then(|| Arc::new(fit.checkpoint()));
    let Solution { estimate, summary } = fit.solution()?;
    Ok(Run { estimate: Some(Arc::new(estimate)), summary: Some(summary), ..run })
}

/// The locked file of `--session`, and what it will hold besides the new run.
struct Destination {
    file: SessionFile,
    session: Session,
}

impl Destination {
    fn claim(path: &Path, fresh: &Session, inputs: &[PathBuf]) -> Result<Self, CliError> {
        spare_inputs(path, inputs)?;
        if !path.exists() {
            return Ok(Self { file: SessionFile::create(path)?, session: fresh.clone() });
        }
        let (mut file, earlier) = session::open(path)?;
        if earlier.fingerprint != fresh.fingerprint || earlier.classes != fresh.classes {
            return Err(CliError::input(format_args!(
                "{} holds work on other data; give --session another name, or delete the file",
                path.display()
            )));
        }
        file.claim()?;
        let session = Session {
            annotation: fresh.annotation.clone().or(earlier.annotation),
            truth: fresh.truth.clone().or(earlier.truth),
            runs: earlier.runs,
            sweep: earlier.sweep,
            stability: earlier.stability,
            view: earlier.view,
            ..fresh.clone()
        };
        Ok(Self { file, session })
    }

    fn save(mut self, run: Run) -> Result<(), CliError> {
        let index = self.session.runs.len();
        self.session.runs.push(Run { name: format!("{} {}", run.name, index + 1), ..run });
        self.session.view.current = Some(index);
        self.file.save(&self.session)?;
        console::note(format_args!("Saved as run {} in {}", index + 1, self.file.path().display()));
        Ok(())
    }
}
