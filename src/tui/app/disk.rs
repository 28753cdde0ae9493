//! The session's file and its autosave on disk. Everything here may wait.

use std::path::{Path, PathBuf};

use crate::files::resolve;
use crate::session::{Session, SessionError, SessionFile, StateFolder};

#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    /// The session's own file, or one that does not exist yet.
    File(PathBuf),
    Replacing(PathBuf),
    Autosave,
    /// The session's own file if it has one that can be written, else the autosave.
    Progress,
}

impl Destination {
    pub fn is_automatic(&self) -> bool {
        matches!(self, Self::Autosave | Self::Progress)
    }
}

/// The locks that the workbench holds.
#[derive(Default)]
pub struct Files {
    pub own: Option<SessionFile>,
    pub autosave: Option<SessionFile>,
    /// The file that recovered work belongs to, until it has been locked as `own`.
    pub recovered_for: Option<PathBuf>,
}

pub enum Saved {
    /// To the session's own file, which is now this one.
    Own(PathBuf),
    /// To the autosave, with the reason if the session's own file was tried first.
    Autosave(PathBuf, Option<SessionError>),
    /// Not at all: this file exists.
    Exists(PathBuf),
    /// Not at all: the system has no folder for autosaves.
    Nowhere,
}

pub struct Disk {
    files: Files,
    state_folder: Option<StateFolder>,
    closed: bool,
}

impl Disk {
    pub fn new(state_folder: Option<StateFolder>) -> Self {
        Self { files: Files::default(), state_folder, closed: false }
    }

    /// Lets go of the locks. A task that comes later must do nothing.
    pub fn close(&mut self) {
        (self.files, self.closed) = (Files::default(), true);
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    pub fn save(&mut self, destination: &Destination, session: Session) -> Result<Saved, SessionError> {
        let is_own = |own: &SessionFile, path: &Path| resolve(path).is_ok_and(|path| path == own.path());
        let own = match (destination, &mut self.files.own) {
            (Destination::Autosave, _) | (Destination::Progress, None) => {
                return self.autosave(session, None);
            }
            (Destination::Progress, Some(own)) => match own.save(&session) {
                Ok(()) => own,
                Err(error) => return self.autosave(session, Some(error)),
            },
            (Destination::File(path), Some(own)) if is_own(own, path) => {
                own.save(&session)?;
                own
            }
            (Destination::File(path), _) if path.exists() => {
                return Ok(Saved::Exists(path.clone()));
            }
            (Destination::File(path) | Destination::Replacing(path), own) => {
                let mut file = SessionFile::create(path)?;
                file.save(&session)?;
                own.insert(file)
            }
        };
        let path = own.path().to_owned();
        self.discard_autosave();
        Ok(Saved::Own(path))
    }

    fn autosave(&mut self, mut session: Session, cause: Option<SessionError>) -> Result<Saved, SessionError> {
        session.autosave_of = self.files.own.as_ref().map(|own| own.path().to_owned());
        let file = match (&mut self.files.autosave, &self.state_folder) {
            (Some(file), _) => file,
            (vacant, Some(folder)) => vacant.insert(folder.new_autosave()?),
            (None, None) => return cause.map_or(Ok(Saved::Nowhere), Err),
        };
        file.save(&session)?;
        Ok(Saved::Autosave(file.path().to_owned(), cause))
    }

    pub fn discard_autosave(&mut self) {
        if let Some(autosave) = self.files.autosave.take() {
            autosave.discard();
        }
    }

    /// Puts the session's file first among the recent ones, and returns them.
    pub fn remember_own(&self) -> Option<Vec<PathBuf>> {
        let folder = self.state_folder.as_ref()?;
        folder.remember(self.files.own.as_ref()?.path());
        Some(folder.recent())
    }

    /// The old locks go first, since the new session may be in the same file.
    pub fn switch(&mut self, files: Files) -> Result<(), SessionError> {
        self.discard_autosave();
        self.files = files;
        if let Some(path) = self.files.recovered_for.take() {
            self.files.own = Some(SessionFile::create(&path)?);
        }
        self.files.own.as_mut().map_or(Ok(()), SessionFile::claim)
    }
}
