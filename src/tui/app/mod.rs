//! The workbench as a whole, and the one `update` through which every event goes.

mod answers;
mod arrival;
mod commands;
pub mod dialog;
mod disk;
mod export;
mod export_form;
mod figure_form;
mod input;
pub mod key_table;
mod recovery;
mod saving;
mod sessions;
mod settings;
mod settings_form;
mod state;
mod storage;
mod view;

pub use arrival::{Launch, OpenedSession, Subject};
pub use state::{App, Exit};
pub use view::draw;

use std::sync::atomic::Ordering::Relaxed;

use ratatui::layout::Rect;

use self::arrival::{Departure, Sessions};
use self::dialog::{Answer, Question};
use self::storage::Storage;
use super::analyses::News;
use super::context::Request;
use super::control;
use super::event::{Event, Report};
use super::jobs::{JobHandle, JobQueue};
use super::keys::Key;
use super::notice::Notice;
use super::runs::{IndexedRun, RunId};
use super::screen_id::ScreenId;
use super::screens::Screens;
use super::theme::Theme;
use super::workspace::Workspace;

const NEW_PENALTIES: &str = "the change of penalties";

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
            wants_suspension: false,
            size,
            sessions: Sessions::new(launch),
            awaited: None,
            trails: Default::default(),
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
            Event::Report(ticket, report) if !ticket.abandoned.load(Relaxed) => self.receive(report),
            Event::Report(..) => {}
            Event::JobEnded(ticket, failure) => {
                ticket.ended.store(true, Relaxed);
                self.errands.retain(JobHandle::is_running);
                failure.into_iter().for_each(|failure| self.show(Notice::error(failure)));
                self.leave_if_waiting();
            }
            Event::Tick => self.tick += 1,
            Event::AutosaveDue => self.storage.autosave(),
            Event::Suspend => self.wants_suspension = true,
            Event::Terminate => self.exit = Some(Exit::Forced),
        }
        self.follow_up();
    }

    /// Settles the session's files once the terminal is restored; it may wait for the disk.
    /// Returns what the user should be told.
    pub fn close(&mut self) -> Option<String> {
        let keep = self.exit != Some(Exit::Chosen) && self.is_unsaved();
        self.storage.close(keep.then(|| self.workspace.snapshot(self.visible)).flatten())
    }

    fn receive(&mut self, mut report: Report) {
        let (screens, mut context) = self.split();
        ScreenId::ALL.into_iter().for_each(|id| screens.get_mut(id).offer_report(&mut report, &mut context));
        report.offer(|news: News| news.take_in(&mut context));
        report.offer(|event| self.workspace.receive(event).into_iter().for_each(|notice| self.show(notice)));
        report.offer(|run| control::offer(run, &mut self.workspace));
        report.offer(|event| self.session_event(event));
        report.offer(|event| self.storage_event(event));
        report.offer(|checked| self.settings_checked(checked));
        report.offer(|notice| self.show(notice));
        report.offer(|question| self.ask(question));
        debug_assert!(report.was_read(), "a job sent a report that nothing takes");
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
            self.attempt_command();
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
            Request::SetPenalties(penalties) => {
                let slots = self.slots();
                self.workspace
                    .undoable(NEW_PENALTIES, |workspace| control::nudge(penalties, slots, workspace));
            }
            Request::SolveAt(model) => {
                self.workspace.undoable(NEW_PENALTIES, |workspace| control::solve_at(model, workspace));
            }
            Request::Offer(run) => {
                self.sessions.indexing = Some(self.jobs.push(|job| job.send(IndexedRun::from(*run))));
            }
            Request::SaveProgress => self.storage.save_progress(),
            Request::EditSettings(slots) => self.edit_settings(slots),
            Request::Export(run) => self.ask_export(run),
            Request::Delete(run) => self.ask_delete(run),
        }
    }

    fn ask_delete(&mut self, id: RunId) {
        if let Some(run) = self.workspace.runs.get(id) {
            let text = format!("Delete the run “{}”, with its log and estimate?", run.saved.name);
            self.ask(Question::new("Delete", text).or(Key::Char('y'), "delete", Answer::Delete(id)));
        }
    }
}
