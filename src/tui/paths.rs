//! File names, as they are typed, suggested and shown.

use std::path::{Path, PathBuf};

pub const SESSION_EXTENSION: &str = "ron";

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// A path as typed into a form, where no shell has expanded a leading `~`.
pub fn typed_path(text: &str) -> PathBuf {
    let in_home = Path::new(text).strip_prefix("~").ok().zip(dirs::home_dir());
    in_home.map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

/// Letters, digits and hyphens, to suggest a file name from a title.
pub fn file_stem(title: &str) -> String {
    let words = title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem: String = words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(40).collect();
    if stem.is_empty() { "session".to_owned() } else { stem }
}
