//! What a sweep is asked to do.

use std::fmt;
use std::str::FromStr;

use super::{Grid, SweepError, require};
use crate::data::Dataset;

/// How cells are scored. Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criterion {
    CrossValidation,
    Ebic,
    Bic,
    Aic,
}

impl Criterion {
    pub const ALL: [Self; 4] = [Self::CrossValidation, Self::Ebic, Self::Bic, Self::Aic];

    /// The spelling of the flag's value.
    pub fn name(self) -> &'static str {
        match self {
            Self::CrossValidation => "cv",
            Self::Ebic => "ebic",
            Self::Bic => "bic",
            Self::Aic => "aic",
        }
    }

    /// The name in running text.
    pub fn label(self) -> &'static str {
        match self {
            Self::CrossValidation => "cross-validation",
            Self::Ebic => "eBIC",
            Self::Bic => "BIC",
            Self::Aic => "AIC",
        }
    }
}

/// How each class's rows are dealt into folds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldOrder {
    Shuffled,
    Contiguous,
}

impl FoldOrder {
    pub const ALL: [Self; 2] = [Self::Shuffled, Self::Contiguous];

    /// The spelling of the flag's value.
    pub fn name(self) -> &'static str {
        match self {
            Self::Shuffled => "shuffled",
            Self::Contiguous => "contiguous",
        }
    }
}

/// The grid and the rule that scores its cells.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub grid: Grid,
    pub criterion: Criterion,
    /// The weight γ of eBIC's extra term.
    pub gamma: f64,
    pub folds: usize,
    pub fold_order: FoldOrder,
    pub seed: u64,
}

impl Plan {
    /// The defaults for this data: three folds, contiguous for dated rows; eBIC without rows.
    pub fn new(grid: Grid, data: &Dataset) -> Self {
        Self {
            grid,
            criterion: if data.has_rows() { Criterion::CrossValidation } else { Criterion::Ebic },
            gamma: 0.5,
            folds: 3,
            fold_order: if data.dated { FoldOrder::Contiguous } else { FoldOrder::Shuffled },
            seed: 0,
        }
    }

    /// How many fits one cell takes.
    pub fn fits_per_cell(&self) -> usize {
        if self.criterion == Criterion::CrossValidation { self.folds } else { 1 }
    }

    /// The scoring rule in words. It names everything that affects a score, and nothing else.
    pub fn describe(&self) -> String {
        let label = self.criterion.label();
        match (self.criterion, self.fold_order) {
            (Criterion::CrossValidation, FoldOrder::Contiguous) => {
                format!("{}-fold {label}, contiguous", self.folds)
            }
            (Criterion::CrossValidation, FoldOrder::Shuffled) => {
                format!("{}-fold {label}, shuffled with seed {}", self.folds, self.seed)
            }
            (Criterion::Ebic, _) => format!("{label} with γ = {}", self.gamma),
            (Criterion::Bic | Criterion::Aic, _) => label.to_owned(),
        }
    }

    /// Checks the plan against the names and sizes of the classes.
    pub fn validate(&self, classes: &[String], samples: &[usize]) -> Result<(), SweepError> {
        require(self.gamma.is_finite() && self.gamma >= 0.0, || {
            format!("γ is {}; it must be 0 or more, and is usually at most 1", self.gamma)
        })?;
        if self.criterion != Criterion::CrossValidation {
            return Ok(());
        }
        let folds = self.folds;
        require(folds >= 2, || format!("cross-validation needs at least 2 folds, not {folds}"))?;
        classes.iter().zip(samples).try_for_each(|(class, &rows)| {
            require(rows / 2 >= folds, || {
                format!(
                    "class '{class}' has {rows} rows, too few for {folds} folds of at least 2 rows \
                     each; use fewer --folds, or --criterion ebic"
                )
            })
        })
    }

    /// What an information criterion charges for one parameter.
    pub(super) fn parameter_cost(&self, samples: usize, variables: usize) -> f64 {
        let log_samples = (samples as f64).ln();
        match self.criterion {
            Criterion::CrossValidation => 0.0,
            Criterion::Aic => 2.0,
            Criterion::Bic => log_samples,
            Criterion::Ebic => log_samples + 4.0 * self.gamma * (variables as f64).ln(),
        }
    }
}

/// One of several programs that share a grid: number `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    pub fn new(index: usize, count: usize) -> Result<Self, SweepError> {
        require((1..=count).contains(&index), || {
            format!("there is no shard {index}/{count}: shards are numbered from 1/N to N/N")
        })?;
        Ok(Self { index, count })
    }

    pub fn index(self) -> usize {
        self.index
    }

    pub fn count(self) -> usize {
        self.count
    }

    /// Cells are dealt in turn, because neighbours cost about the same.
    pub(super) fn owns(self, position: usize) -> bool {
        position % self.count == self.index - 1
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = SweepError;

    fn from_str(text: &str) -> Result<Self, SweepError> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| Some((index.trim().parse().ok()?, count.trim().parse().ok()?)));
        let (index, count) =
            numbers.ok_or_else(|| SweepError::Invalid("write a shard as I/N, such as 2/8".into()))?;
        Self::new(index, count)
    }
}
