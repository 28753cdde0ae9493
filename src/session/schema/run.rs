//! Runs, finished or paused, in the file.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::estimate::Estimate;
use super::log::{self, Certificate, Counts, Phase, Record, check_seconds};
use super::model::{Model, Settings};
use super::packed::Packed;
use super::text::{line_each, one_line};
use super::{Checked, Shape, Within, check};
use crate::{fit, session, solver};

stored_enum!(Status for fit::Status { Converged, IterationLimit, TimeLimit, Stalled, Cancelled, Uncertified });
stored_struct!(Summary for fit::Summary {
    status: Status,
    #[serde(serialize_with = "one_line")]
    certificate: Certificate,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    eta: Option<f64>,
    #[serde(serialize_with = "one_line")]
    counts: Counts,
    solve_seconds: f64,
    screening_seconds: f64,
});

impl Summary {
    pub fn restore(self) -> Checked<fit::Summary> {
        check_seconds(self.solve_seconds).and(check_seconds(self.screening_seconds)).within("summary")?;
        Ok(self.into())
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Run {
    name: String,
    model: Model,
    settings: Settings,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    summary: Option<Summary>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    failure: Option<String>,
    #[serde(default, serialize_with = "line_each")]
    log: Vec<Record>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    estimate: Option<Estimate>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    checkpoint: Option<Checkpoint>,
}

impl Run {
    pub fn store(run: &session::Run) -> Self {
        Self {
            name: run.name.clone(),
            model: Model::store(&run.model),
            settings: Settings::store(&run.settings),
            summary: run.summary.map(Into::into),
            failure: run.failure.clone(),
            log: log::store(&run.log),
            estimate: run.estimate.as_deref().map(Estimate::store),
            checkpoint: run.checkpoint.as_deref().map(Checkpoint::store),
        }
    }

    pub fn restore(self, shape: Shape) -> Checked<session::Run> {
        let estimate = self.estimate.map(|estimate| estimate.restore(shape)).transpose();
        let checkpoint = self.checkpoint.map(|checkpoint| checkpoint.restore(shape)).transpose();
        Ok(session::Run {
            name: self.name,
            model: self.model.restore(shape)?,
            settings: self.settings.restore()?,
            log: log::restore(self.log, shape)?,
            estimate: estimate.within("estimate")?.map(Arc::new),
            summary: self.summary.map(Summary::restore).transpose()?,
            checkpoint: checkpoint.within("checkpoint")?.map(Arc::new),
            failure: self.failure,
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Checkpoint {
    #[serde(serialize_with = "one_line")]
    counts: Counts,
    seconds: f64,
    estimate: Estimate,
    blocks: Vec<Block>,
}

impl Checkpoint {
    fn store(checkpoint: &fit::Checkpoint) -> Self {
        Self {
            counts: checkpoint.counts.into(),
            seconds: checkpoint.seconds,
            estimate: Estimate::store(&checkpoint.estimate),
            blocks: checkpoint.blocks.iter().map(Block::store).collect(),
        }
    }

    fn restore(self, shape: Shape) -> Checked<fit::Checkpoint> {
        check_seconds(self.seconds)?;
        let estimate = self.estimate.restore(shape).within("estimate")?;
        let sizes: Vec<usize> =
            estimate.partition().blocks().iter().map(Vec::len).filter(|&size| size > 1).collect();
        check(sizes.len() == self.blocks.len(), || {
            format!("it lists {} blocks, but its estimate has {}", self.blocks.len(), sizes.len())
        })?;
        let blocks = (self.blocks.into_iter().zip(sizes).enumerate())
            .map(|(index, (block, size))| {
                block
                    .restore(shape.classes.len() * size * (size + 1) / 2)
                    .within(format_args!("blocks[{index}]"))
            })
            .collect::<Checked<_>>()?;
        Ok(fit::Checkpoint { estimate, counts: self.counts.into(), seconds: self.seconds, blocks })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Block {
    iterations: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    finished: Option<Status>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    iterate: Option<Iterate>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Iterate {
    phase: Phase,
    outer: u32,
    inner: u32,
    sigma: f64,
    precision: Packed<f64>,
    multiplier: Packed<f64>,
}

impl Block {
    fn store(block: &fit::BlockCheckpoint) -> Self {
        let iterate = block.iterate.as_ref().map(|iterate| Iterate {
            phase: iterate.phase.into(),
            outer: iterate.outer,
            inner: iterate.inner,
            sigma: iterate.sigma,
            precision: Packed(iterate.precision.clone()),
            multiplier: Packed(iterate.multiplier.clone()),
        });
        Self { iterations: block.iterations, finished: block.finished.map(Into::into), iterate }
    }

    /// `entries` is the size of the block's triangles over all classes.
    fn restore(self, entries: usize) -> Checked<fit::BlockCheckpoint> {
        let iterate = self.iterate.map(|iterate| solver::Iterate {
            precision: iterate.precision.0,
            multiplier: iterate.multiplier.0,
            sigma: iterate.sigma,
            phase: iterate.phase.into(),
            outer: iterate.outer,
            inner: iterate.inner,
        });
        let fits = |iterate: &solver::Iterate| {
            [&iterate.precision, &iterate.multiplier].map(Vec::len) == [entries; 2]
        };
        check(iterate.as_ref().is_none_or(fits), || {
            format!("each array of the iterate must hold {entries} numbers")
        })?;
        Ok(fit::BlockCheckpoint {
            iterations: self.iterations,
            finished: self.finished.map(Into::into),
            iterate,
        })
    }
}
