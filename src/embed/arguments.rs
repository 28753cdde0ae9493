//! A call's arguments by name. Each is taken once, and whatever is left over is unknown.

use std::fmt::Display;
use std::path::PathBuf;

use itertools::Itertools;

use super::{Cause, Failure};
use crate::data::{DataSpec, MemoryTable, join_list};
use crate::text::printable;

/// The most characters of a refused value that its error repeats.
const LONGEST_SHOWN: usize = 60;

/// An argument's value. Numbers and switches come as text.
#[derive(Clone, Debug)]
pub enum Argument {
    /// As it would follow a flag.
    Text(String),
    /// Several names or numbers, or a label for each row.
    List(Vec<String>),
    /// In place of a file.
    Table(MemoryTable),
}

pub(super) struct Arguments {
    given: Vec<(String, Argument)>,
    known: Vec<String>,
}

impl Arguments {
    pub fn new(given: Vec<(String, Argument)>) -> Result<Self, Failure> {
        match given.iter().map(|(name, _)| name).duplicates().next() {
            Some(name) => Err(Failure::input(format!("`{name}` is given twice"))),
            None => Ok(Self { given, known: Vec::new() }),
        }
    }

    /// The name may have the hyphens of its flag.
    pub fn take(&mut self, name: &str) -> Option<Argument> {
        let name = name.replace('-', "_");
        let position = self.given.iter().position(|(given, _)| *given == name);
        self.known.push(name);
        Some(self.given.remove(position?).1)
    }

    pub fn text(&mut self, name: &str) -> Result<Option<String>, Failure> {
        self.take(name).map(|argument| argument.into_text(name)).transpose()
    }

    pub fn parse<T, E: Display>(
        &mut self,
        name: &str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, Failure> {
        let refuse = |text: &str, why| {
            let shown: String = text.chars().take(LONGEST_SHOWN).collect();
            Failure::input(format!("invalid value {shown:?} for `{name}`: {why}"))
        };
        self.text(name)?.map(|text| parse(&text).map_err(|why| refuse(&text, why))).transpose()
    }

    pub fn switch(&mut self, name: &str) -> Result<bool, Failure> {
        let parse = |text: &str| text.to_lowercase().parse().map_err(|_| "expected true or false");
        Ok(self.parse(name, parse)?.unwrap_or(false))
    }

    pub fn number(&mut self, name: &str) -> Result<Option<f64>, Failure> {
        self.parse(name, |text| text.parse().map_err(|_| "expected one number"))
    }

    pub fn seed(&mut self) -> Result<Option<u64>, Failure> {
        self.parse("seed", |text| text.parse().map_err(|_| "expected a whole number, 0 or more"))
    }

    pub fn choice<T: Copy>(
        &mut self,
        name: &str,
        all: &[T],
        spell: fn(T) -> &'static str,
    ) -> Result<Option<T>, Failure> {
        self.parse(name, |text| one_of(text, all, spell))
    }

    /// A file, or the name under which a table stands in for it in `spec`.
    pub fn file(&mut self, name: &str, spec: &mut DataSpec) -> Result<Option<PathBuf>, Failure> {
        Ok(match self.take(name) {
            Some(Argument::Table(table)) => Some(spec.stand_in(table)),
            Some(Argument::Text(path)) => Some(path.into()),
            Some(Argument::List(_)) => {
                return Err(Failure::input(format!("`{name}` must be a path or a data frame")));
            }
            None => None,
        })
    }

    /// Fails if an argument was never asked for.
    pub fn finish(self, function: &str) -> Result<(), Failure> {
        let Some((name, _)) = self.given.first() else {
            return Ok(());
        };
        let (name, known) = (printable(name), self.known.iter().sorted().dedup().join(", "));
        let text = format!("{function} has no argument `{name}`; its options are {known}");
        Err(Failure { cause: Cause::UnknownArgument, text })
    }
}

impl Argument {
    pub(super) fn into_text(self, name: &str) -> Result<String, Failure> {
        match self {
            Self::Text(text) => Ok(text),
            Self::List(items) => {
                join_list(&items).ok_or_else(|| Failure::input(format!("`{name}` is empty")))
            }
            Self::Table(_) => {
                Err(Failure::input(format!("`{}` cannot be a data frame", name.replace('-', "_"))))
            }
        }
    }
}

pub(super) fn one_of<T: Copy>(text: &str, all: &[T], spell: fn(T) -> &'static str) -> Result<T, String> {
    let found =
        all.iter().copied().find(|&choice| spell(choice).eq_ignore_ascii_case(&text.replace('_', "-")));
    found.ok_or_else(|| format!("expected one of {}", all.iter().copied().map(spell).join(", ")))
}
