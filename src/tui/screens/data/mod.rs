//! The Data screen.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::tui::context::Context;
use crate::tui::keys::Binding;
use crate::tui::screen::{Screen, View};

#[derive(Default)]
pub struct DataScreen {}

#[derive(Clone, Copy)]
pub enum Action {}

pub enum Event {}

impl DataScreen {
    pub fn receive(&mut self, _event: Event, _context: &mut Context) {}
}

impl Screen for DataScreen {
    type Action = Action;
    const KEYS: &'static [Binding<Action>] = &[];

    fn act(&mut self, _action: Action, _context: &mut Context) {}

    fn draw(&self, _view: View, _area: Rect, _buffer: &mut Buffer) {}
}

/// What the file picker is opened for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A data file or a session.
    Open,
    /// The open session's data, which has moved.
    LocateData,
}

impl DataScreen {
    /// Opens the file picker.
    pub fn browse(&mut self, _purpose: Purpose, _context: &mut Context) {}

    /// Loads data named on the command line, and asks for it to be adopted.
    pub fn load(&mut self, spec: crate::data::DataSpec, context: &mut Context) {
        match crate::data::load(&spec, &Default::default()) {
            Ok(dataset) => context.request(crate::tui::context::Request::Adopt(
                Box::new(spec),
                dataset.into(),
            )),
            Err(error) => context.fail(error),
        }
    }
}
