//! What a screen is: state, a slice of the key table, an update and a pure view.

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::context::Context;
use super::event::Report;
use super::keys::{Binding, Hint, Key, lookup};
use super::mouse::Mouse;
use super::theme::Theme;
use super::workspace::Workspace;

/// Everything a view may read besides its own screen's state.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub workspace: &'a Workspace,
    pub theme: &'a Theme,
    /// Advances about ten times a second while a job runs; for spinners.
    pub tick: usize,
}

/// A screen is reset to its default whenever another session replaces the open one,
/// which also cancels its jobs. Only the Data screen is kept.
pub trait Screen: Default {
    type Action: Copy + 'static;
    /// What its jobs report: a type of its own, or `Infallible`.
    type Event: 'static;

    /// This screen's slice of the key table. It is searched before the global keys.
    const KEYS: &'static [Binding<Self::Action>];

    /// A binding that does not apply leaves the footer, and its key goes to the next match.
    fn applies(&self, _action: Self::Action, _workspace: &Workspace) -> bool {
        true
    }

    fn act(&mut self, action: Self::Action, context: &mut Context);

    fn receive(&mut self, _event: Self::Event, _context: &mut Context) {}

    /// While true, every key but Ctrl-C and Ctrl-Z goes to `type_key` instead of the key table.
    fn is_typing(&self) -> bool {
        false
    }

    fn type_key(&mut self, _key: KeyEvent, _context: &mut Context) {}

    fn mouse(&mut self, _mouse: Mouse, _context: &mut Context) {}

    /// Called on every screen, visible or not, after every event: the place to notice that
    /// the workspace or the size has changed and to start a job. It must be cheap.
    fn sync(&mut self, _context: &mut Context) {}

    /// `area` is at least 60 × 13 cells; it is 80 × 21 in an 80 × 24 terminal.
    fn draw(&self, view: View, area: Rect, buffer: &mut Buffer);
}

/// A screen without its action type, so that the frame can treat all alike.
pub trait AnyScreen {
    /// False when the screen has no use for the key.
    fn offer_key(&mut self, key: KeyEvent, context: &mut Context) -> bool;
    /// Takes the action in a row of its key table. False when that does not apply.
    fn perform(&mut self, row: usize, context: &mut Context) -> bool;
    fn offer_mouse(&mut self, mouse: Mouse, context: &mut Context);
    fn offer_report(&mut self, report: &mut Report, context: &mut Context);
    fn catch_up(&mut self, context: &mut Context);
    fn takes_text(&self) -> bool;
    /// The rows of its key table that apply now, or all of them without a workspace.
    fn hints(&self, workspace: Option<&Workspace>) -> Vec<Hint>;
    fn render(&self, view: View, area: Rect, buffer: &mut Buffer);
}

impl<S: Screen> AnyScreen for S {
    fn offer_key(&mut self, key: KeyEvent, context: &mut Context) -> bool {
        if self.is_typing() {
            self.type_key(key, context);
            return true;
        }
        let action = lookup(S::KEYS, Key::from(key), |action| self.applies(action, context.workspace));
        action.map(|action| self.act(action, context)).is_some()
    }

    fn perform(&mut self, row: usize, context: &mut Context) -> bool {
        let action = S::KEYS[row].action;
        self.applies(action, context.workspace).then(|| self.act(action, context)).is_some()
    }

    fn offer_mouse(&mut self, mouse: Mouse, context: &mut Context) {
        self.mouse(mouse, context);
    }

    fn offer_report(&mut self, report: &mut Report, context: &mut Context) {
        report.offer(|event| self.receive(event, context));
    }

    fn catch_up(&mut self, context: &mut Context) {
        self.sync(context);
    }

    fn takes_text(&self) -> bool {
        self.is_typing()
    }

    fn hints(&self, workspace: Option<&Workspace>) -> Vec<Hint> {
        let applies = |row: &&Binding<S::Action>| workspace.is_none_or(|now| self.applies(row.action, now));
        S::KEYS.iter().filter(applies).map(Binding::hint).collect()
    }

    fn render(&self, view: View, area: Rect, buffer: &mut Buffer) {
        self.draw(view, area, buffer);
    }
}
