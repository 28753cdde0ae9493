//! What the subcommands of analyses share: their session flags, progress bar and messages about saving.

use std::path::{Path, PathBuf};

use clap::{Args, Command, Id};

use super::interrupt::Interrupt;
use super::output::OutputFlags;
use super::{CliError, Outcome, console, input};
use crate::files::{resolve, shortened};
use crate::fit::Threads;
use crate::flags::{DataFlags, ModelFlags};
use crate::study::{
    Controls, DataSpec, Ending, Keeper, Progress, Run, SaveNews, SessionFile, Shard, Stored, Study,
    is_ron_file,
};
use crate::text::shell_line;

#[derive(Args)]
#[command(next_help_heading = "Session")]
pub struct SessionFlags {
    /// Save results to this session file as they come; it keeps its runs, and the same work in it carries on
    #[arg(long, value_name = "FILE")]
    pub session: Option<PathBuf>,

    /// Carry on with a session, which knows its data and options; it is saved in place unless --session is given
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = flags_of::<DataFlags>())]
    pub resume: Option<PathBuf>,

    /// With --resume: where the data is now, as a file or a folder; repeat for several files
    #[arg(
        long = "data",
        value_name = "PATH",
        requires = "resume",
        conflicts_with_all = ["files", "demo"]
    )]
    pub moved_data: Vec<PathBuf>,

    /// Compute only the I-th of N shares of the work, counted from 1, for `cmggm merge` to join
    #[arg(long, value_name = "I/N", requires = "session")]
    pub shard: Option<Shard>,
}

/// A group's flags one by one, so that a conflict names only those that were given.
pub fn flags_of<Group: Args>() -> Vec<Id> {
    let command = Group::augment_args(Command::new("group"));
    command.get_arguments().map(|flag| flag.get_id().clone()).collect()
}

/// The flags of a fit that a saved analysis has fixed.
pub fn method_flags() -> Vec<Id> {
    [flags_of::<ModelFlags>(), ["solver", "paper", "tol", "no_screening"].map(Id::from).into()].concat()
}

/// An analysis with a subcommand.
pub trait Subcommand: Stored {
    const NAME: &str;

    /// What the progress bar says beside its count.
    fn caption(&self) -> String {
        String::new()
    }

    /// The fit that the analysis is shown beside, if it needs one that it does not make itself.
    fn fit_beside(_: &mut Study, _: &Controls) -> Result<Option<Run>, CliError> {
        Ok(None)
    }

    /// Writes and prints what the study has of this analysis, at whatever stage.
    fn deliver(study: &Study, beside: Option<Run>, output: &OutputFlags) -> Result<Outcome, CliError>;
}

/// A study, and the locked file that it is saved to, if there is one.
pub struct Sitting {
    pub study: Study,
    pub file: Option<SessionFile>,
}

impl Sitting {
    /// The session of `--resume`, or else what `begin` makes of the data and the other flags.
    pub fn obtain<A: Subcommand>(
        flags: &SessionFlags,
        data: &DataFlags,
        begin: impl FnOnce(DataSpec) -> Result<Study, CliError>,
    ) -> Result<Self, CliError> {
        let mut sitting = match (&flags.resume, data.files.iter().find(|file| is_ron_file(file))) {
            (Some(path), _) => Self::resume::<A>(path, flags)?,
            (None, None) => Self { study: begin(input::spec(data)?)?, file: None },
            (None, Some(path)) => {
                let command = resume_command::<A>(path);
                return Err(CliError::usage(format_args!("a session is not data; carry on with: {command}")));
            }
        };
        if let Some(shard) = flags.shard {
            sitting.study.analysis_mut::<A>()?.limit_to(shard)?;
        }
        Ok(sitting)
    }

    fn resume<A: Subcommand>(path: &Path, flags: &SessionFlags) -> Result<Self, CliError> {
        let in_place = flags.session.as_deref().is_none_or(|other| resolve(other).ok() == resolve(path).ok());
        let (mut study, mut file) = if in_place {
            Study::edit(path).map(|(study, file)| (study, Some(file)))?
        } else {
            (Study::open(path)?, None)
        };
        if file.take_if(|_| study.is_example() && flags.session.is_none()).is_some() {
            console::note("This example stays as it is. Add --session FILE to keep the work.");
        }
        file.iter_mut().try_for_each(SessionFile::claim).map_err(|error| {
            CliError::input(format_args!("{error}\nAdd --session FILE to carry on in a copy."))
        })?;
        if A::of(&study.session).is_none() {
            let (path, noun, name) = (path.display(), A::NOUN, A::NAME);
            return Err(CliError::input(format_args!(
                "{path} holds no {noun}; begin one with `cmggm {name} DATA --session FILE`"
            )));
        }
        input::attach(&mut study, &flags.moved_data)?;
        Ok(Self { study, file })
    }

    /// Moves the work to the file of `--session`.
    pub fn settle(&mut self, flags: &SessionFlags) -> Result<(), CliError> {
        if let (None, Some(path)) = (&self.file, &flags.session) {
            self.file = Some(self.study.move_into(path)?);
        }
        self.file.iter().filter_map(SessionFile::lock_warning).for_each(console::warn);
        Ok(())
    }

    /// Runs the analysis until it is done or Ctrl-C is pressed, saving as it goes, and delivers it.
    pub fn carry_out<A: Subcommand>(
        self,
        threads: &Threads,
        warm_starts: bool,
        output: &OutputFlags,
    ) -> Result<Outcome, CliError> {
        let Self { mut study, file } = self;
        output.look.apply(&mut study.session)?;
        let interrupt = Interrupt::watch()?;
        let interrupted = || interrupt.requested();
        let controls = Controls { warm_starts, ..Controls::new(threads.count(), &interrupted) };
        let beside = threads.install(|| A::fit_beside(&mut study, &controls))?;

        let start = study.analysis::<A>()?.progress(controls.threads);
        if start.done > 0 {
            console::note(format_args!("Carrying on with {} of {} done.", start.done, start.total));
        }
        let bar = console::analysis_bar();
        let show = |progress: Progress| {
            bar.set_length(progress.total as u64);
            bar.set_position(progress.done as u64);
            bar.set_prefix(progress.time_left_clause());
        };
        show(start);
        let above = bar.clone();
        let mut keeper = Keeper::start::<A>(&study, file, move |news| above.suspend(|| tell::<A>(news)))?;
        let ending = study.run::<A>(&controls, |update| {
            show(update.progress);
            bar.set_message(update.analysis.caption());
            keeper.update(update);
        });
        bar.finish_and_clear();
        keeper.finish(&study, matches!(ending, Ok(Ending::Finished)), || {
            ending?;
            A::deliver(&study, beside, output)
        })
    }
}

fn tell<A: Subcommand>(news: SaveNews) {
    match news {
        SaveNews::Failed(error) => console::warn(error),
        SaveNews::Resumable(path) => console::note(format_args!(
            "The work so far is saved. Carry on with: {}",
            resume_command::<A>(path)
        )),
        SaveNews::Lost => {
            console::warn("no autosave can be written; set CMGGM_STATE_DIR to a folder with room")
        }
    }
}

pub fn resume_command<A: Subcommand>(session: &Path) -> String {
    shell_line(&["cmggm", A::NAME, "--resume", &shortened(session).to_string_lossy()])
}
