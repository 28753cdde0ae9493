//! What a sweep is asked to do.

use itertools::Itertools;

use super::axis::Axis;
use super::grid::Grid;
use crate::advice::{Setting, message};
use crate::analysis::error::{AnalysisError, require};
use crate::data::Dataset;
use crate::model::{Estimate, Model};

/// How cells are scored. Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Criterion {
    /// The loss on held-out rows, summed over the folds.
    CrossValidation,
    /// BIC, with a further charge that grows with the number of variables.
    Ebic,
    /// The deviance, plus the logarithm of the number of rows for each parameter.
    Bic,
    /// The deviance, plus 2 for each parameter.
    Aic,
}

impl Criterion {
    /// Every choice.
    pub const ALL: [Self; 4] = [Self::CrossValidation, Self::Ebic, Self::Bic, Self::Aic];

    /// The spelling in options and output files.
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

/// What an information criterion counts as a model's parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum ParameterCount {
    /// Distinct non-zero values, so that classes which tie pay once. A fused diagonal's count too.
    #[default]
    Values,
    /// The same without the diagonal.
    PairValues,
    /// The edges of each class, tied or not.
    Edges,
}

impl ParameterCount {
    /// Every choice.
    pub const ALL: [Self; 3] = [Self::Values, Self::PairValues, Self::Edges];

    /// The spelling in options and output files.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Each variable's first diagonal value is in every model, and is left out.
    /// A positive semidefinite L of rank r adds pr − r(r − 1) / 2.
    pub(super) fn of(self, estimate: &Estimate, model: &Model) -> usize {
        let of_class = |(class, rank): (usize, usize)| {
            let variables = estimate.variables() - estimate.presence().unmeasured(class).count();
            (0..rank).map(|earlier| variables.saturating_sub(earlier)).sum::<usize>()
        };
        self.of_network(estimate, model) + estimate.ranks().enumerate().map(of_class).sum::<usize>()
    }

    fn of_network(self, estimate: &Estimate, model: &Model) -> usize {
        let pair_values = || estimate.edges().map(|edge| edge.distinct_values()).sum::<usize>();
        let further = |variable| {
            estimate.measured_diagonal(variable).unique_by(|x| x.to_bits()).count().saturating_sub(1)
        };
        match self {
            Self::Values => {
                let fused =
                    (0..estimate.variables()).filter(|&variable| model.factors(variable, variable).mu2 > 0.0);
                fused.map(further).sum::<usize>() + pair_values()
            }
            Self::PairValues => pair_values(),
            Self::Edges => {
                estimate.edges().flat_map(|edge| edge.values).filter(|&&value| value != 0.0).count()
            }
        }
    }
}

/// How each class's rows are dealt into folds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldOrder {
    /// At random, from the seed.
    Shuffled,
    /// In runs, which keeps neighbours in time together.
    Contiguous,
}

impl FoldOrder {
    /// Every choice.
    pub const ALL: [Self; 2] = [Self::Shuffled, Self::Contiguous];

    /// The spelling in options and output files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Shuffled => "shuffled",
            Self::Contiguous => "contiguous",
        }
    }
}

/// The grid and the rule that scores its cells.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The penalties to try.
    pub grid: Grid,
    /// The prices μ₃ of hidden factors that each cell tries; it keeps the one that scores best.
    pub latent: Option<Axis>,
    /// How each pair of them is scored.
    pub criterion: Criterion,
    /// The weight γ of eBIC's extra term.
    pub gamma: f64,
    /// What the information criteria charge for.
    pub count: ParameterCount,
    /// For cross-validation: the number of folds.
    pub folds: usize,
    /// For cross-validation: which rows share a fold.
    pub fold_order: FoldOrder,
    /// For shuffled folds.
    pub seed: u64,
}

impl Plan {
    /// The defaults for this data: three folds, contiguous for dated rows; eBIC without rows.
    pub fn new(grid: Grid, data: &Dataset) -> Self {
        Self {
            grid,
            latent: None,
            criterion: if data.has_rows() { Criterion::CrossValidation } else { Criterion::Ebic },
            gamma: 0.5,
            count: ParameterCount::default(),
            folds: 3,
            fold_order: if data.dated { FoldOrder::Contiguous } else { FoldOrder::Shuffled },
            seed: 0,
        }
    }

    /// The values of μ₃ that a cell tries, from the largest down: a single `None` without hidden factors.
    pub(super) fn prices(&self) -> Vec<Option<f64>> {
        self.latent.as_ref().map_or(vec![None], |axis| axis.values().iter().copied().map(Some).collect())
    }

    /// How many fits one score takes.
    pub fn fits_per_cell(&self) -> usize {
        if self.criterion == Criterion::CrossValidation { self.folds } else { 1 }
    }

    /// The scoring rule in words. It names everything that affects a score, and nothing else.
    pub fn describe(&self) -> String {
        let label = self.criterion.label();
        let counting = match self.count {
            ParameterCount::Values => "",
            ParameterCount::PairValues => ", not counting the diagonal",
            ParameterCount::Edges => ", counting each class's edges",
        };
        match (self.criterion, self.fold_order) {
            (Criterion::CrossValidation, FoldOrder::Contiguous) => {
                format!("{}-fold {label}, contiguous", self.folds)
            }
            (Criterion::CrossValidation, FoldOrder::Shuffled) => {
                format!("{}-fold {label}, shuffled with seed {}", self.folds, self.seed)
            }
            (Criterion::Ebic, _) => format!("{label} with γ = {}{counting}", self.gamma),
            (Criterion::Bic | Criterion::Aic, _) => format!("{label}{counting}"),
        }
    }

    /// Checks the plan against the names and sizes of the classes.
    pub fn validate(&self, classes: &[String], samples: &[usize]) -> Result<(), AnalysisError> {
        require(self.latent.as_ref().is_none_or(|axis| axis.smallest() > 0.0), || {
            message!("every value of ", Setting::Latent, " must be above 0")
        })?;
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
                message!(
                    "class '{class}' has {rows} rows, too few for {folds} folds of at least 2 rows each; use fewer ",
                    Setting::Folds,
                    ", or ",
                    Setting::Criterion.to("ebic")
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

/// A [`Plan`] with whatever is unset left to the data.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are those of `Plan`")]
pub struct SweepOptions {
    pub mu1: Option<Axis>,
    pub mu2: Option<Axis>,
    /// By default the model's own μ₃, if it has one.
    pub latent: Option<Axis>,
    pub criterion: Option<Criterion>,
    pub gamma: Option<f64>,
    pub count: Option<ParameterCount>,
    pub folds: Option<usize>,
    pub fold_order: Option<FoldOrder>,
    pub seed: Option<u64>,
    /// Computes every cell of an automatic grid. A grid with an axis that was given is always run whole.
    pub full_grid: bool,
}

impl SweepOptions {
    /// Fills in the defaults. Choosing a grid scans all pairs of variables.
    pub fn plan(&self, data: &Dataset, model: &Model) -> Result<Plan, AnalysisError> {
        let grid = Grid::automatic(&data.covariances, model, self.mu1.clone(), self.mu2.clone())?;
        let defaults = Plan::new(grid, data);
        Ok(Plan {
            latent: match &self.latent {
                None => model.latent.map(|mu3| Axis::new(vec![mu3])).transpose()?,
                given => given.clone(),
            },
            criterion: self.criterion.unwrap_or(defaults.criterion),
            gamma: self.gamma.unwrap_or(defaults.gamma),
            count: self.count.unwrap_or(defaults.count),
            folds: self.folds.unwrap_or(defaults.folds),
            fold_order: self.fold_order.unwrap_or(defaults.fold_order),
            seed: self.seed.unwrap_or(defaults.seed),
            ..defaults
        })
    }

    /// Whether cells that are unlikely to win may be left out.
    pub fn ends_early(&self) -> bool {
        !self.full_grid && self.mu1.is_none() && self.mu2.is_none()
    }

    /// The settings that were given but have no effect on `plan`.
    pub fn idle(&self, plan: &Plan) -> impl Iterator<Item = Setting> {
        let folded = plan.criterion == Criterion::CrossValidation;
        let idle = [
            (Setting::Gamma, self.gamma.is_some() && plan.criterion != Criterion::Ebic),
            (Setting::Count, self.count.is_some() && folded),
            (Setting::Folds, self.folds.is_some() && !folded),
            (Setting::FoldOrder, self.fold_order.is_some() && !folded),
            (Setting::Seed, self.seed.is_some() && !(folded && plan.fold_order == FoldOrder::Shuffled)),
        ];
        idle.into_iter().filter_map(|(setting, idle)| idle.then_some(setting))
    }
}
