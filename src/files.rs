//! Paths, and writing a file so that a reader, a crash or a full disk never sees half of it.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::platform::{STANDARD_INPUT_PATH, copy_ownership, file_id};

/// The name of standard input on a command line.
pub const STANDARD_INPUT: &str = "-";

/// As many as Linux follows.
const MOST_LINKS: usize = 40;
const DRAFT_SUFFIX: &str = ".partial";
const DRAFT_RANDOM_LENGTH: usize = 6;

/// Replaces `path` with what `write` produces, or leaves it as it was.
///
/// A symbolic link is followed, and an existing file keeps its group and permissions.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let path = resolve(path)?;
    let existing = fs::metadata(&path).ok();
    // Renaming would succeed in both cases, against the user's evident wish.
    if let Some(existing) = &existing {
        if !existing.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        if existing.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
    }

    let folder = folder_of(&path);
    let mut draft = tempfile::Builder::new()
        .prefix(&hidden_name(&path, "."))
        .rand_bytes(DRAFT_RANDOM_LENGTH)
        .suffix(DRAFT_SUFFIX)
        .make_in(folder, |draft| File::create_new(draft))?;
    if let Some(existing) = existing {
        copy_ownership(&existing, draft.as_file());
        // Some file systems have no permissions to set.
        let _ = draft.as_file().set_permissions(existing.permissions());
    }
    let mut buffered = BufWriter::new(draft.as_file_mut());
    write(&mut buffered)?;
    buffered.into_inner()?.sync_all()?;
    draft.persist(&path)?;
    // Makes the rename survive a power cut, where the file system supports it.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Deletes the drafts of `path` that a killed program left. The caller must be its only writer.
pub fn remove_stale_drafts(path: &Path) {
    let prefix = hidden_name(path, ".");
    for entry in fs::read_dir(folder_of(path)).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let random = name
            .as_encoded_bytes()
            .strip_prefix(prefix.as_encoded_bytes())
            .and_then(|rest| rest.strip_suffix(DRAFT_SUFFIX.as_bytes()));
        if random.is_some_and(|random| random.len() == DRAFT_RANDOM_LENGTH) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Relative to the working folder when it is inside it.
pub fn shortened(path: &Path) -> &Path {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path)
}

/// Whether the name ends in `.ron`, in any case, as those of sessions and benchmark suites do.
pub fn is_ron_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"))
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == STANDARD_INPUT
}

/// The absolute path without symbolic links. The file need not exist, but its folder must.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let error = match fs::canonicalize(&path) {
            Ok(resolved) => return Ok(resolved),
            Err(error) => error,
        };
        let name = path.file_name().ok_or(error)?;
        let folder = fs::canonicalize(folder_of(&path))?;
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.join(name)),
        }
    }
    Err(io::Error::other("its symbolic links lead in a circle"))
}

/// Whether two paths lead to one file that exists: through links, `..`, another case, or redirection to `-`.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let [one, other] =
        [one, other].map(|path| if is_standard_input(path) { Path::new(STANDARD_INPUT_PATH) } else { path });
    match [one, other].map(|path| fs::metadata(path).map(|file| file_id(&file))) {
        [Ok(Some(one)), Ok(Some(other))] => one == other,
        [Ok(_), Ok(_)] => resolve(one).ok() == resolve(other).ok(),
        _ => false,
    }
}

/// The folders that were made for work to come. Those that are still empty go when this is dropped.
#[derive(Debug, Default)]
#[must_use]
pub struct NewFolders(Vec<PathBuf>);

impl NewFolders {
    /// Creates `folder` and any that are missing above it.
    pub(crate) fn make(folder: &Path) -> io::Result<Self> {
        let missing = folder.ancestors().take_while(|folder| fs::symlink_metadata(folder).is_err());
        let made = Self(missing.map(Path::to_owned).collect());
        fs::create_dir_all(folder).map(|()| made)
    }
}

impl Drop for NewFolders {
    fn drop(&mut self) {
        for folder in &self.0 {
            let _ = fs::remove_dir(folder);
        }
    }
}

/// The folder that holds `path`; `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// The name of a hidden companion of `path`: a dot, its name, then `suffix`.
pub fn hidden_name(path: &Path, suffix: &str) -> OsString {
    let mut name = OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(suffix);
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_half_way_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.txt");
        write_atomically(&path, |out| out.write_all(b"old")).unwrap();
        let error = write_atomically(&path, |out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(error.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_survive_and_read_only_files_are_refused() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (real, link) = (folder.path().join("real"), folder.path().join("link"));
        fs::write(&real, "old").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&real, &link).unwrap();

        write_atomically(&link, |out| out.write_all(b"new")).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);

        fs::set_permissions(&real, fs::Permissions::from_mode(0o440)).unwrap();
        assert!(write_atomically(&link, |out| out.write_all(b"newer")).is_err());
        assert_eq!(fs::read(&real).unwrap(), b"new");
    }

    #[cfg(unix)]
    #[test]
    fn dangling_links_are_written_through_and_circles_refused() {
        use std::os::unix::fs::symlink;
        let folder = tempfile::tempdir().unwrap();
        let at = |name| folder.path().join(name);
        fs::create_dir(at("inner")).unwrap();
        for (link, target) in [("first", "inner/second"), ("inner/second", "../real"), ("circle", "circle")] {
            symlink(target, at(link)).unwrap();
        }
        write_atomically(&at("first"), |out| out.write_all(b"new")).unwrap();
        assert_eq!(fs::read(at("real")).unwrap(), b"new");
        assert!(write_atomically(&at("circle"), |_| Ok(())).is_err());
        assert!(["first", "inner/second", "circle"].iter().all(|link| at(link).is_symlink()));
    }

    #[cfg(unix)]
    #[test]
    fn a_replaced_file_keeps_its_group() {
        use std::os::unix::fs::{MetadataExt, chown};
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("shared");
        fs::write(&path, "old").unwrap();
        let group = || fs::metadata(&path).unwrap().gid();
        // Root may choose any group, and others one of their own.
        let own =
            String::from_utf8(std::process::Command::new("id").arg("-G").output().unwrap().stdout).unwrap();
        let others =
            own.split_whitespace().flat_map(str::parse).chain([4242]).filter(|&other| other != group());
        let chosen = { others }.find(|&other| chown(&path, None, Some(other)).is_ok()).unwrap_or_else(group);
        write_atomically(&path, |out| out.write_all(b"new")).unwrap();
        assert_eq!(group(), chosen);
    }

    #[test]
    fn only_the_drafts_of_the_named_file_are_removed() {
        let folder = tempfile::tempdir().unwrap();
        let names = [".a.ron.Ab3dE9.partial", ".a.ron.bak.Ab3dE9.partial", "a.ron"];
        for name in names {
            fs::write(folder.path().join(name), "").unwrap();
        }
        remove_stale_drafts(&folder.path().join("a.ron"));
        assert_eq!(names.map(|name| folder.path().join(name).exists()), [false, true, true]);
    }
}
