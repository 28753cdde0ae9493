//! The session's file and its autosave on disk. Everything here may wait.

use std::path::{Path, PathBuf};

use crate::files::resolve;
use crate::session::StateFolder;
use crate::study::{Session, SessionError, SessionFile, StudyError};
use crate::tui::snapshot::Snapshot;

#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    /// The session's own file, or one that does not exist yet.
    File(PathBuf),
    Replacing(PathBuf),
    Autosave,
    /// Finished units alone to the session's own file. The autosave gets all, if that leaves anything out.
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
    /// The finished units, to the session's own file.
    Units,
    /// To the autosave, with the reason if the session's own file was tried first.
    Autosave(PathBuf, Option<StudyError>),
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

    /// `is_edited` says that the session differs from its file by more than finished units.
    pub fn save(
        &mut self,
        destination: &Destination,
        mut snapshot: Snapshot,
        is_edited: bool,
    ) -> Result<Saved, StudyError> {
        let is_own = |own: &SessionFile, path: &Path| resolve(path).is_ok_and(|path| path == own.path());
        let mut write = |file: &mut SessionFile| {
            let unreadable_log = |cause| SessionError::Unwritable { path: file.path().into(), cause };
            file.save(&snapshot.restore_logs().map_err(unreadable_log)?.session)
        };
        let saved = match (destination, &mut self.files.own) {
            (Destination::Autosave, _) | (Destination::Progress, None) => {
                return self.autosave(snapshot.study.session, None);
            }
            (Destination::Progress, Some(own)) => match snapshot.study.save_units(own) {
                // Written last, since only an autosave that is newer than the file is recovered into it.
                Ok(()) if is_edited => {
                    return self.autosave(snapshot.study.session, None).map(|_| Saved::Units);
                }
                Ok(()) => Saved::Units,
                Err(error) => return self.autosave(snapshot.study.session, Some(error)),
            },
            (Destination::File(path), Some(own)) if is_own(own, path) => {
                write(own)?;
                Saved::Own(own.path().to_owned())
            }
            (Destination::File(path), _) if path.exists() => {
                return Ok(Saved::Exists(path.clone()));
            }
            (Destination::File(path) | Destination::Replacing(path), own) => {
                let mut file = SessionFile::create(path)?;
                write(&mut file)?;
                Saved::Own(own.insert(file).path().to_owned())
            }
        };
        self.discard_autosave();
        Ok(saved)
    }

    fn autosave(&mut self, mut session: Session, cause: Option<StudyError>) -> Result<Saved, StudyError> {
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

    pub fn lock_warning(&self) -> Option<String> {
        self.files.own.as_ref()?.lock_warning()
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
