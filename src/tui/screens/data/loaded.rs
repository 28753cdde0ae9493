//! Data that reads well, and what the user should know of it before solving.

use std::collections::HashSet;
use std::sync::Arc;

use crate::advice::Explain;
use crate::data::Dataset;
use crate::tui::wording::AsKeys;

/// The gravest first.
fn warnings(dataset: &Dataset) -> Vec<String> {
    let covariances = &dataset.covariances;
    let lone = (covariances.classes().len() == 1).then(|| {
        "There is one class, so nothing to compare. Select a column and press c, or press p for periods."
            .to_owned()
    });
    let uneven = dataset.uneven_scales().map(|cause| format!("{cause}. Press t to standardize."));
    let noted =
        dataset.notes.iter().filter(|note| note.is_warning()).map(|note| note.message().worded(&AsKeys));
    lone.into_iter().chain(uneven).chain(noted).collect()
}

pub struct Loaded {
    pub dataset: Arc<Dataset>,
    pub warnings: Vec<String>,
    pub(super) variables: HashSet<String>,
}

impl Loaded {
    pub(super) fn new(dataset: Arc<Dataset>) -> Self {
        Self {
            warnings: warnings(&dataset),
            variables: dataset.covariances.variables().iter().cloned().collect(),
            dataset,
        }
    }
}
