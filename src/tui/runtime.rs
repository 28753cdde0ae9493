//! Gives jobs their threads and feeds events to the app.

use std::time::{Duration, Instant};
use std::{io, thread};

use crossbeam_channel::{Receiver, Sender, at, never, select_biased};
use crossterm::event::{Event as TerminalEvent, MouseEventKind};

use super::app::{self, App};
use super::event::Event;
use super::terminal::Console;

/// Jobs wait when the interface is this many reports behind, which bounds their memory.
const BACKLOG: usize = 64;
/// Reports redraw the screen at most this often; keys redraw it at once.
const FRAME_INTERVAL: Duration = Duration::from_millis(33);
const TICK_INTERVAL: Duration = Duration::from_millis(100);
const AUTOSAVE_DELAY: Duration = Duration::from_secs(5);

pub struct Runtime {
    pub app: App,
    sender: Sender<Event>,
    pub reports: Receiver<Event>,
    running: usize,
}

impl Runtime {
    pub fn new(app: App) -> Self {
        let (sender, reports) = crossbeam_channel::bounded(BACKLOG);
        let mut runtime = Self { app, sender, reports, running: 0 };
        runtime.spawn_jobs();
        runtime
    }

    pub fn is_busy(&self) -> bool {
        self.running > 0
    }

    pub fn handle(&mut self, event: Event) {
        self.running -= usize::from(matches!(event, Event::JobEnded(..)));
        self.app.update(event);
        self.spawn_jobs();
    }

    fn spawn_jobs(&mut self) {
        for job in self.app.take_jobs() {
            let (ticket, events) = (job.ticket(), self.sender.clone());
            match thread::Builder::new().name("job".into()).spawn(|| job.run(events)) {
                Ok(_) => self.running += 1,
                Err(error) => {
                    self.app.update(Event::JobEnded(ticket, Some(format!("cannot start a thread: {error}"))))
                }
            }
        }
    }

    /// The event loop. With no job running and nothing to autosave, it sleeps until input comes.
    pub fn run(&mut self, console: &mut Console, input: &Receiver<Event>) -> io::Result<()> {
        let (mut frame_due, mut tick_due, mut autosave_due) = (Some(Instant::now()), None, None);
        let timer = |due: Option<Instant>| due.map_or_else(never, at);
        while self.app.exit.is_none() {
            if std::mem::take(&mut self.app.wants_suspension) {
                let size = console.suspend()?;
                self.handle(Event::Terminal(TerminalEvent::Resize(size.width, size.height)));
            }
            let now = Instant::now();
            tick_due = self.is_busy().then(|| tick_due.unwrap_or(now + TICK_INTERVAL));
            autosave_due = self.app.wants_autosave().then(|| autosave_due.unwrap_or(now + AUTOSAVE_DELAY));
            let (event, delay) = select_biased! {
                recv(input) -> event => (event.unwrap_or(Event::Terminate), Duration::ZERO),
                recv(timer(frame_due)) -> _ => {
                    frame_due = None;
                    console.terminal.draw(|frame| app::draw(&self.app, frame.buffer_mut()))?;
                    continue;
                }
                recv(timer(tick_due)) -> _ => {
                    tick_due = None;
                    (Event::Tick, FRAME_INTERVAL)
                }
                recv(timer(autosave_due)) -> _ => {
                    autosave_due = None;
                    (Event::AutosaveDue, FRAME_INTERVAL)
                }
                recv(self.reports) -> event => (event.unwrap_or(Event::Terminate), FRAME_INTERVAL),
            };
            if !matches!(&event, Event::Terminal(TerminalEvent::Mouse(mouse)) if mouse.kind == MouseEventKind::Moved)
            {
                self.handle(event);
                frame_due = frame_due.into_iter().chain([Instant::now() + delay]).min();
            }
        }
        Ok(())
    }

    /// Stops listening to jobs, so that none waits on a full channel, and settles the files.
    pub fn close(&mut self) -> Option<String> {
        self.reports = never();
        self.app.close()
    }
}
