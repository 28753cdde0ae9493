//! Each class's edges, with their intervals.
//!
//! Where a pair does not differ, the classes pool their evidence and all get the edge or none does.
//! Where it differs, each class stands alone.

use itertools::Itertools;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::InferencePlan;
use super::basis::Basis;
use super::differences::Differences;
use super::findings::{Link, Significance, TestedPair};
use super::group::Group;
use super::histogram::chi_squared_tail;
use super::multiple::{holm, q_values};
use super::pilot::{Pilot, Shrinkage};
use super::residuals::Residuals;
use super::scan::{Fisher, Strip, floored, scan};
use super::strata::Stratum;
use crate::model::Pair;

/// The pairs that are an edge in some class or that differ, in order.
pub(super) fn tested_pairs(
    basis: &Basis,
    classes: &[Group],
    spill: f64,
    differences: Option<&Differences>,
    plan: &InferencePlan,
) -> Vec<TestedPair> {
    let estimator = Estimator::new(basis, classes, spill, differences);
    let difference = |place| differences.map(|differences| differences.of(place));
    let differs = |place| difference(place).is_some_and(|test| test.q <= plan.fdr);

    let least = estimator.shared.inverse_cdf(1.0 - plan.edge_fdr / 2.0);
    let (mut candidates, mut differing) = (Vec::new(), Vec::new());
    estimator.each_pair(|place, pair, strip, offset| {
        if differs(place) {
            differing.push((pair, difference(place), estimator.estimates(strip, offset).collect_vec()));
        } else if let statistic = estimator.shared_statistic(strip, offset)
            && statistic >= least
        {
            candidates.push((place, two_sided(&estimator.shared, statistic)));
        }
    });
    let alike = basis.prior.weights.iter().filter(|&&weight| weight > 0.0).count() - differing.len();
    let q = q_values(&candidates.iter().map(|&(_, p)| p).collect_vec(), alike);
    let shared = candidates.iter().zip(q).map(|(&(place, _), q)| (place, q));
    let mut shared = shared.filter(|&(_, q)| q <= plan.edge_fdr).peekable();

    let mut pairs = estimator.differing(differing, plan);
    estimator.each_pair(|place, pair, strip, offset| {
        if let Some((_, q)) = shared.next_if(|&(next, _)| next == place) {
            let links = estimator.estimates(strip, offset).enumerate();
            let classes = links.map(|(class, estimate)| estimator.link(class, estimate, q, plan)).collect();
            pairs.push(TestedPair { pair, classes, difference: difference(place), unequal: Vec::new() });
        }
    });
    pairs.sort_by_key(|tested| tested.pair);
    pairs
}

struct Estimator {
    stratum: Stratum,
    classes: Vec<Residuals>,
    /// All rows by unit, if units span classes and so make the classes' errors agree.
    paired: Option<Residuals>,
    /// The distribution of a class's standardized estimate, with its 97.5% quantile.
    own: Vec<(StudentsT, f64)>,
    /// That of the classes' mean.
    shared: StudentsT,
    /// What an estimate may be off by without being an edge.
    closure: f64,
}

impl Estimator {
    fn new(basis: &Basis, classes: &[Group], spill: f64, differences: Option<&Differences>) -> Self {
        let pooled = basis.sample.pooled();
        let pilot =
            Pilot::empty(pooled.variables()).moved_to(&pooled, basis.pooled_noise, Shrinkage::Relaxed);
        let class_noise = differences.and_then(|differences| differences.class_noise.as_ref());
        let residuals = |(class, group): (usize, &Group)| {
            let own = class_noise.map(|noise| pilot.moved_to(group, noise[class], Shrinkage::Relaxed));
            floored(Residuals::new(group, own.as_ref().unwrap_or(&pilot))).inflated(spill)
        };
        let is_paired = basis.sample.rows().is_some_and(|rows| rows.grouping.is_paired());
        let student =
            |freedom: usize| StudentsT::new(0.0, 1.0, freedom.max(1) as f64).expect("it is positive");
        let own = classes.iter().map(|class| student(independent(class) - 1));
        Self {
            stratum: basis.stratum.clone(),
            classes: classes.iter().enumerate().map(residuals).collect(),
            paired: is_paired.then(|| floored(Residuals::new(&pooled, &pilot))),
            own: own.map(|student| (student, student.inverse_cdf(0.975))).collect(),
            closure: basis.sample.rows().map_or(0.0, |rows| rows.closure),
            shared: student(independent(&pooled).saturating_sub(if is_paired { 1 } else { classes.len() })),
        }
    }

    /// Shows `visit` the place of each of the stratum's own pairs among all pairs, and its offset in a strip.
    fn each_pair(&self, mut visit: impl FnMut(usize, Pair, &Strip, usize)) {
        scan(&self.classes.iter().chain(&self.paired).collect_vec(), |strip| {
            for (offset, (place, col)) in strip.places.clone().zip(strip.cols.clone()).enumerate() {
                if self.stratum.owns(strip.row, col) {
                    visit(place, Pair { row: strip.row, col }, strip, offset);
                }
            }
        });
    }

    fn estimates(&self, strip: &Strip, offset: usize) -> impl Iterator<Item = Fisher> {
        (0..self.classes.len()).map(move |class| strip.group(class).fisher(offset))
    }

    /// The classes' precision-weighted mean, in standard errors from 0.
    fn shared_statistic(&self, strip: &Strip, offset: usize) -> f64 {
        let add =
            |(sum, precision), Fisher { z, variance }| (sum + z / variance, precision + variance.recip());
        let (sum, precision): (f64, f64) = self.estimates(strip, offset).fold((0.0, 0.0), add);
        let by_unit =
            self.paired.as_ref().map_or(0.0, |_| strip.group(self.classes.len()).fisher(offset).variance);
        self.statistic(Fisher { z: sum / precision, variance: precision.recip().max(by_unit) })
    }

    fn statistic(&self, Fisher { z, variance }: Fisher) -> f64 {
        (z.abs() - self.closure).max(0.0) / variance.sqrt()
    }

    fn link(&self, class: usize, Fisher { z, variance }: Fisher, q: f64, plan: &InferencePlan) -> Link {
        let margin = self.own[class].1 * variance.sqrt() + self.closure;
        let (low, high) = ((z - margin).tanh(), (z + margin).tanh());
        Link { partial_correlation: z.tanh(), low, high, q, is_edge: q <= plan.edge_fdr }
    }

    /// The edges of the pairs that differ make one family of tests.
    fn differing(
        &self,
        pairs: Vec<(Pair, Option<Significance>, Vec<Fisher>)>,
        plan: &InferencePlan,
    ) -> Vec<TestedPair> {
        let alone = pairs.iter().flat_map(|(_, _, estimates)| estimates.iter().zip(&self.own));
        let p = alone.map(|(own, (student, _))| two_sided(student, self.statistic(*own))).collect_vec();
        let q = q_values(&p, p.len());
        let tested = |((pair, difference, estimates), q): ((_, _, Vec<Fisher>), &[f64])| TestedPair {
            pair,
            classes: (0..q.len()).map(|class| self.link(class, estimates[class], q[class], plan)).collect(),
            difference,
            unequal: unequal(&estimates, plan.fdr),
        };
        pairs.into_iter().zip(q.chunks(self.classes.len())).map(tested).collect()
    }
}

/// The pieces of a group, or the rows that covariates leave if those are fewer.
fn independent(group: &Group) -> usize {
    group.pieces().min(group.freedom() as usize + 3)
}

fn two_sided(student: &StudentsT, statistic: f64) -> f64 {
    (2.0 * student.sf(statistic)).max(f64::MIN_POSITIVE)
}

/// The classes that differ in a pair that does: those that pass Holm's test, and always the two furthest apart.
fn unequal(estimates: &[Fisher], level: f64) -> Vec<(usize, usize)> {
    let classes: Vec<(usize, usize)> = (0..estimates.len()).tuple_combinations().collect();
    let test = |&(one, other): &(usize, usize)| {
        let (one, other) = (estimates[one], estimates[other]);
        chi_squared_tail(1, (one.z - other.z).powi(2) / (one.variance + other.variance))
    };
    let p = classes.iter().map(test).collect_vec();
    let (adjusted, furthest) = (holm(&p), p.iter().position_min_by(|a, b| a.total_cmp(b)));
    let passes = |&(place, _): &(usize, _)| adjusted[place] <= level || Some(place) == furthest;
    classes.into_iter().enumerate().filter(passes).map(|(_, two)| two).collect()
}
