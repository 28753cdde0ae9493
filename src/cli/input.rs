//! From flags to a study, telling the user what was read and chosen.

use std::path::PathBuf;

use itertools::Itertools;

use super::{CliError, console};
use crate::advice::Explain;
use crate::fit::Settings;
use crate::flags::{AsFlags, DataFlags, PenaltyFlags, SolverFlags};
use crate::model::Model;
use crate::study::{DataSpec, LoadProgress, ModelOptions, Note, ReattachError, Study};

pub fn spec(flags: &DataFlags) -> Result<DataSpec, CliError> {
    let spec = flags.spec();
    spec.check().map_err(|conflict| CliError::usage(conflict.message().worded(&AsFlags)))?;
    Ok(spec)
}

pub fn load(spec: DataSpec, model: &ModelOptions, settings: Settings) -> Result<Study, CliError> {
    let study = read(spec, model, settings)?;
    tell(&study.session.notes);
    Ok(study)
}

/// The same without the notes.
pub fn read(spec: DataSpec, model: &ModelOptions, settings: Settings) -> Result<Study, CliError> {
    // A spinner would draw over data that is being typed in.
    let _spinner = (!spec.reads_standard_input()).then(|| console::spinner("reading"));
    Ok(Study::load(spec, model, settings, &LoadProgress::default())?)
}

pub fn tell<'a>(notes: impl IntoIterator<Item = &'a Note>) {
    for note in notes {
        let text = note.message().worded(&AsFlags);
        if note.is_warning() { console::warn(text) } else { console::note(text) }
    }
}

/// Says which of the model's penalties were not `given`.
pub fn note_suggested(given: &PenaltyFlags, model: &Model) {
    let chosen = [("--mu1", given.mu1, model.mu1), ("--mu2", given.mu2, model.mu2)]
        .into_iter()
        .filter(|(_, given, _)| given.is_none())
        .map(|(flag, _, value)| format!("{flag} {value:?}"))
        .join(" ");
    if !chosen.is_empty() {
        console::note(format_args!("Using {chosen} from the data's scale; `cmggm sweep` chooses by fit."));
    }
}

pub fn attach(study: &mut Study, moved_data: &[PathBuf]) -> Result<(), CliError> {
    study.attach(moved_data, &LoadProgress::default()).map_err(|error| {
        let way_out = match error {
            ReattachError::StandardInput => "Pipe it in again with --data -, or name a copy with --data FILE",
            _ => "Point to the original data with --data PATH",
        };
        let cause = error.message().worded(&AsFlags);
        CliError::input(format_args!(
            "{cause}\n{way_out}; `cmggm export` writes finished results without it."
        ))
    })
}

pub fn settings(flags: &SolverFlags) -> Result<Settings, CliError> {
    let settings = flags.settings();
    settings.validate().map_err(CliError::usage)?;
    Ok(settings)
}
