//! The likelihood's maximum on an estimate's zeros and ties: the same descent, with those in the penalty's place.

use super::descent::Descent;
use crate::linalg::{Elimination, Pattern};
use crate::model::{BlockEstimate, Evidence, Frame, Predictable, Problem, Ties, Units, WorkingSet};

pub struct Refitter {
    frame: Frame,
    descent: Descent<Ties>,
}

impl Refitter {
    /// `None` unless `start` is positive definite.
    pub fn new(problem: &Problem, variables: &[usize], start: &BlockEstimate) -> Option<Self> {
        let frame = Frame::new(problem, variables, Units::Equilibrated);
        let pattern = Pattern::new(frame.weights.len(), variables.len(), frame.pairs_of(start));
        let (elimination, set) = (Elimination::new(&pattern), WorkingSet::new(&frame, pattern));
        let ties = Ties::of(&frame, &set.pattern, &set.restrict(&frame, start));
        let descent = Descent::new(&frame, set.with(ties), elimination, start)?;
        Some(Self { frame, descent })
    }

    pub fn step(&mut self) {
        self.descent.step(&self.frame);
    }

    pub fn evidence(&self) -> Evidence {
        let Descent { set, precision, force, objective, .. } = &self.descent;
        set.evidence(&self.frame, precision, force, *objective)
    }

    pub fn most_predictable(&self) -> Predictable {
        self.descent.set.most_predictable(&self.frame, &self.descent.precision)
    }

    pub fn picture(&self) -> BlockEstimate {
        self.frame.extract(&self.descent.precision, self.descent.set.pattern.pairs())
    }
}
