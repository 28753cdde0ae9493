//! Bars made of text, so that they fit in a line or in a table's cell.

use crate::analysis::Progress;

/// A bar of up to `width` cells, in eighths. Anything above zero shows.
pub fn bar(fraction: f64, width: u16) -> String {
    const PARTS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = (fraction.clamp(0.0, 1.0) * f64::from(width) * 8.0).ceil() as usize;
    "█".repeat(eighths / 8) + PARTS[eighths % 8]
}

/// A progress bar of exactly `width` cells.
pub fn gauge(fraction: f64, width: u16) -> String {
    let done = (fraction.clamp(0.0, 1.0) * f64::from(width)) as usize;
    "█".repeat(done) + &"░".repeat(usize::from(width) - done)
}

/// A clause to follow the state of a long job; empty until there is a basis for it.
pub fn time_left(progress: Progress) -> String {
    match progress.time_left.map(|left| left.as_secs_f64().ceil() as u64) {
        None => String::new(),
        Some(seconds @ ..100) => format!(", about {seconds} s left"),
        Some(seconds @ ..6000) => format!(", about {} min left", seconds.div_ceil(60)),
        Some(seconds) => format!(", about {:.1} h left", seconds as f64 / 3600.0),
    }
}
