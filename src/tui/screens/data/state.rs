//! What the Data screen remembers.

use std::path::PathBuf;
use std::sync::Arc;

use super::draft::Draft;
use super::{options_form, simulation};
use crate::data::Dataset;
use crate::tui::jobs::JobHandle;
use crate::tui::picker::Picker;
use crate::tui::screen_id::ScreenId;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::form::Form;

#[derive(Default)]
pub struct DataScreen {
    /// The data on show: the open session's, or some that is being set up to replace it.
    pub draft: Option<Draft>,
    pub dialog: Option<Dialog>,
    /// The workspace's generation when the draft last followed it.
    pub(super) generation: u64,
    /// Data to solve as soon as it is the open session's; the user may first be asked to save.
    pub(super) to_analyse: Option<Arc<Dataset>>,
    /// Looks for the files that pasted text names.
    pub(super) pasted: Option<JobHandle>,
    /// Where the picker was last.
    pub(super) folder: Option<PathBuf>,
}

/// What the file picker is opened for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Data files or a session.
    Open,
    /// The open session's data, which has moved.
    LocateData,
    /// Labels for the variables.
    Annotate,
}

pub enum Dialog {
    Picker {
        picker: Picker,
        purpose: Purpose,
        /// The screen to go back to, unless new data is chosen.
        from: ScreenId,
        listing: Option<JobHandle>,
    },
    Options(Form<options_form::Field>),
    Simulation(Form<simulation::Field>),
    Simulating(JobHandle),
    Recent(Cursor),
    /// Which of these columns holds the classes. The row after them stands for none.
    Classes(Vec<usize>, Cursor),
    /// Scrolled down by this many lines.
    Notes(usize),
}
