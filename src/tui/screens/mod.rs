//! A folder for each screen: its `state`, its `keys`, its `view`, and in `mod.rs` what its actions do.
//! Screens import neither each other nor the app.

pub mod blocks;
pub mod compare;
pub mod data;
pub mod graphs;
pub mod runs;
pub mod solve;
pub mod sweep;

use super::screen::AnyScreen;
use super::screen_id::ScreenId;

#[derive(Default)]
pub struct Screens {
    pub data: data::DataScreen,
    pub solve: solve::SolveScreen,
    pub compare: compare::CompareScreen,
    pub blocks: blocks::BlocksScreen,
    pub graphs: graphs::GraphsScreen,
    pub sweep: sweep::SweepScreen,
    pub runs: runs::RunsScreen,
}

impl Screens {
    pub fn get(&self, id: ScreenId) -> &dyn AnyScreen {
        let all: [&dyn AnyScreen; 7] =
            [&self.data, &self.solve, &self.compare, &self.blocks, &self.graphs, &self.sweep, &self.runs];
        all[id as usize]
    }

    pub fn get_mut(&mut self, id: ScreenId) -> &mut dyn AnyScreen {
        match id {
            ScreenId::Data => &mut self.data,
            ScreenId::Solve => &mut self.solve,
            ScreenId::Compare => &mut self.compare,
            ScreenId::Blocks => &mut self.blocks,
            ScreenId::Graphs => &mut self.graphs,
            ScreenId::Sweep => &mut self.sweep,
            ScreenId::Runs => &mut self.runs,
        }
    }

    /// Forgets everything that belonged to the last session.
    pub fn reset(&mut self) {
        *self = Self { data: std::mem::take(&mut self.data), ..Self::default() };
    }
}
