//! The Solve screen: one run, step by step.

pub mod log;

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::log::{LogAction, LogPosition};
use crate::fit::Until;
use crate::tui::context::{Context, Request};
use crate::tui::keys::Key::Char;
use crate::tui::keys::{self, Binding, bind};
use crate::tui::runs::Slot;
use crate::tui::runs::control::{self, Control};
use crate::tui::screen::{Mouse, MouseKind, Screen, View};
use crate::tui::views::chart::Axes;
use crate::tui::views::solve::{self, Panels};
use crate::tui::widgets::cursor::Motion;
use crate::tui::widgets::form::Form;
use crate::tui::widgets::layout::inside;
use crate::tui::workspace::Workspace;

const SLOTS: &[Slot] = &[Slot::Current];

#[derive(Default)]
pub struct SolveScreen {
    pub log: LogPosition,
    /// Whether the selected row is explained; `None` leaves it to the room there is.
    pub explain: Option<bool>,
    /// Whose pattern is shown.
    pub class: usize,
    pub axes: Axes,
    /// Asks for the residual to run to.
    pub target: Option<Form<()>>,
}

#[derive(Clone, Copy)]
pub enum Action {
    Run(Control),
    Log(LogAction),
    AskResidual,
    Edit,
    Explain,
    CloseExplanation,
    NextClass,
    NextAxis,
}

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

    #[rustfmt::skip]
    const KEYS: &'static [Binding<Action>] = &[
        bind(keys::SPACE, Action::Run(Control::RunOrPause), "run/pause", "Run to the end, or pause"),
        bind(&[Char('n')], Action::Run(Control::Advance(Until::Step)), "step", "Take one inner step"),
        bind(&[Char('N')], Action::Run(Control::Advance(Until::OuterStep)), "outer", "Take one outer step"),
        bind(&[Char('r')], Action::Run(Control::Restart), "restart", "Go back to before the first step"),
        bind(&[Char('e')], Action::Edit, "edit", "Edit the model and the solver's settings"),
        bind(keys::ENTER, Action::Explain, "explain", "Show or hide the selected row's figures, explained"),
        bind(&[Char('s')], Action::Run(Control::NextSolver), "solver", "Start a run with the next solver"),
        bind(&[Char('p')], Action::Run(Control::Advance(Until::PhaseChange)), "to next phase", "Run until the phase changes"),
        bind(&[Char('u')], Action::AskResidual, "to residual", "Run until the residual reaches a value"),
        bind(&[Char('c')], Action::NextClass, "class", "Show the next class's pattern"),
        bind(&[Char('a')], Action::NextAxis, "", "Chart against time, iterations or eigendecompositions"),
        bind(keys::UP, Action::Log(LogAction::Move(Motion::Up)), "", "Select the row above, and stop following"),
        bind(keys::DOWN, Action::Log(LogAction::Move(Motion::Down)), "", "Select the row below"),
        bind(keys::PAGE_UP, Action::Log(LogAction::Move(Motion::PageUp)), "", "Go up a page"),
        bind(keys::PAGE_DOWN, Action::Log(LogAction::Move(Motion::PageDown)), "", "Go down a page"),
        bind(keys::FIRST, Action::Log(LogAction::Move(Motion::First)), "", "Go to the first row"),
        bind(keys::LAST, Action::Log(LogAction::Move(Motion::Last)), "", "Follow the newest row"),
        bind(keys::LEFT, Action::Log(LogAction::Fold), "", "Fold the selected group"),
        bind(keys::RIGHT, Action::Log(LogAction::Unfold), "", "Unfold the selected group"),
        bind(&[Char('z')], Action::Log(LogAction::FoldAll), "fold", "Fold or unfold every group"),
        bind(keys::ESCAPE, Action::CloseExplanation, "", "Close the explanation, or follow the log again"),
    ];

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
        solve::draw(self, view, area, buffer);
    }
}
