//! What every labelling is scored with: the pooled pilot, the pairs' weights and the rows' dependence.

use itertools::Itertools;

use super::group::Group;
use super::grouping::Labels;
use super::pilot::{Pilot, Shrinkage};
use super::prior::Prior;
use super::residuals::Residuals;
use super::sample::{Rows, Sample};
use super::scan::{floored, noise};
use super::score::{Scores, score};
use super::strata::Stratum;
use crate::analysis::AnalysisError;
use crate::data::Dataset;

/// The part of an inference that is computed once, without the labels.
pub struct Basis {
    pub(super) stratum: Stratum,
    pub(super) sample: Sample,
    pub(super) pilot: Pilot,
    pub(super) prior: Prior,
    /// The variance of a correlation in the pooled rows.
    pub(super) pooled_noise: f64,
    /// The pooled rows' noise over what their tails alone would give, and the cluster size that this is for.
    pub(super) design_effect: f64,
    companions: f64,
}

impl Basis {
    /// One for each stratum of the data.
    pub(super) fn all(
        sample: Sample,
        data: &Dataset,
        block: Option<usize>,
    ) -> Result<Vec<Self>, AnalysisError> {
        let mut strata = Stratum::all(&data.covariances)?;
        if !data.covariances.presence().has_gaps() {
            return Ok(vec![Self::new(sample, strata.remove(0))]);
        }
        Ok(strata.into_iter().map(|stratum| Self::new(sample.part(&stratum, data, block), stratum)).collect())
    }

    /// Whether it has classes to compare.
    pub(super) fn compares(&self) -> bool {
        self.stratum.classes.len() > 1
    }

    pub(super) fn new(sample: Sample, stratum: Stratum) -> Self {
        let pooled = sample.pooled();
        let empty = Pilot::empty(pooled.variables());
        let pooled_noise = noise(&Residuals::new(&pooled, &empty));
        let pilot = empty.moved_to(&pooled, pooled_noise, Shrinkage::Full);
        let prior = Prior::new(&floored(Residuals::new(&pooled, &pilot)), &stratum);

        let by_cell = sample.rows().map_or(pooled, Rows::pooled_by_cell);
        let residuals = Residuals::new(&by_cell, &pilot);
        let (design_effect, companions) = (noise(&residuals) / residuals.floor, by_cell.companions());
        Self { stratum, sample, pilot, prior, pooled_noise, design_effect, companions }
    }

    /// A class's residuals, with the floor that the pooled rows suggest for clusters of its size.
    pub(super) fn residuals(&self, class: &Group, pilot: &Pilot) -> Residuals {
        let mut residuals = Residuals::new(class, pilot);
        residuals.floor *= if self.design_effect > 1.0 && self.companions > 0.0 {
            1.0 + (self.design_effect - 1.0) * class.companions() / self.companions
        } else {
            self.design_effect
        };
        residuals
    }

    pub(super) fn score(&self, rows: &Rows, labels: &Labels) -> Scores {
        let classes = rows.classes(labels).into_iter().map(|class| self.residuals(&class, &self.pilot));
        score(&classes.collect_vec(), &self.prior, |_, _| {})
    }

    /// How much dependence between neighbouring blocks adds to a variance. Permutations tear neighbours
    /// apart, so only the observed classes have it.
    ///
    /// If neighbours correlate by γ, joining them in twos multiplies the measured variance by 1 + γ, and
    /// the true one is 1 + 2γ times as large.
    pub(super) fn spill(&self, classes: &[Group]) -> f64 {
        let measure = |class: &Group| noise(&Residuals::new(class, &self.pilot));
        let (mut sum, mut blocks) = (0.0, 0.0);
        for class in classes.iter().filter(|class| class.pieces() >= 4) {
            let neighbours = (class.pieces() / 2 * 2) as f64;
            sum += class.pieces() as f64 * (measure(&class.with_doubled_clusters()) / measure(class) - 1.0);
            blocks += neighbours;
        }
        1.0 + 2.0 * (sum / f64::max(blocks, 1.0)).max(0.0)
    }
}
