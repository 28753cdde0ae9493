//! `cmggm fit`

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;

use super::interrupt::Interrupt;
use super::output::OutputFlags;
use super::{CliError, Outcome, console, input, results};
use crate::data::DataSpec;
use crate::fit::{BlockState, Fit, Settings, Solution, Threads, Until};
use crate::flags::{DataFlags, ModelFlags, PenaltyFlags, SolverFlags};
use crate::model::Problem;
use crate::report::{Report, spare_inputs};
use crate::session::{self, Run, Session, SessionFile};
use crate::text::counted;

const PROGRESS_EVERY: Duration = Duration::from_millis(500);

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
    let destination =
        arguments.session.as_deref().map(|path| Destination::claim(path, &session, &inputs)).transpose()?;
    // The covariances are in the problem; the rows can be large and are of no more use.
    drop(dataset);

    let run = solve(&problem, &session.settings, &interrupt, destination.is_some())?;
    // A session that cannot be saved must not cost the user the other outputs.
    let saved = destination.map(|destination| destination.save(run.clone())).transpose();
    inputs.extend(arguments.session.clone());
    let mut report = Report::of_run(&session, &run).expect("a solved run has an estimate");
    if let Some(path) = &arguments.model.pair_factors {
        report.commands.pair_factors = path;
    }
    let outcome = results::deliver(&report, &arguments.output, &inputs);
    saved?;
    outcome
}

/// Solves until the end or Ctrl-C. A `resumable` run that is interrupted keeps its iterate.
fn solve(
    problem: &Problem,
    settings: &Settings,
    interrupt: &Interrupt,
    resumable: bool,
) -> Result<Run, CliError> {
    let spinner = console::spinner("solving");
    let mut run = Run::new(settings.solver.name(), problem.model().clone(), settings.clone());
    let mut fit = Fit::new(problem, settings)?;
    while !fit.is_finished() && !interrupt.requested() {
        // Only a terminal shows progress, so a script's fit runs in one piece.
        let start = (!spinner.is_hidden()).then(Instant::now);
        let pause = || interrupt.requested() || start.is_some_and(|start| start.elapsed() > PROGRESS_EVERY);
        fit.advance(Until::End, &pause, &mut run.log)?;
        spinner.set_message(progress(&fit));
    }
    run.checkpoint = (resumable && !fit.is_finished()).then(|| Arc::new(fit.checkpoint()));
    let Solution { estimate, summary } = fit.solution()?;
    Ok(Run { estimate: Some(Arc::new(estimate)), summary: Some(summary), ..run })
}

fn progress(fit: &Fit) -> String {
    let mut open = fit.progress();
    open.retain(|block| !matches!(block.state, BlockState::Finished(_)));
    let residual = open.iter().filter_map(|block| block.residual).reduce(f64::max);
    let residual = residual.map(|residual| format!(", residual {residual:.1e}")).unwrap_or_default();
    format!(
        "solving: {}{residual}, {} to go",
        counted(fit.counts().iterations, "iteration"),
        counted(open.len(), "block")
    )
}

/// The locked file of `--session`, and what it will hold besides the new run.
struct Destination {
    file: SessionFile,
    session: Session,
}

impl Destination {
    fn claim(path: &Path, fresh: &Session, inputs: &[PathBuf]) -> Result<Self, CliError> {
        spare_inputs(path, inputs)?;
        let (file, earlier) = session::open_or_create(path)?;
        let Some(earlier) = earlier else {
            return Ok(Self { file, session: fresh.clone() });
        };
        if earlier.fingerprint != fresh.fingerprint {
            return Err(CliError::input(format_args!(
                "{} holds work on other data; give --session another name, or delete the file",
                path.display()
            )));
        }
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
