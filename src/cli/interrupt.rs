//! Ctrl-C and `SIGTERM` as a request to stop and keep what has been found.

use std::io;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level::emulate_default_handler;

use super::console;
use crate::platform::watch_signals;

/// Wrappers such as `timeout` deliver one request twice, to the process and to its group.
const SAME_REQUEST: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct Interrupt {
    first: Arc<OnceLock<Instant>>,
}

impl Interrupt {
    /// From now on the first signal only sets [`Self::requested`]; a later one ends the program at once.
    pub fn watch() -> io::Result<Self> {
        let interrupt = Self { first: Arc::default() };
        let first = Arc::clone(&interrupt.first);
        watch_signals(&[SIGINT, SIGTERM], move |signal| {
            if first.set(Instant::now()).is_ok() {
                console::note("\nStopping after this iteration; Ctrl-C again quits without saving.");
            } else if first.get().is_some_and(|moment| moment.elapsed() > SAME_REQUEST) {
                let _ = emulate_default_handler(signal);
            }
        })?;
        Ok(interrupt)
    }

    pub fn requested(&self) -> bool {
        self.first.get().is_some()
    }
}
