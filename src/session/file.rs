//! Reading and saving session files without overwriting anyone's work.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::lock::Lock;
use super::{Session, SessionError, schema};
use crate::files::{NewFolders, folder_of, remove_stale_drafts, resolve, write_atomically};
use crate::platform::{FileId, file_id};

const MAX_FILE_GIB: u64 = 2;
const MAX_FILE_BYTES: u64 = MAX_FILE_GIB << 30;

/// Reads a session only to look at it, whether or not another program has it open.
pub fn read(path: &Path) -> Result<Session, SessionError> {
    Ok(read_stamped(path)?.0)
}

/// Reads a session and locks it if possible. One that is in use or in a read-only folder still
/// opens; [`SessionFile::claim`] tells whether it can be saved.
pub fn open(path: &Path) -> Result<(SessionFile, Session), SessionError> {
    let resolved = resolve(path).map_err(|cause| SessionError::Unreadable { path: path.into(), cause })?;
    let mut file = SessionFile::at(resolved);
    let _ = file.take_lock();
    let (session, stamp) = read_stamped(path)?;
    file.stamp = Some(stamp);
    Ok((file, session))
}

/// Locks `path`, making its folder if need be, and only then reads the session that may be there:
/// looking first would miss one that another program saves in between.
pub fn open_or_create(path: &Path) -> Result<(SessionFile, Option<Session>), SessionError> {
    let folders = NewFolders::make(folder_of(path))
        .map_err(|cause| SessionError::Unwritable { path: path.into(), cause })?;
    let file = SessionFile { _folders: folders, ..SessionFile::create(path)? };
    // `mktemp` leaves an empty file.
    let session = file.stamp.is_some_and(|stamp| stamp.length > 0).then(|| read(path)).transpose()?;
    Ok((file, session))
}

impl Session {
    /// As text that belongs to no file, with its paths from the root.
    pub(crate) fn to_text(&self) -> Result<String, ron::Error> {
        schema::encode(self, Path::new("/"))
    }

    pub(crate) fn from_text(text: &str) -> Result<Self, String> {
        schema::decode(text.as_bytes(), Path::new("/"))
    }
}

fn read_stamped(path: &Path) -> Result<(Session, Stamp), SessionError> {
    let unreadable = |cause| SessionError::Unreadable { path: path.into(), cause };
    let resolved = fs::canonicalize(path).map_err(unreadable)?;
    let (bytes, stamp) = read_bounded(&resolved).map_err(unreadable)?;
    let session = schema::decode(&bytes, folder_of(&resolved))
        .map_err(|problem| SessionError::Invalid { path: path.into(), problem })?;
    Ok((session, stamp))
}

fn read_bounded(path: &Path) -> io::Result<(Vec<u8>, Stamp)> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other(
            "it is not a regular file; a session is a .ron file that cmggm has saved",
        ));
    }
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    check_size(metadata.len())?;
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
    Ok((bytes, Stamp::of(&metadata)))
}

fn check_size(bytes: u64) -> io::Result<()> {
    if bytes > MAX_FILE_BYTES {
        return Err(io::Error::other(format!("it has {bytes} bytes, and the limit is {MAX_FILE_GIB} GiB")));
    }
    Ok(())
}

/// Changes whenever a file is written or replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    file: Option<FileId>,
}

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        Self { length: metadata.len(), modified: metadata.modified().ok(), file: file_id(metadata) }
    }

    fn at(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().as_ref().map(Self::of)
    }
}

/// Where a session is saved. No other program can save there while this value holds the lock.
#[derive(Debug)]
pub struct SessionFile {
    path: PathBuf,
    lock: Option<Box<Lock>>,
    /// The file as we last read or wrote it.
    stamp: Option<Stamp>,
    /// Last, so that the lock's file has gone by the time they are looked at.
    _folders: NewFolders,
}

impl SessionFile {
    fn at(path: PathBuf) -> Self {
        Self { path, lock: None, stamp: None, _folders: NewFolders::default() }
    }

    /// Locks `path` for a new session. The first save replaces a file that is there now, so ask first.
    pub fn create(path: &Path) -> Result<Self, SessionError> {
        let resolved =
            resolve(path).map_err(|cause| SessionError::Unwritable { path: path.into(), cause })?;
        let mut file = Self::at(resolved);
        file.take_lock()?;
        file.stamp = Stamp::at(&file.path);
        Ok(file)
    }

    /// Absolute, and without symbolic links.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Takes the lock if it is not ours yet, and checks that a save would lose nobody's work.
    pub fn claim(&mut self) -> Result<(), SessionError> {
        self.take_lock()?;
        match self.has_changed() {
            true => Err(SessionError::ChangedOnDisk { path: self.path.clone() }),
            false => Ok(()),
        }
    }

    /// What a user should hear if the file system could not lock the file.
    pub fn lock_warning(&self) -> Option<String> {
        let cause = self.lock.as_ref()?.failure.as_ref()?;
        Some(format!(
            "{} cannot be locked ({cause}), so do not open it twice; a save is refused if the file has changed since it was read",
            self.path.display()
        ))
    }

    /// Replaces the file in one step. After an error the old file is whole.
    pub fn save(&mut self, session: &Session) -> Result<(), SessionError> {
        self.claim()?;
        if let Err(cause) = self.write(session) {
            return self.claim().and(Err(SessionError::Unwritable { path: self.path.clone(), cause }));
        }
        self.stamp = Stamp::at(&self.path);
        Ok(())
    }

    /// Deletes the file, as is done with an autosave that is no longer needed.
    pub fn discard(mut self) {
        if self.claim().is_ok() {
            let _ = fs::remove_file(&self.path);
        }
    }

    fn write(&self, session: &Session) -> io::Result<()> {
        if session.spec.paths().iter().any(|input| resolve(input).is_ok_and(|input| input == self.path)) {
            return Err(io::Error::other("it is one of the session's data files"));
        }
        let text = schema::encode(session, folder_of(&self.path)).map_err(io::Error::other)?;
        check_size(text.len() as u64)?;
        write_atomically(&self.path, |out| {
            out.write_all(text.as_bytes())?;
            // Without a working lock, another program may have saved while the text was made.
            if self.has_changed() { Err(io::Error::other("it has changed")) } else { Ok(()) }
        })
    }

    fn has_changed(&self) -> bool {
        Stamp::at(&self.path).is_some_and(|stamp| Some(stamp) != self.stamp)
    }

    fn take_lock(&mut self) -> Result<(), SessionError> {
        if self.lock.is_none() {
            let path = || self.path.clone();
            let lock = Lock::acquire(&self.path)
                .map_err(|cause| SessionError::Unwritable { path: path(), cause })?;
            let lock = lock.ok_or_else(|| SessionError::Locked { path: path() })?;
            // Without the lock, a draft may be another program's save under way.
            if lock.failure.is_none() {
                remove_stale_drafts(&self.path);
            }
            self.lock = Some(lock.into());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lock_call_that_fails_draws_a_warning_and_changes_on_disk_are_still_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("work.ron");
        assert_eq!(SessionFile::create(&path).unwrap().lock_warning(), None);

        let no_locks = |_: &File| Err(fs::TryLockError::Error(io::Error::other("no locks available")));
        let mut file = SessionFile::at(path.clone());
        file.lock = Lock::acquire_by(&path, no_locks).unwrap().map(Box::new);
        assert!(file.lock_warning().unwrap().contains("work.ron cannot be locked (no locks available)"));
        file.claim().unwrap();
        fs::write(&path, "another program's work").unwrap();
        assert!(matches!(file.claim(), Err(SessionError::ChangedOnDisk { .. })));
    }
}
