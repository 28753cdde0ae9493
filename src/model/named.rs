//! Enums that flags and files spell by name.

use strum::VariantArray;

/// A name that is none of an enum's choices.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{given:?} is not one of {}", choices.join(", "))]
pub struct UnknownName {
    pub(crate) given: String,
    pub(crate) choices: Vec<&'static str>,
}

/// The variant spelled `text`, in any case. Unlike strum's parser, it allows spaces around the name.
pub fn by_name<T: VariantArray + Copy + Into<&'static str>>(text: &str) -> Result<T, UnknownName> {
    let choices: Vec<&str> = T::VARIANTS.iter().map(|&variant| variant.into()).collect();
    let found = choices.iter().position(|name| name.eq_ignore_ascii_case(text.trim()));
    found.map(|index| T::VARIANTS[index]).ok_or_else(|| UnknownName { given: text.to_owned(), choices })
}
