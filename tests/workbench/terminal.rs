//! The real `cmggm-tui` in a pseudo-terminal, and the screen that a terminal would show.

use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::path::Path;
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(180);

pub struct Terminal {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    pub parser: vt100::Parser,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
}

impl Terminal {
    /// Starts the workbench in `folder`, which also holds its autosaves.
    pub fn start(arguments: &[&str], folder: &Path, cols: u16, rows: u16) -> Self {
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_cmggm-tui"));
        command.args(arguments);
        Self::run(command, folder, cols, rows)
    }

    pub fn run(mut command: CommandBuilder, folder: &Path, cols: u16, rows: u16) -> Self {
        command.cwd(folder);
        command.env("CMGGM_STATE_DIR", folder.join("state"));
        command.env("TERM", "xterm-256color");
        ["NO_COLOR", "COLORFGBG", "LC_ALL", "LC_CTYPE", "LANG"]
            .into_iter()
            .for_each(|name| command.env_remove(name));
        let pair = native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = crossbeam_channel::unbounded();
        std::thread::spawn(move || {
            let mut bytes = vec![0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                sender.send(bytes[..count].to_vec()).ok()?;
            }
            Some(())
        });
        let [rows, cols] = [rows, cols].map(|length| NonZeroU16::new(length).unwrap());
        let keyboard = pair.master.take_writer().unwrap();
        Self { child, master: pair.master, parser: vt100::Parser::new(rows, cols, 0), keyboard, output }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn text(&self) -> String {
        self.parser.screen().contents()
    }

    #[track_caller]
    pub fn wait_until(&mut self, shown: impl Fn(&str) -> bool) -> &mut Self {
        self.wait_for_cells(|screen| shown(&screen.contents()))
    }

    #[track_caller]
    pub fn wait_for_cells(&mut self, shown: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !shown(self.parser.screen()) {
            match self.output.recv_deadline(deadline) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(error) => panic!("{error} with this on the screen:\n{}", self.text()),
            }
        }
        self
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        self.wait_until(|screen| screen.contains(text))
    }

    /// Reads output for this long, or until the program ends. Returns how many bytes came.
    pub fn watch(&mut self, duration: Duration) -> usize {
        let deadline = Instant::now() + duration;
        let chunks = std::iter::from_fn(|| self.output.recv_deadline(deadline).ok());
        chunks.inspect(|bytes| self.parser.process(bytes)).map(|bytes| bytes.len()).sum()
    }

    /// Waits for the program to end, and returns its exit code.
    pub fn finish(&mut self) -> u32 {
        self.watch(PATIENCE);
        assert!(
            self.output.try_recv().is_err_and(|error| error.is_disconnected()),
            "still running:\n{}",
            self.text()
        );
        self.child.wait().unwrap().exit_code()
    }

    pub fn signal(&self, name: &str) {
        let command = format!("kill -s {name} {}", self.child.process_id().unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &command]).status().unwrap().success());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            self.signal("KILL");
            let _ = self.child.wait();
        }
    }
}
