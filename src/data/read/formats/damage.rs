//! Files that break their own format.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::data::error::{DataError, Result};
use crate::text::printable;

/// `noun` is what the file was meant to be.
pub fn damaged(origin: &str, noun: &str, cause: impl Display) -> DataError {
    let cause: String = cause.to_string().chars().take(200).collect();
    let cause = printable(&cause);
    DataError::at(origin, format!("the {noun} is damaged ({cause}); save it again, or export it as CSV"))
}

thread_local! {
    static CONTAINING: Cell<bool> = const { Cell::new(false) };
}

/// Runs another crate's parser. Those trust offsets and lengths in the file, and panic where these are wrong.
pub fn contained<T>(origin: &str, noun: &str, parse: impl FnOnce() -> Result<T>) -> Result<T> {
    // The usual hook would print a crash report, and the workbench's would give up the terminal.
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !CONTAINING.get() {
                report(panic);
            }
        }));
    });
    let outer = CONTAINING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(parse));
    CONTAINING.set(outer);
    outcome.unwrap_or_else(|_| Err(damaged(origin, noun, "its parts do not fit together")))
}
