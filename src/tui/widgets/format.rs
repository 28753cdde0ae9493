//! Numbers and names as the workbench writes them.

use std::path::{Path, PathBuf};

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

pub use crate::text::counted;
use crate::text::printable;

/// Two significant digits: `4.1e-4`. A figure that is not known or not finite is a dash.
pub fn scientific(value: f64) -> String {
    match value {
        0.0 => "0".to_owned(),
        _ if value.is_finite() => format!("{value:.1e}"),
        _ => "–".to_owned(),
    }
}

/// The shortest text that reads back as exactly `value`, for a form's field.
pub fn exact(value: f64) -> String {
    let (plain, scientific) = (value.to_string(), format!("{value:e}"));
    if plain.len() <= scientific.len() { plain } else { scientific }
}

pub fn seconds(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{:.1} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        ..100.0 => format!("{seconds:.2} s"),
        _ => format!("{:.0} min {:02.0} s", (seconds / 60.0).floor(), (seconds % 60.0).floor()),
    }
}

pub fn percent(fraction: f64) -> String {
    format!("{:.1}%", 100.0 * fraction)
}

/// A user's text made harmless and cut, with an ellipsis, to at most `width` cells.
pub fn clipped(text: &str, width: usize) -> String {
    let text = printable(text);
    if text.width() <= width {
        return text.into_owned();
    }
    let mut used = 0;
    let fits = |grapheme: &&str| {
        used += grapheme.width();
        used < width
    };
    let ellipsis = (width > 0).then_some("…");
    text.graphemes(true).take_while(fits).chain(ellipsis).collect()
}

/// Like `clipped`, then padded to exactly `width` cells, so that wide characters line up.
pub fn padded(text: &str, width: usize) -> String {
    let text = clipped(text, width);
    let padding = " ".repeat(width.saturating_sub(text.width()));
    text + &padding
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

/// Capitalises an error message that starts with a plain word, rather than a name or a symbol.
pub fn sentence(text: &str) -> String {
    const OPENERS: [&str; 9] = ["a", "an", "another", "cannot", "expected", "no", "the", "there", "weights"];
    match text.split_once(' ') {
        Some((first, _)) if OPENERS.contains(&first) => text[..1].to_uppercase() + &text[1..],
        _ => text.to_owned(),
    }
}

pub fn spinner(tick: usize) -> &'static str {
    ["◐", "◓", "◑", "◒"][tick % 4]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_and_control_characters_fill_exactly_their_column() {
        for text in ["東京エレクトロン", "a\u{1b}[2Jb", "é", ""] {
            for width in 0..20 {
                let cell = padded(text, width);
                assert_eq!(cell.width(), width, "{cell:?}");
                assert!(!cell.contains(char::is_control));
            }
        }
    }

    #[test]
    fn exact_text_is_short_and_reads_back() {
        assert_eq!([1e-6, 0.25, 0.0, 1.25e-4].map(exact), ["1e-6", "0.25", "0", "1.25e-4"]);
        assert_eq!(exact(0.1 + 0.2).parse(), Ok(0.1 + 0.2));
    }
}
