//! The session's runs, and which of them Solve and Compare show.

use std::iter::once;
use std::sync::Arc;

use super::handles::{RunId, Slot};
use super::live::{IndexedRun, LiveRun};
use super::worker::Resources;
use crate::fit::Settings;
use crate::model::{Estimate, Model};
use crate::study::Run;
use crate::tui::jobs::JobQueue;

#[derive(Default)]
pub struct Runs {
    pub(super) list: Vec<LiveRun>,
    pub(super) slots: [Option<RunId>; 3],
    /// The runs that have just left the list, each with its position there. The history may take them.
    pub(super) departed: Vec<(usize, LiveRun)>,
    issued: u64,
}

/// A solver's name, with whatever sets it apart from the tuned, screened default.
pub fn solver_label(settings: &Settings) -> String {
    let paper = if settings.paper { " paper" } else { "" };
    let unscreened = if settings.screening { "" } else { " unscreened" };
    format!("{}{paper}{unscreened}", settings.solver.label())
}

/// Sweeps and stability analyses make many fits that nobody watches, so they take only the limits
/// from a run, and leave its solver for the fastest.
pub fn unwatched(settings: &Settings) -> Settings {
    let Settings { tolerance, max_iterations, time_limit, .. } = *settings;
    Settings { tolerance, max_iterations, time_limit, ..Settings::default() }
}

impl Runs {
    pub fn all(&self) -> &[LiveRun] {
        &self.list
    }

    pub fn get(&self, id: RunId) -> Option<&LiveRun> {
        self.list.iter().find(|run| run.id == id)
    }

    pub fn get_mut(&mut self, id: RunId) -> Option<&mut LiveRun> {
        self.list.iter_mut().find(|run| run.id == id)
    }

    pub fn shown_id(&self, slot: Slot) -> Option<RunId> {
        self.slots[slot as usize]
    }

    pub fn shown(&self, slot: Slot) -> Option<&LiveRun> {
        self.get(self.shown_id(slot)?)
    }

    /// The runs on the left and the right of the Compare screen.
    pub fn sides(&self) -> Option<[&LiveRun; 2]> {
        Some([self.shown(Slot::Left)?, self.shown(Slot::Right)?])
    }

    pub fn shown_mut(&mut self, slot: Slot) -> Option<&mut LiveRun> {
        self.get_mut(self.shown_id(slot)?)
    }

    /// Shows a run, and forgets the one it displaces if that one never began.
    pub fn show(&mut self, slot: Slot, id: RunId) {
        self.slots[slot as usize] = Some(id);
        let slots = self.slots;
        self.dismiss(|run| !run.has_begun() && !slots.contains(&Some(run.id)));
    }

    pub fn show_pair(&mut self, [left, right]: [RunId; 2]) {
        self.slots[Slot::Right as usize] = Some(right);
        self.show(Slot::Left, left);
    }

    /// A session's runs, under the names that they have there. `shown` has a position for each of `Slot::ALL`.
    pub fn of_session(saved: Vec<IndexedRun>, shown: [Option<usize>; 3]) -> Self {
        let mut runs = Self::default();
        let ids: Vec<RunId> = saved.into_iter().map(|run| runs.add(run)).collect();
        runs.list.iter_mut().for_each(|run| run.named = run.has_begun());
        Self { slots: shown.map(|position| ids.get(position?).copied()), ..runs }
    }

    pub fn add(&mut self, run: IndexedRun) -> RunId {
        self.issued += 1;
        let id = RunId(self.issued);
        self.list.push(LiveRun::new(id, run));
        id
    }

    /// Shows a new run in `slot`. The run it displaces is paused, and kept if it has begun.
    pub fn begin(
        &mut self,
        slot: Slot,
        model: Model,
        settings: Settings,
        warm_start: Option<Arc<Estimate>>,
    ) -> &mut LiveRun {
        if let Some(id) = self.slots[slot as usize].take()
            && !self.slots.contains(&Some(id))
        {
            self.dismiss(|run| run.id == id && !run.has_begun());
            self.get_mut(id).map(LiveRun::pause);
        }
        let id = self.add(Run::new(solver_label(&settings), model, settings).into());
        self.slots[slot as usize] = Some(id);
        let run = self.list.last_mut().expect("a run was just added");
        run.warm_start = warm_start;
        run
    }

    /// Takes a run back to before its first step, wherever it is shown.
    pub fn restart(&mut self, id: RunId) {
        let Some(position) = self.list.iter().position(|run| run.id == id) else { return };
        let fresh = self.add(self.list[position].blank().into());
        self.departed.push((position, self.list.swap_remove(position).shelve()));
        self.replace_in_slots(id, Some(fresh));
    }

    pub fn remove(&mut self, id: RunId) {
        self.dismiss(|run| run.id == id);
        self.replace_in_slots(id, None);
    }

    pub(super) fn dismiss(&mut self, leaves: impl Fn(&LiveRun) -> bool) {
        while let Some(position) = self.list.iter().position(&leaves) {
            self.departed.push((position, self.list.remove(position).shelve()));
        }
    }

    pub fn into_indexed(self) -> Vec<IndexedRun> {
        self.list.into_iter().map(IndexedRun::from).collect()
    }

    pub fn attend(&mut self, resources: Option<&Resources>, jobs: &mut JobQueue) {
        self.departed.clear();
        self.number_namesakes();
        for run in &mut self.list {
            run.attend(self.slots.contains(&Some(run.id)), resources, jobs);
        }
    }

    fn replace_in_slots(&mut self, old: RunId, new: Option<RunId>) {
        self.slots.iter_mut().filter(|slot| **slot == Some(old)).for_each(|slot| *slot = new);
    }

    /// Gives a number to each run that has just begun or arrived under a name that is taken. Until
    /// then it has none, since a run that never begins is soon forgotten.
    fn number_namesakes(&mut self) {
        for index in 0..self.list.len() {
            if !self.list[index].has_begun() || std::mem::replace(&mut self.list[index].named, true) {
                continue;
            }
            let others = self.list.iter().filter(|other| other.named && other.id != self.list[index].id);
            let taken: Vec<&String> = others.map(|other| &other.saved.name).collect();
            let stem = &self.list[index].saved.name;
            let mut names = once(stem.clone()).chain((2..).map(|number| format!("{stem} {number}")));
            self.list[index].saved.name = names.find(|name| !taken.contains(&name)).unwrap_or_default();
        }
    }
}
