//! The figures' options in the file, by the names and in the spelling of their flags.

use std::collections::BTreeMap;

use super::Checked;
use crate::session::FigureOptions;

pub(super) type Figures = BTreeMap<String, String>;

pub(super) fn store(options: &FigureOptions) -> Figures {
    options.given().map(|(setting, text)| (setting.name().into(), text)).collect()
}

pub(super) fn restore(stored: &Figures, classes: &[String]) -> Checked<FigureOptions> {
    let mut options = FigureOptions::default();
    for (name, text) in stored {
        options.set(name, text, classes).map_err(|error| error.to_string())?;
    }
    Ok(options)
}
