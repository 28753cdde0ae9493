//! The Graphs screen.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::tui::context::Context;
use crate::tui::keys::Binding;
use crate::tui::screen::{Screen, View};

#[derive(Default)]
pub struct GraphsScreen {}

#[derive(Clone, Copy)]
pub enum Action {}

pub enum Event {}

impl GraphsScreen {
    pub fn receive(&mut self, _event: Event, _context: &mut Context) {}
}

impl Screen for GraphsScreen {
    type Action = Action;
    const KEYS: &'static [Binding<Action>] = &[];

    fn act(&mut self, _action: Action, _context: &mut Context) {}

    fn draw(&self, _view: View, _area: Rect, _buffer: &mut Buffer) {}
}
