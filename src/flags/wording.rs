//! The library's remedies as command-line flags.

use crate::advice::{Remedy, Setting, Wording};

/// Words a remedy as the flag to type: `--missing pairwise`.
pub struct AsFlags;

impl Wording for AsFlags {
    fn remedy(&self, Remedy { setting, value }: &Remedy) -> String {
        if *setting == Setting::Infer {
            return "`cmggm infer`".into();
        }
        let name = setting.name();
        value.as_ref().map_or(format!("--{name}"), |value| format!("--{name} {value}"))
    }
}
