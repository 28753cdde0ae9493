//! What `sweep` and `stability` share: beginning or resuming a session, and saving it as work proceeds.

mod keeper;

use std::path::{Path, PathBuf};

use clap::{Args, Command, Id};

use super::{CliError, console, input};
use crate::data::{DataSpec, Dataset, LoadProgress};
use crate::files::resolve;
use crate::flags::{DataFlags, ModelFlags};
use crate::report;
use crate::session::{self, ReattachError, Session, SessionFile};
pub use keeper::{Keeper, resume_command};

#[derive(Args)]
#[command(next_help_heading = "Session")]
pub struct SessionFlags {
    /// Save results to this session file as they come; it keeps its runs, and the same work in it carries on
    #[arg(long, value_name = "FILE")]
    pub session: Option<PathBuf>,

    /// Carry on with a session, which knows its data and options; it is saved in place unless --session is given
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["solver", "paper", "tol", "no_screening"])]
    #[arg(conflicts_with_all = flags_of::<DataFlags>(), conflicts_with_all = flags_of::<ModelFlags>())]
    pub resume: Option<PathBuf>,

    /// With --resume: where the data is now, as a file or a folder; repeat for several files
    #[arg(
        long = "data",
        value_name = "PATH",
        requires = "resume",
        conflicts_with_all = ["files", "demo"]
    )]
    pub moved_data: Vec<PathBuf>,
}

/// A group's flags one by one, so that a conflict names only those that were given.
pub fn flags_of<Group: Args>() -> Vec<Id> {
    let command = Group::augment_args(Command::new("group"));
    command.get_arguments().map(|flag| flag.get_id().clone()).collect()
}

/// The part of a session that a subcommand works on.
pub trait Task: Clone {
    const SUBCOMMAND: &str;
    const NOUN: &str;

    fn place_in(session: &mut Session) -> &mut Option<Self>;

    /// `session` with this task as it stands.
    fn stored_in(&self, session: &Session) -> Session {
        let mut session = session.clone();
        *Self::place_in(&mut session) = Some(self.clone());
        session
    }
}

/// A task, the rest of its session, the data and the locked file, if there is one.
pub struct Work<T> {
    pub task: T,
    pub session: Session,
    pub dataset: Dataset,
    pub file: Option<SessionFile>,
}

impl<T: Task> Work<T> {
    /// The session of `--resume`, or else what `begin` makes of the data and the other flags.
    pub fn obtain(
        flags: &SessionFlags,
        data: &DataFlags,
        begin: impl FnOnce(DataSpec) -> Result<Self, CliError>,
    ) -> Result<Self, CliError> {
        if let Some(path) = &flags.resume {
            return Self::resume(path, flags);
        }
        if let Some(path) = data.files.iter().find(|file| file.extension().is_some_and(|end| end == "ron")) {
            let command = resume_command(T::SUBCOMMAND, path);
            return Err(CliError::usage(format_args!("a session is not data; carry on with: {command}")));
        }
        begin(input::spec(data)?)
    }

    fn resume(path: &Path, flags: &SessionFlags) -> Result<Self, CliError> {
        let in_place = flags.session.as_deref().is_none_or(|other| resolve(other).ok() == resolve(path).ok());
        let (file, mut session) = if in_place {
            let (mut file, session) = session::open(path)?;
            file.claim().map_err(|error| {
                CliError::input(format_args!("{error}\nAdd --session FILE to carry on in a copy."))
            })?;
            (Some(file), session)
        } else {
            (None, Session { autosave_of: None, ..session::read(path)? })
        };
        let Some(task) = T::place_in(&mut session).take() else {
            return Err(CliError::input(format_args!(
                "{} holds no {}; begin one with `cmggm {} DATA --session FILE`",
                path.display(),
                T::NOUN,
                T::SUBCOMMAND
            )));
        };
        let dataset = reattach(&mut session, &flags.moved_data)?;
        Ok(Self { task, session, dataset, file })
    }

    /// Moves the work to the file of `--session`, and returns the files that no output may replace.
    ///
    /// Nothing in that file is lost. If it holds a task of this kind, as after a requeued job, `take_up`
    /// adds that to ours, or says how the two differ.
    pub fn settle(
        &mut self,
        flags: &SessionFlags,
        model: &ModelFlags,
        take_up: impl FnOnce(&mut T, T) -> Result<(), String>,
    ) -> Result<Vec<PathBuf>, CliError> {
        let mut protected = input::files(&self.session.spec, model);
        if let (None, Some(path)) = (&self.file, &flags.session) {
            report::spare_inputs(path, &protected)?;
            let (file, saved) = session::open_or_create(path)?;
            if let Some(saved) = saved {
                self.join(saved, path, take_up)?;
            }
            self.file = Some(file);
        }
        protected.extend(flags.session.iter().chain(&flags.resume).cloned());
        Ok(protected)
    }

    fn join(
        &mut self,
        mut saved: Session,
        path: &Path,
        take_up: impl FnOnce(&mut T, T) -> Result<(), String>,
    ) -> Result<(), CliError> {
        let refusal = |difference: &str| {
            let path = path.display();
            CliError::input(format_args!(
                "{path} holds other work: {difference}. Name another --session, or carry on with that work by --resume"
            ))
        };
        if saved.fingerprint != self.session.fingerprint {
            return Err(refusal("the data differs"));
        }
        if saved.sweep.is_some() && saved.contradicts_truth_of(&self.session) {
            return Err(refusal("the truth differs"));
        }
        match T::place_in(&mut saved).take() {
            Some(task) => take_up(&mut self.task, task).map_err(|difference| refusal(&difference))?,
            None => console::note(format_args!("Adding the {} to {}.", T::NOUN, path.display())),
        }
        let ours = std::mem::replace(&mut self.session, saved);
        self.session.refresh_data(ours);
        self.dataset.truth = self.session.truth.clone();
        Ok(())
    }
}

pub fn reattach(session: &mut Session, moved_data: &[PathBuf]) -> Result<Dataset, CliError> {
    let (spec, dataset) = session.reattach(moved_data, &LoadProgress::default()).map_err(|error| {
        let way_out = match error {
            ReattachError::StandardInput => "Pipe it in again with --data -, or name a copy with --data FILE",
            _ => "Point to the original data with --data PATH",
        };
        CliError::input(format_args!(
            "{error}\n{way_out}; `cmggm export` writes finished results without it."
        ))
    })?;
    session.spec = spec;
    Ok(dataset)
}
