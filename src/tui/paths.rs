//! File names, as they are typed, completed, suggested and shown.

use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};

use itertools::Itertools;

pub const SESSION_EXTENSION: &str = "ron";

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// A path as typed into a form, where no shell has expanded a leading `~`.
pub fn typed_path(text: &str) -> PathBuf {
    let in_home = Path::new(text).strip_prefix("~").ok().zip(dirs::home_dir());
    in_home.map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

/// `start`, and all that the names which begin with it share after it. Each name comes with whether it is a
/// folder; one that alone begins so gets its separator. `None` if that adds nothing.
pub fn completion(start: &str, names: impl Iterator<Item = (impl AsRef<str>, bool)>) -> Option<String> {
    let names = names.filter(|(name, _)| !start.is_empty() && name.as_ref().starts_with(start)).collect_vec();
    let common =
        |a: String, b: String| a.chars().zip(b.chars()).map_while(|(a, b)| (a == b).then_some(a)).collect();
    let mut shared = names.iter().map(|(name, _)| name.as_ref().to_owned()).reduce(common)?;
    if let [(_, true)] = names[..] {
        shared.push(MAIN_SEPARATOR);
    }
    (shared != start).then_some(shared)
}

/// A typed path with its last name completed. As in a shell, the folder is read while the next key waits.
pub fn completed(typed: &str) -> Option<String> {
    let (folder, start) = typed.split_at(typed.rfind(is_separator).map_or(0, |at| at + 1));
    let place = Path::new(".").join(typed_path(folder));
    let names = place.read_dir().ok()?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let entries = names.filter(|name| name.starts_with(start)).map(|name| (place.join(&name).is_dir(), name));
    Some(folder.to_owned() + &completion(start, entries.map(|(is_folder, name)| (name, is_folder)))?)
}

/// Letters, digits and hyphens, to suggest a file name from a title.
pub fn file_stem(title: &str) -> String {
    let words = title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem: String = words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(40).collect();
    if stem.is_empty() { "session".to_owned() } else { stem }
}
