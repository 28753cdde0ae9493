//! The library's remedies as the workbench's fields and keys.

use clap::Args;

use crate::advice::{Explain, Remedy, Setting, Wording};
use crate::flags::{AsFlags, DataFlags};

/// Words a remedy as the field to set, and the key that leads to it: `“Leave out: age” (m)`.
pub struct AsKeys;

impl Wording for AsKeys {
    fn remedy(&self, remedy: &Remedy) -> String {
        let value = remedy.value.as_deref();
        let (field, key) = match (remedy.setting, value) {
            (Setting::Demo, _) => ("Demo", "d"),
            (Setting::Group, _) => ("Class by", "c"),
            (Setting::Period, _) => ("Period", "p"),
            (Setting::Transform, None | Some("standardize")) => ("Transform", "t"),
            (Setting::Transform, _) => ("Transform", "m"),
            (Setting::Correlation, _) => ("Correlation", "m"),
            (Setting::Adjust, _) => ("Adjust for", "m"),
            (Setting::MinPrevalence, _) => ("Min. prevalence", "m"),
            (Setting::Annotate, _) => ("Labels", "a"),
            (Setting::Columns, _) => ("Keep only", "m"),
            (Setting::Exclude, _) => ("Leave out", "m"),
            (Setting::Top, _) => ("Top by variance", "m"),
            (Setting::Missing, _) => ("Missing values", "m"),
            (Setting::Transpose, _) => ("Variables in rows", "m"),
            (Setting::Drop, Some("constant")) => return "“Drop constants” (m)".to_owned(),
            (Setting::Mu1, _) => ("μ₁", "e"),
            (Setting::Mu2, _) => ("μ₂", "e"),
            (Setting::Latent, _) => ("Hidden factors μ₃", "e"),
            (Setting::Tol, _) => ("Tolerance", "e"),
            (Setting::Solver, _) => ("Solver", "e"),
            (Setting::Refit, _) => ("Refit", "e"),
            (Setting::Paper, _) => ("As in the paper", "e"),
            (Setting::MaxIter, _) => ("Iteration limit", "e"),
            (Setting::TimeLimit, _) => ("Time limit", "e"),
            (Setting::PairFactors, _) => ("Pair factors", "e"),
            (Setting::Criterion, _) => ("Score", "Ctrl-N on Sweep"),
            (Setting::Folds, _) => ("Folds", "Ctrl-N on Sweep"),
            (Setting::Count, _) => ("Parameters", "Ctrl-N on Sweep"),
            (Setting::Extend, _) => ("Extend", "E on Sweep"),
            (Setting::Fraction, _) => ("Share of rows", "T on Graphs"),
            (Setting::Infer, _) => ("Infer", "i on Graphs"),
            (Setting::Fdr, _) => ("False differences", "I on Graphs"),
            (Setting::EdgeFdr, _) => ("False edges", "I on Graphs"),
            (Setting::Block, _) => ("Run length", "I on Graphs"),
            (Setting::Permutations, _) => ("Permutations", "I on Graphs"),
            (Setting::Title, _) => ("Title", "f"),
            (Setting::FigureSize, _) => ("Size", "f"),
            (Setting::ClassNames, _) => ("Class names", "f"),
            (Setting::ClassOrder, _) => ("Class order", "f"),
            (Setting::Compare, _) => ("Compare", "f"),
            (Setting::FigureVariables, _) => ("Most variables", "f"),
            (Setting::FigureSeed, _) => ("Layout seed", "f"),
            (Setting::Dpi, _) => ("Dots per inch", "f"),
            (Setting::Session, _) => ("Save as", "S"),
            (setting, _) if is_data_flag(setting) => {
                return format!("“Other flags: {}” (m)", AsFlags.remedy(remedy));
            }
            _ => return format!("cmggm's {}", AsFlags.remedy(remedy)),
        };
        value.map_or(format!("“{field}” ({key})"), |value| format!("“{field}: {value}” ({key})"))
    }
}

fn is_data_flag(setting: Setting) -> bool {
    let flags = DataFlags::augment_args(clap::Command::new("data"));
    flags.get_arguments().any(|flag| flag.get_long() == Some(setting.name()))
}

/// An error's cause and way out, in the workbench's words.
pub fn worded(error: impl Explain) -> String {
    error.message().worded(&AsKeys)
}
