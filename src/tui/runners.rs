//! The jobs that work on the session's analyses, one for each kind.

use std::any::{Any, TypeId};

use super::jobs::JobHandle;
use crate::study::Stored;

struct Runner {
    kind: TypeId,
    doing: &'static str,
    job: JobHandle,
    /// A `Vec` of the analysis's units.
    under_way: Box<dyn Any>,
}

#[derive(Default)]
pub struct Runners(Vec<Runner>);

impl Runners {
    fn at_work(&self) -> impl Iterator<Item = &Runner> {
        self.0.iter().filter(|runner| runner.job.is_running())
    }

    fn of<A: Stored>(&self) -> Option<&Runner> {
        self.at_work().find(|runner| runner.kind == TypeId::of::<A>())
    }

    pub fn is_running<A: Stored>(&self) -> bool {
        self.of::<A>().is_some()
    }

    /// The units that have begun and are not finished.
    pub fn under_way<A: Stored>(&self) -> &[A::Unit] {
        self.of::<A>()
            .and_then(|runner| runner.under_way.downcast_ref::<Vec<A::Unit>>())
            .map_or(&[], Vec::as_slice)
    }

    /// A word for the work that is going on, if any is.
    pub fn doing(&self) -> Option<&'static str> {
        self.at_work().next().map(|runner| runner.doing)
    }

    /// Units that have finished are kept.
    pub fn pause<A: Stored>(&self) {
        self.of::<A>().into_iter().for_each(|runner| runner.job.interrupt());
    }

    /// Nothing more is heard from the job.
    pub(super) fn cancel<A: Stored>(&mut self) {
        self.0.retain(|runner| runner.kind != TypeId::of::<A>());
    }

    pub(super) fn employ<A: Stored>(&mut self, doing: &'static str, job: JobHandle) {
        self.cancel::<A>();
        self.0.push(Runner { kind: TypeId::of::<A>(), doing, job, under_way: Box::new(()) });
    }

    pub(super) fn set_under_way<A: Stored>(&mut self, units: Vec<A::Unit>) {
        if let Some(runner) = self.0.iter_mut().find(|runner| runner.kind == TypeId::of::<A>()) {
            runner.under_way = Box::new(units);
        }
    }
}
