//! The Solve screen: one run, step by step.

mod keys;
mod state;
mod view;

pub use state::SolveScreen;

use std::convert::Infallible;

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::keys::Action;
use self::view::Panels;
use crate::fit::Until;
use crate::tui::context::{Context, Request};
use crate::tui::control::{self, Control};
use crate::tui::keys::Binding;
use crate::tui::mouse::{Mouse, MouseKind};
use crate::tui::panels::log_position::LogAction;
use crate::tui::runs::Slot;
use crate::tui::screen::{Screen, View};
use crate::tui::widgets::cursor::Motion;
use crate::tui::widgets::form::Form;
use crate::tui::widgets::layout::inside;
use crate::tui::workspace::Workspace;

const SLOTS: &[Slot] = &[Slot::Current];

impl SolveScreen {
    fn panels(&self, area: Rect) -> Panels {
        Panels::of(area, self.explain)
    }

    fn next_class(&mut self, workspace: &Workspace) {
        let classes = workspace.session().map_or(1, |session| session.classes.len());
        self.class = (self.class + 1) % classes;
    }
}

impl Screen for SolveScreen {
    type Action = Action;
    type Event = Infallible;
    const KEYS: &'static [Binding<Action>] = keys::KEYS;

    fn act(&mut self, action: Action, context: &mut Context) {
        let panels = self.panels(context.area);
        match action {
            Action::Run(control) => control::apply(control, SLOTS, context),
            Action::Log(action) => {
                if let Some(run) = context.workspace.current() {
                    self.log.act(action, &run.outline, inside(panels.log).height.into());
                }
            }
            Action::AskResidual => {
                let help = "The run pauses at the first step whose residual is at most this.";
                self.target = Some(Form::new("Run until").with_text((), "Residual", "1e-4", help));
            }
            Action::Edit => context.request(Request::EditSettings(SLOTS)),
            Action::Explain => self.explain = Some(panels.explanation.is_none()),
            Action::CloseExplanation if self.explain == Some(true) => self.explain = None,
            Action::CloseExplanation => self.act(Action::Log(LogAction::Move(Motion::Last)), context),
            Action::NextClass => self.next_class(context.workspace),
            Action::NextAxis => self.axes.next(),
        }
    }

    fn is_typing(&self) -> bool {
        self.target.is_some()
    }

    fn type_key(&mut self, key: KeyEvent, context: &mut Context) {
        let read = |form: &Form<()>| form.number((), "a positive number, such as 1e-4", |x: f64| x > 0.0);
        if let Some(residual) = Form::feed(&mut self.target, key, read) {
            control::apply(Control::Advance(Until::Residual(residual)), SLOTS, context);
        }
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) {
        let Some(run) = context.workspace.current().filter(|_| self.target.is_none()) else {
            return;
        };
        let panels = self.panels(context.area);
        self.log.mouse(mouse, &run.outline, inside(panels.log));
        let clicked = |panel: Option<Rect>| {
            mouse.kind == MouseKind::Click && panel.is_some_and(|panel| panel.contains(mouse.position))
        };
        if clicked(panels.pattern) {
            self.next_class(context.workspace);
        } else if clicked(panels.chart) {
            self.axes.next();
        }
    }

    fn sync(&mut self, context: &mut Context) {
        self.log.track(context.workspace.current());
    }

    fn draw(&self, view: View, area: Rect, buffer: &mut Buffer) {
        view::draw(self, view, area, buffer);
    }
}
