//! Ctrl-C and `SIGTERM` as a request to stop and keep what has been found.

use std::io;
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use super::console;

/// Wrappers such as `timeout` deliver one request twice, to the process and to its group.
const SAME_REQUEST: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct Interrupt {
    first: Arc<OnceLock<Instant>>,
}

impl Interrupt {
    /// From now on the first signal only sets [`Self::requested`]; a later one ends the program at once.
    ///
    /// `SIGHUP` is left alone, because a handler would undo `nohup`.
    pub fn watch() -> io::Result<Self> {
        let mut signals = Signals::new([SIGINT, SIGTERM])?;
        let interrupt = Self { first: Arc::default() };
        let first = Arc::clone(&interrupt.first);
        thread::Builder::new().name("signals".into()).spawn(move || {
            for signal in signals.forever() {
                if first.set(Instant::now()).is_ok() {
                    console::note("\nStopping after this iteration; Ctrl-C again quits without saving.");
                } else if first.get().is_some_and(|moment| moment.elapsed() > SAME_REQUEST) {
                    let _ = emulate_default_handler(signal);
                }
            }
        })?;
        Ok(interrupt)
    }

    pub fn requested(&self) -> bool {
        self.first.get().is_some()
    }
}
