//! The Runs screen: every run of the session.

mod keys;
mod state;
mod view;

pub use state::RunsScreen;

use std::convert::Infallible;

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::keys::Action;
use self::view::Panels;
use crate::tui::context::{Context, Request};
use crate::tui::keys::Binding;
use crate::tui::mouse::Mouse;
use crate::tui::runs::RunId;
use crate::tui::screen::{Screen, View};
use crate::tui::screen_id::ScreenId;
use crate::tui::widgets::form::{Form, Invalid};
use crate::tui::workspace::Workspace;

impl RunsScreen {
    fn select_current(&mut self, context: &Context) {
        let (runs, current) = (context.workspace.runs.all(), context.workspace.current().map(|run| run.id));
        if let Some(row) = runs.iter().position(|run| Some(run.id) == current) {
            let height = Panels::of(context.area, runs.len()).rows().height;
            self.cursor.select(row, runs.len(), height.into());
        }
    }

    fn toggle_overlay(&mut self, id: RunId) {
        match self.overlaid.iter().position(|&marked| marked == id) {
            Some(position) => drop(self.overlaid.remove(position)),
            None => self.overlaid.push(id),
        }
    }

    fn side_by_side(&self, id: RunId, context: &mut Context) {
        let Some(&other) = self.overlaid.iter().rfind(|&&marked| marked != id) else {
            return context.inform("Mark one run with space, then select another and press |.");
        };
        context.workspace.runs.show_pair([other, id]);
        context.go(ScreenId::Compare);
    }
}

fn rename(id: RunId, form: &Form<()>, workspace: &mut Workspace) -> Result<(), Invalid<()>> {
    let name = form.text(());
    if name.is_empty() {
        return Err(Invalid::new((), "Enter a name."));
    }
    if workspace.runs.all().iter().any(|run| run.id != id && run.saved.name == name) {
        return Err(Invalid::new((), "Another run has this name."));
    }
    workspace.undoable("the naming", |workspace| {
        if let Some(run) = workspace.runs.get_mut(id) {
            (run.saved.name, run.scratch) = (name.to_owned(), false);
            workspace.touch();
        }
    });
    Ok(())
}

impl Screen for RunsScreen {
    type Action = Action;
    type Event = Infallible;
    const KEYS: &'static [Binding<Action>] = keys::KEYS;

    fn act(&mut self, action: Action, context: &mut Context) {
        let Some(run) = self.selected(context.workspace) else {
            return;
        };
        let (id, len) = (run.id, context.workspace.runs.all().len());
        match action {
            Action::Move(motion) => {
                self.cursor.go(motion, len, Panels::of(context.area, len).rows().height.into())
            }
            Action::Open(screen) => {
                context.workspace.undoable("the choice of run", |workspace| workspace.reopen(id));
                context.go(screen);
            }
            Action::Name => {
                let help = "The name in this list, in charts and in the session file.";
                self.naming = Some(Form::new("Name the run").with_text((), "Name", &run.saved.name, help));
            }
            Action::Delete => context.request(Request::Delete(id)),
            Action::Export => context.request(Request::Export(id)),
            Action::Overlay => self.toggle_overlay(id),
            Action::ClearOverlay => self.overlaid.clear(),
            Action::SideBySide => self.side_by_side(id, context),
            Action::NextAxis => self.axes.next(),
        }
    }

    fn is_typing(&self) -> bool {
        self.naming.is_some()
    }

    fn type_key(&mut self, key: KeyEvent, context: &mut Context) {
        if let Some(id) = self.selected(context.workspace).map(|run| run.id) {
            Form::feed(&mut self.naming, key, |form| rename(id, form, context.workspace));
        }
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) {
        let len = context.workspace.runs.all().len();
        if self.naming.is_none() && self.cursor.mouse(mouse, Panels::of(context.area, len).rows(), len) {
            self.act(Action::Open(ScreenId::Solve), context);
        }
    }

    fn sync(&mut self, context: &mut Context) {
        let visible = context.visible == ScreenId::Runs;
        if visible && !self.was_visible {
            self.select_current(context);
        }
        self.was_visible = visible;
        self.overlaid.retain(|&id| context.workspace.runs.get(id).is_some());
    }

    fn draw(&self, view: View, area: Rect, buffer: &mut Buffer) {
        view::draw(self, view, area, buffer);
    }
}
