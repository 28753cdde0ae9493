//! The library's remedies as the arguments of a function.

use crate::advice::{Remedy, Setting, Wording};

/// The language that the library is called from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// Words a remedy as `missing="pairwise"`.
    Python,
    /// Words it as `missing = "pairwise"`.
    R,
}

impl Wording for Language {
    fn remedy(&self, Remedy { setting, value }: &Remedy) -> String {
        let (equals, yes) = match self {
            Self::Python => ("=", "True"),
            Self::R => (" = ", "TRUE"),
        };
        let name = setting.name().replace('-', "_");
        match (setting, value) {
            (Setting::Infer, _) => "`infer()`".into(),
            (Setting::Resume, _) => "the call that began it".into(),
            (Setting::Covariance | Setting::Extend | Setting::Transpose, None) => {
                format!("`{name}{equals}{yes}`")
            }
            (_, None) => format!("`{name}`"),
            (_, Some(value)) if is_literal(value) => format!("`{name}{equals}{value}`"),
            (_, Some(value)) => format!("`{name}{equals}{value:?}`"),
        }
    }
}

/// A number, text that has its quotes, or a placeholder such as `N`.
fn is_literal(value: &str) -> bool {
    value.parse::<f64>().is_ok_and(f64::is_finite) || value.starts_with('"') || value == "N"
}
