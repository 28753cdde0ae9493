//! Undo and redo. A step holds the other side of one change, and applying it swaps the two sides.

use std::collections::VecDeque;
use std::mem::swap;

use super::runners::Runners;
use super::runs::{Lineup, Runs};
use super::widgets::cursor::Turn;
use crate::fit::Settings;
use crate::model::Model;
use crate::study::{Session, Stored};

const MOST_STEPS: usize = 50;

/// All that a step can change.
pub struct Work<'a> {
    pub session: &'a mut Session,
    pub runs: &'a mut Runs,
    pub runners: &'a mut Runners,
}

pub trait OtherSide {
    fn swap_with(&mut self, work: Work);
}

/// The runs, and the model and settings of the next.
pub struct Setup {
    pub model: Model,
    pub settings: Settings,
    pub runs: Lineup,
}

impl OtherSide for Setup {
    fn swap_with(&mut self, work: Work) {
        swap(&mut self.model, &mut work.session.model);
        swap(&mut self.settings, &mut work.session.settings);
        work.runs.swap(&mut self.runs);
    }
}

impl<A: Stored> OtherSide for Option<A> {
    fn swap_with(&mut self, work: Work) {
        work.runners.cancel::<A>();
        swap(self, A::place_in(work.session));
    }
}

struct Step {
    /// Completes "Undid …".
    what: String,
    other: Box<dyn OtherSide>,
}

#[derive(Default)]
pub struct History {
    done: VecDeque<Step>,
    undone: VecDeque<Step>,
}

impl History {
    pub fn record(&mut self, what: impl Into<String>, before: impl OtherSide + 'static) {
        self.undone.clear();
        self.done.truncate(MOST_STEPS - 1);
        self.done.push_front(Step { what: what.into(), other: Box::new(before) });
    }

    /// Undoes the previous change or redoes the next, and says which that was.
    pub fn travel(&mut self, turn: Turn, work: Work) -> Option<String> {
        let (from, to) = match turn {
            Turn::Previous => (&mut self.done, &mut self.undone),
            Turn::Next => (&mut self.undone, &mut self.done),
        };
        let mut step = from.pop_front()?;
        step.other.swap_with(work);
        let what = step.what.clone();
        to.push_front(step);
        Some(what)
    }
}
