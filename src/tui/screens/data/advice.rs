//! What the user should know of data that reads well, before solving it.

use crate::data::Dataset;

/// The gravest first.
pub fn warnings(dataset: &Dataset) -> Vec<String> {
    let covariances = &dataset.covariances;
    let lone = (covariances.classes().len() == 1).then(|| {
        "There is one class, so nothing to compare. Select a column and press c, or press p for periods."
            .to_owned()
    });
    let uneven = dataset.uneven_scales().map(|cause| format!("{cause}. Press t to standardize."));
    let noted = dataset.notes.iter().filter(|note| note.is_warning()).map(|note| note.text.clone());
    lone.into_iter().chain(uneven).chain(noted).collect()
}
