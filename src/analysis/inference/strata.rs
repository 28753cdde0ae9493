//! Pairs sorted by the classes that have them, where the classes keep their own variables.
//!
//! A pair is tested among the classes that have both its variables, given every variable that all of
//! those classes have. Were each class given its own variables instead, the neighbours of a variable that
//! one class lacks would be linked there alone, and pass for a difference. The strata's scores make one family.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::findings::{Link, TestedPair};
use super::histogram::Histogram;
use super::score::{Contrast, Overall, Scores};
use crate::advice::{Setting, message};
use crate::analysis::error::{AnalysisError, require};
use crate::model::{Covariances, Pair};

/// Each stratum costs up to what a whole inference does.
const MOST_STRATA: usize = 256;

/// Some classes, and the variables that they all have. Its own pairs are those that no other class has.
#[derive(Clone, Debug)]
pub(super) struct Stratum {
    pub classes: Vec<usize>,
    pub variables: Vec<usize>,
    /// For each of its variables, the further classes that have it.
    elsewhere: Vec<Vec<usize>>,
}

impl Stratum {
    /// Those with the most classes first. If all classes have all variables, there is one.
    pub fn all(covariances: &Covariances) -> Result<Vec<Self>, AnalysisError> {
        let (classes, presence) = (covariances.classes().len(), covariances.presence());
        let having =
            |variable| (0..classes).filter(|&class| presence.measures(class, variable)).collect_vec();
        let having = (0..covariances.variables().len()).map(having).collect_vec();
        let (patterns, mut sets) = (having.iter().unique().collect_vec(), BTreeSet::new());
        for (place, one) in patterns.iter().enumerate() {
            sets.extend(
                patterns[place..]
                    .iter()
                    .map(|other| one.iter().copied().filter(|class| other.contains(class)).collect_vec()),
            );
            require(sets.len() <= MOST_STRATA, || {
                message!(
                    "the pairs belong to more than {MOST_STRATA} different sets of classes, each of which needs tests of its own; leave out rare variables with ",
                    Setting::MinPrevalence,
                    " or ",
                    Setting::Exclude,
                    ", or test fewer classes at a time"
                )
            })?;
        }
        let stratum = |classes: Vec<usize>| {
            let variables =
                having.iter().positions(|own| classes.iter().all(|class| own.contains(class))).collect_vec();
            let further = |&variable: &usize| {
                having[variable].iter().copied().filter(|class| !classes.contains(class)).collect()
            };
            Self { elsewhere: variables.iter().map(further).collect(), classes, variables }
        };
        let strata = sets.into_iter().filter(|classes| !classes.is_empty()).map(stratum);
        let strata = strata
            .filter(|stratum| stratum.variables.len() > 1)
            .sorted_by_key(|stratum| Reverse(stratum.classes.len()))
            .collect_vec();
        require(
            strata.first().is_some_and(|first| first.classes.len() >= classes.min(2)),
            || "no two classes have a pair of variables in common, so there is nothing to compare",
        )?;
        Ok(strata)
    }

    /// Whether a pair of its variables, by their places in it, is its own.
    pub fn owns(&self, row: usize, col: usize) -> bool {
        !self.elsewhere[row].iter().any(|class| self.elsewhere[col].contains(class))
    }

    /// The places of the variables that no other class has. Their strengths are tested here.
    pub fn own_variables(&self) -> impl Iterator<Item = usize> {
        self.elsewhere.iter().positions(Vec::is_empty)
    }

    /// A finding of this stratum, among all `classes` and variables.
    pub fn widen(&self, tested: TestedPair, classes: usize) -> TestedPair {
        let mut links = vec![Link::UNMEASURED; classes];
        self.classes.iter().zip(tested.classes).for_each(|(&class, link)| links[class] = link);
        TestedPair {
            pair: Pair { row: self.variables[tested.pair.row], col: self.variables[tested.pair.col] },
            classes: links,
            unequal: tested
                .unequal
                .iter()
                .map(|&(one, other)| (self.classes[one], self.classes[other]))
                .collect(),
            ..tested
        }
    }
}

/// The scores of all classes and variables, from those of each stratum of two classes or more, in their order.
pub(super) fn joined<'a>(
    classes: usize,
    variables: usize,
    parts: impl Iterator<Item = (&'a Stratum, Scores)>,
) -> Scores {
    let (mut pairs, mut strengths, mut strength) = (Histogram::default(), vec![0.0; variables], None);
    let mut contrasts = vec![Contrast { peak: f32::MIN, total: 0.0 }; Overall::contrast_count(classes)];
    for (stratum, scores) in parts {
        pairs.absorb(&scores.pairs);
        stratum
            .own_variables()
            .for_each(|place| strengths[stratum.variables[place]] = scores.strengths[place]);
        strength.get_or_insert(scores.overall.strength);
        let own = &scores.overall.contrasts;
        // Two classes have a single contrast.
        let by_twos = stratum
            .classes
            .iter()
            .tuple_combinations()
            .zip(&own[usize::from(own.len() > 1)..])
            .filter(|_| classes > 2);
        let by_twos =
            by_twos.map(|((one, other), contrast)| (one * (2 * classes - one - 3) / 2 + other, contrast));
        for (place, contrast) in by_twos.chain([(0, &own[0])]) {
            contrasts[place].peak = contrasts[place].peak.max(contrast.peak);
            contrasts[place].total += contrast.total;
        }
    }
    Scores { pairs, strengths, overall: Overall { strength: strength.unwrap_or(0.0), contrasts } }
}
