//! The workbench's whole state, and the one `update` through which every event goes.

pub mod dialog;
mod disk;
mod export;
mod input;
pub mod key_table;
mod recovery;
mod saving;
mod sessions;
mod settings;
mod storage;

use ratatui::layout::Rect;

use self::dialog::{Answer, Dialog, Question};
use self::sessions::{Departure, Sessions};
pub use self::sessions::{Launch, OpenedSession, SessionEvent, Subject};
pub use self::settings::CheckedSettings;
use self::storage::Storage;
pub use self::storage::StorageEvent;
use super::context::{Context, Request};
use super::event::{Event, Report};
use super::jobs::{JobHandle, JobQueue, QueuedJob};
use super::keys::Key;
use super::message::{Message, Severity};
use super::runs::{RunId, Slot, control};
use super::screen::ScreenId;
use super::screens::Screens;
use super::theme::Theme;
use super::views::frame::Regions;
use super::workspace::Workspace;

/// How the workbench is to end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exit {
    /// The user has saved the work or given it up.
    Chosen,
    /// Nobody was asked, so unsaved work is kept for recovery.
    Forced,
}

pub struct App {
    pub workspace: Workspace,
    pub screens: Screens,
    pub visible: ScreenId,
    pub theme: Theme,
    /// The last one is on top and takes the keys.
    pub dialogs: Vec<Dialog>,
    pub notice: Option<Message>,
    pub storage: Storage,
    pub tick: usize,
    pub exit: Option<Exit>,
    size: Rect,
    sessions: Sessions,
    /// Jobs that nothing ever cancels.
    errands: Vec<JobHandle>,
    pub(super) jobs: JobQueue,
    pub(super) requests: Vec<Request>,
}

impl App {
    pub fn new(workspace: Workspace, theme: Theme, size: Rect, launch: Launch, subject: Subject) -> Self {
        let mut app = Self {
            storage: Storage::new(workspace.state_folder.clone()),
            workspace,
            screens: Screens::default(),
            visible: ScreenId::Data,
            theme,
            dialogs: Vec::new(),
            notice: None,
            tick: 0,
            exit: None,
            size,
            sessions: Sessions::new(launch),
            errands: Vec::new(),
            jobs: JobQueue::default(),
            requests: Vec::new(),
        };
        app.start(subject);
        app.follow_up();
        app
    }

    pub fn update(&mut self, event: Event) {
        match event {
            Event::Terminal(event) => self.input(event),
            Event::Report(ticket, report) if ticket.is_wanted() => self.receive(*report),
            Event::Report(..) => {}
            Event::JobEnded(ticket, failure) => {
                ticket.mark_ended();
                self.errands.retain(JobHandle::is_running);
                failure.into_iter().for_each(|failure| self.show(Message::error(failure)));
                self.leave_if_waiting();
            }
            Event::Tick => self.tick += 1,
            Event::AutosaveDue => self.storage.autosave(),
            Event::Terminate => self.exit = Some(Exit::Forced),
        }
        self.follow_up();
    }

    /// The jobs that updates have asked for since the last call.
    pub fn take_jobs(&mut self) -> Vec<QueuedJob> {
        self.jobs.take()
    }

    pub fn is_unsaved(&self) -> bool {
        self.storage.is_unsaved(self.workspace.revision())
    }

    pub fn wants_autosave(&self) -> bool {
        self.storage.wants_autosave(self.workspace.revision())
    }

    /// Settles the session's files once the terminal is restored; it may wait for the disk.
    /// Returns what the user should be told.
    pub fn close(&mut self) -> Option<String> {
        let keep = self.exit != Some(Exit::Chosen) && self.is_unsaved();
        self.storage.close(keep.then(|| self.workspace.snapshot(self.visible)).flatten())
    }

    fn split(&mut self) -> (&mut Screens, Context<'_>) {
        let context = Context {
            workspace: &mut self.workspace,
            area: Regions::usable(self.size).body,
            visible: self.visible,
            jobs: &mut self.jobs,
            requests: &mut self.requests,
        };
        (&mut self.screens, context)
    }

    fn receive(&mut self, report: Report) {
        let (screens, mut context) = self.split();
        match report {
            Report::Data(event) => screens.data.receive(event, &mut context),
            Report::Compare(event) => screens.compare.receive(event),
            Report::Blocks(event) => screens.blocks.receive(event),
            Report::Graphs(event) => screens.graphs.receive(event, &mut context),
            Report::Sweep(event) => screens.sweep.receive(event, &mut context),
            Report::Run(event) => {
                self.workspace.receive(event).into_iter().for_each(|message| self.show(message))
            }
            Report::Session(event) => self.session_event(event),
            Report::Storage(event) => self.storage_event(event),
            Report::Settings(checked) => self.settings_checked(checked),
            Report::Message(message) => self.show(message),
            Report::Question(question) => self.ask(question),
        }
    }

    /// Carries out requests and lets every screen catch up, until nothing more is asked for.
    fn follow_up(&mut self) {
        loop {
            for request in std::mem::take(&mut self.requests) {
                self.carry_out(request);
            }
            self.workspace.attend(&mut self.jobs);
            let (screens, mut context) = self.split();
            ScreenId::ALL.into_iter().for_each(|id| screens.get_mut(id).catch_up(&mut context));
            if self.requests.is_empty() {
                break;
            }
        }
        self.workspace.attend(&mut self.jobs);
        self.storage.attend(&self.workspace, self.visible, &mut self.jobs);
    }

    fn carry_out(&mut self, request: Request) {
        match request {
            Request::Show(message) => self.show(message),
            Request::Go(screen) => self.visible = screen,
            Request::Adopt(spec, dataset) => self.leave_for(Departure::Adopt(spec, dataset)),
            Request::OpenSession(path) => self.leave_for(Departure::Open(path)),
            Request::LocateData(path) => self.reattach(vec![path]),
            Request::SetPenalties(penalties) => control::nudge(penalties, self.slots(), &mut self.workspace),
            Request::SolveAt(model) => control::solve_at(model, &mut self.workspace),
            Request::SaveProgress => self.storage.save_progress(),
            Request::EditSettings(slots) => self.edit_settings(slots),
            Request::Export(run) => self.ask_export(run),
            Request::Delete(run) => self.ask_delete(run),
        }
    }

    /// The slots whose runs the visible screen is about.
    fn slots(&self) -> &'static [Slot] {
        if self.visible == ScreenId::Compare { &Slot::SIDES } else { &[Slot::Current] }
    }

    fn show(&mut self, message: Message) {
        if message.severity != Severity::Error {
            self.notice = Some(message);
        } else if !self
            .dialogs
            .iter()
            .any(|open| matches!(open, Dialog::Error(text) if *text == message.text))
        {
            self.dialogs.push(Dialog::Error(message.text));
        }
    }

    fn ask_delete(&mut self, id: RunId) {
        if let Some(run) = self.workspace.runs.get(id) {
            let text = format!("Delete the run “{}”, with its log and estimate?", run.saved.name);
            self.ask(Question::new("Delete", text).or(Key::Char('y'), "delete", Answer::Delete(id)));
        }
    }
}
