//! Text on its way to a terminal or a spreadsheet, where a name must stay a name.

use std::borrow::Cow;

/// Spells out the characters that would steer a terminal or reorder the text around them.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_steering) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if is_steering(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// The words as a command for a POSIX shell, in characters that are all [`printable`].
pub fn shell_line(words: &[impl AsRef<str>]) -> String {
    let quoted = |word: &str| {
        if !word.chars().any(is_steering) {
            return shlex::try_quote(word).map(String::from).unwrap_or_default();
        }
        let spelt = |byte: u8| match byte.is_ascii_alphanumeric() {
            true => char::from(byte).to_string(),
            false => format!("\\{byte:03o}"),
        };
        // No argument can hold a NUL. Not every shell knows $'…', but $(…) would drop a last line break.
        let octal: String = word.bytes().filter(|&byte| byte != 0).map(spelt).collect();
        if word.ends_with('\n') { format!("$'{octal}'") } else { format!("\"$(printf '{octal}')\"") }
    };
    words.iter().map(|word| quoted(word.as_ref())).collect::<Vec<_>>().join(" ")
}

/// Control characters, line and paragraph separators, bidirectional marks, and the two code points that XML forbids.
fn is_steering(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}'
        )
}

/// Puts an apostrophe before a name that a spreadsheet would evaluate.
///
/// A name that only differs from such a name by leading apostrophes gets one too, so that
/// [`unguard_formula`] is an exact inverse.
pub fn guard_formula(name: &str) -> Cow<'_, str> {
    if looks_like_formula(name) { Cow::Owned(format!("'{name}")) } else { Cow::Borrowed(name) }
}

/// The name that [`guard_formula`] turned into `cell`.
pub fn unguard_formula(cell: &str) -> &str {
    match cell.strip_prefix('\'') {
        Some(name) if looks_like_formula(name) => name,
        _ => cell,
    }
}

fn looks_like_formula(name: &str) -> bool {
    let bare =
        name.trim_start_matches('\'').trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    // Class labels such as -1 and +1 are common, and a spreadsheet reads them as numbers.
    let is_number = bare.parse::<f64>().is_ok_and(f64::is_finite);
    bare.starts_with(['=', '+', '-', '@']) && !is_number
}

/// A number for people: at most `digits` significant ones, with an exponent only when it is very small or large.
pub fn significant(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".to_owned()
    } else if (1e-3..1e7).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// The next number above a positive `value` that has `digits` significant digits.
pub fn rounded_up(value: f64, digits: usize) -> f64 {
    let exponent = value.log10().floor() as i32 + 1 - digits as i32;
    let mantissa = (value / 10f64.powi(exponent) + 1e-6).floor() + 1.0;
    format!("{mantissa}e{exponent}").parse().unwrap_or(value)
}

/// A count with its noun, such as `1 edge` or `3 classes`.
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    let ending = match (count.as_str(), noun.ends_with('s') || noun.ends_with("ch")) {
        ("1", _) => "",
        (_, true) => "es",
        (_, false) => "s",
    };
    format!("{count} {noun}{ending}")
}

/// The first `limit` items, and how many more there are.
pub fn listed(items: impl IntoIterator<Item = impl AsRef<str>>, limit: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> =
        items.by_ref().take(limit).map(|item| printable(item.as_ref()).into_owned()).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The nearest number with this many significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn escapes_and_direction_marks_are_spelled_out() {
        assert_eq!(printable("a\x1b[2Jb\n"), "a\\u{1b}[2Jb\\n");
        assert_eq!(printable("\u{202e}gpj\u{9b}"), "\\u{202e}gpj\\u{9b}");
        assert_eq!(printable("μ₁ 株価 é"), "μ₁ 株価 é");
    }

    #[test]
    fn only_formulas_are_guarded() {
        for name in ["1005_at", "2003", "NA", "-1", "+1", "-2.5e3", "a=b", "'tis", "BRK-B", ""] {
            assert_eq!(guard_formula(name), name);
        }
        for name in ["=1+1", "+A1", "-1+2", "@SUM(A1)", " =x", "\t=x", "'=x", "-inf"] {
            assert_eq!(guard_formula(name), format!("'{name}"));
        }
    }

    #[test]
    fn numbers_and_lists_read_well() {
        assert_eq!(significant(1234.5678, 3), "1230");
        assert_eq!(significant(0.000_123_45, 2), "1.2e-4");
        assert_eq!(significant(-0.0, 2), "0");
        assert_eq!(significant(f64::INFINITY, 2), "inf");
        assert_eq!([0.12341, 0.1234, 9.9999e-20].map(|value| rounded_up(value, 4)), [0.1235, 0.1235, 1e-19]);
        assert_eq!(counted(1, "class"), "1 class");
        assert_eq!(counted(2, "class"), "2 classes");
        assert_eq!(listed(["a", "b", "c"], 2), "a, b and 1 more");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn guarding_is_undone_exactly(name in "['=+@ \t1a.-]{0,6}") {
            let cell = guard_formula(&name);
            prop_assert_eq!(unguard_formula(&cell), &name);
            prop_assert!(!cell.trim_start().starts_with(['=', '@']));
        }
    }
}
