//! Why a session could not be read or saved.

use std::io;
use std::path::PathBuf;

/// Why a session could not be read or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message documents it")]
pub enum SessionError {
    #[error("cannot read the session {}: {cause}", .path.display())]
    Unreadable { path: PathBuf, cause: io::Error },
    /// `problem` starts with the place: a line and column, or the name of a part.
    #[error("cannot open the session {}: {problem}", .path.display())]
    Invalid { path: PathBuf, problem: String },
    #[error("cannot save the session {}: {cause}. Any earlier save there is whole; remove the cause, or save somewhere else", .path.display())]
    Unwritable { path: PathBuf, cause: io::Error },
    #[error("the session {} is in use by another program; close it there, or save under another name", .path.display())]
    Locked { path: PathBuf },
    #[error("another program has changed the session {} since it was read; open it again, or save under another name", .path.display())]
    ChangedOnDisk { path: PathBuf },
}

impl crate::advice::Explain for SessionError {}
