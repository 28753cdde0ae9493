//! The fallback for terminals without Unicode: a finished frame is rewritten cell by cell.

use ratatui::buffer::Buffer;
use unicode_width::UnicodeWidthStr;

/// Each ASCII character, and the symbols it stands in for.
const STAND_INS: &[(char, &str)] = &[
    ('-', "─━–—−╌▁◒"),
    ('|', "│┃‖▏▕◐"),
    ('+', "┌┐└┘╭╮╰╯┏┓┗┛├┤┬┴┼±✓"),
    ('>', "▸▶→›≥»"),
    ('<', "◂◀←‹≤«"),
    ('v', "▾▼↓"),
    ('^', "▴▲↑"),
    ('*', "●◆★•"),
    ('o', "○◇"),
    ('x', "✗×"),
    ('.', "·░▂"),
    (':', "▒▃"),
    ('=', "▄▅≡"),
    ('%', "▓▆"),
    ('#', "█▇■▀▌▐▉▊▋▍▎≠"),
    ('~', "…≈"),
    ('/', "◓"),
    ('\\', "◑"),
    ('\'', "‘’"),
    ('"', "“”"),
    ('u', "μ"),
    ('s', "σ"),
    ('t', "τ"),
    ('e', "η"),
    ('r', "ρ"),
    ('g', "γ"),
    ('d', "∇"),
    ('G', "Γ"),
    ('T', "Θθ"),
    ('D', "Δ"),
    ('S', "Σ"),
    ('1', "₁¹"),
    ('2', "₂²"),
    ('3', "₃³"),
];

/// Whether the locale names an encoding other than UTF-8. An unset locale, usual in
/// containers, says nothing about the terminal.
pub fn locale_lacks_unicode(variable: impl Fn(&str) -> Option<String>) -> bool {
    let mut settings = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(variable);
    let locale = settings.find(|value| !value.is_empty()).unwrap_or_default().to_lowercase();
    let encoding = locale.split_once('.').map(|(_, encoding)| encoding.replace('-', ""));
    matches!(locale.as_str(), "c" | "posix") || encoding.is_some_and(|name| !name.starts_with("utf8"))
}

pub fn rewrite(buffer: &mut Buffer) {
    let mut covered = false;
    for cell in &mut buffer.content {
        if std::mem::take(&mut covered) {
            cell.set_char('?');
        } else if !cell.symbol().is_ascii() {
            covered = cell.symbol().width() > 1;
            cell.set_char(cell.symbol().chars().next().map_or('?', stand_in));
        }
    }
}

fn stand_in(symbol: char) -> char {
    match symbol {
        _ if symbol.is_ascii() => symbol,
        '\u{2800}' => ' ',
        '\u{2801}'..='\u{28ff}' => '*',
        _ => STAND_INS.iter().find(|(_, symbols)| symbols.contains(symbol)).map_or('?', |row| row.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_locale_that_says_so_turns_unicode_off() {
        let lacks = |value: &str| locale_lacks_unicode(|name| (name == "LANG").then(|| value.to_owned()));
        assert!(["C", "POSIX", "de_DE.ISO-8859-1"].into_iter().all(lacks));
        assert!(!["", "C.UTF-8", "en_US.utf8", "en_IN"].into_iter().any(lacks));
    }

    #[test]
    fn wide_characters_keep_their_width() {
        let mut buffer = Buffer::with_lines(["μ₁ 東│"]);
        rewrite(&mut buffer);
        assert_eq!(buffer, Buffer::with_lines(["u1 ??|"]));
    }
}
