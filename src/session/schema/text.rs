//! The RON dialect and the layout of the file.

use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use ron::value::RawValue;
use ron::{Error, Options};
use serde::de::DeserializeOwned;
use serde::ser::Error as _;
use serde::{Serialize, Serializer};

use super::Checked;

/// No type of the schema contains itself and nothing unknown is skipped, so a file is refused at
/// its first unexpected bracket. This limit only backs that up.
const RECURSION_LIMIT: usize = 64;

fn dialect() -> Options {
    Options::default().with_default_extension(Extensions::IMPLICIT_SOME).with_recursion_limit(RECURSION_LIMIT)
}

pub(super) fn print(value: &impl Serialize) -> Result<String, Error> {
    let layout = PrettyConfig::new().indentor("  ").new_line("\n");
    Ok(dialect().to_string_pretty(value, layout)? + "\n")
}

pub(super) fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Checked<T> {
    // An editor may have added a byte-order mark, or saved the file as UTF-16.
    let (encoding, mark) = encoding_rs::Encoding::for_bom(bytes).unwrap_or((encoding_rs::UTF_8, 0));
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) else {
        let valid = &bytes[..encoding_rs::Encoding::utf8_valid_up_to(bytes)];
        let line = valid.split(|&byte| byte == b'\n').count();
        return Err(format!(
            "line {line}: this is not UTF-8 text; if you edited the session, save it as UTF-8"
        ));
    };
    if text.trim().is_empty() {
        return Err("the file is empty".into());
    }
    dialect().from_str(&text).map_err(|error| {
        let place = error.span.end;
        let advice = match error.code {
            Error::ExpectedNamedStructLike("Session")
            | Error::ExpectedDifferentStructName { expected: "Session", .. } => {
                return format!(
                    "line {}: this is not a cmggm session, which starts with `(version:`",
                    place.line
                );
            }
            Error::NoSuchStructField { .. } | Error::NoSuchEnumVariant { .. } if !is_cut_short(&text) => {
                "; correct the spelling, or upgrade cmggm if a newer release wrote this file"
            }
            Error::Message(_) | Error::TrailingCharacters => "",
            _ if is_cut_short(&text) => "; the file seems to be cut short",
            _ => "",
        };
        format!("line {}, column {}: {}{advice}", place.line, place.col, error.code)
    })
}

/// A whole file ends with the one bracket that is not indented.
fn is_cut_short(text: &str) -> bool {
    text.lines().rfind(|line| !line.trim().is_empty()).is_some_and(|last| last.trim_end() != ")")
}

/// Writes a field on one line.
pub(super) fn one_line<S: Serializer>(value: &impl Serialize, serializer: S) -> Result<S::Ok, S::Error> {
    flatten(value).map_err(S::Error::custom)?.serialize(serializer)
}

/// Writes a list as a table, with an item on each line.
pub(super) fn line_each<S: Serializer>(items: &[impl Serialize], serializer: S) -> Result<S::Ok, S::Error> {
    let lines: Result<Vec<_>, _> = items.iter().map(flatten).collect();
    lines.map_err(S::Error::custom)?.serialize(serializer)
}

fn flatten(value: &impl Serialize) -> Result<Box<RawValue>, Error> {
    let line = dialect().to_string_pretty(value, PrettyConfig::new().depth_limit(0))?;
    Ok(RawValue::from_boxed_ron(line.into())?)
}
