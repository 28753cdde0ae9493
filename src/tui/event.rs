//! Everything that can happen to the workbench.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub enum Event {
    Terminal(crossterm::event::Event),
    Report(Arc<Ticket>, Report),
    /// A job is over; the text is there if it panicked.
    JobEnded(Arc<Ticket>, Option<String>),
    /// Sent about ten times a second while a job runs.
    Tick,
    /// Unsaved work has waited long enough.
    AutosaveDue,
    /// Give the terminal back to the shell until it continues the program.
    Suspend,
    /// A signal came, or the terminal is gone: keep the work and leave without asking.
    Terminate,
}

/// What a job and its owner know of each other.
#[derive(Debug, Default)]
pub struct Ticket {
    pub stop: AtomicBool,
    pub abandoned: AtomicBool,
    pub ended: AtomicBool,
}

/// What a job sends back. Its type is its address, so jobs need not know who reads them.
pub struct Report(Option<Box<dyn Any + Send>>);

impl Report {
    pub fn new(content: impl Any + Send) -> Self {
        Self(Some(Box::new(content)))
    }

    /// Hands the content to `receive`, if it is of the type that `receive` takes.
    pub fn offer<T: Any>(&mut self, receive: impl FnOnce(T)) {
        if let Some(Ok(content)) =
            self.0.take_if(|content| (**content).is::<T>()).map(|found| found.downcast())
        {
            receive(*content);
        }
    }

    pub fn was_read(&self) -> bool {
        self.0.is_none()
    }
}
