//! What outlives a program without being asked for: autosaves and the list of recent sessions.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use itertools::Itertools;

use super::lock::Lock;
use super::{SessionError, SessionFile};
use crate::files::{is_ron_file, resolve, write_atomically};

const RECENT_FILE: &str = "recent.txt";
const RECENT_LIMIT: usize = 10;
const AUTOSAVE_FOLDER: &str = "autosave";

/// An autosave whose program ended without saving or discarding its work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recoverable {
    pub path: PathBuf,
    pub saved: SystemTime,
}

/// The user's folder of autosaves and recent sessions. It is created when first written to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateFolder(PathBuf);

impl StateFolder {
    /// `CMGGM_STATE_DIR`, or else the platform's folder for such files.
    pub fn locate() -> Option<Self> {
        let chosen = std::env::var_os("CMGGM_STATE_DIR").filter(|path| !path.is_empty());
        let standard = || Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("cmggm"));
        chosen.map(PathBuf::from).or_else(standard).map(Self)
    }

    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The sessions last opened or saved that still exist, newest first.
    pub fn recent(&self) -> Vec<PathBuf> {
        let list = fs::read_to_string(self.0.join(RECENT_FILE)).unwrap_or_default();
        list.lines().map(PathBuf::from).filter(|path| path.is_file()).take(RECENT_LIMIT).collect()
    }

    /// Puts a session first among the recent ones. The list is a convenience, so failures are ignored.
    pub fn remember(&self, session: &Path) {
        let paths = resolve(session).into_iter().chain(self.recent()).unique().take(RECENT_LIMIT);
        let list: String = paths.filter_map(|path| Some(format!("{}\n", path.to_str()?))).collect();
        let _ = fs::create_dir_all(&self.0)
            .and_then(|()| write_atomically(&self.0.join(RECENT_FILE), |out| out.write_all(list.as_bytes())));
    }

    /// A new, locked place for unsaved work. [`SessionFile::discard`] it once the work is saved or
    /// given up; otherwise it becomes [`recoverable`](Self::recoverable) when dropped.
    pub fn new_autosave(&self) -> Result<SessionFile, SessionError> {
        let folder = self.0.join(AUTOSAVE_FOLDER);
        fs::create_dir_all(&folder)
            .map_err(|cause| SessionError::Unwritable { path: folder.clone(), cause })?;
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        SessionFile::create(&folder.join(format!("{}-{}.ron", now.as_micros(), std::process::id())))
    }

    /// The autosaves that no running program holds, newest first.
    pub fn recoverable(&self) -> Vec<Recoverable> {
        let entries = fs::read_dir(self.0.join(AUTOSAVE_FOLDER)).into_iter().flatten().flatten();
        entries
            .map(|entry| entry.path())
            .filter(|path| is_ron_file(path))
            .filter(|path| matches!(Lock::acquire(path), Ok(Some(_))))
            .filter_map(|path| Some(Recoverable { saved: fs::metadata(&path).ok()?.modified().ok()?, path }))
            .sorted_by_key(|autosave| Reverse(autosave.saved))
            .collect()
    }
}
