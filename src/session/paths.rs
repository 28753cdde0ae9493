//! Paths as a session file spells them: relative to its own folder.

use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::files::folder_of;

/// `path` as seen from `folder`, which has no symbolic links.
pub(super) fn relative(path: &Path, folder: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    // A link inside the folder moves with it, so it is kept. So is the file's own name, which may
    // name a class.
    let direct = match (fs::canonicalize(folder_of(&absolute)), absolute.file_name()) {
        (Ok(parent), Some(name)) if !absolute.starts_with(folder) => parent.join(name),
        _ => absolute,
    };
    match pathdiff::diff_paths(&direct, folder) {
        Some(relative) if relative.as_os_str() == "-" => Path::new(".").join(relative),
        relative => relative.unwrap_or(direct),
    }
}

/// The inverse of [`relative`].
pub(super) fn absolute(path: &Path, folder: &Path) -> PathBuf {
    let mut absolute = folder.to_owned();
    let mut components = path.components().peekable();
    while components.next_if_eq(&Component::ParentDir).is_some() {
        absolute.pop();
    }
    absolute.extend(components.filter(|component| *component != Component::CurDir));
    absolute
}
