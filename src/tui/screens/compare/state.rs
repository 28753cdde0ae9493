//! What the Compare screen remembers.

use crate::tui::jobs::JobHandle;
use crate::tui::panels::chart::Axes;
use crate::tui::panels::log_position::LogPosition;
use crate::tui::runs::{RunId, Slot};

/// Which sides the keys go to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Focus {
    Left,
    #[default]
    Both,
    Right,
}

impl Focus {
    pub fn slots(self) -> &'static [Slot] {
        match self {
            Self::Left => &[Slot::Left],
            Self::Both => &Slot::SIDES,
            Self::Right => &[Slot::Right],
        }
    }
}

/// The distance between two finished runs' estimates.
pub(super) struct Measurement {
    pub(super) between: [RunId; 2],
    pub(super) distance: Option<f64>,
    pub(super) _job: JobHandle,
}

#[derive(Default)]
pub struct CompareScreen {
    pub focus: Focus,
    pub logs: [LogPosition; 2],
    pub axes: Axes,
    pub(super) measurement: Option<Measurement>,
}

impl CompareScreen {
    pub fn distance(&self) -> Option<f64> {
        self.measurement.as_ref()?.distance
    }
}
