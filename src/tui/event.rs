//! Everything that can happen to the workbench.

use super::jobs::Ticket;
use super::screens::{blocks, compare, data, graphs, sweep};
use super::{app, runs};

pub enum Event {
    Terminal(crossterm::event::Event),
    Report(Ticket, Box<Report>),
    /// A job is over; the text is there if it panicked.
    JobEnded(Ticket, Option<String>),
    /// Sent about ten times a second while a job runs.
    Tick,
    /// Unsaved work has waited long enough.
    AutosaveDue,
    /// A signal came, or the terminal is gone: keep the work and leave without asking.
    Terminate,
}

macro_rules! reports {
    ($($name:ident($report:ty)),* $(,)?) => {
        /// What a job sends back, by addressee.
        #[allow(clippy::large_enum_variant, reason = "events hold reports in a box")]
        pub enum Report {
            $($name($report)),*
        }
        $(impl From<$report> for Report {
            fn from(report: $report) -> Self {
                Self::$name(report)
            }
        })*
    };
}

reports! {
    Data(data::Event),
    Compare(compare::Event),
    Blocks(blocks::Event),
    Graphs(graphs::Event),
    Sweep(sweep::Event),
    Run(runs::RunEvent),
    Session(app::SessionEvent),
    Settings(app::CheckedSettings),
    Storage(app::StorageEvent),
    Message(super::message::Message),
    Question(app::dialog::Question),
}
