//! Notices prices and other levels. Their rows are far from independent, so a fit finds spurious edges.

use ndarray::{ArrayView1, s};

use crate::advice::{Setting, message};
use crate::data::prepare::observations::Observations;
use crate::data::read::Reading;
use crate::data::spec::Transform;

const FEWEST_ROWS: usize = 50;
const VARIABLES_SAMPLED: usize = 100;

pub fn warn_of_levels(observations: &Observations, reading: &mut Reading) {
    let Some(class) = observations.classes.iter().max_by_key(|class| class.rows.nrows()) else {
        return;
    };
    let sample = class.rows.columns().into_iter().take(VARIABLES_SAMPLED);
    let (count, levels) = (sample.len(), sample.filter(|&values| drifts(values)).count());
    // Rows that were sorted by one variable make only that one drift.
    if levels > 1 && 4 * levels >= 3 * count {
        reading.warn(message!(
            "each row is close to the one before, so the rows are not independent samples; \
             if they are prices, give ",
            Setting::Transform.to(Transform::LogReturns)
        ));
    }
}

/// Whether positive values have an autocorrelation above 0.9, by the Durbin–Watson statistic.
fn drifts(values: ArrayView1<f64>) -> bool {
    values.len() >= FEWEST_ROWS && values.iter().all(|&value| value > 0.0) && {
        let steps = &values.slice(s![1..]) - &values.slice(s![..-1]);
        steps.mapv(|step| step * step).sum() < 0.2 * values.len() as f64 * values.var(0.0)
    }
}
