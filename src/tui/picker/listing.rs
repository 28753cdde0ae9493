//! Reading a folder for the picker. This touches the disk, so it runs in a background job.

use std::io;
use std::path::{Path, PathBuf};

use crate::files::is_ron_file;

const DATA_EXTENSIONS: [&str; 21] = [
    "csv", "tsv", "tab", "txt", "dat", "gz", "xlsx", "xlsm", "xls", "ods", "npy", "npz", "xlsb", "sav",
    "zsav", "dta", "parquet", "pq", "mtx", "gct", "zip",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Data,
    Session,
    Folder,
    Other,
}

impl Kind {
    /// What a file is likely to hold, going by its name.
    pub fn of_file(path: &Path) -> Self {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if is_ron_file(path) {
            Self::Session
        } else if DATA_EXTENSIONS.contains(&extension.as_str()) {
            Self::Data
        } else {
            Self::Other
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub path: PathBuf,
    pub name: String,
    pub kind: Kind,
    pub bytes: u64,
    /// The name in lower case, for matching and sorting.
    pub(super) key: String,
}

impl Entry {
    pub fn new(path: PathBuf, kind: Kind, bytes: u64) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Self { key: name.to_lowercase(), path, name, kind, bytes }
    }
}

/// What a folder holds, or why it could not be read.
#[derive(Debug)]
pub struct Listing {
    pub folder: PathBuf,
    pub entries: io::Result<Vec<Entry>>,
}

/// Lists likely files first, then folders, each by name.
pub fn list(folder: &Path) -> Listing {
    let entries = folder.read_dir().map(|items| {
        let mut entries: Vec<Entry> = items.flatten().map(|item| describe(item.path())).collect();
        entries.sort_by(|a, b| (a.kind, &a.key).cmp(&(b.kind, &b.key)));
        entries
    });
    Listing { folder: folder.to_path_buf(), entries }
}

fn describe(path: PathBuf) -> Entry {
    let (kind, bytes) = match path.metadata() {
        Ok(metadata) if metadata.is_dir() => (Kind::Folder, 0),
        Ok(metadata) if metadata.is_file() => (Kind::of_file(&path), metadata.len()),
        // Pipes and devices would block a preview, so they never pass for data.
        _ => (Kind::Other, 0),
    };
    Entry::new(path, kind, bytes)
}
