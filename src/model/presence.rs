//! Which classes measure which variables.

use std::sync::Arc;

/// The variables that each class has. By default every class has them all.
///
/// A variable that a class lacks stands there as an independent one, so that all matrices have one
/// size. It adds nothing to the objective, and the penalty passes over that class.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Presence {
    classes: usize,
    /// K flags for each variable. Empty unless the classes have their own variables.
    measured: Arc<[bool]>,
}

impl Presence {
    pub(crate) fn new(classes: usize, variables: usize, measures: impl Fn(usize, usize) -> bool) -> Self {
        Self {
            classes,
            measured: (0..classes * variables)
                .map(|place| measures(place % classes, place / classes))
                .collect(),
        }
    }

    /// Whether each class keeps its own variables, even if they happen to be the same.
    pub fn is_union(&self) -> bool {
        !self.measured.is_empty()
    }

    /// Whether a class has a variable.
    pub fn measures(&self, class: usize, variable: usize) -> bool {
        !self.is_union() || self.measured[variable * self.classes + class]
    }

    /// Whether a class has both variables.
    pub fn has_pair(&self, class: usize, row: usize, col: usize) -> bool {
        self.measures(class, row) && self.measures(class, col)
    }

    /// Whether every class has both variables.
    pub(crate) fn is_common(&self, row: usize, col: usize) -> bool {
        (0..self.classes).all(|class| self.has_pair(class, row, col))
    }

    /// The variables that a class lacks, in order.
    pub fn unmeasured(&self, class: usize) -> impl Iterator<Item = usize> {
        let flags = self.measured.iter().skip(class).step_by(self.classes.max(1));
        flags.enumerate().filter_map(|(variable, &measured)| (!measured).then_some(variable))
    }

    /// Whether some class lacks some variable.
    pub fn has_gaps(&self) -> bool {
        self.measured.contains(&false)
    }

    /// The number of pairs that a class has, of so many variables in all.
    pub(crate) fn pairs_in(&self, class: usize, variables: usize) -> usize {
        let own = variables - self.unmeasured(class).count();
        own * own.saturating_sub(1) / 2
    }

    /// Of one value for each class, keeps those of the classes that have the pair.
    pub(super) fn among<'a>(&self, row: usize, col: usize, values: &'a mut [f64]) -> &'a mut [f64] {
        if !self.is_union() {
            return values;
        }
        let mut kept = 0;
        for class in (0..values.len()).filter(|&class| self.has_pair(class, row, col)) {
            values[kept] = values[class];
            kept += 1;
        }
        &mut values[..kept]
    }

    /// How many classes have the pair, if they keep their own variables.
    pub(super) fn sharing(&self, row: usize, col: usize) -> Option<usize> {
        self.is_union().then(|| (0..self.classes).filter(|&class| self.has_pair(class, row, col)).count())
    }
}
