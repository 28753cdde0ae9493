//! The values of one penalty that a sweep tries.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::advice::message;
use crate::analysis::error::{AnalysisError, require};
use crate::text::rounded;

const MAX_AXIS_VALUES: usize = 1000;
/// Values that we choose are this short, so that they are easy to type and do not depend on the
/// rounding of the machine that runs a shard.
const CHOSEN_DIGITS: usize = 3;
const RANGE_DIGITS: usize = 12;
const EXTENSION_STEPS: i32 = 2;

/// The values of one penalty: finite, not negative, distinct and falling.
///
/// Parses from a comma-separated list of numbers and ranges. `FROM:TO:COUNT` is spaced evenly in
/// the logarithm, and `FROM:TO:COUNT:linear` evenly.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis(Vec<f64>);

impl Axis {
    /// Sorts the values and drops repeats.
    pub fn new(mut values: Vec<f64>) -> Result<Self, AnalysisError> {
        for value in &mut values {
            require(value.is_finite() && *value >= 0.0, || {
                format!("a penalty must be finite and not negative, but one is {value}")
            })?;
            *value = value.abs(); // −0 is 0
        }
        values.sort_by(|a, b| b.total_cmp(a));
        values.dedup();
        require((1..=MAX_AXIS_VALUES).contains(&values.len()), || {
            format!("a grid takes 1 to {MAX_AXIS_VALUES} values a penalty, not {}", values.len())
        })?;
        Ok(Self(values))
    }

    /// From the largest down.
    pub fn values(&self) -> &[f64] {
        &self.0
    }

    /// Where `value` is among them.
    pub fn position(&self, value: f64) -> Option<usize> {
        self.0.iter().position(|&own| own == value)
    }

    pub(super) fn largest(&self) -> f64 {
        self.0[0]
    }

    pub(super) fn smallest(&self) -> f64 {
        self.0[self.0.len() - 1]
    }

    pub(super) fn includes(&self, other: &Self) -> bool {
        other.0.iter().all(|value| self.0.contains(value))
    }

    /// Short values with equal ratios, from `top` down to `top / span`.
    pub(super) fn down_from(top: f64, span: f64, count: usize) -> Result<Self, AnalysisError> {
        let values = geometrically(top, top / span, count);
        Self::new(values.into_iter().map(|value| rounded(value, CHOSEN_DIGITS)).collect())
    }

    /// Adds values, unless they are unusable or too many.
    fn insert(&mut self, values: impl IntoIterator<Item = f64>) {
        let added = values.into_iter().map(|value| rounded(value, CHOSEN_DIGITS + 1));
        if let Ok(axis) = Self::new(self.0.iter().copied().chain(added).collect()) {
            *self = axis;
        }
    }

    /// Continues the progression that leads from `inner` to `end`.
    fn extend_past(&mut self, end: f64, inner: f64) {
        let ratio = if inner > 0.0 { end / inner } else { 3.0 };
        self.insert((1..=EXTENSION_STEPS).map(|step| end * ratio.powi(step)));
    }

    pub(super) fn extend_up(&mut self) {
        if let [end, inner, ..] = self.0[..] {
            self.extend_past(end, inner);
        }
    }

    pub(super) fn extend_down(&mut self) {
        if let [.., inner, end] = self.0[..] {
            self.extend_past(end, inner);
        }
    }

    pub(super) fn refine_around(&mut self, value: f64) {
        let midpoints = (self.0.iter().tuple_windows())
            .filter(|&(&high, &low)| high == value || low == value)
            .map(|(high, &low)| if low > 0.0 { high.sqrt() * low.sqrt() } else { high / 2.0 })
            .collect_vec();
        self.insert(midpoints);
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}", self.0.iter().format(","))
    }
}

impl FromStr for Axis {
    type Err = AnalysisError;

    fn from_str(text: &str) -> Result<Self, AnalysisError> {
        Self::new(text.split(',').map(parse_item).flatten_ok().try_collect()?)
    }
}

fn parse_item(item: &str) -> Result<Vec<f64>, AnalysisError> {
    let item = item.trim();
    let malformed = || {
        AnalysisError::Invalid(message!(
            "'{item}' is neither a number nor a range; write 0.1,0.2 or FROM:TO:COUNT, \
             or FROM:TO:COUNT:linear for equal steps"
        ))
    };
    let number = |text: &str| text.parse::<f64>().map_err(|_| malformed());
    let (from, to, count, linear) = match item.split(':').map(str::trim).collect_vec()[..] {
        [value] => return Ok(vec![number(value)?]),
        [from, to, count] | [from, to, count, "log"] => (from, to, count, false),
        [from, to, count, "linear"] => (from, to, count, true),
        _ => return Err(malformed()),
    };
    let (from, to) = (number(from)?, number(to)?);
    let count: usize = count.parse().map_err(|_| malformed())?;
    require((2..=MAX_AXIS_VALUES).contains(&count), || {
        format!("a range takes 2 to {MAX_AXIS_VALUES} values, not {count}")
    })?;
    require(linear || (from > 0.0 && to > 0.0), || {
        format!("the ends of the logarithmic range '{item}' must be above 0; or add ':linear'")
    })?;
    let values = if linear { evenly(from, to, count) } else { geometrically(from, to, count) };
    Ok(values.into_iter().map(|value| rounded(value, RANGE_DIGITS)).collect())
}

fn evenly(from: f64, to: f64, count: usize) -> Vec<f64> {
    let shares = (0..count).map(|step| step as f64 / (count - 1) as f64);
    shares.map(|share| from * (1.0 - share) + to * share).collect()
}

fn geometrically(from: f64, to: f64, count: usize) -> Vec<f64> {
    evenly(from.ln(), to.ln(), count).into_iter().map(f64::exp).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn axis(text: &str) -> Axis {
        text.parse().unwrap()
    }

    #[test]
    fn lists_and_ranges_give_falling_distinct_values() {
        assert_eq!(axis("0.1, 0.3,0.1,-0").values(), [0.3, 0.1, 0.0]);
        assert_eq!(axis("1e-6:1e-3:4").values(), [1e-3, 1e-4, 1e-5, 1e-6]);
        assert_eq!(axis("0.02:0:5:linear,1").values(), [1.0, 0.02, 0.015, 0.01, 0.005, 0.0]);
        let paper = axis("1e-3:1e-6:7");
        assert!((paper.values()[1] / 10f64.powf(-3.5) - 1.0).abs() < 1e-11);
        assert_eq!(axis(&paper.to_string()), paper);
    }

    #[test]
    fn unusable_axes_are_refused() {
        for text in ["", "1,", "-1", "NaN", "inf", "0:1:5", "1:2", "1:2:0.1", "1:2:1", "1:2:99999999999"] {
            assert!(text.parse::<Axis>().is_err(), "{text}");
        }
    }
}
