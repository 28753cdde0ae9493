//! Standard output carries results; standard error carries notes, warnings and progress.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use itertools::Itertools;
use serde::Serialize;

use super::CliError;
use crate::text::printable;

const REDRAW_EVERY: Duration = Duration::from_millis(120);

/// Prints lines of results, ending with one newline.
pub fn print(text: impl Display) -> Result<(), CliError> {
    print_raw(harmless_lines(text).as_bytes())
}

/// Prints a value as one line of JSON.
pub fn print_json(value: &impl Serialize) -> Result<(), CliError> {
    let mut line = serde_json::to_vec(value).map_err(CliError::input)?;
    line.push(b'\n');
    print_raw(&line)
}

/// Prints bytes as they are. A reader that has left, as `head` does, is not an error.
pub fn print_raw(bytes: &[u8]) -> Result<(), CliError> {
    let mut output = io::stdout().lock();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(CliError::input(format_args!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn note(text: impl Display) {
    // With standard error gone there is nowhere left to complain.
    let _ = io::stderr().write_all(harmless_lines(text).as_bytes());
}

pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

/// A bar over `length` units of work, with the time left. It shows only on a terminal and clears itself when dropped.
pub fn progress_bar(length: u64) -> ProgressBar {
    animate(ProgressBar::new(length), "{bar:30} {pos}/{len}  {elapsed}, {eta} left  {wide_msg}")
}

/// Its prefix is for our own estimate of the time left: the bar's would count resumed units as instant ones.
pub fn analysis_bar() -> ProgressBar {
    animate(ProgressBar::new(0), "{bar:30} {pos}/{len}  {elapsed}{prefix}  {wide_msg}")
}

/// Like [`progress_bar`], for work of unknown length.
pub fn spinner(message: &'static str) -> ProgressBar {
    animate(ProgressBar::new_spinner().with_message(message), "{spinner} {elapsed}  {wide_msg}")
}

fn animate(bar: ProgressBar, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates are fixed and valid");
    let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(REDRAW_EVERY);
    }
    bar
}

fn harmless_lines(text: impl Display) -> String {
    text.to_string().lines().map(printable).join("\n") + "\n"
}
