//! Rows whose totals tie the variables together: shares of a whole, and counts that follow the sequencing depth.

use itertools::Itertools;

use super::profile::{Ends, or_zero, spaced};
use crate::advice::{Setting, message};
use crate::data::prepare::correlation::Joint;
use crate::data::prepare::pool::Pool;
use crate::data::read::Reading;
use crate::data::spec::Transform;
use crate::text::significant;

const FEWEST_ROWS: usize = 8;
const ROWS_SAMPLED: usize = 200;

/// Returns whether the rows are shares.
pub fn warn(pool: &Pool, ends: &Ends, reading: &mut Reading) -> bool {
    let variables = pool.variables().len();
    if variables < 3 || pool.order.len() < FEWEST_ROWS || ends.lowest.iter().any(|&lowest| lowest < 0.0) {
        return false;
    }
    let rows = spaced(pool.order.iter(), ROWS_SAMPLED).map(|&id| pool.row(id)).collect_vec();
    let sum = |values: &[f64]| values.iter().map(|&value| or_zero(value)).sum::<f64>();
    let halves = rows
        .iter()
        .map(|row| row.split_at(variables / 2))
        .map(|(left, right)| (sum(left), sum(right)))
        .collect_vec();
    let totals = halves.iter().map(|(left, right)| left + right).sorted_by(f64::total_cmp).collect_vec();
    let (origin, clr) = (pool.origin(), Setting::Transform.to(Transform::Clr));
    if let Some(total) = common_total(&totals, &halves) {
        reading.warn(message!(
            "{origin}: the rows sum to ", significant(total, 3),
            ", so the values are shares, and one can rise only if others fall, which gives false negative edges; give ", clr
        ));
        return true;
    }
    if follow_depth(&halves) && are_counts(&rows, ends, totals[totals.len() / 2]) {
        let [least, most] = [totals[0], totals[totals.len() - 1]].map(|total| significant(total, 2));
        reading.warn(message!(
            "{origin}: the counts rise and fall with their row's total, which runs from {least} to {most}; \
             if that is sequencing depth, it links every pair of variables, so give ",
            clr
        ));
    }
    false
}

/// The total that nearly all rows have, though its parts vary. `totals` rise.
fn common_total(totals: &[f64], halves: &[(f64, f64)]) -> Option<f64> {
    let strays = totals.len() / 20;
    let (total, range) = (totals[totals.len() / 2], totals[totals.len() - 1 - strays] - totals[strays]);
    let spread_of_half = Joint::of(halves.iter().copied()).variances[0].sqrt();
    // A few rows could come close by chance, so rounding is forgiven only in many.
    let slack = if totals.len() < 20 { 0.1 } else { 1.0 };
    (total > 0.0 && range < 0.1 * total && range < slack * spread_of_half).then_some(total)
}

/// Whether the two halves of the table share a factor that varies by a fifth or more. Links between neighbouring
/// variables give the halves little in common.
fn follow_depth(halves: &[(f64, f64)]) -> bool {
    let logs = Joint::of(halves.iter().map(|(left, right)| (left.ln_1p(), right.ln_1p())));
    let beyond_chance = (3.5 / (halves.len() as f64 - 3.0).sqrt()).tanh();
    logs.covariance > 0.2 * 0.2 && logs.correlation() > beyond_chance.max(0.5)
}

/// Whole numbers that are too large or too skewed to be ratings, or the estimated counts of a large table.
fn are_counts(rows: &[&[f64]], ends: &Ends, usual_total: f64) -> bool {
    let (variables, highest) = (ends.highest.len(), ends.highest.iter().copied().fold(0.0, f64::max));
    let is_skewed = highest > 20.0 && highest > 10.0 * usual_total / variables as f64;
    let are_whole =
        || spaced(rows.iter(), 10).all(|row| row.iter().all(|&value| or_zero(value) == value as i64 as f64));
    let has_zeros = || 10 * ends.lowest.iter().filter(|&&lowest| lowest == 0.0).count() > variables;
    variables >= 5 && (highest > 100.0 || is_skewed) && (are_whole() || (variables >= 100 && has_zeros()))
}
