//! Completing a name with Tab, as a shell does.

use std::path::MAIN_SEPARATOR;

use super::listing::{Entry, Kind};

/// `start`, and all that the names which begin with it share after it. A folder that alone begins so
/// gets its separator. `None` if that adds nothing.
pub fn completion(start: &str, entries: &[Entry]) -> Option<String> {
    let begins = |entry: &&Entry| !start.is_empty() && entry.name.starts_with(start);
    let shared = match entries.iter().filter(begins).collect::<Vec<_>>()[..] {
        [] => return None,
        [only] if only.kind == Kind::Folder => format!("{}{MAIN_SEPARATOR}", only.name),
        [first, ref others @ ..] => others.iter().fold(first.name.clone(), |shared, other| {
            shared
                .chars()
                .zip(other.name.chars())
                .take_while(|(a, b)| a == b)
                .map(|(letter, _)| letter)
                .collect()
        }),
    };
    (shared != start).then_some(shared)
}
