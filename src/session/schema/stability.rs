//! Stability analyses in the file.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::estimate::restore_pairs;
use super::log::check_seconds;
use super::model::{Model, Settings};
use super::packed::Packed;
use super::text::{line_each, one_line};
use super::units::{Outcome, Seal, Shard};
use super::{Checked, Shape, Within, check};
use crate::analysis::{self, StabilityPlan};

stored_struct!(Subsample for analysis::Subsample { index: usize, status: Outcome, seconds: f64 });

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Stability {
    subsamples: usize,
    fraction: f64,
    seed: u64,
    #[serde(default, skip_serializing_if = "Option::is_none", serialize_with = "one_line")]
    shard: Option<Shard>,
    model: Model,
    settings: Settings,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    seal: Option<Seal>,
    #[serde(serialize_with = "line_each")]
    finished: Vec<Subsample>,
    /// The converged subsamples behind the counts, so that a deleted line cannot be counted twice.
    counted: usize,
    pairs: Packed<u32>,
    selections: Packed<u32>,
}

impl Stability {
    pub fn store(stability: &analysis::Stability) -> Self {
        let StabilityPlan { subsamples, fraction, seed } = stability.plan;
        let model = Model::store(&stability.model);
        Self {
            seal: Some(Seal::of(&(&model, fraction, seed))),
            subsamples,
            fraction,
            seed,
            shard: stability.shard.map(Shard::store),
            model,
            settings: Settings::store(&stability.settings),
            finished: stability.finished.iter().cloned().map(Into::into).collect(),
            counted: stability.counted(),
            pairs: Packed::of_indices(stability.selections.keys().flat_map(|pair| [pair.row, pair.col])),
            selections: Packed(stability.selections.values().flatten().copied().collect()),
        }
    }

    pub fn restore(self, shape: Shape) -> Checked<analysis::Stability> {
        let terms = Seal::of(&(&self.model, self.fraction, self.seed));
        let (pairs, classes) = (restore_pairs(&self.pairs, shape)?, shape.classes.len());
        check(self.selections.0.len() == pairs.len() * classes, || {
            "selections: there must be one count for each pair and class".into()
        })?;
        self.finished.iter().try_for_each(|subsample| check_seconds(subsample.seconds)).within("finished")?;
        let stability = analysis::Stability {
            plan: StabilityPlan { subsamples: self.subsamples, fraction: self.fraction, seed: self.seed },
            model: self.model.restore(shape)?,
            settings: self.settings.restore()?,
            shard: self.shard.map(Shard::restore).transpose()?,
            finished: self.finished.into_iter().map(Into::into).collect(),
            selections: Arc::new(
                pairs.into_iter().zip(self.selections.0.chunks(classes).map(<[u32]>::to_vec)).collect(),
            ),
        };
        check(stability.counted() == self.counted, || {
            let (listed, counted) = (stability.counted(), self.counted);
            format!("finished: it lists {listed} converged subsamples, but the counts are of {counted}")
        })?;
        stability.validate(shape.classes, shape.samples).map_err(|error| error.to_string())?;
        Seal::check(self.seal.as_ref(), &terms, stability.finished.len(), "the whole analysis")?;
        Ok(stability)
    }
}
