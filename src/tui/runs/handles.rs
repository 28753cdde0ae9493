//! The two ways to name a run: by its identity, and by where it is shown.

/// A run that restarts gets a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunId(pub(super) u64);

/// A place in which a run is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// Solve, Blocks and Graphs.
    Current,
    Left,
    Right,
}

impl Slot {
    pub const ALL: [Self; 3] = [Self::Current, Self::Left, Self::Right];
    pub const SIDES: [Self; 2] = [Self::Left, Self::Right];
}
