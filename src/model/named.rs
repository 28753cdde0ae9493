//! Enums that flags and files spell by name.

/// A name that is none of an enum's choices.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{given:?} is not one of {}", choices.join(", "))]
pub struct UnknownName {
    pub(crate) given: String,
    pub(crate) choices: Vec<&'static str>,
}

/// Gives an enum `ALL`, `name`, `Display` and `FromStr` from one list.
macro_rules! named {
    ($type:ty { $($variant:ident => $name:literal),* $(,)? }) => {
        impl $type {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The spelling in flags and output files.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::model::UnknownName;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let found = Self::ALL.iter().copied().find(|choice| choice.name().eq_ignore_ascii_case(text.trim()));
                found.ok_or_else(|| $crate::model::UnknownName { given: text.to_owned(), choices: vec![$($name),*] })
            }
        }
    };
}

pub(crate) use named;
