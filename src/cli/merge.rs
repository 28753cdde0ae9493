//! `cmggm merge`

use std::path::{Path, PathBuf};

use clap::Args;

use super::output::OutputFlags;
use super::resumable::{reattach, resume_command};
use super::{CliError, Outcome, console, results, sweep};
use crate::fit::Threads;
use crate::flags::parse_count;
use crate::session::{self, Session};
use crate::sweep::{Controls, Sweep};

#[derive(Args)]
#[command(after_help = "\
Examples:
  cmggm merge part-*.ron --session sweep.ron --out results
  cmggm merge part-1.ron part-3.ron --session sweep.ron && cmggm sweep --resume sweep.ron")]
pub struct Arguments {
    /// The sessions that `cmggm sweep --shard` saved
    #[arg(value_name = "SHARD", required = true)]
    shards: Vec<PathBuf>,

    /// Save the joined sweep here; the file keeps its runs, and any cells of the same sweep
    #[arg(long, value_name = "FILE")]
    session: PathBuf,

    /// Where the data is now, as a file or a folder; it is read to refit the winner
    #[arg(long = "data", value_name = "PATH")]
    moved_data: Vec<PathBuf>,

    /// Number of threads for the refit [default: one per core]
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>)]
    threads: Option<usize>,

    #[command(flatten)]
    output: OutputFlags,
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    let Arguments { shards, session: target, output, .. } = &arguments;
    let (mut file, saved) = session::open_or_create(target)?;
    let (mut session, mut sweep) = session::merge(target, saved, shards)?;
    let inputs: Vec<_> = shards.iter().cloned().chain(session.spec.paths()).chain([target.clone()]).collect();
    // The cells are safe before the refit begins.
    session.sweep = Some(sweep.clone());
    file.save(&session)?;
    results::prepare(output, &session.classes, &sweep.model, &inputs)?;

    if !sweep.has_every_cell() {
        warn_of_missing_cells(&sweep, target);
    } else if !sweep.is_finished() {
        refit(&mut session, &mut sweep, &arguments)?;
        file.save(&session)?;
    }
    let outcome = sweep::deliver(&session, &sweep, output, &inputs)?;
    // Joining only some shards is a success, unless an estimate was asked for.
    Ok(if sweep.has_every_cell() || output.out.is_some() { outcome } else { Outcome::Done })
}

fn warn_of_missing_cells(sweep: &Sweep, target: &Path) {
    console::warn(format_args!(
        "{} of {} cells are missing. Merge the other shards too, or compute the rest with: {}",
        sweep.plan.grid.cell_count() - sweep.cells.len(),
        sweep.plan.grid.cell_count(),
        resume_command("sweep", target)
    ));
}

fn refit(session: &mut Session, sweep: &mut Sweep, arguments: &Arguments) -> Result<(), CliError> {
    let dataset = reattach(session, &arguments.moved_data).map_err(|error| {
        CliError::input(format_args!("the shards are joined, but the winner cannot be refitted: {error}"))
    })?;
    let threads = Threads::new(arguments.threads)?.count();
    let _spinner = console::spinner("refitting the winner");
    sweep.run(&dataset, &Controls::new(threads, &|| false), |_, _| {})?;
    session.sweep = Some(sweep.clone());
    Ok(())
}
