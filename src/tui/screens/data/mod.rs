//! The Data screen: choose a file, see how it will be read, and start on it.

mod choices;
mod dialog;
mod draft;
mod event;
mod guess;
mod keys;
mod loaded;
mod options_form;
mod simulation;
mod state;
mod view;

pub use state::{DataScreen, Purpose};

use std::sync::Arc;

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::draft::{Draft, Reading, WhenRead};
use self::event::Event;
use self::guess::Guess;
use self::keys::Action;
use self::state::Dialog;
use self::view::Panels;
use crate::data::DataSpec;
use crate::study::{Inference, InferencePlan};
use crate::tui::analyses;
use crate::tui::context::{Context, Request};
use crate::tui::keys::Binding;
use crate::tui::mouse::{Mouse, MouseKind};
use crate::tui::screen::{Screen, View};
use crate::tui::screen_id::ScreenId;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::workspace::Workspace;

/// With more variables the tests take minutes, and wait to be asked for.
const TESTED_AT_ONCE: usize = 500;

impl DataScreen {
    /// Reads data as the spec says, and starts a session on it.
    pub fn load(&mut self, spec: DataSpec, context: &mut Context) {
        self.draft = Some(Draft::read(spec, WhenRead::Adopt, context));
    }

    /// Like `load` for a file that may have a class column. If one is found, the user has the last word.
    pub fn load_guessing(&mut self, spec: DataSpec, context: &mut Context) {
        self.draft = Some(Draft::guess(spec, WhenRead::Adopt, context));
    }

    /// Whether the data on show is being set up, while the other screens are still about the session's.
    pub fn has_unapplied(&self, workspace: &Workspace) -> bool {
        self.draft.as_ref().is_some_and(|draft| draft.is_unapplied(workspace))
    }

    /// The gravest warning about the data, unless the user has looked at it here and asked for its edges.
    pub fn unseen_warning(&self) -> Option<&str> {
        match &self.draft.as_ref()?.reading {
            Reading::Ready(loaded) if self.to_analyse.is_none() => {
                loaded.warnings.first().map(String::as_str)
            }
            _ => None,
        }
    }

    fn carry_on(&mut self, next: WhenRead, context: &mut Context) {
        let Some(draft) = &self.draft else { return };
        match (next, &draft.reading) {
            (WhenRead::Wait, _) => {}
            (_, Reading::Ready(loaded)) => {
                self.to_analyse = (next == WhenRead::Analyse).then(|| loaded.dataset.clone());
                if !draft.is_open_in(context.workspace) {
                    context.request(Request::Adopt(Box::new(draft.spec.clone()), loaded.dataset.clone()));
                }
            }
            _ => context.go(ScreenId::Data),
        }
    }

    fn analyse(&mut self, context: &mut Context) {
        let Some(draft) = &mut self.draft else { return };
        match draft.reading {
            Reading::Ready(_) => self.carry_on(WhenRead::Analyse, context),
            Reading::Awaited | Reading::Missing => self.browse(Purpose::LocateData, context),
            Reading::Failed(_) | Reading::Cancelled => draft.retry(context),
            Reading::Previewing | Reading::Loading(_) => draft.when_read = WhenRead::Analyse,
        }
    }

    /// Stops a load; with none under way, returns to the open session's data.
    pub fn back_out(&mut self, context: &mut Context) {
        match &mut self.draft {
            Some(draft) if draft.is_busy() => draft.cancel(),
            _ => self.draft = Draft::of_session(context.workspace),
        }
    }

    /// Changes how the data is read, and reads it again.
    fn edit(
        &mut self,
        context: &mut Context,
        change: impl FnOnce(&mut DataSpec, &Draft) -> Result<(), &'static str>,
    ) {
        let Some(draft) = &mut self.draft else { return };
        let mut spec = draft.spec.clone();
        match change(&mut spec, draft) {
            Ok(()) => draft.change(spec, context),
            Err(reason) => context.warn(reason),
        }
    }

    fn solve_and_show(context: &mut Context) {
        let Some(model) = context.workspace.model() else {
            return;
        };
        let current = context.workspace.current().filter(|run| run.saved.model == *model);
        if !current.is_some_and(|run| run.is_running() || run.is_over()) {
            context.request(Request::SolveAt(model.clone()));
        }
        let workspace = &context.workspace;
        let is_quick = workspace.session().is_some_and(|session| session.variables.len() <= TESTED_AT_ONCE);
        if is_quick
            && workspace.analysis::<Inference>().is_none()
            && !workspace.runners.is_running::<Inference>()
        {
            analyses::start::<Inference>(context, |study| {
                study.plan_inference(InferencePlan::default()).map(drop)
            });
        }
        context.go(ScreenId::Graphs);
    }
}

impl Screen for DataScreen {
    type Action = Action;
    type Event = Event;
    const KEYS: &'static [Binding<Action>] = keys::KEYS;

    fn applies(&self, action: Action, workspace: &Workspace) -> bool {
        let Some(draft) = &self.draft else {
            return matches!(action, Action::Open | Action::Demo | Action::Simulate | Action::Recent);
        };
        let missing = matches!(draft.reading, Reading::Awaited | Reading::Missing);
        match action {
            Action::Open
            | Action::Demo
            | Action::Simulate
            | Action::Recent
            | Action::Move(_)
            | Action::Notes => true,
            Action::Analyse => !missing,
            Action::Locate => missing,
            Action::Stop => draft.is_busy(),
            Action::Revert => !missing && !draft.is_open_in(workspace),
            Action::Group
            | Action::Include
            | Action::Period
            | Action::Transform
            | Action::Annotate
            | Action::Options => !missing && !draft.spec.reads_standard_input(),
        }
    }

    fn receive(&mut self, event: Event, context: &mut Context) {
        match (event, &mut self.draft) {
            (Event::Listed(listing), _) => self.folder_listed(listing, context),
            (Event::Simulated(result), _) => {
                self.dialog = None;
                match result {
                    Ok(spec) => self.draft = Some(Draft::read(*spec, WhenRead::Analyse, context)),
                    Err(error) => context.fail(error),
                }
            }
            (Event::Pasted(is_folder, paths), _) => self.use_pasted(is_folder, paths, context),
            (Event::Previewed(preview), Some(draft)) => {
                if let Guess::Ask(columns, row) = draft.previewed(preview, context) {
                    let mut cursor = Cursor::default();
                    cursor.select(row, columns.len() + 1, columns.len() + 1);
                    self.dialog.get_or_insert(Dialog::Classes(columns, cursor));
                }
            }
            (Event::Loaded(loaded), Some(draft)) => {
                let next = draft.loaded(loaded);
                self.carry_on(next, context);
            }
            (Event::Previewed(_) | Event::Loaded(_), None) => {}
        }
    }

    fn act(&mut self, action: Action, context: &mut Context) {
        self.to_analyse = None;
        match action {
            Action::Analyse | Action::Locate => self.analyse(context),
            Action::Stop | Action::Revert => self.back_out(context),
            Action::Open => self.browse(Purpose::Open, context),
            Action::Annotate => self.browse(Purpose::Annotate, context),
            Action::Demo => self.load(DataSpec::demo(), context),
            Action::Simulate => self.dialog = Some(Dialog::Simulation(simulation::form())),
            Action::Recent => self.dialog = Some(Dialog::Recent(Cursor::default())),
            Action::Notes => self.dialog = Some(Dialog::Notes(0)),
            Action::Options => {
                self.dialog =
                    self.draft.as_ref().map(|draft| Dialog::Options(options_form::form(&draft.spec)));
            }
            Action::Group => self.edit(context, choices::toggle_group),
            Action::Include => self.edit(context, choices::toggle_column),
            Action::Period => self.edit(context, choices::next_period),
            Action::Transform => self.edit(context, choices::next_transforms),
            Action::Move(motion) => {
                if let Some(draft) = &mut self.draft {
                    let height = Panels::of(context.area).column_rows().height;
                    draft.cursor.go(motion, draft.columns().len(), height.into());
                }
            }
        }
    }

    fn is_typing(&self) -> bool {
        self.dialog.is_some()
    }

    fn type_key(&mut self, key: KeyEvent, context: &mut Context) {
        self.dialog_key(key, context);
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) {
        if self.dialog.is_some() {
            return self.dialog_mouse(mouse, context);
        }
        let action = match &mut self.draft {
            None => view::welcome_action_at(context.area, mouse.position),
            Some(draft) => {
                let panels = Panels::of(context.area);
                let clicked_again = draft.cursor.mouse(mouse, panels.column_rows(), draft.columns().len());
                if clicked_again { Some(Action::Include) } else { panels.action_at(mouse.position) }
            }
        };
        if let Some(action) =
            action.filter(|&action| mouse.kind == MouseKind::Click && self.applies(action, context.workspace))
        {
            self.act(action, context);
        }
    }

    fn sync(&mut self, context: &mut Context) {
        if self.generation != context.workspace.generation() {
            self.generation = context.workspace.generation();
            if !self.draft.as_ref().is_some_and(|draft| draft.is_open_in(context.workspace)) {
                self.draft = Draft::of_session(context.workspace);
            }
        }
        let open = context.workspace.dataset();
        if self.to_analyse.take_if(|wanted| open.is_some_and(|open| Arc::ptr_eq(open, wanted))).is_some() {
            Self::solve_and_show(context);
        }
        if let Some(draft) = self.draft.as_mut().filter(|_| context.visible == ScreenId::Data) {
            draft.attend(context);
        }
    }

    fn draw(&self, view: View, area: Rect, buffer: &mut Buffer) {
        view::draw(self, view, area, buffer);
    }
}
