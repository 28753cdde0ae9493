//! The findings in plain words, the same for every front end.

use itertools::Itertools;

use super::findings::{Findings, NetworkTests, TestedPair};
use crate::text::{counted, listed, printable, significant};

/// What to say beside penalties that cross-validation chose.
pub const CROSS_VALIDATION_CAUTION: &str =
    "Cross-validation chooses for prediction, and keeps many false edges.";

/// The level at which a test of whole networks is put into words as a difference.
pub(super) const LEVEL: f64 = 0.05;

/// A p-value or q-value for people.
pub fn p_value(p: f64) -> String {
    significant(p, 2)
}

pub(super) fn percent(rate: f64) -> String {
    format!("{}%", significant(100.0 * rate, 3))
}

impl Findings {
    /// The answer in a paragraph: whether the networks differ, where, and what could have been missed.
    pub fn verdict(&self) -> String {
        let Some(tests) = &self.tests else {
            let (edges, variables) = (counted(self.pairs.len(), "edge"), self.variables.len());
            return format!(
                "The rows support {edges} among the {variables} variables, at a false discovery rate of {}. With one class there is nothing to compare.",
                percent(self.edge_fdr)
            );
        };
        let sentences = [
            Some(self.overall_sentence(tests)),
            self.largest_difference(),
            self.comparisons_sentence(tests),
            self.strengths_sentence(tests).map(|sentence| match tests.global_p <= LEVEL {
                true => sentence,
                false => format!("{sentence} That is a test of its own, and weak evidence where the networks do not clearly differ."),
            }),
            self.detectable_sentence(tests).filter(|_| self.differences().is_empty()),
        ];
        sentences.into_iter().flatten().join(" ")
    }

    /// The two variables of a pair.
    pub fn pair_name(&self, tested: &TestedPair) -> String {
        format!("{} – {}", self.variables[tested.pair.row], self.variables[tested.pair.col])
    }

    /// Which classes differ from which in a pair, such as `a > b; c > b`.
    pub fn ordering(&self, tested: &TestedPair) -> String {
        let value = |class: usize| tested.classes[class].partial_correlation;
        let ordered = |&(one, other): &(usize, usize)| {
            let (high, low) = if value(one) >= value(other) { (one, other) } else { (other, one) };
            format!("{} > {}", self.classes[high], self.classes[low])
        };
        tested.unequal.iter().map(ordered).join("; ")
    }

    fn overall_sentence(&self, tests: &NetworkTests) -> String {
        let (p, rate) = (p_value(tests.global_p), percent(self.fdr));
        let count = self.differences().len();
        let pairs = format!(
            "{} of variables {}",
            counted(count, "pair"),
            if count == 1 { "differs" } else { "differ" }
        );
        match (tests.global_p <= LEVEL, count) {
            (true, 0) => format!(
                "The networks differ (p = {p}), but no single pair of variables stands out at a false discovery rate of {rate}."
            ),
            (true, _) => {
                format!("The networks differ (p = {p}): {pairs} at a false discovery rate of {rate}.")
            }
            (false, 0) => format!(
                "No difference between the networks was found (p = {p}), and no pair of variables differs at a false discovery rate of {rate}."
            ),
            (false, _) => format!(
                "The evidence is weak: the networks as a whole do not clearly differ (p = {p}), though {pairs} at a false discovery rate of {rate}."
            ),
        }
    }

    fn largest_difference(&self) -> Option<String> {
        let tested = *self.differences().first()?;
        let values = tested
            .classes
            .iter()
            .map(|link| link.partial_correlation)
            .zip(&self.classes)
            .filter(|(value, _)| !value.is_nan());
        let ((low, lowest), (high, highest)) = values.minmax_by(|a, b| a.0.total_cmp(&b.0)).into_option()?;
        let name = self.pair_name(tested);
        let sentence = format!(
            "The clearest is {name}, with a partial correlation of {high:.2} in {highest} and {low:.2} in {lowest}."
        );
        Some(printable(&sentence).into_owned())
    }

    fn comparisons_sentence(&self, tests: &NetworkTests) -> Option<String> {
        if self.classes.len() == 2 || tests.global_p > LEVEL {
            return None;
        }
        let unequal = tests.comparisons.iter().filter(|comparison| comparison.adjusted_p <= LEVEL);
        let names = unequal
            .map(|two| format!("{} from {}", self.classes[two.first], self.classes[two.second]))
            .collect_vec();
        Some(match names.len() {
            0 => "No two classes can be told apart on their own.".into(),
            count if count == tests.comparisons.len() => "Every class differs from every other.".into(),
            _ => format!("These classes differ: {}.", listed(names, 6)),
        })
    }

    fn strengths_sentence(&self, tests: &NetworkTests) -> Option<String> {
        let differing = (0..self.variables.len()).filter(|&variable| self.strength_differs(variable));
        let surest = differing.sorted_by(|&a, &b| tests.strengths[a].p.total_cmp(&tests.strengths[b].p));
        let names = listed(surest.map(|variable| &self.variables[variable]), 5);
        let p = p_value(tests.overall_strength_p);
        match (tests.overall_strength_p <= LEVEL, names.is_empty()) {
            (true, true) => Some(format!("Overall strength differs (p = {p}).")),
            (true, false) => {
                Some(format!("Overall strength differs (p = {p}), as does the strength of {names}."))
            }
            (false, false) => {
                Some(format!("The strength of {names} differs; overall strength does not clearly (p = {p})."))
            }
            (false, true) => None,
        }
    }

    fn detectable_sentence(&self, tests: &NetworkTests) -> Option<String> {
        let Some((least, most)) = tests.detectable.iter().copied().minmax().into_option() else {
            return Some("No difference of any size could have been found.".into());
        };
        let worst = &self.classes[tests.detectable.iter().position(|&size| size == most)?];
        let elsewhere =
            if most > 1.2 * least { format!(" ({most:.2} for {})", printable(worst)) } else { String::new() };
        Some(format!(
            "These rows would have shown a difference of about {least:.2}{elsewhere} in one edge's partial correlation four times in five; smaller ones may well exist."
        ))
    }
}
