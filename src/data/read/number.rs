//! Numbers and missing values as people and their programs write them.

use crate::data::spec::Decimal;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// Possibly infinite, never NaN.
    Number(f64),
    Missing,
    Text,
}

/// Spellings of "no value" in any column, compared regardless of case.
const MISSING: [&str; 24] = [
    "", "NA", "N/A", "N.A.", "NaN", "-NaN", "NaT", "<NA>", ".", "?", "\\N", "#N/A", "#N/A N/A", "#NA", "#NV",
    "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NULL!", "#NAME?", "1.#QNAN", "1.#IND", "-1.#IND",
];
/// These mean "no value" among numbers, but could name a class: no treatment, a null allele, a negative test.
const MISSING_AMONG_NUMBERS: [&str; 8] = ["null", "none", "missing", "-", "--", "–", "—", ".."];

const CURRENCIES: [char; 6] = ['$', '€', '£', '¥', '₹', '₩'];
const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

pub fn is_missing_label(cell: &str) -> bool {
    cell == "NULL" || MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub fn is_missing(cell: &str) -> bool {
    is_missing_label(cell) || MISSING_AMONG_NUMBERS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub fn parse_cell(cell: &str, decimal: Decimal) -> Value {
    match parse(cell, decimal) {
        Some(number) => Value::Number(number),
        None if is_missing(cell) => Value::Missing,
        None => Value::Text,
    }
}

/// Whether the cell is a number with either decimal mark.
pub fn is_numeric(cell: &str) -> bool {
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma)).is_some()
}

/// Correctly rounded: the digits are only rearranged before the standard library parses them.
fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    if (decimal == Decimal::Point || !cell.contains('.'))
        && let Ok(number) = cell.parse::<f64>()
    {
        return (!number.is_nan()).then_some(number);
    }
    let (negative, magnitude) = strip_sign(cell);
    if matches!(magnitude, "∞" | "1.#INF") {
        return Some(if negative { f64::NEG_INFINITY } else { f64::INFINITY });
    }
    let (magnitude, exponent) = split_exponent(magnitude)?;
    let (mark, separator) = match decimal {
        Decimal::Point => ('.', ','),
        Decimal::Comma => (',', '.'),
    };
    let (whole, fraction) = magnitude.split_once(mark).unwrap_or((magnitude, ""));
    if !all_digits(fraction) || !(all_digits(whole) || is_grouped(whole, separator)) {
        return None;
    }
    let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
    let number: f64 = format!("{whole}.{fraction}e{exponent}").parse().ok()?;
    Some(if negative { -number } else { number })
}

/// Takes off a sign in any of its forms, a currency symbol, and what spreadsheets add to keep a number as text.
fn strip_sign(cell: &str) -> (bool, &str) {
    let bare = |text| str::trim(str::trim_matches(text, CURRENCIES));
    let cell = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell);
    let cell = bare(cell.strip_prefix('\'').unwrap_or(cell));
    let negative = (cell.strip_prefix(MINUS_SIGNS))
        .or_else(|| cell.strip_prefix('(')?.strip_suffix(')'))
        .or_else(|| cell.strip_suffix(MINUS_SIGNS));
    match negative {
        Some(magnitude) => (true, bare(magnitude)),
        None => (false, bare(cell.strip_prefix('+').unwrap_or(cell))),
    }
}

/// A per cent sign is an exponent of −2, and Fortran writes `1.0D+03`.
fn split_exponent(magnitude: &str) -> Option<(&str, i32)> {
    if let Some(share) = magnitude.strip_suffix('%') {
        return Some((share.trim_end(), -2));
    }
    let fortran =
        || magnitude.split_once(['d', 'D']).filter(|(_, exponent)| exponent.starts_with(['+', '-']));
    match magnitude.split_once(['e', 'E']).or_else(fortran) {
        Some((digits, exponent)) => Some((digits, exponent.replace('−', "-").parse().ok()?)),
        None => Some((magnitude, 0)),
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Digits in groups of three, or in the Indian way of twos and a final three.
fn is_grouped(whole: &str, separator: char) -> bool {
    let groups: Vec<&str> =
        whole.split(|letter| letter == separator || GROUP_MARKS.contains(&letter)).collect();
    let [first, middle @ .., last] = groups.as_slice() else {
        return false;
    };
    let middle_is = |length| middle.iter().all(|group| group.len() == length);
    groups.iter().all(|group| all_digits(group))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (middle_is(3) || middle_is(2))
}

/// Finds the decimal mark from the cells that can be read in only one way.
///
/// When there are none, `1.234` is taken as written if `point_is_usual`. Otherwise such a cell is returned as the error.
pub fn detect_decimal<'a>(
    cells: impl Iterator<Item = &'a str>,
    point_is_usual: bool,
) -> Result<Decimal, &'a str> {
    const ENOUGH_VOTES: usize = 1000;
    let (mut points, mut commas, mut undecided) = (0, 0, None);
    for cell in cells.filter(|cell| cell.contains(['.', ','])) {
        match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
            (Some(_), None) => points += 1,
            (None, Some(_)) => commas += 1,
            (Some(_), Some(_)) if !point_is_usual || cell.contains(',') => {
                undecided = undecided.or(Some(cell))
            }
            (Some(_), Some(_)) | (None, None) => {}
        }
        if points + commas == ENOUGH_VOTES {
            break;
        }
    }
    match undecided {
        Some(cell) if points + commas == 0 => Err(cell),
        _ if commas > points => Ok(Decimal::Comma),
        _ => Ok(Decimal::Point),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::data::tests::seeded;

    #[test]
    fn spreadsheet_spellings_give_the_exact_number() {
        let with_point = [
            ("1,234.5", 1234.5),
            ("12,34,567.25", 1234567.25),
            ("1'234.5", 1234.5),
            ("−0.1", -0.1),
            ("(1,200.50)", -1200.5),
            ("-$3.10", -3.1),
            ("$-3.10", -3.1),
            ("4.5-", -4.5),
            ("0.7%", 0.007),
            ("1.5D-03", 0.0015),
            ("=\"2.5\"", 2.5),
        ];
        for (cell, number) in with_point {
            assert_eq!(parse(cell, Decimal::Point), Some(number), "{cell}");
        }
        for (cell, number) in
            [("1.234,5", 1234.5), ("1\u{202f}234,5 €", 1234.5), ("1,5E-03", 0.0015), ("1.234", 1234.0)]
        {
            assert_eq!(parse(cell, Decimal::Comma), Some(number), "{cell}");
        }
    }

    #[test]
    fn near_misses_are_not_numbers() {
        for cell in [
            "1,5", "1,23,4", "0,123", "1.2.3", "12 34", "--1", "1e", "e5", "$", "%", "1d2", "0x10", "<0.5",
            "2003-01",
        ] {
            assert_eq!(parse_cell(cell, Decimal::Point), Value::Text, "{cell}");
        }
        assert_eq!(parse_cell("1.5", Decimal::Comma), Value::Text);
    }

    #[test]
    fn the_decimal_mark_is_never_guessed_from_three_digit_fractions() {
        assert_eq!(detect_decimal(["1,234", "5,678"].into_iter(), true), Err("1,234"));
        assert_eq!(detect_decimal(["1.234", "5.678"].into_iter(), false), Err("1.234"));
        assert_eq!(detect_decimal(["1.234", "5.678"].into_iter(), true), Ok(Decimal::Point));
        assert_eq!(detect_decimal(["1,234", "0,678"].into_iter(), true), Ok(Decimal::Comma));
        assert_eq!(detect_decimal(["1,234", "5.6"].into_iter(), false), Ok(Decimal::Point));
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn every_finite_number_reads_back_exactly(bits: u64) {
            let number = f64::from_bits(bits);
            prop_assume!(number.is_finite());
            for written in [format!("{number:?}"), format!("{number:E}")] {
                prop_assert_eq!(parse(&written, Decimal::Point), Some(number));
                prop_assert_eq!(parse(&written.replace('.', ","), Decimal::Comma), Some(number));
            }
        }
    }
}
