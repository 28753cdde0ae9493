//! An inference as the engine sees it: a unit is a batch of permutations.

use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;

use super::basis::Basis;
use super::differences::{Differences, Observed};
use super::edges::tested_pairs;
use super::null::Null;
use super::sample::Sample;
use super::strata::joined;
use super::{Findings, Inference, InferencePlan};
use super::{Sampling, Significance, memory};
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
    /// With the basis of each stratum, and the numbers of all classes and variables.
    type Shared = (Self, Vec<Basis>, [usize; 2]);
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
        let bases =
            Threads::new(Some(controls.threads))?.install(|| Basis::all(sample, data, self.plan.block))?;
        Ok(Some((
            self.clone(),
            bases,
            [data.covariances.classes().len(), data.covariances.variables().len()],
        )))
    }

    fn at_once(&self, data: &Dataset, _: usize) -> usize {
        memory::concurrent(&data.covariances, usable_memory())
    }

    fn compute(
        (inference, bases, [classes, variables]): &Self::Shared,
        batch: usize,
        _: usize,
        controls: &Controls,
    ) -> Result<Option<Null>, AnalysisError> {
        let compared =
            bases.iter().filter(|basis| basis.compares()).map(|basis| Some((basis, basis.sample.rows()?)));
        let compared: Vec<_> = compared
            .collect::<Option<_>>()
            .ok_or_else(|| AnalysisError::Invalid("there are no rows to permute".into()))?;
        let (start, mut null) = (Instant::now(), Null::default());
        for permutation in inference.batch(batch) {
            if (controls.interrupt)() {
                return Ok(None);
            }
            let mut random = generator(inference.plan.seed, permutation as u64);
            let scores = compared.iter().map(|(basis, rows)| {
                (&basis.stratum, basis.score(rows, &rows.grouping.relabel(&mut random)))
            });
            null.add(batch, joined(*classes, *variables, scores));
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
            let findings = Threads::new(Some(controls.threads))?.install(|| self.find(sample, data))?;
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
    fn find(&self, sample: Sample, data: &Dataset) -> Result<Findings, AnalysisError> {
        let (InferencePlan { fdr, edge_fdr, block, .. }, covariances) = (self.plan, &data.covariances);
        let (classes, variables) = (covariances.classes().len(), covariances.variables().len());
        let mut sampling = sample.sampling(data, block);
        let bases = Basis::all(sample, data, block)?;
        let strata = bases.iter().map(|basis| Observed::new(basis, block.is_some())).collect_vec();
        if let Sampling::Blocks { spill, .. } = &mut sampling {
            *spill = strata.iter().map(|stratum| stratum.spill).fold(1.0, f64::max);
        }
        let compared = &strata[..strata.partition_point(|stratum| stratum.basis.compares())];
        let (differences, tests) =
            (classes > 1).then(|| Differences::test(compared, classes, variables, &self.null, fdr)).unzip();
        let mut pairs = Vec::new();
        for (index, Observed { basis, classes: groups, spill }) in strata.iter().enumerate() {
            let found = tested_pairs(
                basis,
                groups,
                *spill,
                differences.as_ref().and_then(|all| all.get(index)),
                &self.plan,
            );
            pairs.extend(found.into_iter().map(|tested| basis.stratum.widen(tested, classes)));
        }
        pairs.sort_by_key(|tested| tested.pair);
        // A pair that only one of the classes has cannot differ.
        for tested in pairs.iter_mut().filter(|_| classes > 1) {
            tested.difference.get_or_insert(Significance { p: 1.0, q: 1.0 });
        }
        Ok(Findings {
            classes: covariances.classes().to_vec(),
            samples: covariances.samples().to_vec(),
            variables: covariances.variables().to_vec(),
            presence: covariances.presence().clone(),
            fdr,
            edge_fdr,
            permutations: self.permutations,
            sampling,
            pairs,
            tests,
        })
    }
}
