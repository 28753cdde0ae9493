//! Warnings about data that reads well but would give a misleading result.

use itertools::Itertools;

use crate::data::{DataSpec, Dataset, Transform};
use crate::model::Covariances;
use crate::text::significant;

/// The ratio of standard deviations from which one μ₁ cannot suit all pairs.
const UNEVEN: f64 = 20.0;

/// The gravest first.
pub fn warnings(spec: &DataSpec, dataset: &Dataset) -> Vec<String> {
    let covariances = &dataset.covariances;
    let lone = (covariances.classes().len() == 1).then(|| {
        "There is one class, so nothing to compare. Select a column and press c, or press p for periods."
            .to_owned()
    });
    let uneven = uneven_scales(covariances).filter(|_| !spec.transforms.contains(&Transform::LogEntropy));
    let noted = dataset.notes.iter().filter(|note| note.is_warning()).map(|note| note.text.clone());
    lone.into_iter().chain(uneven).chain(noted).collect()
}

fn uneven_scales(covariances: &Covariances) -> Option<String> {
    let names = covariances.variables();
    let spread = |variable: usize| {
        (0..covariances.classes().len())
            .map(|class| covariances.variance(class, variable))
            .sum::<f64>()
            .sqrt()
    };
    let (narrow, wide) = (0..names.len()).minmax_by_key(|&variable| spread(variable)).into_option()?;
    let ratio = spread(wide) / spread(narrow);
    (ratio >= UNEVEN).then(|| {
        format!(
            "{} spreads {} times as widely as {}, so the large variables would take the edges. Press t to standardize.",
            names[wide],
            significant(ratio, 2),
            names[narrow]
        )
    })
}
