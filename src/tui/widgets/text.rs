//! Fitting text, which may be a user's, into terminal cells.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::text::printable;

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

/// The width of the longest of these names once printable, kept between the two limits.
pub fn widest(names: impl IntoIterator<Item = impl AsRef<str>>, least: u16, most: u16) -> u16 {
    let longest = names.into_iter().map(|name| printable(name.as_ref()).width()).max().unwrap_or(0);
    longest.min(most.into()).max(least.into()) as u16
}

/// Like `clipped`, but keeps the end of the text, which says most about a path.
pub fn tail(text: &str, width: usize) -> String {
    let reversed = |text: &str| text.graphemes(true).rev().collect::<String>();
    reversed(&clipped(&reversed(&printable(text)), width))
}

/// Breaks text into lines of at most `width` cells, at spaces where it can. Unlike ratatui's
/// own wrapping, it tells the height before anything is drawn.
pub fn wrapped(text: &str, width: u16) -> Vec<String> {
    let width = usize::from(width.max(2));
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for word in printable(paragraph).split_inclusive(' ') {
            if !line.is_empty() && line.width() + word.trim_end().width() > width {
                lines.push(std::mem::take(&mut line));
            }
            for grapheme in word.graphemes(true) {
                if grapheme != " " && line.width() + grapheme.width() > width {
                    lines.push(std::mem::take(&mut line));
                }
                line.push_str(grapheme);
            }
        }
        lines.push(line);
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

/// Capitalises an error message that starts with a plain word, rather than a name or a symbol.
pub fn sentence(text: &str) -> String {
    const OPENERS: [&str; 9] = ["a", "an", "another", "cannot", "expected", "no", "the", "there", "weights"];
    match text.split_once(' ') {
        Some((first, _)) if OPENERS.contains(&first) => text[..1].to_uppercase() + &text[1..],
        _ => text.to_owned(),
    }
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
    fn wrapping_breaks_at_spaces_and_inside_words_that_are_too_long() {
        assert_eq!(wrapped("cannot write /a/long/path", 8), ["cannot", "write", "/a/long/", "path"]);
        assert_eq!(wrapped("one\n\n東京東京", 5), ["one", "", "東京", "東京"]);
    }
}
