//! Which column of a file holds the classes.

use crate::data::{ColumnKind, Preview};

#[derive(Debug, PartialEq)]
pub enum Guess {
    /// The file is one class.
    Nothing,
    Column(usize),
    /// The user must choose among these columns, starting on this one; one past them means none.
    Ask(Vec<usize>, usize),
}

/// The columns that could hold classes. Numbers under an ordinary name count only for want of better,
/// since ratings and counts repeat just as labels do.
pub fn candidates(preview: &Preview) -> Vec<usize> {
    let mut likely = preview.likely_groups.clone();
    if likely.iter().any(|&column| is_telling(preview, column)) {
        likely.retain(|&column| is_telling(preview, column));
    }
    likely
}

fn is_telling(preview: &Preview, column: usize) -> bool {
    preview.columns[column].has_class_name || preview.columns[column].kind == ColumnKind::Text
}

/// A column is taken unasked only if it alone has a likely name, or if there is no other but it holds text.
pub fn guess(preview: &Preview) -> Guess {
    let candidates = candidates(preview);
    let named = candidates.iter().filter(|&&column| preview.columns[column].has_class_name).count();
    match candidates[..] {
        _ if preview.columns.iter().all(|column| column.kind != ColumnKind::Number) => Guess::Nothing,
        [] => Guess::Nothing,
        [first, ..] if !is_telling(preview, first) => Guess::Ask(candidates.clone(), candidates.len()),
        [first, ..] if named == 1 || candidates.len() == 1 => Guess::Column(first),
        _ => Guess::Ask(candidates, 0),
    }
}
