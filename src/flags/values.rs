//! Parsers for the values of flags.

use clap::builder::{PossibleValuesParser, TypedValueParser};

pub use crate::parse::*;

/// Accepts the name of one of `all`, and lists the names in help and completions.
pub fn choice<T: Copy + Send + Sync + 'static>(
    all: impl AsRef<[T]>,
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let all = all.as_ref().to_vec();
    PossibleValuesParser::new(all.iter().map(|&option| name(option))).map(move |chosen| {
        let matching = all.iter().find(|&&option| name(option).eq_ignore_ascii_case(&chosen));
        *matching.expect("clap only passes on a listed name")
    })
}
