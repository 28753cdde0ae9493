//! Refuses an inference that would not fit in memory, before anything is allocated for it.

use crate::advice::{Setting, message};
use crate::analysis::error::{AnalysisError, require};
use crate::model::Covariances;

/// A matrix of correlations, and the weights and the score of each pair.
const PER_PAIR: f64 = 40.0;
/// A labelling holds the rows, their residuals, and two powers of those.
const PER_VALUE: f64 = 32.0;

fn pair_bytes(data: &Covariances) -> f64 {
    PER_PAIR * (data.variables().len() as f64).powi(2) / 2.0
}

fn labelling_bytes(data: &Covariances) -> f64 {
    PER_VALUE * data.variables().len() as f64 * data.samples().iter().sum::<usize>() as f64
}

/// The last step holds three labellings' worth of rows.
pub(super) fn check(data: &Covariances, has_rows: bool, usable: f64) -> Result<(), AnalysisError> {
    // Without rows, each class has two matrices in their place.
    let matrices = data.classes().len() as f64 * pair_bytes(data);
    let needed = pair_bytes(data) + if has_rows { 3.0 * labelling_bytes(data) } else { matrices };
    require(needed <= usable, || {
        let (variables, needed, usable) = (data.variables().len(), needed / 1e9, usable / 1e9);
        message!(
            "testing every pair of {variables} variables needs {needed:.1} GB, and {usable:.1} GB is free; keep fewer with ",
            Setting::Top,
            " or ",
            Setting::Columns
        )
    })
}

/// How many permutations there is room for at a time.
pub(super) fn concurrent(data: &Covariances, usable: f64) -> usize {
    ((usable / labelling_bytes(data)) as usize).max(1)
}
