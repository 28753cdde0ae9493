//! The observed classes against the null distribution: which pairs, variables and networks differ.

use itertools::{Itertools, izip};

use super::basis::Basis;
use super::findings::{Comparison, NetworkTests, Significance};
use super::group::Group;
use super::histogram::{Calibration, Expected, Histogram, chi_squared_tail};
use super::multiple::{combined, holm, permutation_p, step_down};
use super::null::Null;
use super::pilot::{Pilot, Shrinkage};
use super::residuals::Residuals;
use super::scan::{Strip, noise};
use super::score::{Overall, score};
use super::strata::joined;

/// The normal quantile for a power of 80%.
const FOUR_IN_FIVE: f64 = 0.8416;

/// A stratum's classes as the data labels them.
pub(super) struct Observed<'a> {
    pub basis: &'a Basis,
    pub classes: Vec<Group>,
    pub spill: f64,
}

impl<'a> Observed<'a> {
    pub fn new(basis: &'a Basis, has_blocks: bool) -> Self {
        let classes = basis.sample.classes();
        Self { basis, spill: if has_blocks { basis.spill(&classes) } else { 1.0 }, classes }
    }

    fn residuals(&self, pilot: impl Fn(usize) -> Option<Pilot>) -> Vec<Residuals> {
        let of_class = |(index, class)| {
            self.basis
                .residuals(class, pilot(index).as_ref().unwrap_or(&self.basis.pilot))
                .inflated(self.spill)
        };
        self.classes.iter().enumerate().map(of_class).collect()
    }

    fn bonuses(&self) -> Histogram {
        let mut bonuses = Histogram::default();
        self.basis.prior.bonuses.iter().for_each(|&bonus| bonuses.add(&[bonus.into()]));
        bonuses
    }
}

/// Of one stratum.
pub(super) struct Differences {
    /// Of each pair, in order.
    scores: Vec<f64>,
    calibration: Calibration,
    /// Each class's noise, if the classes differ and so need pilots of their own.
    pub class_noise: Option<Vec<f64>>,
}

/// What the scores are compared with.
#[derive(Clone, Copy)]
enum Reference<'a> {
    Permuted(&'a Null),
    /// χ², with a degree of freedom less than each stratum has classes.
    Gaussian(&'a [Observed<'a>]),
}

impl Differences {
    /// Tests the strata, of which there must be one, as one family among so many `classes` and `variables`.
    pub fn test(
        strata: &[Observed],
        classes: usize,
        variables: usize,
        null: &Null,
        fdr: f64,
    ) -> (Vec<Self>, NetworkTests) {
        let widest = &strata[0];
        let reference = match widest.basis.sample.rows() {
            Some(_) => Reference::Permuted(null),
            None => Reference::Gaussian(strata),
        };
        let expected = |observed: &Histogram| match reference {
            Reference::Permuted(null) => Expected::permuted(&null.pairs, null.permutations(), observed),
            Reference::Gaussian(_) => chi_squared(strata, None, Observed::bonuses),
        };
        let mut scores =
            strata.iter().map(|stratum| vec![0.0; stratum.basis.prior.bonuses.len()]).collect_vec();
        let mut observe = |residuals: &[Vec<Residuals>]| {
            let parts =
                izip!(strata, residuals, &mut scores).map(|(Observed { basis, .. }, residuals, scores)| {
                    let keep = |strip: &Strip, of_strip: &[f64]| {
                        scores[strip.places.clone()].copy_from_slice(of_strip)
                    };
                    (&basis.stratum, score(residuals, &basis.prior, keep))
                });
            let observed = joined(classes, variables, parts);
            (Calibration::new(&expected(&observed.pairs), &observed.pairs), observed)
        };

        // Scored exactly as the permutations were, which makes the tests of whole networks exact.
        let shared = strata.iter().map(|stratum| stratum.residuals(|_| None)).collect_vec();
        let (mut calibration, mut observed) = observe(&shared);
        let overall = observed.overall.clone();

        // Under the pooled pilot a true difference leaks into the pairs around it, the more the more rows there are.
        let class_noise = (calibration.best() <= fdr)
            .then(|| shared.iter().map(|classes| classes.iter().map(noise).collect_vec()).collect_vec());
        let floors = shared[0].iter().map(|class| class.floor).collect_vec();
        drop(shared);
        if let Some(class_noise) = &class_noise {
            let own = |(stratum, noise): (&Observed, &Vec<f64>)| {
                stratum.residuals(|class| {
                    Some(stratum.basis.pilot.moved_to(&stratum.classes[class], noise[class], Shrinkage::Full))
                })
            };
            (calibration, observed) = observe(&strata.iter().zip(class_noise).map(own).collect_vec());
        }

        let (global_p, comparisons) = reference.networks(&overall, classes);
        let top_bonus = widest.basis.prior.bonuses.iter().copied().fold(0.0, f32::max);
        let threshold =
            expected(&Histogram::of(&[f64::MAX])).score_for(fdr).filter(|_| floors.len() == classes);
        let tests = NetworkTests {
            global_p,
            comparisons,
            overall_strength_p: reference.overall_strength(&overall),
            strengths: reference.strengths(&observed.strengths),
            detectable: threshold
                .map_or(Vec::new(), |score| detectable(score - f64::from(top_bonus), &floors)),
            relabellings: widest.basis.sample.rows().map(|rows| rows.grouping.relabellings()),
        };
        let of_stratum = |(index, scores): (usize, _)| Self {
            scores,
            calibration: calibration.clone(),
            class_noise: class_noise.as_ref().map(|noise| noise[index].clone()),
        };
        (scores.into_iter().enumerate().map(of_stratum).collect(), tests)
    }

    /// The test of the pair at this place among all pairs.
    pub fn of(&self, place: usize) -> Significance {
        self.calibration.of(self.scores[place])
    }
}

impl Reference<'_> {
    /// The global p-value, and that of each two classes.
    fn networks(self, observed: &Overall, classes: usize) -> (f64, Vec<Comparison>) {
        let contrasts = 0..observed.contrasts.len();
        // With two classes, their comparison is the global test.
        let first = usize::from(classes > 2);
        let (p, adjusted) = match self {
            Self::Permuted(null) => {
                let labellings = null.labellings(observed);
                let scores = contrasts.map(|contrast| combined(&labellings, contrast)).collect_vec();
                (scores.iter().map(|scores| permutation_p(scores)).collect_vec(), step_down(&scores[first..]))
            }
            Self::Gaussian(strata) => {
                let expected = [None, Some(1)].map(|freedom| chi_squared(strata, freedom, Observed::bonuses));
                let bonferroni = |contrast: usize| {
                    let peak = observed.contrasts[contrast].peak.into();
                    expected[contrast.min(1)].at(peak).clamp(f64::MIN_POSITIVE, 1.0)
                };
                let p = contrasts.map(bonferroni).collect_vec();
                let adjusted = holm(&p[first..]);
                (p, adjusted)
            }
        };
        let comparisons = izip!((0..classes).tuple_combinations(), &p[first..], adjusted)
            .map(|((first, second), &p, adjusted_p)| Comparison { first, second, p, adjusted_p });
        (p[0], comparisons.collect())
    }

    fn overall_strength(self, observed: &Overall) -> f64 {
        match self {
            Self::Permuted(null) => permutation_p(
                &null.labellings(observed).iter().map(|overall| overall.strength.into()).collect_vec(),
            ),
            Self::Gaussian(strata) => {
                chi_squared_tail(strata[0].classes.len() - 1, observed.strength.into()).max(f64::MIN_POSITIVE)
            }
        }
    }

    fn strengths(self, scores: &[f64]) -> Vec<Significance> {
        let observed = Histogram::of(scores);
        let expected = match self {
            Self::Permuted(null) => Expected::permuted(&null.strengths, null.permutations(), &observed),
            Self::Gaussian(strata) => chi_squared(strata, None, |stratum| {
                Histogram::of(&vec![0.0; stratum.basis.stratum.own_variables().count()])
            }),
        };
        let calibration = Calibration::new(&expected, &observed);
        scores.iter().map(|&score| calibration.of(score)).collect()
    }
}

/// What is expected of scores that are χ² plus each stratum's `bonuses`, by default with the stratum's own `freedom`.
fn chi_squared<'a>(
    strata: &[Observed<'a>],
    freedom: Option<usize>,
    bonuses: impl Fn(&Observed<'a>) -> Histogram,
) -> Expected {
    let of_stratum = |stratum: &Observed<'a>| {
        Expected::chi_squared(freedom.unwrap_or(stratum.classes.len() - 1), &bonuses(stratum))
    };
    strata.iter().map(of_stratum).reduce(Expected::plus).expect("there is a stratum")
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
