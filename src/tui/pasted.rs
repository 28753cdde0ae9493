//! The paths in text that was pasted, or that a terminal typed for a dropped file.

use std::path::{PathBuf, absolute};

use super::paths::typed_path;

/// The ways to read `text`: as a path on each line, and as a shell's words.
pub fn spellings(text: &str) -> Vec<Vec<PathBuf>> {
    let text = text.trim();
    let lines = text.split(['\r', '\n']).filter(|line| !line.is_empty()).map(str::to_owned).collect();
    let readings = [lines, shlex::split(text).unwrap_or_default()];
    let paths = |words: Vec<String>| words.iter().map(|word| path_of(word)).collect::<Vec<_>>();
    readings.into_iter().map(paths).filter(|paths| !paths.is_empty()).collect()
}

/// The first reading under which every path exists. This touches the disk.
pub fn existing_paths(text: &str) -> Option<Vec<PathBuf>> {
    let paths = spellings(text).into_iter().find(|paths| paths.iter().all(|path| path.exists()))?;
    paths.iter().map(|path| absolute(path).ok()).collect()
}

fn path_of(word: &str) -> PathBuf {
    let Some(address) = word.strip_prefix("file://") else {
        return typed_path(word);
    };
    let mut pieces = address.trim_start_matches("localhost").split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let code = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(code.unwrap_or(b'%'));
        bytes.extend(piece.bytes().skip(if code.is_some() { 2 } else { 0 }));
    }
    String::from_utf8_lossy(&bytes).into_owned().into()
}
