//! The observed classes against the null distribution: which pairs, variables and networks differ.

use itertools::Itertools;

use super::basis::Basis;
use super::findings::{Comparison, NetworkTests, Significance};
use super::group::Group;
use super::histogram::{Calibration, Expected, Histogram, chi_squared_tail};
use super::multiple::{combined, holm, permutation_p, step_down};
use super::null::Null;
use super::pilot::Shrinkage;
use super::residuals::Residuals;
use super::scan::noise;
use super::score::{Overall, score};

/// The normal quantile for a power of 80%.
const FOUR_IN_FIVE: f64 = 0.8416;

pub(super) struct Differences {
    /// Of each pair, in order.
    scores: Vec<f64>,
    calibration: Calibration,
    /// Each class's noise, if the classes differ and so need pilots of their own.
    pub class_noise: Option<Vec<f64>>,
    pub tests: NetworkTests,
}

/// What the scores are compared with.
#[derive(Clone, Copy)]
enum Reference<'a> {
    Permuted(&'a Null),
    /// χ² with this many degrees of freedom.
    Gaussian(usize),
}

impl Differences {
    pub fn test(basis: &Basis, classes: &[Group], spill: f64, null: &Null, fdr: f64) -> Self {
        let reference = match basis.sample.rows() {
            Some(_) => Reference::Permuted(null),
            None => Reference::Gaussian(classes.len() - 1),
        };
        let mut bonuses = Histogram::default();
        basis.prior.bonuses.iter().for_each(|&bonus| bonuses.add(&[bonus.into()]));
        let expected = |observed: &Histogram| match reference {
            Reference::Permuted(null) => Expected::permuted(&null.pairs, null.permutations(), observed),
            Reference::Gaussian(freedom) => Expected::chi_squared(freedom, &bonuses),
        };
        let mut scores = vec![0.0; basis.prior.bonuses.len()];
        let mut observe = |residuals: &[Residuals]| {
            let observed = score(residuals, &basis.prior, |strip, of_strip| {
                scores[strip.places.clone()].copy_from_slice(of_strip);
            });
            (Calibration::new(&expected(&observed.pairs), &observed.pairs), observed)
        };

        // Scored exactly as the permutations were, which makes the tests of whole networks exact.
        let shared =
            classes.iter().map(|class| basis.residuals(class, &basis.pilot).inflated(spill)).collect_vec();
        let (mut calibration, mut observed) = observe(&shared);
        let overall = observed.overall.clone();

        // Under the pooled pilot a true difference leaks into the pairs around it, the more the more rows there are.
        let class_noise = (calibration.best() <= fdr).then(|| shared.iter().map(noise).collect_vec());
        let floors = shared.into_iter().map(|class| class.floor).collect_vec();
        if let Some(class_noise) = &class_noise {
            let own = |(class, &noise)| {
                basis.residuals(class, &basis.pilot.moved_to(class, noise, Shrinkage::Full)).inflated(spill)
            };
            (calibration, observed) = observe(&classes.iter().zip(class_noise).map(own).collect_vec());
        }

        let (global_p, comparisons) = reference.networks(&overall, &bonuses, classes.len());
        let top_bonus = basis.prior.bonuses.iter().copied().fold(0.0, f32::max);
        let threshold = expected(&Histogram::of(&[f64::MAX])).score_for(fdr);
        let tests = NetworkTests {
            global_p,
            comparisons,
            overall_strength_p: reference.overall_strength(&overall),
            strengths: reference.strengths(&observed.strengths),
            detectable: threshold
                .map_or(Vec::new(), |score| detectable(score - f64::from(top_bonus), &floors)),
            relabellings: basis.sample.rows().map(|rows| rows.grouping.relabellings()),
        };
        Self { scores, calibration, class_noise, tests }
    }

    /// The test of the pair at this place among all pairs.
    pub fn of(&self, place: usize) -> Significance {
        self.calibration.of(self.scores[place])
    }
}

impl Reference<'_> {
    /// The global p-value, and that of each two classes.
    fn networks(self, observed: &Overall, bonuses: &Histogram, classes: usize) -> (f64, Vec<Comparison>) {
        let contrasts = 0..observed.contrasts.len();
        // With two classes, their comparison is the global test.
        let first = usize::from(classes > 2);
        let (p, adjusted) = match self {
            Self::Permuted(null) => {
                let labellings = null.labellings(observed);
                let scores = contrasts.map(|contrast| combined(&labellings, contrast)).collect_vec();
                (scores.iter().map(|scores| permutation_p(scores)).collect_vec(), step_down(&scores[first..]))
            }
            Self::Gaussian(freedom) => {
                let expected = [freedom, 1].map(|freedom| Expected::chi_squared(freedom, bonuses));
                let bonferroni = |contrast: usize| {
                    let peak = observed.contrasts[contrast].peak.into();
                    expected[contrast.min(1)].at(peak).clamp(f64::MIN_POSITIVE, 1.0)
                };
                let p = contrasts.map(bonferroni).collect_vec();
                let adjusted = holm(&p[first..]);
                (p, adjusted)
            }
        };
        let comparisons = itertools::izip!((0..classes).tuple_combinations(), &p[first..], adjusted)
            .map(|((first, second), &p, adjusted_p)| Comparison { first, second, p, adjusted_p });
        (p[0], comparisons.collect())
    }

    fn overall_strength(self, observed: &Overall) -> f64 {
        match self {
            Self::Permuted(null) => permutation_p(
                &null.labellings(observed).iter().map(|overall| overall.strength.into()).collect_vec(),
            ),
            Self::Gaussian(freedom) => {
                chi_squared_tail(freedom, observed.strength.into()).max(f64::MIN_POSITIVE)
            }
        }
    }

    fn strengths(self, scores: &[f64]) -> Vec<Significance> {
        let observed = Histogram::of(scores);
        let expected = match self {
            Self::Permuted(null) => Expected::permuted(&null.strengths, null.permutations(), &observed),
            Self::Gaussian(freedom) => {
                Expected::chi_squared(freedom, &Histogram::of(&vec![0.0; scores.len()]))
            }
        };
        let calibration = Calibration::new(&expected, &observed);
        scores.iter().map(|&score| calibration.of(score)).collect()
    }
}

/// How far each class must lie from the others for Q to pass `threshold` four times in five.
fn detectable(threshold: f64, variances: &[f64]) -> Vec<f64> {
    // The differences among the other classes add 1 each to Q, on average.
    let distance = (threshold - (variances.len() - 2) as f64).max(1.0).sqrt() + FOUR_IN_FIVE;
    let precision: f64 = variances.iter().map(|variance| variance.recip()).sum();
    variances
        .iter()
        .map(|variance| distance * (variance + (precision - variance.recip()).recip()).sqrt())
        .collect()
}
