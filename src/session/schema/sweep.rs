//! Sweeps in the file.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::estimate::Estimate;
use super::log::{self, Record};
use super::model::{Model, Settings};
use super::run::Summary;
use super::text::{line_each, one_line};
use super::units::{Outcome, Seal, Shard};
use super::{Checked, Shape, Within, is_default};
use crate::analysis::{self, Analysis, Axis, Grid, Growth, Plan};
use crate::model::Penalties;

stored_enum!(Criterion for analysis::Criterion { CrossValidation, Ebic, Bic, Aic });
stored_enum!(Count for analysis::ParameterCount { Values, PairValues, Edges });
stored_enum!(FoldOrder for analysis::FoldOrder { Shuffled, Contiguous });
stored_struct!(Recovery for analysis::CellRecovery {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    true_positive_rate: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    false_positive_rate: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    f1: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    differential_f1: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    frobenius: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    kullback_leibler: Option<f64>,
});

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Cell {
    mu1: f64,
    mu2: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    latent: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    rank: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    score: Option<f64>,
    status: Outcome,
    fold_scores: Vec<f64>,
    density: f64,
    parameters: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    fused: bool,
    blocks: f64,
    largest_block: f64,
    residual: f64,
    iterations: u64,
    seconds: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    recovery: Option<Recovery>,
}

impl Cell {
    fn store(cell: &analysis::Cell) -> Self {
        Self {
            mu1: cell.mu1,
            mu2: cell.mu2,
            latent: cell.latent,
            rank: cell.rank,
            score: cell.score,
            status: cell.status.clone().into(),
            fold_scores: cell.fold_scores.clone(),
            density: cell.density,
            parameters: cell.parameters,
            fused: cell.fused,
            blocks: cell.blocks,
            largest_block: cell.largest_block,
            residual: cell.residual,
            iterations: cell.iterations,
            seconds: cell.seconds,
            recovery: cell.recovery.map(Into::into),
        }
    }

    fn restore(self) -> Checked<analysis::Cell> {
        log::check_seconds(self.seconds)?;
        Ok(analysis::Cell {
            mu1: self.mu1,
            mu2: self.mu2,
            latent: self.latent,
            rank: self.rank,
            score: self.score,
            status: self.status.into(),
            fold_scores: self.fold_scores,
            density: self.density,
            parameters: self.parameters,
            fused: self.fused,
            blocks: self.blocks,
            largest_block: self.largest_block,
            residual: self.residual,
            iterations: self.iterations,
            seconds: self.seconds,
            recovery: self.recovery.map(Into::into),
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Refit {
    mu1: f64,
    mu2: f64,
    summary: Summary,
    #[serde(default, serialize_with = "line_each")]
    log: Vec<Record>,
    estimate: Estimate,
}

impl Refit {
    fn store(refit: &analysis::Refit) -> Self {
        Self {
            mu1: refit.model.mu1,
            mu2: refit.model.mu2,
            summary: refit.summary.into(),
            log: log::store(&refit.log),
            estimate: Estimate::store(&refit.estimate),
        }
    }

    fn restore(self, sweep: &analysis::Sweep, shape: Shape) -> Checked<analysis::Refit> {
        Ok(analysis::Refit {
            model: sweep.model_at(Penalties { mu1: self.mu1, mu2: self.mu2 }),
            estimate: Arc::new(self.estimate.restore(shape).within("estimate")?),
            summary: self.summary.restore()?,
            log: log::restore(self.log, shape)?,
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Sweep {
    #[serde(serialize_with = "one_line")]
    mu1: Vec<f64>,
    #[serde(serialize_with = "one_line")]
    mu2: Vec<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none", serialize_with = "one_line")]
    latent: Option<Vec<f64>>,
    criterion: Criterion,
    gamma: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    count: Option<Count>,
    folds: usize,
    fold_order: FoldOrder,
    seed: u64,
    #[serde(default, skip_serializing_if = "Option::is_none", serialize_with = "one_line")]
    shard: Option<Shard>,
    tie_margin: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    clear_margin: Option<f64>,
    model: Model,
    settings: Settings,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    seal: Option<Seal>,
    #[serde(default, serialize_with = "line_each")]
    cells: Vec<Cell>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    refit: Option<Refit>,
}

impl Sweep {
    pub fn store(sweep: &analysis::Sweep) -> Self {
        let plan = &sweep.plan;
        let unsealed = Self {
            mu1: plan.grid.mu1.values().to_vec(),
            mu2: plan.grid.mu2.values().to_vec(),
            latent: plan.latent.as_ref().map(|axis| axis.values().to_vec()),
            criterion: plan.criterion.into(),
            gamma: plan.gamma,
            count: (!is_default(&plan.count)).then(|| plan.count.into()),
            folds: plan.folds,
            fold_order: plan.fold_order.into(),
            seed: plan.seed,
            shard: sweep.shard.map(Shard::store),
            tie_margin: sweep.tie_margin,
            clear_margin: sweep.clear_margin,
            seal: None,
            model: Model::store_options(&sweep.model),
            settings: Settings::store(&sweep.settings),
            cells: sweep.cells.iter().map(Cell::store).collect(),
            refit: sweep.refit.as_ref().map(Refit::store),
        };
        Self { seal: Some(unsealed.terms()), ..unsealed }
    }

    fn terms(&self) -> Seal {
        let terms =
            (&self.model, self.criterion, self.gamma, self.count, self.folds, self.fold_order, self.seed);
        // A cell's score is the best over these, so they cannot change as the grid can.
        self.latent.as_ref().map_or_else(|| Seal::of(&terms), |latent| Seal::of(&(&terms, latent)))
    }

    pub fn restore(self, shape: Shape) -> Checked<analysis::Sweep> {
        let (terms, seal) = (self.terms(), self.seal);
        let cells = (self.cells.into_iter().enumerate())
            .map(|(index, cell)| cell.restore().within(format_args!("cells[{index}]")));
        let mut sweep = analysis::Sweep {
            plan: Plan {
                grid: Grid {
                    mu1: Axis::new(self.mu1).within("mu1")?,
                    mu2: Axis::new(self.mu2).within("mu2")?,
                },
                latent: self.latent.map(Axis::new).transpose().within("latent")?,
                criterion: self.criterion.into(),
                gamma: self.gamma,
                count: self.count.map(Into::into).unwrap_or_default(),
                folds: self.folds,
                fold_order: self.fold_order.into(),
                seed: self.seed,
            },
            model: self.model.restore_options(shape)?,
            settings: self.settings.restore()?,
            shard: self.shard.map(Shard::restore).transpose()?,
            growth: Growth::default(),
            tie_margin: self.tie_margin,
            clear_margin: self.clear_margin,
            outlook: None,
            cells: cells.collect::<Checked<_>>()?,
            refit: None,
        };
        sweep.set_shard(sweep.shard);
        sweep.validate(shape.classes, shape.samples).map_err(|error| error.to_string())?;
        Seal::check(seal.as_ref(), &terms, sweep.cells.len(), "the lines of its cells")?;
        let refit = self.refit.map(|refit| refit.restore(&sweep, shape)).transpose().within("refit")?;
        // Deleting a cell's line or adding a value to the grid reopens the choice.
        sweep.refit = refit.filter(|refit| sweep.is_won_by(&refit.model));
        Ok(sweep)
    }
}
