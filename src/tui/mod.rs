//! The workbench, `cmggm-tui`.
//!
//! Input and the reports of background jobs become `event::Event`s. Each goes through
//! `app::App::update`, which changes the state and queues jobs but never computes or waits.
//! Views are pure functions of that state, and `runtime` owns the threads and the clock.

mod analyses;
mod app;
mod arguments;
mod ascii;
mod context;
mod control;
mod event;
mod headless;
mod history;
mod jobs;
mod keys;
mod mouse;
mod notice;
mod nudge;
mod panels;
mod pasted;
mod paths;
mod pattern;
mod picker;
mod runners;
mod runs;
mod runtime;
mod screen;
mod screen_id;
mod screens;
mod snapshot;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;
mod wording;
mod workspace;

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use ratatui::layout::Rect;

use self::arguments::Arguments;
use self::runtime::Runtime;
use self::terminal::{Console, Input};
use crate::flags::parse_or_exit;
use crate::session::StateFolder;
use crate::text::printable;

pub use self::headless::Headless;

const NO_TERMINAL: &str =
    "the workbench needs a terminal; for scripts and pipes use cmggm, as in `cmggm fit --demo`";

/// Runs the workbench, and ends the process.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect())
}

/// The same for other words than the process's own. The first names the program.
pub fn main_with(words: Vec<OsString>) -> ExitCode {
    crate::platform::survive_file_size_limit();
    let arguments = parse_or_exit::<Arguments>(words).checked().unwrap_or_else(|error| error.exit());
    let status = run(arguments).unwrap_or_else(|error| {
        say(&format!("error: {error}"));
        1
    });
    // A solver may be in the middle of a step, and OpenBLAS's exit handler would free its buffers.
    signal_hook::low_level::exit(status)
}

fn run(arguments: Arguments) -> Result<i32, Box<dyn Error>> {
    let variable = |name: &str| std::env::var(name).ok();
    // With data on standard input, crossterm reads the keys from /dev/tty.
    let has_keys = io::stdin().is_terminal() || arguments.reads_standard_input();
    if !has_keys || !io::stdout().is_terminal() || variable("TERM").as_deref() == Some("dumb") {
        return Err(NO_TERMINAL.into());
    }
    if arguments.reads_standard_input() && io::stdin().is_terminal() {
        return Err("- reads data from standard input, but nothing is piped into it".into());
    }
    let (width, height) = crossterm::terminal::size()?;
    let mouse = !arguments.no_mouse;
    let app = arguments.into_app(Rect::new(0, 0, width, height), StateFolder::locate(), variable)?;
    let mut runtime = Runtime::new(app);
    let input = Input::watch_signals()?;
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let mut console = Console::open(mouse)?;
        input.read_terminal()?;
        runtime.run(&mut console, &input.events)
    }));
    if let Some(farewell) = runtime.close() {
        say(&format!("cmggm-tui: {farewell}"));
    }
    outcome.map_err(|_| "the workbench stopped on an internal error")??;
    match (input.signal(), input.failure()) {
        (Some(signal), _) => Ok(128 + i32::from(signal)),
        (None, Some(error)) => Err(format!("cannot read keys from the terminal: {error}").into()),
        (None, None) => Ok(0),
    }
}

/// Unlike `eprintln!`, it does not panic when the terminal is gone.
fn say(text: &str) {
    for line in text.lines() {
        let _ = writeln!(io::stderr(), "{}", printable(line));
    }
}
