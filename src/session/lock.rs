//! The right to write a session file.
//!
//! The operating system holds the lock, so it ends with the process however that ends. It sits on
//! a hidden companion file, because every save replaces the session file itself.

use std::fs::{self, File, Metadata, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use crate::files::hidden_name;

#[derive(Debug)]
pub(super) struct Lock {
    path: PathBuf,
    file: File,
}

impl Lock {
    /// `None` when another program holds the lock.
    pub fn acquire(session: &Path) -> io::Result<Option<Self>> {
        let path = session.with_file_name(hidden_name(session, ".lock"));
        loop {
            let writable = File::options().write(true).create(true).truncate(false).open(&path);
            // What another user's killed program left behind can be locked without being written.
            let file = writable.or_else(|error| File::open(&path).map_err(|_| error))?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => return Ok(None),
                // Some cluster file systems have no locks. There, the check for changes on disk
                // that precedes every save is the only guard.
                Ok(()) | Err(TryLockError::Error(_)) => {}
            }
            // The last holder may have deleted the file between our opening and locking it.
            match fs::metadata(&path) {
                Ok(named) if inode(&named) == inode(&file.metadata()?) => {
                    return Ok(Some(Self { path, file }));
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

/// Tells apart the files that have had one name.
#[cfg(unix)]
pub(super) fn inode(metadata: &Metadata) -> u64 {
    std::os::unix::fs::MetadataExt::ino(metadata)
}

#[cfg(not(unix))]
pub(super) fn inode(_: &Metadata) -> u64 {
    0
}
