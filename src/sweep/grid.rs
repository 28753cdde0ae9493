//! The values of μ₁ and μ₂ that a sweep tries.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use itertools::Itertools;

use super::{SweepError, require};
use crate::model::{Covariances, Model, Penalties, PenaltyKind, Problem, emptying_mu1, suggest_penalties};

const MAX_AXIS_VALUES: usize = 1000;
const AUTOMATIC_MU1_VALUES: usize = 10;
const AUTOMATIC_MU2_VALUES: usize = 5;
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
    pub fn new(mut values: Vec<f64>) -> Result<Self, SweepError> {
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

    pub fn values(&self) -> &[f64] {
        &self.0
    }

    pub fn position(&self, value: f64) -> Option<usize> {
        self.0.iter().position(|&own| own == value)
    }

    fn chosen(values: impl IntoIterator<Item = f64>) -> Result<Self, SweepError> {
        Self::new(values.into_iter().map(|value| round(value, CHOSEN_DIGITS)).collect())
    }

    /// Adds values, unless they are unusable or too many.
    fn insert(&mut self, values: impl IntoIterator<Item = f64>) {
        let added = values.into_iter().map(|value| round(value, CHOSEN_DIGITS + 1));
        if let Ok(axis) = Self::new(self.0.iter().copied().chain(added).collect()) {
            *self = axis;
        }
    }

    /// Continues the progression that leads from `inner` to `end`.
    fn extend_past(&mut self, end: f64, inner: f64) {
        let ratio = if inner > 0.0 { end / inner } else { 3.0 };
        self.insert((1..=EXTENSION_STEPS).map(|step| end * ratio.powi(step)));
    }

    fn extend_up(&mut self) {
        if let [end, inner, ..] = self.0[..] {
            self.extend_past(end, inner);
        }
    }

    fn extend_down(&mut self) {
        if let [.., inner, end] = self.0[..] {
            self.extend_past(end, inner);
        }
    }

    fn refine_around(&mut self, value: f64) {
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
    type Err = SweepError;

    fn from_str(text: &str) -> Result<Self, SweepError> {
        Self::new(text.split(',').map(parse_item).flatten_ok().try_collect()?)
    }
}

fn parse_item(item: &str) -> Result<Vec<f64>, SweepError> {
    let malformed = || {
        SweepError::Invalid(format!(
            "'{}' is neither a number nor a range; write 0.1,0.2 or FROM:TO:COUNT, \
             or FROM:TO:COUNT:linear for equal steps",
            item.trim()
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
    Ok(values.into_iter().map(|value| round(value, RANGE_DIGITS)).collect())
}

fn evenly(from: f64, to: f64, count: usize) -> Vec<f64> {
    let shares = (0..count).map(|step| step as f64 / (count - 1) as f64);
    shares.map(|share| from * (1.0 - share) + to * share).collect()
}

fn geometrically(from: f64, to: f64, count: usize) -> Vec<f64> {
    evenly(from.ln(), to.ln(), count).into_iter().map(f64::exp).collect()
}

fn round(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A side of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Border {
    LargestMu1,
    SmallestMu1,
    LargestMu2,
    SmallestMu2,
}

impl fmt::Display for Border {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::LargestMu1 => "the largest μ₁",
            Self::SmallestMu1 => "the smallest μ₁",
            Self::LargestMu2 => "the largest μ₂",
            Self::SmallestMu2 => "the smallest μ₂",
        })
    }
}

/// Every pairing of a μ₁ with a μ₂.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub mu1: Axis,
    pub mu2: Axis,
}

impl Grid {
    /// Keeps the axes that are given and chooses the others, down from the μ₁ that empties the graph.
    pub fn automatic(
        covariances: &Arc<Covariances>,
        model: &Model,
        mu1: Option<Axis>,
        mu2: Option<Axis>,
    ) -> Result<Self, SweepError> {
        let emptying = |mu2: f64| -> Result<f64, SweepError> {
            let typical = suggest_penalties(covariances, model).mu1;
            let model = Model { mu1: typical, mu2, ..model.clone() };
            let mu1 = emptying_mu1(&Problem::new(covariances.clone(), model)?);
            // No μ₁ removes an unpenalised pair, and a large μ₂ can empty the graph alone.
            Ok(if mu1.is_finite() && mu1 > 0.0 { mu1 } else { 10.0 * typical })
        };
        let classes = covariances.classes().len();
        let mu2 = match mu2 {
            Some(axis) => axis,
            None if classes == 1 => Axis(vec![0.0]),
            None => {
                // The clustered penalty pulls each class towards all the others.
                let pulls = if model.penalty == PenaltyKind::Clustered { classes - 1 } else { 1 };
                let top = 0.3 * emptying(0.0)? / pulls as f64;
                Axis::chosen(geometrically(top, top / 100.0, AUTOMATIC_MU2_VALUES))?
            }
        };
        let mu1 = match mu1 {
            Some(axis) => axis,
            None => {
                // The margin keeps the rounded value above the threshold.
                let top = 1.005 * emptying(mu2.0[mu2.0.len() - 1])?;
                let variables = covariances.variables().len();
                let few_rows = covariances.samples().iter().any(|&rows| rows <= variables);
                let span = if few_rows { 30.0 } else { 100.0 };
                Axis::chosen(geometrically(top, top / span, AUTOMATIC_MU1_VALUES))?
            }
        };
        Ok(Self { mu1, mu2 })
    }

    pub fn cell_count(&self) -> usize {
        self.mu1.0.len() * self.mu2.0.len()
    }

    pub fn contains(&self, penalties: Penalties) -> bool {
        self.mu1.position(penalties.mu1).is_some() && self.mu2.position(penalties.mu2).is_some()
    }

    /// The cells in the order of work: from sparse to dense, each next to the one before.
    pub fn path(&self) -> impl Iterator<Item = Penalties> {
        self.mu1.0.iter().enumerate().flat_map(move |(line, &mu1)| {
            let mu2 = &self.mu2.0;
            (0..mu2.len()).map(move |step| {
                let column = if line % 2 == 0 { step } else { mu2.len() - 1 - step };
                Penalties { mu1, mu2: mu2[column] }
            })
        })
    }

    pub(super) fn extend(&mut self, border: Border) {
        match border {
            Border::LargestMu1 => self.mu1.extend_up(),
            Border::SmallestMu1 => self.mu1.extend_down(),
            Border::LargestMu2 => self.mu2.extend_up(),
            Border::SmallestMu2 => self.mu2.extend_down(),
        }
    }

    pub(super) fn refine(&mut self, around: Penalties) {
        self.mu1.refine_around(around.mu1);
        self.mu2.refine_around(around.mu2);
    }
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

    #[test]
    fn the_path_visits_every_cell_once_by_single_steps() {
        let grid = Grid { mu1: axis("1,2,3"), mu2: axis("1,2,3,4") };
        let path = grid.path().map(|at| (at.mu1 as i32, at.mu2 as i32)).collect_vec();
        assert_eq!(path.iter().unique().count(), 12);
        assert_eq!(path.len(), 12);
        assert!(path.iter().tuple_windows().all(|(a, b)| (a.0 - b.0).abs() + (a.1 - b.1).abs() == 1));
    }

    #[test]
    fn extending_and_refining_follow_the_spacing() {
        let mut grid = Grid { mu1: axis("1,0.1"), mu2: axis("4,0") };
        grid.extend(Border::SmallestMu1);
        grid.extend(Border::LargestMu2);
        assert_eq!(grid, Grid { mu1: axis("1,0.1,0.01,0.001"), mu2: axis("36,12,4,0") });
        grid.refine(Penalties { mu1: 0.1, mu2: 0.0 });
        assert_eq!(grid.mu1, axis("1,0.3162,0.1,0.03162,0.01,0.001"));
        assert_eq!(grid.mu2, axis("36,12,4,2,0"));
    }
}
