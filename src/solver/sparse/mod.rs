//! The solver for large sparse blocks, which never holds a dense matrix.
//!
//! It minimises over a working set of pairs, where sparse factors give the gradient. A pass over
//! all pairs then certifies the estimate, or finds the pairs to add.

mod descent;
mod refitter;
mod secants;

use descent::Descent;
pub use refitter::Refitter;

use super::{Detail, Operations, Step};
use crate::linalg::{Elimination, PANEL, Pattern};
use crate::model::{BlockEstimate, Evidence, Frame, Problem, Shortlist, Survey, Surveyor, Units, WorkingSet};

/// A pass adds at most this many pairs a variable, or else as many as the set holds.
const FIRST_DEGREE: f64 = 2.0;
/// The steps between passes aim at this share of the residual that the last pass found outside the set.
const REDUCTION: f64 = 0.1;
/// A pass is also due after this many steps without a lower residual.
const IDLE_STEPS: u32 = 30;

/// A working set would need this many bytes, which is more than it may take.
#[derive(Clone, Copy, Debug)]
pub struct Overfilled(pub f64);

/// What a run has cost so far, and how far it has got.
pub struct Outlook {
    pub steps: u32,
    /// Of one step on one class.
    pub flops: f64,
}

pub struct Sparse {
    frame: Frame,
    surveyor: Surveyor,
    descent: Descent,
    /// The pass at the current iterate, if there was one.
    survey: Option<Survey>,
    /// The bytes that it may take.
    budget: f64,
    overfilled: Option<Overfilled>,
    steps: u32,
    outer: u32,
    inner: u32,
    /// The residual at which the next pass is due.
    wanted: f64,
    lowest: f64,
    idle: u32,
}

impl Sparse {
    /// How many steps may pass without a better residual before the run has stalled.
    pub const PATIENCE: u64 = 500;

    /// What a block takes for each of its p² entries if all pairs enter the set, and it is renewed.
    pub fn most_bytes_per_entry(classes: usize) -> f64 {
        set_bytes(classes, 1) + 2.0 * classes as f64 * Elimination::MOST_BYTES_PER_ENTRY
    }

    /// Starts on the edges of `start` if that is positive definite, and else on the empty graph.
    pub fn new(
        problem: &Problem,
        variables: &[usize],
        shortlist: &Shortlist,
        start: Option<&BlockEstimate>,
        budget: f64,
    ) -> Result<Self, Overfilled> {
        let frame = Frame::new(problem, variables, Units::Equilibrated);
        let begin = |start: &BlockEstimate| descend(&frame, frame.pairs_of(start), start, 0.0, budget);
        let descent = match start.map(begin).transpose()?.flatten() {
            Some(descent) => descent,
            None => begin(&BlockEstimate::independent(problem, variables))?.expect("variances are positive"),
        };
        let surveyor = Surveyor::new(&frame, shortlist);
        let (wanted, lowest) = (f64::INFINITY, f64::INFINITY);
        Ok(Self {
            frame,
            surveyor,
            descent,
            survey: None,
            budget,
            overfilled: None,
            steps: 0,
            outer: 0,
            inner: 0,
            wanted,
            lowest,
            idle: 0,
        })
    }

    /// Does one quasi-Newton step, or one pass.
    pub fn step(&mut self, tolerance: f64) -> (Step, Operations) {
        if self.descent.residual <= self.wanted || self.idle >= IDLE_STEPS {
            return (self.pass(tolerance), Operations::default());
        }
        let stride = self.descent.step(&self.frame);
        let Descent { residual, objective, .. } = self.descent;
        (self.survey, self.inner, self.steps) = (None, self.inner + 1, self.steps + 1);
        self.idle = if residual < self.lowest { 0 } else { self.idle + 1 };
        self.lowest = self.lowest.min(residual);
        let detail = Detail::QuasiNewton {
            outer: self.outer + 1,
            inner: self.inner,
            step_length: stride.length,
            objective,
        };
        (
            Step::main(residual, detail),
            Operations { products: stride.products.into(), ..Operations::default() },
        )
    }

    fn pass(&mut self, tolerance: f64) -> Step {
        let Survey { evidence, violators, outside_share, .. } = *self.survey();
        let (kkt, residual) = (evidence.kkt(), evidence.kkt().max(evidence.gap()));
        if residual > tolerance && violators > 0 {
            self.overfilled = self.renew_set().err();
        }
        // The gap is infinite until the residual is small, and says how far there is to go only then.
        let share = match kkt > tolerance {
            true => (0.7 * tolerance / kkt).max(REDUCTION * outside_share.sqrt()),
            false => (0.5 * tolerance / residual).max(0.01),
        };
        self.outer += 1;
        let detail = Detail::Pass {
            outer: self.outer,
            steps: self.inner,
            violators: violators as u64,
            working_pairs: self.descent.set.pattern.edges() as u64,
            factor_entries: self.descent.factors.elimination().factor_entries() as u64,
        };
        self.wanted = self.descent.residual * share.min(0.7);
        (self.inner, self.lowest, self.idle) = (0, f64::INFINITY, 0);
        Step::main(kkt, detail)
    }

    fn survey(&mut self) -> &Survey {
        self.survey.get_or_insert_with(|| {
            let room = self
                .descent
                .set
                .pattern
                .edges()
                .max((FIRST_DEGREE * self.frame.variables.len() as f64) as usize);
            self.surveyor.survey(&self.descent.surveyed(&self.frame), room)
        })
    }

    /// Adds the worst violators. Pairs at zero are dropped, but not once the set has all but
    /// settled, when they might leave and return for ever.
    fn renew_set(&mut self) -> Result<(), Overfilled> {
        let (Some(survey), pattern) = (&self.survey, &self.descent.set.pattern) else { return Ok(()) };
        let settled = (survey.worst.len() as f64) < 0.01 * pattern.edges() as f64;
        let kept = if settled { pattern.pairs().collect() } else { survey.needed.clone() };
        let pairs = kept.into_iter().chain(survey.worst.iter().map(|pair| (pair.row, pair.col)));
        let held = bytes(pattern, self.descent.factors.elimination());
        // In another order, rounding may fail a matrix that is all but singular; the old set then stays.
        if let Some(mut descent) = descend(&self.frame, pairs, &self.picture(), held, self.budget)? {
            descent.inherit(&self.descent);
            self.descent = descent;
        }
        Ok(())
    }

    /// Why the last pass could not renew the set, if it could not.
    pub fn overfilled(&self) -> Option<Overfilled> {
        self.overfilled
    }

    pub fn outlook(&self) -> Outlook {
        Outlook { steps: self.steps, flops: self.descent.factors.elimination().flops() }
    }

    /// The terms of the current iterate's certificate.
    pub fn evidence(&mut self) -> Evidence {
        self.survey().evidence
    }

    /// The current iterate, which is positive definite.
    pub fn picture(&self) -> BlockEstimate {
        self.frame.extract(&self.descent.precision, self.descent.set.pattern.pairs())
    }
}

/// Prices a working set on top of the bytes `held`, and then sets it up. `None` unless `start` is positive definite.
fn descend(
    frame: &Frame,
    pairs: impl Iterator<Item = (usize, usize)>,
    start: &BlockEstimate,
    held: f64,
    budget: f64,
) -> Result<Option<Descent>, Overfilled> {
    let pattern = Pattern::new(frame.weights.len(), frame.variables.len(), pairs);
    let elimination = Elimination::new(&pattern);
    let needed = held + bytes(&pattern, &elimination);
    if needed > budget {
        return Err(Overfilled(needed));
    }
    Ok(Descent::new(frame, WorkingSet::new(frame, pattern), elimination, start))
}

fn bytes(pattern: &Pattern, elimination: &Elimination) -> f64 {
    let layout = pattern.layout();
    let panels = (8 * PANEL * layout.order * rayon::current_num_threads()) as f64;
    set_bytes(layout.classes, layout.entries()) + layout.classes as f64 * (elimination.bytes() + panels)
}

/// What the stacks, indices and passes of a set take: some for each class, and some for all.
fn set_bytes(classes: usize, entries: usize) -> f64 {
    entries as f64 * (220.0 * classes as f64 + 300.0)
}
