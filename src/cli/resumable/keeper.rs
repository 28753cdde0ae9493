//! Showing progress, and saving results as they come.

use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::{Task, Work};
use crate::cli::{CliError, Outcome, console};
use crate::files::shortened;
use crate::session::{Saver, Session, SessionError, SessionFile, StateFolder};
use crate::sweep::{Ending, Progress, SweepError};

/// Work that is over sooner than this is not worth an autosave.
const AUTOSAVE_AFTER: Duration = Duration::from_secs(2);

/// The time left is our own estimate: the bar's would count resumed results as instant ones.
const BAR: &str = "{bar:30} {pos}/{len}  {elapsed}{prefix}  {wide_msg}";

/// Without a session file, long work goes to an autosave, which is deleted once the results are delivered.
pub struct Keeper {
    subcommand: &'static str,
    saver: Option<Saver>,
    has_session_file: bool,
    autosave_due: Option<Instant>,
    bar: ProgressBar,
}

impl Keeper {
    /// Saves once now, so that a place that cannot be written is found before the work.
    pub fn start<T: Task>(work: &mut Work<T>, progress: Progress) -> Result<Self, CliError> {
        if let Some(file) = &mut work.file {
            file.save(&work.task.stored_in(&work.session))?;
        }
        if progress.done > 0 {
            console::note(format_args!("Carrying on with {} of {} done.", progress.done, progress.total));
        }
        let style = ProgressStyle::with_template(BAR).expect("the template is valid");
        let mut keeper = Self {
            subcommand: T::SUBCOMMAND,
            saver: None,
            has_session_file: work.file.is_some(),
            autosave_due: work.file.is_none().then(|| Instant::now() + AUTOSAVE_AFTER),
            bar: console::progress_bar(progress.total as u64).with_style(style),
        };
        keeper.show(progress);
        keeper.save_to(work.file.take());
        Ok(keeper)
    }

    /// Notes the state of the work. `snapshot` is called only when there is something new to save.
    pub fn update(&mut self, progress: Progress, message: String, snapshot: impl FnOnce() -> Session) {
        let is_new = progress.done as u64 != self.bar.position();
        self.show(progress);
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

    /// Saves for the last time and delivers the results. Neither step's failure costs the other.
    pub fn finish(
        mut self,
        session: &Session,
        ending: Result<Ending, SweepError>,
        deliver: impl FnOnce() -> Result<Outcome, CliError>,
    ) -> Result<Outcome, CliError> {
        self.bar.finish_and_clear();
        let mut file = self.saver.take().map(Saver::stop);
        let finished = matches!(ending, Ok(Ending::Finished));
        let must_save = self.has_session_file || !finished;
        let saved = if must_save { self.keep(&mut file, session, !finished) } else { Ok(()) };
        let outcome = ending.map_err(CliError::from).and_then(|_| deliver());
        match outcome {
            _ if must_save => {}
            Ok(_) => file.into_iter().for_each(SessionFile::discard),
            Err(_) => self.keep(&mut file, session, true).unwrap_or_else(console::warn),
        }
        saved?;
        outcome
    }

    /// Saves to `file`, or failing that to a new autosave.
    fn keep(
        &self,
        file: &mut Option<SessionFile>,
        session: &Session,
        work_is_left: bool,
    ) -> Result<(), SessionError> {
        let announce = |file: &SessionFile| {
            let command = resume_command(self.subcommand, file.path());
            console::note(format_args!("The work so far is saved. Carry on with: {command}"));
        };
        let saved = file.as_mut().map(|file| file.save(session).map(|()| &*file));
        match saved {
            Some(Ok(file)) if work_is_left => announce(file),
            Some(Ok(_)) => {}
            _ if self.bar.position() == 0 => {}
            _ => match new_autosave().and_then(|mut rescue| rescue.save(session).is_ok().then_some(rescue)) {
                Some(rescue) => announce(&rescue),
                None => {
                    console::warn("no autosave can be written; set CMGGM_STATE_DIR to a folder with room")
                }
            },
        }
        saved.transpose().map(drop)
    }

    fn show(&self, progress: Progress) {
        self.bar.set_length(progress.total as u64);
        self.bar.set_position(progress.done as u64);
        let left = progress.time_left.map(|left| format!(", {:#} left", HumanDuration(left)));
        self.bar.set_prefix(left.unwrap_or_default());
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
    let path = shortened(session).to_string_lossy();
    format!("cmggm {subcommand} --resume {}", shlex::try_quote(&path).unwrap_or_default())
}
