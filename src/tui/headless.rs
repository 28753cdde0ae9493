//! The workbench without a terminal, for tests and benchmarks.

use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

use clap::Parser;
use crossterm::event::{Event as TerminalEvent, KeyCode};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app;
use super::arguments::Arguments;
use super::event::Event;
use super::keys::Key;
use super::runtime::Runtime;
use crate::session::StateFolder;

/// Longer than any job that is going to end.
const PATIENCE: Duration = Duration::from_secs(600);

pub struct Headless {
    pub(super) runtime: Runtime,
    size: Rect,
}

impl Headless {
    /// Starts as `cmggm-tui` would with these arguments and an empty environment.
    pub fn start(
        arguments: &[&str],
        width: u16,
        height: u16,
        state_folder: &Path,
    ) -> Result<Self, Box<dyn Error>> {
        let arguments = Arguments::try_parse_from(["cmggm-tui"].iter().chain(arguments))?.checked()?;
        let size = Rect::new(0, 0, width, height);
        let app = arguments.into_app(size, Some(StateFolder::at(state_folder)), |_| None)?;
        Ok(Self { runtime: Runtime::new(app), size })
    }

    /// Sends one event, without waiting for the jobs it starts.
    pub fn send(&mut self, event: TerminalEvent) {
        if let TerminalEvent::Resize(width, height) = event {
            self.size = Rect::new(0, 0, width, height);
        }
        self.runtime.handle(Event::Terminal(event));
    }

    /// Types keys, such as `3n<Enter><C-s>`, letting the jobs of each finish before the next.
    pub fn press(&mut self, keys: &str) -> &mut Self {
        for key in parse_keys(keys) {
            self.send(TerminalEvent::Key(key.into()));
            self.settle();
        }
        self
    }

    /// Takes in reports until no job is running.
    pub fn settle(&mut self) {
        let deadline = Instant::now() + PATIENCE;
        while self.runtime.is_busy() {
            let event = self.runtime.reports.recv_deadline(deadline).expect("a job does not end");
            self.runtime.handle(event);
        }
    }

    pub fn draw(&self) -> Buffer {
        let mut buffer = Buffer::empty(self.size);
        app::draw(&self.runtime.app, &mut buffer);
        buffer
    }
}

pub(super) fn parse_keys(mut text: &str) -> Vec<Key> {
    let mut keys = Vec::new();
    while let Some(letter) = text.chars().next() {
        let bracketed = text.strip_prefix('<').and_then(|rest| rest.split_once('>'));
        let named = bracketed.and_then(|(name, rest)| Some((named_key(name)?, rest)));
        let (key, rest) = named.unwrap_or((Key::Char(letter), &text[letter.len_utf8()..]));
        keys.push(key);
        text = rest;
    }
    keys
}

fn named_key(name: &str) -> Option<Key> {
    use KeyCode::{
        BackTab, Backspace, Delete, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up,
    };
    if let Some(letter) = name.strip_prefix("C-") {
        return letter.chars().next().map(Key::Ctrl);
    }
    let codes =
        [BackTab, Backspace, Delete, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up];
    codes.into_iter().find(|code| format!("{code:?}") == name).map(Key::Code)
}
