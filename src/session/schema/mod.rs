//! Version 1 of the file format, as described in `docs/sessions.md`.
//!
//! These types are the format: their names, fields and variants never change. A later program may
//! add a variant, or a field that has a default and is left out when it has that value. Unknown
//! fields are errors, so that a misspelling is caught and an older program never drops what a
//! newer one saved.
//!
//! The macros pair each copy with its working type by name. If a rename there breaks the build, rename
//! the copy too and keep the file's spelling with `#[serde(rename)]`; the frozen file checks that.

/// Declares the file's copy of a plain enum, with conversions both ways.
macro_rules! stored_enum {
    ($name:ident for $live:ty { $($(#[$meta:meta])* $variant:ident),+ $(,)? }) => {
        #[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
        pub(super) enum $name { $($(#[$meta])* $variant),+ }

        impl From<$live> for $name {
            fn from(value: $live) -> Self {
                match value { $(<$live>::$variant => Self::$variant),+ }
            }
        }

        impl From<$name> for $live {
            fn from(value: $name) -> Self {
                match value { $($name::$variant => Self::$variant),+ }
            }
        }
    };
}

/// Declares the file's copy of a struct whose fields convert one by one, with conversions both ways.
macro_rules! stored_struct {
    ($name:ident for $live:path { $($(#[$meta:meta])* $field:ident: $kind:ty),+ $(,)? }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(super) struct $name { $($(#[$meta])* pub $field: $kind),+ }

        impl From<$live> for $name {
            fn from(value: $live) -> Self {
                Self { $($field: value.$field.into()),+ }
            }
        }

        impl From<$name> for $live {
            fn from(value: $name) -> Self {
                Self { $($field: value.$field.into()),+ }
            }
        }
    };
}

mod document;
mod estimate;
mod figures;
mod findings;
mod inference;
mod log;
mod model;
mod note;
mod packed;
mod run;
mod stability;
mod sweep;
mod text;
mod units;

use std::fmt::Display;
use std::path::Path;

use super::Session;
use crate::fit::Record;
use document::Document;

/// The file's text. Paths are written relative to `folder`.
pub(super) fn encode(session: &Session, folder: &Path) -> Result<String, ron::Error> {
    text::print(&Document::store(session, folder))
}

/// The error is a sentence that starts with the place.
pub(super) fn decode(bytes: &[u8], folder: &Path) -> Checked<Session> {
    text::parse::<Document>(bytes)?.restore(folder)
}

/// Part of a log, on one line.
pub(super) fn encode_log(records: &[Record]) -> Result<String, ron::Error> {
    ron::to_string(&log::store(records))
}

pub(super) fn decode_log(line: &str) -> Checked<Vec<Record>> {
    let any = Shape { classes: &[], samples: &[], variables: usize::MAX };
    log::restore(ron::from_str(line).within("log")?, any)
}

/// A value restored from a file, or what is wrong with it.
type Checked<T> = Result<T, String>;

/// The sizes that every part of a session must agree with.
#[derive(Clone, Copy)]
struct Shape<'a> {
    classes: &'a [String],
    samples: &'a [usize],
    variables: usize,
}

fn check(holds: bool, problem: impl FnOnce() -> String) -> Checked<()> {
    if holds { Ok(()) } else { Err(problem()) }
}

trait Within<T> {
    /// Puts the name of the enclosing part before an error.
    fn within(self, part: impl Display) -> Checked<T>;
}

impl<T, E: Display> Within<T> for Result<T, E> {
    fn within(self, part: impl Display) -> Checked<T> {
        self.map_err(|problem| format!("{part}: {problem}"))
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
