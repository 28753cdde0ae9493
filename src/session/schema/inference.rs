//! Inferences in the file.

use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::findings::Findings;
use super::log::check_seconds;
use super::packed::Packed;
use super::text::{line_each, one_line};
use super::units::{Seal, Shard};
use super::{Checked, Shape, Within, check};
use crate::analysis::{self, Analysis, BINS, Contrast, Histogram, InferencePlan, Null, Overall};

stored_struct!(Plan for InferencePlan {
    fdr: f64,
    edge_fdr: f64,
    permutations: Option<usize>,
    block: Option<usize>,
    seed: u64,
});

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Batch {
    index: usize,
    seconds: f64,
    /// For each permutation: the overall strength's score, then each contrast's peak and total.
    scores: Packed<f32>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Inference {
    #[serde(serialize_with = "one_line")]
    plan: Plan,
    permutations: usize,
    seal: Seal,
    #[serde(default, skip_serializing_if = "Option::is_none", serialize_with = "one_line")]
    shard: Option<Shard>,
    #[serde(serialize_with = "line_each")]
    finished: Vec<Batch>,
    /// The pairs that a permutation scores, if some are in fewer than two classes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    compared_pairs: Option<u64>,
    pair_scores: Packed<u64>,
    strength_scores: Packed<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    findings: Option<Findings>,
}

impl Inference {
    pub fn store(inference: &analysis::Inference) -> Self {
        let Null { pairs, strengths, batches } = &inference.null;
        let batch = |(&index, batch): (&usize, &analysis::Batch)| {
            let scores = batch.overall.iter().flat_map(|Overall { strength, contrasts }| {
                std::iter::once(*strength)
                    .chain(contrasts.iter().flat_map(|contrast| [contrast.peak, contrast.total]))
            });
            Batch { index, seconds: batch.seconds, scores: Packed(scores.collect()) }
        };
        // A permutation scores every variable's strength.
        let each = |counts: &Histogram| {
            counts.0.iter().sum::<u64>().checked_div(inference.permutations_done() as u64)
        };
        let all_pairs = each(strengths).map(|variables| variables * variables.saturating_sub(1) / 2);
        Self {
            plan: inference.plan.into(),
            permutations: inference.permutations,
            seal: terms(inference, inference.findings.is_some()),
            shard: inference.shard.map(Shard::store),
            finished: batches.iter().map(batch).collect(),
            compared_pairs: each(pairs).filter(|&compared| Some(compared) != all_pairs),
            pair_scores: Packed(pairs.0.clone()),
            strength_scores: Packed(strengths.0.clone()),
            findings: inference.findings.as_deref().map(Findings::store),
        }
    }

    pub fn restore(self, shape: Shape, variables: &[String]) -> Checked<analysis::Inference> {
        let batches =
            self.finished.into_iter().map(|batch| batch.restore(shape)).try_collect().within("finished")?;
        let mut inference = analysis::Inference {
            plan: self.plan.into(),
            permutations: self.permutations,
            shard: self.shard.map(Shard::restore).transpose()?,
            null: Null {
                pairs: Histogram(self.pair_scores.0),
                strengths: Histogram(self.strength_scores.0),
                batches,
            },
            findings: None,
        };
        inference.validate().map_err(|error| error.to_string())?;
        let sealed = terms(&inference, self.findings.is_some());
        let results = inference.permutations_done() + usize::from(self.findings.is_some());
        Seal::check(Some(&self.seal), &sealed, results, "the whole analysis")?;
        // This catches a deleted line, whose permutations would otherwise be counted twice.
        let (done, pairs) = (inference.permutations_done(), shape.variables * (shape.variables - 1) / 2);
        for (part, counts, each) in [
            (
                "pair_scores",
                &inference.null.pairs.0,
                self.compared_pairs.map_or(pairs, |compared| pairs.min(compared as usize)),
            ),
            ("strength_scores", &inference.null.strengths.0, shape.variables),
        ] {
            let total: u128 = counts.iter().copied().map(u128::from).sum();
            check(counts.len() <= BINS && total == done as u128 * each as u128, || {
                format!("{part}: the counts are not those of the {done} finished permutations")
            })?;
        }
        if let Some(findings) = self.findings {
            check(inference.is_whole(), || {
                "findings: there can be none while permutations are missing".into()
            })?;
            inference.findings =
                Some(Arc::new(findings.restore(&inference, shape, variables).within("findings")?));
        }
        Ok(inference)
    }
}

/// The rates matter only to the findings.
fn terms(inference: &analysis::Inference, has_findings: bool) -> Seal {
    let InferencePlan { fdr, edge_fdr, block, seed, .. } = inference.plan;
    Seal::of(&(inference.permutations, block, seed, has_findings.then_some((fdr, edge_fdr))))
}

impl Batch {
    fn restore(self, shape: Shape) -> Checked<(usize, analysis::Batch)> {
        check_seconds(self.seconds)?;
        let (scores, each) = (self.scores.0, 1 + 2 * Overall::contrast_count(shape.classes.len()));
        check(scores.len().is_multiple_of(each) && scores.iter().all(|score| score.is_finite()), || {
            format!("scores: each permutation must have {each} finite ones")
        })?;
        let overall = |scores: &[f32]| Overall {
            strength: scores[0],
            contrasts: scores[1..].iter().tuples().map(|(&peak, &total)| Contrast { peak, total }).collect(),
        };
        let overall = Arc::new(scores.chunks(each).map(overall).collect());
        Ok((self.index, analysis::Batch { overall, seconds: self.seconds }))
    }
}
