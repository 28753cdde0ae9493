//! Reading and saving session files without overwriting anyone's work.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::lock::{Lock, inode};
use super::{Session, SessionError, schema};
use crate::files::{folder_of, remove_stale_drafts, resolve, write_atomically};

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
    let mut file = SessionFile { path: resolved, lock: None, stamp: None };
    let _ = file.take_lock();
    let (session, stamp) = read_stamped(path)?;
    file.stamp = Some(stamp);
    Ok((file, session))
}

/// Locks `path`, making its folder if need be, and only then reads the session that may be there:
/// looking first would miss one that another program saves in between.
pub fn open_or_create(path: &Path) -> Result<(SessionFile, Option<Session>), SessionError> {
    fs::create_dir_all(folder_of(path))
        .map_err(|cause| SessionError::Unwritable { path: path.into(), cause })?;
    let file = SessionFile::create(path)?;
    // `mktemp` leaves an empty file.
    let session = file.stamp.is_some_and(|stamp| stamp.length > 0).then(|| read(path)).transpose()?;
    Ok((file, session))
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
    inode: u64,
}

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        Self { length: metadata.len(), modified: metadata.modified().ok(), inode: inode(metadata) }
    }

    fn at(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().as_ref().map(Self::of)
    }
}

/// Where a session is saved. No other program can save there while this value holds the lock.
#[derive(Debug)]
pub struct SessionFile {
    path: PathBuf,
    lock: Option<Lock>,
    /// The file as we last read or wrote it.
    stamp: Option<Stamp>,
}

impl SessionFile {
    /// Locks `path` for a new session. The first save replaces a file that is there now, so ask first.
    pub fn create(path: &Path) -> Result<Self, SessionError> {
        let resolved =
            resolve(path).map_err(|cause| SessionError::Unwritable { path: path.into(), cause })?;
        let mut file = Self { path: resolved, lock: None, stamp: None };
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
        match Stamp::at(&self.path) {
            Some(stamp) if Some(stamp) != self.stamp => {
                Err(SessionError::ChangedOnDisk { path: self.path.clone() })
            }
            _ => Ok(()),
        }
    }

    /// Replaces the file in one step. After an error the old file is whole.
    pub fn save(&mut self, session: &Session) -> Result<(), SessionError> {
        self.claim()?;
        self.write(session).map_err(|cause| SessionError::Unwritable { path: self.path.clone(), cause })?;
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
        write_atomically(&self.path, |out| out.write_all(text.as_bytes()))
    }

    fn take_lock(&mut self) -> Result<(), SessionError> {
        if self.lock.is_none() {
            let path = || self.path.clone();
            let lock = Lock::acquire(&self.path)
                .map_err(|cause| SessionError::Unwritable { path: path(), cause })?;
            self.lock = Some(lock.ok_or_else(|| SessionError::Locked { path: path() })?);
            remove_stale_drafts(&self.path);
        }
        Ok(())
    }
}
