//! Taking the terminal over, listening to it, and giving it back however the program ends.

use std::io::{self, BufWriter, IsTerminal, Stdout};
use std::mem::ManuallyDrop;
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Size;

use super::event::Event;
use crate::platform::{self, ENDING_SIGNALS, SUSPENDING_SIGNALS};

/// Large enough that a frame reaches the terminal in one write.
const OUTPUT_BUFFER: usize = 1 << 16;

const HANG_UP_CHECK: Duration = Duration::from_millis(500);

/// The terminal, in raw mode on the alternate screen until this is dropped.
pub struct Console {
    /// Never dropped: ratatui would report a vanished terminal with `eprintln!`, which panics.
    pub terminal: ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    mouse: bool,
}

impl Console {
    pub fn open(mouse: bool) -> io::Result<Self> {
        let output = BufWriter::with_capacity(OUTPUT_BUFFER, io::stdout());
        let console =
            Self { terminal: ManuallyDrop::new(Terminal::new(CrosstermBackend::new(output))?), mouse };
        restore_on_panic();
        // The theme follows NO_COLOR itself, and lets --theme override it.
        crossterm::style::force_color_output(true);
        console.take_over()?;
        Ok(console)
    }

    fn take_over(&self) -> io::Result<()> {
        enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste)?;
        if self.mouse {
            execute!(io::stdout(), EnableMouseCapture)?;
        }
        Ok(())
    }

    /// Returns once the shell has continued the program, with the size that the terminal has then.
    pub fn suspend(&mut self) -> io::Result<Size> {
        restore();
        platform::suspend();
        self.take_over()?;
        let size = self.terminal.size()?;
        // Unlike `clear`, this forgets the last frame without asking the terminal for its cursor.
        self.terminal.resize(size.into())?;
        Ok(size)
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        // After a panic the hook has done it, and leaving the screen twice would move the
        // cursor back over the panic's message.
        if !thread::panicking() {
            restore();
        }
    }
}

/// Errors are ignored: they mean that the terminal is gone.
fn restore() {
    let _ = execute!(
        io::stdout(),
        DisableMouseCapture,
        DisableBracketedPaste,
        LeaveAlternateScreen,
        cursor::Show
    );
    let _ = disable_raw_mode();
}

/// A panic on this thread is printed on the restored screen. One on any other thread is
/// caught by its job and shown as a message, so it must print nothing.
fn restore_on_panic() {
    let interface = thread::current().id();
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if thread::current().id() == interface {
            restore();
            print(panic);
        }
    }));
}

/// Keys, clicks, resizes and signals, apart from the jobs' reports so that they never queue
/// behind them.
pub struct Input {
    sender: Sender<Event>,
    pub events: Receiver<Event>,
    signal: Arc<OnceLock<u8>>,
    failure: Arc<OnceLock<io::Error>>,
}

impl Input {
    /// Call before `Console::open`, so that no signal finds the terminal raw and unguarded.
    pub fn watch_signals() -> io::Result<Self> {
        let (sender, events) = crossbeam_channel::unbounded();
        let signal = Arc::new(OnceLock::new());
        let (notify, caught) = (sender.clone(), signal.clone());
        platform::watch_signals(&ENDING_SIGNALS, move |number| {
            caught.get_or_init(|| number as u8);
            let _ = notify.send(Event::Terminate);
        })?;
        let notify = sender.clone();
        platform::watch_signals(&SUSPENDING_SIGNALS, move |_| drop(notify.send(Event::Suspend)))?;
        Ok(Self { sender, events, signal, failure: Arc::default() })
    }

    /// The first signal that asked the program to end.
    pub fn signal(&self) -> Option<u8> {
        self.signal.get().copied()
    }

    /// The error that ended the reading of keys.
    pub fn failure(&self) -> Option<&io::Error> {
        self.failure.get()
    }

    /// crossterm allows one reading thread. It is never joined, since a read cannot be
    /// interrupted and does not return once the terminal has hung up.
    pub fn read_terminal(&self) -> io::Result<()> {
        let (sender, failure) = (self.sender.clone(), self.failure.clone());
        let read = move || loop {
            match crossterm::event::read() {
                Ok(event) => sender.send(Event::Terminal(event)).ok()?,
                Err(error) => {
                    failure.get_or_init(|| error);
                    return sender.send(Event::Terminate).ok();
                }
            }
        };
        thread::Builder::new().name("input".into()).spawn(read)?;
        self.watch_for_hang_up()
    }

    /// A closed terminal signals only its session's leader, and one such as `make` does not pass that on.
    fn watch_for_hang_up(&self) -> io::Result<()> {
        let sender = self.sender.clone();
        let watch = move || {
            while io::stdout().is_terminal() {
                thread::sleep(HANG_UP_CHECK);
            }
            sender.send(Event::Terminate).ok()
        };
        thread::Builder::new().name("hang-up".into()).spawn(watch).map(drop)
    }
}
