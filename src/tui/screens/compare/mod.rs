//! The Compare screen: two solvers on one problem.

mod keys;
mod state;
mod view;

pub use state::CompareScreen;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::keys::Action;
use self::state::{Focus, Measurement};
use self::view::Panels;
use crate::fit::Settings;
use crate::solver::SolverKind;
use crate::tui::context::{Context, Request};
use crate::tui::control::{self, Control};
use crate::tui::keys::Binding;
use crate::tui::mouse::{Mouse, MouseKind};
use crate::tui::runs::{LiveRun, Slot};
use crate::tui::screen::{Screen, View};
use crate::tui::screen_id::ScreenId;
use crate::tui::workspace::Workspace;

const FIRST_SOLVERS: [SolverKind; 2] = [SolverKind::Ssnpal, SolverKind::Admm];

pub struct Event {
    distance: f64,
}

impl CompareScreen {
    fn control(&self, control: Control, context: &mut Context) {
        let slots = match (control, self.focus) {
            (Control::NextSolver, Focus::Both) => Focus::Right.slots(),
            _ => self.focus.slots(),
        };
        control::apply(control, slots, context);
    }

    /// Blocks and Graphs show the current run, so a side takes its place if it has nothing to show
    /// for the session's model.
    fn lend_a_side(workspace: &mut Workspace) {
        let is_topical = |run: &&LiveRun| run.has_begun() && Some(&run.saved.model) == workspace.model();
        let mut sides = Slot::SIDES.into_iter().filter_map(|slot| workspace.runs.shown(slot));
        let side = sides.find(|run| run.is_running() && is_topical(run)).map(|run| run.id);
        if let (Some(id), None) = (side, workspace.current().filter(is_topical)) {
            workspace.runs.show(Slot::Current, id);
        }
    }

    fn fill_empty_sides(workspace: &mut Workspace) {
        for (slot, solver) in Slot::SIDES.into_iter().zip(FIRST_SOLVERS) {
            if let (None, Some(session)) = (workspace.runs.shown(slot), workspace.session()) {
                let settings = Settings { solver, ..session.settings.clone() };
                control::configure(slot, settings, workspace);
            }
        }
    }

    fn measure(&mut self, context: &mut Context) {
        let finished = context.workspace.runs.sides().filter(|sides| sides.iter().all(|run| run.is_over()));
        let between = finished.map(|sides| sides.map(|run| run.id));
        if between == self.measurement.as_ref().map(|measurement| measurement.between) {
            return;
        }
        self.measurement = None;
        if let (Some(between), Some([Some(left), Some(right)])) =
            (between, finished.map(|sides| sides.map(|run| run.estimate().cloned())))
        {
            let job = context.spawn(move |job| job.send(Event { distance: left.distance(&right) }));
            self.measurement = Some(Measurement { between, distance: None, _job: job });
        }
    }
}

impl Screen for CompareScreen {
    type Action = Action;
    type Event = Event;
    const KEYS: &'static [Binding<Action>] = keys::KEYS;

    fn receive(&mut self, event: Event, _: &mut Context) {
        if let Some(measurement) = &mut self.measurement {
            measurement.distance = Some(event.distance);
        }
    }

    fn act(&mut self, action: Action, context: &mut Context) {
        let slots = self.focus.slots();
        match action {
            Action::Run(control) => self.control(control, context),
            Action::Log(action) => {
                let Some(runs) = context.workspace.runs.sides() else {
                    return;
                };
                let panels = Panels::of(context.area);
                for side in (0..2).filter(|&side| slots.contains(&Slot::SIDES[side])) {
                    self.logs[side].act(action, &runs[side].outline, panels.log(side).height.into());
                }
            }
            Action::Leftwards if self.focus != Focus::Right => self.focus = Focus::Left,
            Action::Rightwards if self.focus != Focus::Left => self.focus = Focus::Right,
            Action::Leftwards | Action::Rightwards | Action::Both => self.focus = Focus::Both,
            Action::Edit => context.request(Request::EditSettings(slots)),
            Action::Open => {
                if let Some(id) = context.workspace.runs.shown_id(slots[0]) {
                    context.workspace.undoable("the choice of run", |workspace| workspace.reopen(id));
                    context.go(ScreenId::Solve);
                }
            }
            Action::NextAxis => self.axes.next(),
            Action::ToggleScale => self.axes.linear ^= true,
        }
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) {
        let Some(runs) = context.workspace.runs.sides() else {
            return;
        };
        let panels = Panels::of(context.area);
        let clicked = |panel: Rect| mouse.kind == MouseKind::Click && panel.contains(mouse.position);
        for (side, focus) in [Focus::Left, Focus::Right].into_iter().enumerate() {
            self.logs[side].mouse(mouse, &runs[side].outline, panels.log(side));
            if clicked(panels.sides[side]) {
                self.focus = focus;
            }
        }
        if clicked(panels.chart) {
            self.axes.next();
        } else if clicked(panels.results) {
            self.focus = Focus::Both;
        }
    }

    fn sync(&mut self, context: &mut Context) {
        if context.visible == ScreenId::Compare {
            Self::fill_empty_sides(context.workspace);
            Self::lend_a_side(context.workspace);
        }
        for (log, slot) in self.logs.iter_mut().zip(Slot::SIDES) {
            log.track(context.workspace.runs.shown(slot));
        }
        self.measure(context);
    }

    fn draw(&self, view: View, area: Rect, buffer: &mut Buffer) {
        view::draw(self, view, area, buffer);
    }
}
