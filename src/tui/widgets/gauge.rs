//! Bars made of text, so that they fit in a line or in a table's cell.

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
