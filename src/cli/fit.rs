//! `cmggm fit`

use std::path::{Path, PathBuf};

use clap::Args;

use super::interrupt::Interrupt;
use super::output::OutputFlags;
use super::{CliError, Outcome, console, input, results};
use crate::fit::{Fit, Threads};
use crate::flags::{DataFlags, ModelFlags, PenaltyFlags, SolverFlags};
use crate::study::{SessionFile, Study};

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
    Threads::new(arguments.solver.threads)?.install(|| {
        fit(&arguments, input::load(spec, &arguments.model.options(&arguments.penalties), settings)?)
    })
}

fn fit(arguments: &Arguments, mut study: Study) -> Result<Outcome, CliError> {
    let (model, settings) = (study.session.model.clone(), study.session.settings.clone());
    input::note_suggested(&arguments.penalties, &model);
    study.problem(&model)?;
    // Before this point there is nothing to keep, and Ctrl-C simply ends the program.
    let interrupt = Interrupt::watch()?;
    let _folders = results::prepare(&study, &model, &arguments.output)?;
    let file = arguments.session.as_deref().map(|path| study.move_into(path)).transpose()?;
    file.iter().filter_map(SessionFile::lock_warning).for_each(console::warn);
    arguments.output.look.apply(&mut study.session)?;
    study.forget_rows();

    let spinner = console::spinner("solving");
    let mut show = |fit: &Fit| spinner.set_message(fit.progress_line());
    let watch = (!spinner.is_hidden()).then_some(&mut show as _);
    study.fit(&model, &settings, &|| interrupt.requested(), watch)?;
    spinner.finish_and_clear();

    // A session that cannot be saved must not cost the user the other outputs.
    let runs = &study.session.runs;
    let saved = file.map(|mut file| {
        let announce =
            |path: &Path| console::note(format_args!("Saved as run {} in {}", runs.len(), path.display()));
        file.save(&study.session).map(|()| announce(file.path()))
    });
    let outcome = results::deliver(&study, &runs[runs.len() - 1], &arguments.output);
    saved.transpose()?;
    outcome
}
