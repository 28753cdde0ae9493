//! What it takes to reverse a change to the list of runs.

use super::handles::RunId;
use super::list::Runs;
use super::live::LiveRun;

/// How the list was on the other side of a change. It holds only what the change touched, so
/// reversing it leaves alone whatever has been solved since.
pub struct Lineup {
    slots: [Option<RunId>; 3],
    names: Vec<(RunId, String)>,
    /// The runs to bring back, in the order in which they left, each with its position.
    absent: Vec<(usize, LiveRun)>,
    /// The runs that took their place.
    stand_ins: Vec<RunId>,
}

impl Runs {
    /// Call before a change, and `changed_from` after it.
    pub fn lineup(&mut self) -> Lineup {
        self.departed.clear();
        let names = self.list.iter().map(|run| (run.id, run.saved.name.clone())).collect();
        Lineup { slots: self.slots, names, absent: Vec::new(), stand_ins: Vec::new() }
    }

    pub fn changed_from(&mut self, Lineup { slots, mut names, .. }: Lineup) -> Lineup {
        let absent = std::mem::take(&mut self.departed);
        let replaced_work = absent.iter().any(|(_, run)| run.has_begun());
        let added = self.list.iter().filter(|run| names.iter().all(|(id, _)| *id != run.id));
        let stand_ins = added.filter(|run| replaced_work || run.scratch).map(|run| run.id).collect();
        names.retain(|(id, name)| self.get(*id).is_some_and(|run| run.saved.name != *name));
        Lineup { slots, names, absent, stand_ins }
    }

    pub fn differs_from(&self, other: &Lineup) -> bool {
        self.slots != other.slots || !other.names.is_empty() || !other.absent.is_empty()
    }

    /// Reverses the change, and leaves `other` with the way back.
    pub fn swap(&mut self, other: &mut Lineup) {
        std::mem::swap(&mut self.slots, &mut other.slots);
        let slots = self.slots;
        self.departed.clear();
        self.dismiss(|run| {
            other.stand_ins.contains(&run.id) || !(run.has_begun() || slots.contains(&Some(run.id)))
        });
        let returning = std::mem::replace(&mut other.absent, std::mem::take(&mut self.departed));
        other.stand_ins = returning.iter().map(|(_, run)| run.id).collect();
        for (position, mut run) in returning.into_iter().rev() {
            // Its name may have been given away meanwhile.
            run.named = false;
            self.list.insert(position.min(self.list.len()), run);
        }
        for (id, name) in &mut other.names {
            self.get_mut(*id).into_iter().for_each(|run| std::mem::swap(&mut run.saved.name, name));
        }
    }
}
