//! Saving an analysis as its units finish.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Stored, Study, Update};
use crate::session::{Saver, Session, SessionError, SessionFile, StateFolder};

/// Work that is over sooner than this is not worth an autosave.
const AUTOSAVE_AFTER: Duration = Duration::from_secs(2);

/// What a user should hear about saving.
#[derive(Debug)]
pub enum SaveNews<'a> {
    /// A save failed. The work goes on.
    Failed(&'a SessionError),
    /// Work that is unfinished or was not delivered can be resumed from this file.
    Resumable(&'a Path),
    /// Not even an autosave could be written.
    Lost,
}

/// Keeps a session file up to date with an analysis at work.
///
/// Without a file, long work goes to an autosave, which is deleted once the results are delivered.
pub struct Keeper {
    saver: Option<Saver>,
    has_session_file: bool,
    autosave_due: Option<Instant>,
    units_done: usize,
    tell: Arc<dyn Fn(SaveNews) + Send + Sync>,
}

impl Keeper {
    /// Saves once now, so that a place that cannot be written is found before the work.
    pub fn start<A: Stored>(
        study: &Study,
        mut file: Option<SessionFile>,
        tell: impl Fn(SaveNews) + Send + Sync + 'static,
    ) -> Result<Self, SessionError> {
        file.iter_mut().try_for_each(|file| file.save(&study.session))?;
        let mut keeper = Self {
            saver: None,
            has_session_file: file.is_some(),
            autosave_due: file.is_none().then(|| Instant::now() + AUTOSAVE_AFTER),
            units_done: A::of(&study.session).map_or(0, |analysis| analysis.progress(1).done),
            tell: Arc::new(tell),
        };
        keeper.save_to(file);
        Ok(keeper)
    }

    /// Saves in the background, if a unit has finished since the last time.
    pub fn update<A: Stored>(&mut self, update: &Update<A>) {
        if std::mem::replace(&mut self.units_done, update.progress.done) == update.progress.done {
            return;
        }
        if self.autosave_due.take_if(|due| *due <= Instant::now()).is_some() {
            self.save_to(new_autosave());
        }
        if let Some(saver) = &mut self.saver {
            saver.submit(update.session());
        }
    }

    /// Saves for the last time and delivers the results. Neither step's failure costs the other.
    pub fn finish<T, E: From<SessionError>>(
        mut self,
        study: &Study,
        finished: bool,
        deliver: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let mut file = self.saver.take().map(Saver::stop);
        let must_save = self.has_session_file || !finished;
        let saved = if must_save { self.keep(&mut file, &study.session, !finished) } else { Ok(()) };
        let outcome = deliver();
        match outcome {
            _ if must_save => {}
            Ok(_) => file.into_iter().for_each(SessionFile::discard),
            // The failure to deliver is the error to report; a lost rescue has been told.
            Err(_) => drop(self.keep(&mut file, &study.session, true)),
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
        let saved = file.as_mut().map(|file| file.save(session).map(|()| file.path()));
        match saved {
            Some(Ok(path)) if work_is_left => (self.tell)(SaveNews::Resumable(path)),
            Some(Ok(_)) => {}
            _ if self.units_done == 0 => {}
            _ => match new_autosave().and_then(|mut rescue| rescue.save(session).is_ok().then_some(rescue)) {
                Some(rescue) => (self.tell)(SaveNews::Resumable(rescue.path())),
                None => (self.tell)(SaveNews::Lost),
            },
        }
        saved.transpose().map(drop)
    }

    fn save_to(&mut self, file: Option<SessionFile>) {
        let tell = self.tell.clone();
        self.saver = file.map(|file| Saver::spawn(file, move |error| tell(SaveNews::Failed(error))));
    }
}

fn new_autosave() -> Option<SessionFile> {
    StateFolder::locate()?.new_autosave().ok()
}
