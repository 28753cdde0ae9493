//! An inference as the engine sees it: a unit is a batch of permutations.

use std::sync::Arc;
use std::time::Instant;

use super::basis::Basis;
use super::differences::Differences;
use super::edges::tested_pairs;
use super::memory;
use super::null::Null;
use super::sample::Sample;
use super::{Findings, Inference, InferencePlan};
use crate::analysis::progress::at_mean_cost;
use crate::analysis::resample::generator;
use crate::analysis::{Analysis, AnalysisError, Controls, Shard};
use crate::data::Dataset;
use crate::fit::Threads;
use crate::platform::usable_memory;

impl Analysis for Inference {
    const NOUN: &str = "inference";
    const UNIT: &str = "batch";

    type Unit = usize;
    type Shared = (Self, Basis);
    type Outcome = Null;

    fn units(&self) -> impl Iterator<Item = usize> {
        0..self.batch_count()
    }

    fn open_units(&self) -> impl Fn(usize) -> bool {
        |batch| !self.null.batches.contains_key(&batch)
    }

    fn shard(&self) -> Option<Shard> {
        self.shard
    }

    fn set_shard(&mut self, shard: Option<Shard>) {
        self.shard = shard;
    }

    fn prepare(
        &mut self,
        data: &Dataset,
        controls: &Controls,
    ) -> Result<Option<Self::Shared>, AnalysisError> {
        let sample = Sample::of(data, self.plan.block)?;
        Ok(Some((self.clone(), Threads::new(Some(controls.threads))?.install(|| Basis::new(sample)))))
    }

    fn at_once(&self, data: &Dataset, _: usize) -> usize {
        memory::concurrent(&data.covariances, usable_memory())
    }

    fn compute(
        (inference, basis): &Self::Shared,
        batch: usize,
        _: usize,
        controls: &Controls,
    ) -> Result<Option<Null>, AnalysisError> {
        let rows = basis
            .sample
            .rows()
            .ok_or_else(|| AnalysisError::Invalid("there are no rows to permute".into()))?;
        let (start, mut null) = (Instant::now(), Null::default());
        for permutation in inference.batch(batch) {
            if (controls.interrupt)() {
                return Ok(None);
            }
            let labels = rows.grouping.relabel(&mut generator(inference.plan.seed, permutation as u64));
            null.add(batch, basis.score(rows, &labels));
        }
        null.batches.values_mut().for_each(|batch| batch.seconds = start.elapsed().as_secs_f64());
        Ok(Some(null))
    }

    /// A batch that failed stays open: leaving it out would bias the null distribution.
    fn record(&mut self, _: usize, parts: Vec<Result<Null, String>>) {
        parts.into_iter().flatten().for_each(|batch| self.null.absorb(batch));
    }

    fn needs_conclusion(&self) -> bool {
        self.findings.is_none()
    }

    fn conclude(&mut self, data: &Dataset, controls: &Controls) -> Result<(), AnalysisError> {
        if !(controls.interrupt)() {
            let sample = Sample::of(data, self.plan.block)?;
            let findings =
                Threads::new(Some(controls.threads))?.install(|| self.find(&Basis::new(sample), data));
            self.findings = Some(Arc::new(findings));
        }
        Ok(())
    }

    /// `newer` may ask for other false discovery rates.
    fn absorb(&mut self, newer: Self) -> Result<(), String> {
        let draws = |inference: &Self| (inference.permutations, inference.plan.block, inference.plan.seed);
        if draws(self) != draws(&newer) {
            return Err("the permutations, blocks or seed differ".into());
        }
        self.set_rates(newer.plan.fdr, newer.plan.edge_fdr).map_err(|error| error.to_string())?;
        self.findings = newer.findings.or(self.findings.take());
        // Counts cannot be taken apart, so of two copies that overlap, the one that has come further stays.
        if newer.null.batches.keys().copied().all(self.open_units()) {
            self.null.absorb(newer.null);
        } else if newer.null.batches.len() > self.null.batches.len() {
            self.null = newer.null;
        }
        Ok(())
    }

    fn seconds_for(&self, units: &[usize]) -> Option<f64> {
        at_mean_cost(self.null.batches.values().map(|batch| batch.seconds), units.len())
    }
}

impl Inference {
    fn find(&self, basis: &Basis, data: &Dataset) -> Findings {
        let InferencePlan { fdr, edge_fdr, block, .. } = self.plan;
        let classes = basis.sample.classes();
        let spill = block.map_or(1.0, |_| basis.spill(&classes));
        let differences =
            (classes.len() > 1).then(|| Differences::test(basis, &classes, spill, &self.null, fdr));
        Findings {
            classes: data.covariances.classes().to_vec(),
            samples: data.covariances.samples().to_vec(),
            variables: data.covariances.variables().to_vec(),
            fdr,
            edge_fdr,
            permutations: self.permutations,
            sampling: basis.sample.sampling(data, block, spill),
            pairs: tested_pairs(basis, &classes, spill, differences.as_ref(), &self.plan),
            tests: differences.map(|differences| differences.tests),
        }
    }
}
