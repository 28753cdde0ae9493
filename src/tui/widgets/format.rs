//! Numbers as the workbench writes them.

use crate::text::significant;

/// Stands for a figure that is not known.
pub const UNKNOWN: &str = "–";

/// Two significant digits: `4.1e-4`. A figure that is not known or not finite is a dash.
pub fn scientific(value: f64) -> String {
    match value {
        0.0 => "0".to_owned(),
        _ if value.is_finite() => format!("{value:.1e}"),
        _ => UNKNOWN.to_owned(),
    }
}

/// Three significant digits, which tell the finest nudges apart.
pub fn penalty(value: f64) -> String {
    significant(value, 3)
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

/// A rate or a score from 0 to 1.
pub fn rate(rate: Option<f64>) -> String {
    known(rate, |rate| format!("{rate:.3}"))
}

pub fn known(value: Option<f64>, write: impl FnOnce(f64) -> String) -> String {
    value.map_or_else(|| UNKNOWN.to_owned(), write)
}

pub fn spinner(tick: usize) -> &'static str {
    ["◐", "◓", "◑", "◒"][tick % 4]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_text_is_short_and_reads_back() {
        assert_eq!([1e-6, 0.25, 0.0, 1.25e-4].map(exact), ["1e-6", "0.25", "0", "1.25e-4"]);
        assert_eq!(exact(0.1 + 0.2).parse(), Ok(0.1 + 0.2));
    }
}
