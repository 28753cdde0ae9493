//! The screens by name.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScreenId {
    Data,
    Solve,
    Compare,
    Blocks,
    Graphs,
    Sweep,
    Runs,
}

impl ScreenId {
    /// In the order of the tabs.
    pub const ALL: [Self; 7] =
        [Self::Data, Self::Solve, Self::Compare, Self::Blocks, Self::Graphs, Self::Sweep, Self::Runs];

    pub fn title(self) -> &'static str {
        match self {
            Self::Data => "Data",
            Self::Solve => "Solve",
            Self::Compare => "Compare",
            Self::Blocks => "Blocks",
            Self::Graphs => "Graphs",
            Self::Sweep => "Sweep",
            Self::Runs => "Runs",
        }
    }
}
