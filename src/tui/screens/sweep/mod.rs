//! The Sweep screen: a search over μ₁ and μ₂.

mod form;
mod keys;
mod metric;
mod state;
mod view;

pub use state::SweepScreen;

use std::convert::Infallible;

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::keys::Action;
use self::state::Tile;
use self::view::HeatMap;
use crate::study::{Analysis, Cell, Growth, Session, Sweep};
use crate::text::significant;
use crate::tui::analyses::{self, Watched};
use crate::tui::context::{Context, Request};
use crate::tui::keys::Binding;
use crate::tui::mouse::{Mouse, MouseKind};
use crate::tui::screen::{Screen, View};
use crate::tui::screen_id::ScreenId;
use crate::tui::widgets::cursor::Motion;
use crate::tui::widgets::form::Form;
use crate::tui::workspace::Workspace;

impl Watched for Sweep {
    const DOING: &str = "sweeping";

    fn finished(context: &mut Context) {
        match context.workspace.sweep().and_then(Sweep::best).map(Cell::penalties) {
            Some(best) => {
                let (mu1, mu2) = (significant(best.mu1, 4), significant(best.mu2, 4));
                context.inform(format!("The sweep is finished. Its best cell is μ₁ = {mu1}, μ₂ = {mu2}."));
            }
            None => context.warn("The sweep is finished, but no cell converged. Each cell says why."),
        }
        if let Some(winner) = context.workspace.session().and_then(Session::sweep_winner) {
            context.request(Request::Offer(Box::new(winner)));
        }
    }
}

impl SweepScreen {
    /// Lets the session's sweep grow, if the `first_step` of that would add any cell.
    fn grow(&mut self, growth: Growth, first_step: fn(&mut Sweep) -> usize, context: &mut Context) {
        if context.workspace.sweep().is_none_or(|sweep| first_step(&mut sweep.clone()) == 0) {
            return context.warn("The grid has no room for more values there.");
        }
        self.steered = false;
        analyses::start::<Sweep>(context, move |study| {
            study.analysis_mut::<Sweep>().map(|sweep| sweep.growth = growth)
        });
    }

    fn open(&self, screen: ScreenId, context: &mut Context) {
        let Some(sweep) = context.workspace.sweep() else {
            return;
        };
        let model = sweep.model_at(self.selected(sweep));
        context.request(Request::SolveAt(model));
        context.go(screen);
    }

    fn select(&mut self, Tile { row, column }: Tile, context: &Context) {
        let Some(sweep) = context.workspace.sweep() else {
            return;
        };
        let (grid, map) = (&sweep.plan.grid, HeatMap::of(sweep, context.area));
        self.row.select(row, grid.mu1.values().len(), map.rows);
        self.column.select(column, grid.mu2.values().len(), map.columns);
    }

    fn steer(&mut self, action: Action, context: &Context) {
        let Some(sweep) = context.workspace.sweep() else {
            return;
        };
        let (grid, map) = (&sweep.plan.grid, HeatMap::of(sweep, context.area));
        match action {
            Action::Row(motion) => self.row.go(motion, grid.mu1.values().len(), map.rows),
            Action::Column(motion) => self.column.go(motion, grid.mu2.values().len(), map.columns),
            _ => {}
        }
        self.steered = true;
    }
}

impl Screen for SweepScreen {
    type Action = Action;
    type Event = Infallible;
    const KEYS: &'static [Binding<Action>] = keys::KEYS;

    fn applies(&self, action: Action, workspace: &Workspace) -> bool {
        let has_data = workspace.dataset().is_some();
        let running = workspace.runners.is_running::<Sweep>();
        let idle = has_data && !running;
        match (action, workspace.sweep()) {
            (Action::Pause, _) => running,
            (Action::SetUp, sweep) => idle && sweep.is_none(),
            (_, None) => false,
            (Action::New, _) => idle,
            (Action::Resume, Some(sweep)) => idle && !sweep.is_finished(),
            (Action::Extend, Some(sweep)) => idle && sweep.is_whole() && !sweep.borders().is_empty(),
            (Action::Refine, Some(sweep)) => idle && sweep.is_whole() && sweep.best().is_some(),
            (Action::OpenInGraphs | Action::OpenInSolve, _) => has_data,
            (Action::NextMetric | Action::Best | Action::Row(_) | Action::Column(_), _) => true,
        }
    }

    fn act(&mut self, action: Action, context: &mut Context) {
        match action {
            Action::SetUp | Action::New => self.form = form::form(context.workspace),
            Action::Pause => context.workspace.runners.pause::<Sweep>(),
            Action::Resume => analyses::resume::<Sweep>(context),
            Action::Extend => self.grow(Growth::new(true, false), Sweep::extend, context),
            Action::Refine => self.grow(Growth::new(false, true), Sweep::refine, context),
            Action::OpenInGraphs => self.open(ScreenId::Graphs, context),
            Action::OpenInSolve => self.open(ScreenId::Solve, context),
            Action::NextMetric => self.metric = self.metric.next(context.workspace.sweep()),
            Action::Best => self.steered = false,
            Action::Row(_) | Action::Column(_) => self.steer(action, context),
        }
    }

    fn is_typing(&self) -> bool {
        self.form.is_some()
    }

    fn type_key(&mut self, key: KeyEvent, context: &mut Context) {
        let Some((session, dataset)) = context.workspace.session().zip(context.workspace.dataset()) else {
            return self.form = None;
        };
        if let Some(order) = Form::feed(&mut self.form, key, |open| form::read(open, session, dataset)) {
            self.steered = false;
            analyses::start::<Sweep>(context, move |study| order.plan_in(study));
        }
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) {
        if let Some(form) = &mut self.form {
            return form.mouse(mouse, context.area);
        }
        let Some(sweep) = context.workspace.sweep() else {
            return;
        };
        match (mouse.kind, HeatMap::of(sweep, context.area).cell_at(self, sweep, mouse.position)) {
            (MouseKind::WheelUp, _) => self.steer(Action::Row(Motion::Up), context),
            (MouseKind::WheelDown, _) => self.steer(Action::Row(Motion::Down), context),
            (kind, Some(cell)) => {
                let before = self.selected(sweep);
                self.select(cell, context);
                let again = std::mem::replace(&mut self.steered, true) && before == self.selected(sweep);
                if again && kind == MouseKind::Click && self.applies(Action::OpenInGraphs, context.workspace)
                {
                    self.open(ScreenId::Graphs, context);
                }
            }
            (_, None) => {}
        }
    }

    fn sync(&mut self, context: &mut Context) {
        if !self.steered
            && context.visible == ScreenId::Sweep
            && let Some(sweep) = context.workspace.sweep()
            && let Some(best) = sweep.best()
            && let (Some(row), Some(column)) =
                (sweep.plan.grid.mu1.position(best.mu1), sweep.plan.grid.mu2.position(best.mu2))
        {
            self.select(Tile { row, column }, context);
        }
    }

    fn draw(&self, view: View, area: Rect, buffer: &mut Buffer) {
        view::draw(self, view, area, buffer);
    }
}
