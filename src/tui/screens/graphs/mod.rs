//! The Graphs screen: the current run's estimate as edges, pictures, hubs, sectors and recovery, and the tests.

mod choices;
mod derived;
mod diagram;
mod inference;
mod keys;
mod navigation;
mod network;
mod pointer;
mod query;
mod rows;
mod sources;
mod stability;
mod stability_form;
mod state;
mod tested;
mod view;

#[cfg(test)]
pub use diagram::Diagram;
pub use diagram::Focus;
#[cfg(test)]
pub use network::Network;
pub use query::Tab;
pub use state::GraphsScreen;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::derived::Event;

use self::keys::Action;
use self::network::tabs;
use self::query::{Mode, Query};
use self::sources::Sources;
use self::view::Panels;
use crate::study::{Analysis, Inference, InferencePlan, Stability};

use crate::tui::analyses;
use crate::tui::context::{Context, Request};
use crate::tui::keys::Binding;
use crate::tui::mouse::Mouse;
use crate::tui::pattern::Viewport;
use crate::tui::screen::{Screen, View};
use crate::tui::screen_id::ScreenId;
use crate::tui::widgets::layout::inside;
use crate::tui::widgets::text_box::TextBox;
use crate::tui::workspace::Workspace;

impl GraphsScreen {
    fn search_key(&mut self, key: KeyEvent) {
        let Some(search) = &mut self.search else {
            return;
        };
        let text = match key.code {
            KeyCode::Enter | KeyCode::Down | KeyCode::Up => return self.search = None,
            KeyCode::Esc => self.search.take().map(|_| String::new()),
            _ => search.key(key).then(|| search.text().to_owned()),
        };
        if let Some(text) = text {
            self.ask(|query| query.search = text);
        }
    }
}

impl Screen for GraphsScreen {
    type Action = Action;
    type Event = Event;
    const KEYS: &'static [Binding<Action>] = keys::KEYS;

    fn applies(&self, action: Action, workspace: &Workspace) -> bool {
        let testing = workspace.runners.is_running::<Inference>();
        let may_test = workspace.dataset().is_some() && !testing;
        let tested = workspace.analysis::<Inference>().map(|inference| inference.findings().is_some());
        let network = match (action, self.network()) {
            (Action::PauseTests, _) => return testing,
            (Action::ResumeTests, _) => return may_test && tested == Some(false),
            (Action::StartTests, _) => return may_test && tested.is_none(),
            (Action::SetUpTests, _) => return may_test,
            (_, None) => return false,
            (_, Some(network)) => network,
        };
        let Sources { has_fit, truth, .. } = &network.sources;
        let several = network.names().classes.len() > 1;
        let selects = !matches!(self.tab, Tab::Tests | Tab::Sectors | Tab::Factors | Tab::Recovery);
        let resampling = workspace.runners.is_running::<Stability>();
        let idle = workspace.dataset().is_some() && !resampling;
        let unfinished = workspace.stability().is_some_and(|stability| !stability.is_finished());
        match action {
            Action::Mode(_) => selects && (several || truth.is_some() || tested == Some(true)),
            Action::FirstClass | Action::SecondClass => selects && several && *has_fit,
            Action::Class(_) => several && !matches!(self.tab, Tab::Tests | Tab::Sectors | Tab::Factors),
            Action::Search => !matches!(self.tab, Tab::Tests | Tab::Sectors | Tab::Factors),
            Action::SortHubs => self.tab == Tab::Hubs && tested == Some(true),
            Action::ShowTests => tested == Some(true) && !testing,
            Action::Sort | Action::Reverse => self.tab == Tab::Edges,
            Action::Arrange
            | Action::Isolated
            | Action::Cells
            | Action::ZoomIn
            | Action::ZoomOut
            | Action::Pan(..)
            | Action::Edge(_) => self.shows_pictures(),
            Action::PauseStability => resampling,
            Action::ResumeStability => idle && unfinished,
            Action::StartStability | Action::NewStability => idle,
            Action::Tab(_)
            | Action::Move(_)
            | Action::Sideways(_)
            | Action::ScrollClasses(_)
            | Action::Open
            | Action::Export
            | Action::Back
            | Action::PauseTests
            | Action::ResumeTests
            | Action::StartTests
            | Action::SetUpTests => true,
        }
    }

    fn receive(&mut self, event: Event, _: &mut Context) {
        match event {
            Event::Network(network) => {
                if self.viewport.size() != network.order.size() {
                    self.viewport = Viewport::whole(network.order.size());
                }
                self.derived.network = Some(network);
            }
            Event::Diagram(diagram) => self.derived.diagram = Some(diagram),
            Event::Neighbours(neighbours) => self.derived.neighbours = Some(neighbours),
            Event::Recovery(estimate, recovery) => self.derived.recovery = Some((estimate, recovery)),
        }
    }

    fn act(&mut self, action: Action, context: &mut Context) {
        // The tests need no fit.
        match action {
            Action::StartTests => inference::start(InferencePlan::default(), context),
            Action::PauseTests => context.workspace.runners.pause::<Inference>(),
            Action::ResumeTests => analyses::resume::<Inference>(context),
            Action::SetUpTests => self.open_inference_form(context),
            _ => {}
        }
        let Some(network) = self.derived.network.clone() else {
            return;
        };
        match action {
            Action::StartTests | Action::PauseTests | Action::ResumeTests | Action::SetUpTests => {}
            Action::ShowTests => self.show_findings(),
            Action::SortHubs => self.next_hub_order(&network),
            Action::Tab(turn) => self.tab = turn.from(self.tab, &tabs(&network)),
            Action::Mode(turn) => self.turn_mode(turn, &network),
            Action::Class(turn) => self.turn_class(turn, &network),
            Action::FirstClass => self.compare(0, &network),
            Action::SecondClass => self.compare(1, &network),
            Action::Search => self.search = Some(TextBox::new(self.query.search.clone())),
            Action::Sort => self.next_sort(&network),
            Action::Reverse => self.ask(|query| query.reversed = !query.reversed),
            Action::Arrange => self.next_arrangement(&network),
            Action::Isolated => {
                (self.query.hides_isolated, self.pointed) = (!self.query.hides_isolated, None)
            }
            Action::Cells => self.cell_style += 1,
            Action::ZoomIn => self.viewport.zoom_in(self.spot(&network)),
            Action::ZoomOut => self.viewport.zoom_out(self.spot(&network)),
            Action::Move(motion) => self.go(motion, &network, context.area),
            Action::Sideways(turn) => self.go_sideways(turn, &network, context.area),
            Action::Pan(rows, cols) => self.pan(rows, cols, &network),
            Action::Edge(turn) => self.turn_edge(turn, &network, context.area),
            Action::ScrollClasses(turn) => self.scroll_classes(turn, &network, context.area),
            Action::Open => self.open(&network, context.area),
            Action::Back => self.back(),
            Action::Export => {
                if let Some(run) = context.workspace.current() {
                    context.request(Request::Export(run.id));
                }
            }
            Action::StartStability | Action::NewStability => self.open_stability_form(context),
            Action::PauseStability => context.workspace.runners.pause::<Stability>(),
            Action::ResumeStability => analyses::resume::<Stability>(context),
        }
    }

    fn is_typing(&self) -> bool {
        self.search.is_some() || self.form.is_some() || self.inference_form.is_some()
    }

    fn type_key(&mut self, key: KeyEvent, context: &mut Context) {
        if self.form.is_some() {
            self.stability_form_key(key, context)
        } else if self.inference_form.is_some() {
            self.inference_form_key(key, context)
        } else {
            self.search_key(key)
        }
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) {
        if let Some(form) = &mut self.form {
            form.mouse(mouse, context.area);
        } else if let Some(form) = &mut self.inference_form {
            form.mouse(mouse, context.area);
        } else if let Some(network) = self.derived.network.clone() {
            self.search = None;
            self.point(mouse, &network, context.area);
        }
    }

    fn sync(&mut self, context: &mut Context) {
        self.follow_findings(context);
        if context.visible != ScreenId::Graphs {
            return;
        }
        let mode = if self.tab == Tab::Recovery { Mode::Truth } else { self.query.mode };
        self.derived.follow_estimate(Query { mode, ..self.query.clone() }, self.findings.clone(), context);
        let Some(network) = self.derived.network.clone() else {
            self.search = None;
            return;
        };
        self.find_wanted_hub(&network, context.area);
        self.viewport.follow(self.spot(&network));
        match (self.tab, self.selected_variable(&network)) {
            (Tab::Hubs, Some(variable)) => self.derived.follow_variable(variable, context),
            (Tab::Network, Some(variable)) => {
                let size = inside(Panels::of(self.tab, &network, context.area).side).as_size();
                self.derived.follow_focus(Focus::of(network.query.mode, variable), size, context);
            }
            (Tab::Recovery, _) => self.derived.follow_truth(context),
            _ => {}
        }
    }

    fn draw(&self, view: View, area: Rect, buffer: &mut Buffer) {
        view::draw(self, view, area, buffer);
    }
}
