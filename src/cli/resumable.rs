//! What `sweep` and `stability` share: beginning or resuming a session, and saving it as work proceeds.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, Command, Id};
use indicatif::ProgressBar;

use super::{CliError, console};
use crate::data::{Dataset, LoadProgress};
use crate::files::{folder_of, resolve};
use crate::fit::Threads;
use crate::flags::{DataFlags, ModelFlags};
use crate::report;
use crate::session::{self, ReattachError, Saver, Session, SessionError, SessionFile, StateFolder};
use crate::sweep::Progress;

/// Work that is over sooner than this is not worth an autosave.
const AUTOSAVE_AFTER: Duration = Duration::from_secs(2);

#[derive(Args)]
#[command(next_help_heading = "Session")]
pub struct SessionFlags {
    /// Save results to this session file as they come; if it holds this same work, carry on with it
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

/// A session with its data loaded and its file, if it has one, locked.
pub struct Work {
    pub session: Session,
    pub dataset: Dataset,
    pub file: Option<SessionFile>,
}

impl Work {
    /// The session of `--resume`, or else what `begin` makes of the other flags.
    pub fn obtain(
        flags: &SessionFlags,
        threads: &Threads,
        begin: impl FnOnce() -> Result<Self, CliError> + Send,
    ) -> Result<Self, CliError> {
        threads.install(|| match &flags.resume {
            Some(path) => Self::resume(path, flags),
            None => begin(),
        })
    }

    fn resume(path: &Path, flags: &SessionFlags) -> Result<Self, CliError> {
        let in_place = flags.session.as_deref().is_none_or(|other| resolve(other).ok() == resolve(path).ok());
        let (file, mut session) = match in_place {
            true => claim(path).map(|(file, session)| (Some(file), session))?,
            false => (None, session::read(path)?),
        };
        let dataset = reattach(&mut session, &flags.moved_data)?;
        Ok(Self { session, dataset, file })
    }

    /// Moves the work to the file of `--session`. A session that is already there is taken up if
    /// `difference` finds none with ours, as after a requeued job, and is never replaced.
    pub fn settle(
        &mut self,
        flags: &SessionFlags,
        inputs: &[PathBuf],
        difference: impl Fn(&Session, &Session) -> Option<String>,
    ) -> Result<(), CliError> {
        let (None, Some(path)) = (&self.file, &flags.session) else {
            return Ok(());
        };
        report::spare_inputs(path, inputs)?;
        if !is_occupied(path) {
            self.file = Some(create(path)?);
            return Ok(());
        }
        let (file, saved) = claim(path)?;
        let other_data =
            (saved.fingerprint != self.session.fingerprint).then(|| "the data differs".to_owned());
        if let Some(difference) = other_data.or_else(|| difference(&saved, &self.session)) {
            return Err(CliError::input(format_args!(
                "{} holds other work: {difference}. Carry on with that by --resume, or name another --session",
                path.display()
            )));
        }
        self.session = Session { spec: self.session.spec.clone(), ..saved };
        self.file = Some(file);
        Ok(())
    }

    /// `inputs`, and the session's own files.
    pub fn protected_files(&self, inputs: Vec<PathBuf>) -> Vec<PathBuf> {
        let own = self.file.as_ref().map(|file| file.path().to_owned());
        inputs.into_iter().chain(self.session.spec.paths()).chain(own).collect()
    }
}

/// Whether there is anything at `path` to lose. `mktemp` leaves an empty file.
pub fn is_occupied(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| file.len() > 0)
}

pub fn create(path: &Path) -> Result<SessionFile, SessionError> {
    fs::create_dir_all(folder_of(path))
        .map_err(|cause| SessionError::Unwritable { path: path.into(), cause })?;
    SessionFile::create(path)
}

pub fn claim(path: &Path) -> Result<(SessionFile, Session), SessionError> {
    let (mut file, session) = session::open(path)?;
    file.claim()?;
    Ok((file, session))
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

/// Shows progress and saves results as they come. Without a session file, long work goes to an
/// autosave, which is deleted when the work ends well.
pub struct Keeper {
    subcommand: &'static str,
    saver: Option<Saver>,
    has_session_file: bool,
    autosave_due: Option<Instant>,
    bar: ProgressBar,
}

impl Keeper {
    /// Saves once now, so that a place that cannot be written is found before the work.
    pub fn start(subcommand: &'static str, work: &mut Work, progress: Progress) -> Result<Self, CliError> {
        if let Some(file) = &mut work.file {
            file.save(&work.session)?;
        }
        if progress.done > 0 {
            console::note(format_args!("Carrying on with {} of {} done.", progress.done, progress.total));
        }
        let mut keeper = Self {
            subcommand,
            saver: None,
            has_session_file: work.file.is_some(),
            autosave_due: work.file.is_none().then(|| Instant::now() + AUTOSAVE_AFTER),
            bar: console::progress_bar(progress.total as u64).with_position(progress.done as u64),
        };
        keeper.save_to(work.file.take());
        Ok(keeper)
    }

    /// Notes the state of the work. `snapshot` is called only when there is something new to save.
    pub fn update(&mut self, progress: Progress, message: String, snapshot: impl FnOnce() -> Session) {
        let is_new = progress.done as u64 != self.bar.position();
        self.bar.set_length(progress.total as u64);
        self.bar.set_position(progress.done as u64);
        self.bar.set_message(message);
        if !is_new {
            return;
        }
        if self.autosave_due.take_if(|due| *due <= Instant::now()).is_some() {
            self.save_to(new_autosave());
        }
        if let Some(saver) = &mut self.saver {
            saver.submit(snapshot());
        }
    }

    /// Saves for the last time. After an error the caller should still deliver the results.
    pub fn finish(self, session: &Session, finished: bool) -> Result<(), CliError> {
        self.bar.finish_and_clear();
        let file = self.saver.map(Saver::stop);
        if finished && !self.has_session_file {
            file.into_iter().for_each(SessionFile::discard);
            return Ok(());
        }
        let Some(mut file) = file.or_else(new_autosave) else {
            return Ok(());
        };
        let saved = file.save(session);
        let rescued = || new_autosave().and_then(|mut rescue| rescue.save(session).is_ok().then_some(rescue));
        let kept = if saved.is_ok() { Some(file).filter(|_| !finished) } else { rescued() };
        if let Some(file) = kept {
            let command = resume_command(self.subcommand, file.path());
            console::note(format_args!("The work so far is saved. Carry on with: {command}"));
        }
        Ok(saved?)
    }

    fn save_to(&mut self, file: Option<SessionFile>) {
        let bar = self.bar.clone();
        let warn = move |error: &SessionError| {
            bar.suspend(|| console::warn(format_args!("{error}. The work goes on.")))
        };
        self.saver = file.map(|file| Saver::spawn(file, warn));
    }
}

fn new_autosave() -> Option<SessionFile> {
    StateFolder::locate()?.new_autosave().ok()
}

pub fn resume_command(subcommand: &str, session: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let path = session.strip_prefix(here).unwrap_or(session).to_string_lossy();
    format!("cmggm {subcommand} --resume {}", shlex::try_quote(&path).unwrap_or_default())
}
