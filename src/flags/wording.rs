//! The library's remedies as command-line flags.

use crate::advice::{Remedy, Wording};

/// Words a remedy as the flag to type: `--missing pairwise`.
pub struct AsFlags;

impl Wording for AsFlags {
    fn remedy(&self, Remedy { setting, value }: &Remedy) -> String {
        let name = setting.name();
        value.as_ref().map_or(format!("--{name}"), |value| format!("--{name} {value}"))
    }
}
