//! What the Blocks screen remembers.

use super::screening::Screening;
use crate::fit::BlockProgress;
use crate::model::Partition;
use crate::solver::SolverKind;
use crate::tui::nudge::Trail;
use crate::tui::runs::outline::Outline;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::workspace::Workspace;

#[derive(Default)]
pub struct BlocksScreen {
    pub screening: Screening,
    /// Over the blocks of two or more variables, then one row for all single variables.
    pub cursor: Cursor,
    /// The first line of member names on show.
    pub members_top: usize,
    pub(super) trail: Trail,
}

/// A partition as the table lists it.
#[derive(Clone, Copy)]
pub struct Listing<'a> {
    pub partition: &'a Partition,
    /// One for each block, or none unless the current run is solving these very blocks.
    pub progress: &'a [BlockProgress],
    /// That run's log, if it chooses a solver for each block.
    pub choices: Option<&'a Outline>,
}

impl Listing<'_> {
    pub fn proper_blocks(&self) -> usize {
        self.partition.proper_blocks()
    }

    pub fn singles(&self) -> usize {
        self.partition.len() - self.proper_blocks()
    }

    pub fn rows(&self) -> usize {
        self.proper_blocks() + self.singles().min(1)
    }

    pub fn members(&self, row: usize) -> Vec<usize> {
        let blocks = self.partition.blocks();
        if row < self.proper_blocks() { blocks[row].clone() } else { blocks[row..].concat() }
    }
}

impl BlocksScreen {
    /// The screened blocks; without the data, those of the current run.
    pub fn listing<'a>(&'a self, workspace: &'a Workspace) -> Option<Listing<'a>> {
        let run = workspace.current();
        let partition = match workspace.dataset() {
            Some(_) => self.screening.partition()?,
            None => run?.estimate()?.partition(),
        };
        let solving = run.filter(|run| {
            run.has_begun()
                && Some(&run.saved.model) == workspace.model()
                && run.partition() == Some(partition)
        });
        let choices =
            solving.filter(|run| run.saved.settings.solver == SolverKind::Auto).map(|run| &run.outline);
        Some(Listing { partition, progress: solving.map_or(&[], |run| run.progress()), choices })
    }
}
