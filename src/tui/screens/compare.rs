//! The Compare screen: two solvers on one problem.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::solve::log::{LogAction, LogPosition};
use crate::fit::{Settings, Until};
use crate::solver::SolverKind;
use crate::tui::context::{Context, Request};
use crate::tui::jobs::JobHandle;
use crate::tui::keys::Key::Char;
use crate::tui::keys::{self, Binding, bind};
use crate::tui::runs::control::{self, Control};
use crate::tui::runs::{LiveRun, RunId, Slot};
use crate::tui::screen::{Mouse, MouseKind, Screen, ScreenId, View};
use crate::tui::views::chart::Axes;
use crate::tui::views::compare::{self, Panels};
use crate::tui::widgets::cursor::Motion;
use crate::tui::workspace::Workspace;

const FIRST_SOLVERS: [SolverKind; 2] = [SolverKind::Ssnpal, SolverKind::Admm];

/// Which sides the keys go to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Focus {
    Left,
    #[default]
    Both,
    Right,
}

impl Focus {
    pub fn slots(self) -> &'static [Slot] {
        match self {
            Self::Left => &[Slot::Left],
            Self::Both => &Slot::SIDES,
            Self::Right => &[Slot::Right],
        }
    }
}

/// The distance between two finished runs' estimates.
struct Measurement {
    between: [RunId; 2],
    distance: Option<f64>,
    _job: JobHandle,
}

#[derive(Default)]
pub struct CompareScreen {
    pub focus: Focus,
    pub logs: [LogPosition; 2],
    pub axes: Axes,
    measurement: Option<Measurement>,
}

#[derive(Clone, Copy)]
pub enum Action {
    Run(Control),
    Log(LogAction),
    Leftwards,
    Rightwards,
    Both,
    Edit,
    Open,
    NextAxis,
    ToggleScale,
}

pub struct Event {
    distance: f64,
}

pub fn sides(workspace: &Workspace) -> Option<[&LiveRun; 2]> {
    Some([workspace.runs.shown(Slot::Left)?, workspace.runs.shown(Slot::Right)?])
}

impl CompareScreen {
    pub fn receive(&mut self, event: Event) {
        if let Some(measurement) = &mut self.measurement {
            measurement.distance = Some(event.distance);
        }
    }

    pub fn distance(&self) -> Option<f64> {
        self.measurement.as_ref()?.distance
    }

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
        let finished = sides(context.workspace).filter(|sides| sides.iter().all(|run| run.is_over()));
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

    #[rustfmt::skip]
    const KEYS: &'static [Binding<Action>] = &[
        bind(keys::SPACE, Action::Run(Control::RunOrPause), "run/pause", "Run the chosen sides to the end, or pause them"),
        bind(&[Char('n')], Action::Run(Control::Advance(Until::Step)), "step", "Take one inner step"),
        bind(&[Char('N')], Action::Run(Control::Advance(Until::OuterStep)), "outer", "Take one outer step"),
        bind(keys::LEFT, Action::Leftwards, "", "Choose the left side alone, or both again"),
        bind(keys::RIGHT, Action::Rightwards, "side", "Choose the right side alone, or both again"),
        bind(&[Char('s')], Action::Run(Control::NextSolver), "solver", "Next solver on the chosen side; with both, on the right"),
        bind(&[Char('r')], Action::Run(Control::Restart), "restart", "Go back to before the first step"),
        bind(&[Char('e')], Action::Edit, "edit", "Edit the model and the solvers' settings"),
        bind(&[Char('P')], Action::Run(Control::TogglePaper), "paper", "Switch between tuned and as in the paper"),
        bind(&[Char('b')], Action::Run(Control::ToggleScreening), "screening", "Switch screening into blocks on or off"),
        bind(&[Char('a')], Action::NextAxis, "axis", "Chart against time, iterations or eigendecompositions"),
        bind(&[Char('A')], Action::ToggleScale, "", "Make the horizontal axis linear or logarithmic"),
        bind(&[Char('p')], Action::Run(Control::Advance(Until::PhaseChange)), "", "Run until the phase changes"),
        bind(keys::ENTER, Action::Open, "open", "Open the chosen side on the Solve screen"),
        bind(keys::UP, Action::Log(LogAction::Move(Motion::Up)), "", "Scroll the log up"),
        bind(keys::DOWN, Action::Log(LogAction::Move(Motion::Down)), "", "Scroll the log down"),
        bind(keys::PAGE_UP, Action::Log(LogAction::Move(Motion::PageUp)), "", "Scroll up a page"),
        bind(keys::PAGE_DOWN, Action::Log(LogAction::Move(Motion::PageDown)), "", "Scroll down a page"),
        bind(keys::FIRST, Action::Log(LogAction::Move(Motion::First)), "", "Go to the first row"),
        bind(keys::LAST, Action::Log(LogAction::Move(Motion::Last)), "", "Follow the newest row"),
        bind(&[Char('z')], Action::Log(LogAction::FoldAll), "", "Fold or unfold every group"),
        bind(keys::ESCAPE, Action::Both, "", "Choose both sides"),
    ];

    fn act(&mut self, action: Action, context: &mut Context) {
        let slots = self.focus.slots();
        match action {
            Action::Run(control) => self.control(control, context),
            Action::Log(action) => {
                let Some(runs) = sides(context.workspace) else {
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
                if let Some(run) = context.workspace.runs.shown(slots[0]) {
                    context.workspace.reopen(run.id);
                    context.go(ScreenId::Solve);
                }
            }
            Action::NextAxis => self.axes.next(),
            Action::ToggleScale => self.axes.linear ^= true,
        }
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) {
        let Some(runs) = sides(context.workspace) else {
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
        compare::draw(self, view, area, buffer);
    }
}
