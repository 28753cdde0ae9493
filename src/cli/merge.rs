//! `cmggm merge`

use std::path::PathBuf;

use clap::Args;

use super::output::OutputFlags;
use super::resumable::{Sitting, Subcommand, resume_command};
use super::{CliError, Outcome, console, input, results};
use crate::fit::Threads;
use crate::flags::parse_count;
use crate::study::{Inference, Kind, Stability, Study, Sweep};
use crate::text::counted;

#[derive(Args)]
#[command(after_help = "\
Examples:
  cmggm merge part-*.ron --session sweep.ron --out results
  cmggm merge part-1.ron part-3.ron --session sweep.ron && cmggm sweep --resume sweep.ron")]
pub struct Arguments {
    /// The sessions that --shard saved, all of one sweep, stability analysis or inference
    #[arg(value_name = "SHARD", required = true)]
    shards: Vec<PathBuf>,

    /// Save the joined work here; the file keeps its runs, and what it has of the same analysis
    #[arg(long, value_name = "FILE")]
    session: PathBuf,

    /// Where the data is now, as a file or a folder; it is read for the last step
    #[arg(long = "data", value_name = "PATH")]
    moved_data: Vec<PathBuf>,

    /// Number of threads for the last step [default: one per core]
    #[arg(long, value_name = "N", value_parser = parse_count::<usize>)]
    threads: Option<usize>,

    #[command(flatten)]
    output: OutputFlags,
}

pub fn run(arguments: Arguments) -> Result<Outcome, CliError> {
    match Kind::foremost(&Study::open(&arguments.shards[0])?.session) {
        Some(Kind::Sweep) | None => merge::<Sweep>(&arguments),
        Some(Kind::Stability) => merge::<Stability>(&arguments),
        Some(Kind::Inference) => merge::<Inference>(&arguments),
    }
}

fn merge<A: Subcommand>(arguments: &Arguments) -> Result<Outcome, CliError> {
    let Arguments { shards, session: target, output, .. } = arguments;
    let (mut study, file) = Study::merge::<A>(target, shards)?;
    file.lock_warning().into_iter().for_each(console::warn);
    output.look.apply(&mut study.session)?;
    let _folders = results::prepare(&study, &study.session.model, output)?;
    let analysis = study.analysis::<A>()?;
    if !analysis.is_whole() {
        let (missing, total) = (analysis.missing().len(), counted(analysis.units().count(), A::UNIT));
        console::warn(format_args!(
            "{missing} of {total} are missing. Merge the other shards too, or compute the rest with: {}",
            resume_command::<A>(target)
        ));
        // Joining only some shards is a success, unless an estimate was asked for.
        return A::deliver(&study, None, output)
            .map(|outcome| if output.out.is_some() { outcome } else { Outcome::Done });
    }
    match input::attach(&mut study, &arguments.moved_data) {
        Ok(()) => Sitting { study, file: Some(file) }.carry_out::<A>(
            &Threads::new(arguments.threads)?,
            true,
            output,
        ),
        Err(_)
            if study.analysis::<A>()?.is_finished()
                && (study.foremost_run().is_some() || study.findings().is_some()) =>
        {
            A::deliver(&study, None, output)
        }
        Err(error) => Err(CliError::input(format_args!(
            "the shards are joined, but the last step needs the data: {error}"
        ))),
    }
}
