//! The Sweep screen: a search over μ₁ and μ₂. The sweep itself lives in the session; the job
//! works on a copy and sends it back after every cell.

mod form;
mod keys;
mod metric;
mod state;
mod view;

pub use state::SweepScreen;

use crossterm::event::KeyEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::keys::Action;
use self::state::Tile;
use self::view::HeatMap;
use crate::analysis::{Analysis, AnalysisError, Cell, Controls, Ending, Sweep};
use crate::model::Penalties;
use crate::session::Session;
use crate::text::{counted, significant};
use crate::tui::context::{Context, Request};
use crate::tui::control;
use crate::tui::jobs::JobHandle;
use crate::tui::keys::Binding;
use crate::tui::mouse::{Mouse, MouseKind};
use crate::tui::runs::IndexedRun;
use crate::tui::screen::{Screen, View};
use crate::tui::screen_id::ScreenId;
use crate::tui::widgets::cursor::Motion;
use crate::tui::widgets::form::Form;
use crate::tui::wording::worded;
use crate::tui::workspace::Workspace;

/// What the sweep's job reports.
pub enum Event {
    Progress(Box<Sweep>, Vec<Penalties>),
    Ended(Result<Ending, String>),
    /// The best cell on all rows.
    Winner(Box<IndexedRun>),
}

impl SweepScreen {
    /// Puts the sweep in the session and saves it, unless there is nothing new in it.
    fn keep(sweep: Sweep, context: &mut Context) {
        let is_known = |known: &Sweep| {
            known.cells.len() == sweep.cells.len()
                && known.refit.is_some() == sweep.refit.is_some()
                && known.difference(&sweep).is_none()
        };
        if !context.workspace.sweep().is_some_and(is_known)
            && let Some(session) = context.workspace.session_mut()
        {
            session.sweep = Some(sweep);
            context.request(Request::SaveProgress);
        }
    }

    fn announce_winner(context: &mut Context) {
        match context.workspace.sweep().and_then(Sweep::best).map(Cell::penalties) {
            Some(best) => {
                let (mu1, mu2) = (significant(best.mu1, 4), significant(best.mu2, 4));
                context.inform(format!("The sweep is finished. Its best cell is μ₁ = {mu1}, μ₂ = {mu2}."));
            }
            None => context.warn("The sweep is finished, but no cell converged. Each cell says why."),
        }
    }

    /// Runs the missing cells of the sweep that `prepare` gives. Choosing a grid scans the data,
    /// so that happens in the job too.
    fn start(
        &mut self,
        prepare: impl FnOnce() -> Result<Sweep, AnalysisError> + Send + 'static,
        context: &mut Context,
    ) {
        let Some(dataset) = context.workspace.dataset().cloned() else {
            return;
        };
        let threads = context.workspace.threads().clone();
        self.under_way.clear();
        self.job = Some(context.spawn(move |job| {
            let interrupt = || job.should_stop();
            let report = |sweep: &Sweep, under_way: &[Penalties]| {
                job.send(Event::Progress(Box::new(sweep.clone()), under_way.to_vec()))
            };
            let ending = threads.install(prepare).and_then(|mut sweep| {
                report(&sweep, &[]);
                sweep.run(&dataset, &Controls::new(threads.count(), &interrupt), report)
            });
            job.send(Event::Ended(ending.map_err(worded)));
        }));
    }

    fn resume(&mut self, context: &mut Context) {
        if let Some(sweep) = context.workspace.sweep().cloned() {
            self.start(move || Ok(sweep), context);
        }
    }

    /// Carries on with the session's sweep, after adding the cells that `grow` adds.
    fn grow(&mut self, grow: fn(&mut Sweep) -> usize, context: &mut Context) {
        let Some(mut sweep) = context.workspace.sweep().cloned() else {
            return;
        };
        match grow(&mut sweep) {
            0 => context.warn("The grid has no room for more values there."),
            added => {
                context.inform(format!("Added {}; the finished ones are kept.", counted(added, "cell")));
                self.steered = false;
                self.start(move || Ok(sweep), context);
            }
        }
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
    type Event = Event;
    const KEYS: &'static [Binding<Action>] = keys::KEYS;

    fn applies(&self, action: Action, workspace: &Workspace) -> bool {
        let has_data = workspace.dataset().is_some();
        let idle = has_data && !self.is_running();
        match (action, workspace.sweep()) {
            (Action::Pause, _) => self.is_running(),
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

    fn receive(&mut self, event: Event, context: &mut Context) {
        match event {
            Event::Progress(sweep, under_way) => {
                self.under_way = under_way;
                Self::keep(*sweep, context);
            }
            Event::Ended(Ok(Ending::Interrupted)) => {}
            Event::Ended(Ok(Ending::Finished)) => {
                Self::announce_winner(context);
                let winner = context.workspace.session().and_then(Session::sweep_winner);
                self.indexing =
                    winner.map(|run| context.spawn(|job| job.send(Event::Winner(Box::new(run.into())))));
            }
            Event::Winner(run) => {
                control::offer(*run, context.workspace);
                context.request(Request::SaveProgress);
            }
            Event::Ended(Err(error)) => context.fail(error),
        }
    }

    fn act(&mut self, action: Action, context: &mut Context) {
        match action {
            Action::SetUp | Action::New => self.form = form::form(context.workspace),
            Action::Pause => self.job.iter().for_each(JobHandle::interrupt),
            Action::Resume => self.resume(context),
            Action::Extend => self.grow(Sweep::extend, context),
            Action::Refine => self.grow(Sweep::refine, context),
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
            self.start(move || order.into_sweep(), context);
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
        if !self.is_running() {
            self.under_way.clear();
        }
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
