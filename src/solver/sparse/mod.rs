//! The solver for large sparse blocks, which never holds a dense matrix.
//!
//! It minimises over a working set of pairs, where sparse factors give the gradient. A pass over
//! all pairs then certifies the estimate, or finds the pairs to add.

mod descent;
mod face;
mod refitter;
mod secants;

use descent::Descent;
pub use refitter::Refitter;

use super::{Detail, Operations, Step};
use crate::linalg::{Elimination, Layout, PANEL, Pattern};
use crate::model::{BlockEstimate, Evidence, Frame, Problem, Shortlist, Survey, Surveyor, Units, WorkingSet};

/// A pass adds at most this many pairs a variable, or else as many as the set holds.
const FIRST_DEGREE: usize = 4;
/// How many times the first working set is priced in advance.
const LOOK_AHEAD: usize = 4;
/// The steps between passes aim at this share of the residual that the last pass found outside the set.
const REDUCTION: f64 = 0.5;
/// A pass is also due after this many steps without a lower residual.
const IDLE_STEPS: u32 = 30;

/// A working set would need this many bytes, which is more than it may take.
#[derive(Clone, Copy, Debug)]
pub struct Overfilled(pub f64);

/// The work of steps on one class.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// Of the factors and their selected inverses.
    pub flops: f64,
    /// Entries of the working set, counted at every step.
    pub entries: f64,
}

/// Where a run stands after a pass.
pub struct Outlook {
    pub spent: Effort,
    /// The working set's pairs, and the flops of one step on it.
    pub pairs: usize,
    pub flops: f64,
    /// Violators that the set had no room for.
    pub left_out: usize,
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
    spent: Effort,
    left_out: usize,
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
            spent: Effort::default(),
            left_out: 0,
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
        (self.survey, self.inner) = (None, self.inner + 1);
        self.spent.flops += self.descent.factors.elimination().flops();
        self.spent.entries += self.descent.set.layout.entries() as f64;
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
        self.left_out = violators.saturating_sub(self.room());
        if residual > tolerance && violators > 0 {
            self.overfilled = self.look_ahead().and_then(|()| self.renew_set()).err();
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

    /// How many pairs a pass may add.
    fn room(&self) -> usize {
        self.descent.set.pattern.edges().max(FIRST_DEGREE * self.frame.variables.len())
    }

    /// Whether this is the first pass over a block that would not fit if it filled in.
    fn must_look_ahead(&self) -> bool {
        let Layout { classes, order, .. } = self.descent.set.layout;
        self.descent.set.pattern.edges() == 0
            && Self::most_bytes_per_entry(classes) * (order as f64).powi(2) > self.budget
    }

    fn survey(&mut self) -> &Survey {
        let kept = self.room() * if self.must_look_ahead() { LOOK_AHEAD } else { 1 };
        self.survey.get_or_insert_with(|| self.surveyor.survey(&self.descent.surveyed(&self.frame), kept))
    }

    /// Prices the set that a flood of violators will bring a few passes on, so that a hopeless
    /// block is refused before the slow steps that would lead there.
    fn look_ahead(&self) -> Result<(), Overfilled> {
        let is_flood =
            |survey: &&Survey| self.must_look_ahead() && survey.violators >= 4 * survey.worst.len();
        let Some(survey) = self.survey.as_ref().filter(is_flood) else { return Ok(()) };
        price(&self.frame, survey.worst.iter().map(|pair| (pair.row, pair.col)), 0.0, self.budget).map(drop)
    }

    /// Adds the worst violators. Pairs at zero are dropped, but not once the set has all but
    /// settled, when they might leave and return for ever.
    fn renew_set(&mut self) -> Result<(), Overfilled> {
        let (Some(survey), pattern) = (&self.survey, &self.descent.set.pattern) else { return Ok(()) };
        let worst = &survey.worst[..self.room().min(survey.worst.len())];
        let settled = (worst.len() as f64) < 0.01 * pattern.edges() as f64;
        let kept = if settled { pattern.pairs().collect() } else { survey.needed.clone() };
        let pairs = kept.into_iter().chain(worst.iter().map(|pair| (pair.row, pair.col)));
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
        let (pairs, flops) = (self.descent.set.pattern.edges(), self.descent.factors.elimination().flops());
        Outlook { spent: self.spent, pairs, flops, left_out: self.left_out }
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

/// Prices a working set, and then sets it up. `None` unless `start` is positive definite.
fn descend(
    frame: &Frame,
    pairs: impl Iterator<Item = (usize, usize)>,
    start: &BlockEstimate,
    held: f64,
    budget: f64,
) -> Result<Option<Descent>, Overfilled> {
    let (pattern, elimination) = price(frame, pairs, held, budget)?;
    Ok(Descent::new(frame, WorkingSet::new(frame, pattern), elimination, start))
}

/// Analyses a set, which must fit the `budget` on top of the bytes `held`.
fn price(
    frame: &Frame,
    pairs: impl Iterator<Item = (usize, usize)>,
    held: f64,
    budget: f64,
) -> Result<(Pattern, Elimination), Overfilled> {
    let pattern = Pattern::new(frame.weights.len(), frame.variables.len(), pairs);
    let elimination = Elimination::new(&pattern);
    let needed = held + bytes(&pattern, &elimination);
    if needed > budget { Err(Overfilled(needed)) } else { Ok((pattern, elimination)) }
}

fn bytes(pattern: &Pattern, elimination: &Elimination) -> f64 {
    let layout = pattern.layout();
    let panels = (8 * PANEL * layout.order * rayon::current_num_threads()) as f64;
    set_bytes(layout.classes, layout.entries()) + layout.classes as f64 * (elimination.bytes() + panels)
}

/// What the stacks, indices and passes of a set take: some for each class, and some for all.
fn set_bytes(classes: usize, entries: usize) -> f64 {
    entries as f64 * (232.0 * classes as f64 + 300.0)
}
