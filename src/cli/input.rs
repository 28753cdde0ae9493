//! From flags to data, a model and settings, telling the user what was read and chosen.

use std::path::PathBuf;

use super::{CliError, console};
use crate::advice::Explain;
use crate::data::{self, DataSpec, Dataset, LoadProgress};
use crate::files::STANDARD_INPUT;
use crate::fit::Settings;
use crate::flags::{AsFlags, DataFlags, ModelFlags, PenaltyFlags, SolverFlags};
use crate::model::Model;

pub fn spec(flags: &DataFlags) -> Result<DataSpec, CliError> {
    let spec = flags.spec();
    match spec.conflict() {
        Some(conflict) => Err(CliError::usage(conflict)),
        None => Ok(spec),
    }
}

pub fn load(spec: &DataSpec) -> Result<Dataset, CliError> {
    // A spinner would draw over data that is being typed in.
    let spinner = (!spec.reads_standard_input()).then(|| console::spinner("reading"));
    let dataset = data::load(spec, &LoadProgress::default())?;
    drop(spinner);
    for note in &dataset.notes {
        let text = note.message().worded(&AsFlags);
        if note.is_warning() { console::warn(text) } else { console::note(text) }
    }
    if let Some(uneven) = dataset.uneven_scales() {
        console::warn(format_args!("{uneven}; if the units differ, give --transform standardize"));
    }
    Ok(dataset)
}

/// The files that no output may replace.
pub fn files(spec: &DataSpec, model: &ModelFlags) -> Vec<PathBuf> {
    let standard_input = spec.reads_standard_input().then(|| PathBuf::from(STANDARD_INPUT));
    spec.paths().into_iter().chain(standard_input).chain(model.pair_factors.clone()).collect()
}

pub fn model(flags: &ModelFlags, penalties: &PenaltyFlags, dataset: &Dataset) -> Result<Model, CliError> {
    let model = flags.model_with(penalties, &dataset.covariances)?;
    let chosen: Vec<_> = [("--mu1", penalties.mu1, model.mu1), ("--mu2", penalties.mu2, model.mu2)]
        .into_iter()
        .filter(|(_, given, _)| given.is_none())
        .map(|(flag, _, value)| format!("{flag} {value:?}"))
        .collect();
    if !chosen.is_empty() {
        console::note(format_args!(
            "Using {} from the data's scale; `cmggm sweep` chooses by fit.",
            chosen.join(" ")
        ));
    }
    Ok(model)
}

pub fn settings(flags: &SolverFlags) -> Result<Settings, CliError> {
    let settings = flags.settings();
    settings.validate().map_err(CliError::usage)?;
    Ok(settings)
}
