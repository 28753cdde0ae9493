//! The right to write a session file.
//!
//! The operating system holds the lock, so it ends with the process however that ends. It sits on
//! a hidden companion file, because every save replaces the session file itself.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use crate::files::hidden_name;
use crate::platform::file_id;

#[derive(Debug)]
pub(super) struct Lock {
    path: PathBuf,
    file: File,
    /// Why the lock is not really held. Some cluster file systems have none.
    pub failure: Option<io::Error>,
}

impl Lock {
    /// `None` when another program holds the lock.
    pub fn acquire(session: &Path) -> io::Result<Option<Self>> {
        Self::acquire_by(session, File::try_lock)
    }

    pub fn acquire_by(
        session: &Path,
        lock: fn(&File) -> Result<(), TryLockError>,
    ) -> io::Result<Option<Self>> {
        let path = session.with_file_name(hidden_name(session, ".lock"));
        loop {
            let writable = File::options().write(true).create(true).truncate(false).open(&path);
            // What another user's killed program left behind can be locked without being written.
            let file = writable.or_else(|error| File::open(&path).map_err(|_| error))?;
            let failure = match lock(&file) {
                Ok(()) => None,
                Err(TryLockError::WouldBlock) => return Ok(None),
                Err(TryLockError::Error(error)) => Some(error),
            };
            // The last holder may have deleted the file between our opening and locking it.
            match fs::metadata(&path) {
                Ok(named) if file_id(&named) == file_id(&file.metadata()?) => {
                    return Ok(Some(Self { path, file, failure }));
                }
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        let _ = self.file.unlock();
    }
}
