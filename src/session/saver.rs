//! Saving in the background, so that work never waits for the disk.

use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};

use super::{Session, SessionError, SessionFile};

/// After a save the saver rests this many times as long, which bounds its share of a core.
const REST_FACTOR: u32 = 10;
const LONGEST_REST: Duration = Duration::from_secs(2);

/// A thread that keeps a file up to date with the latest session it was given.
pub struct Saver {
    latest: Sender<Session>,
    outdated: Receiver<Session>,
    stop: Sender<()>,
    thread: JoinHandle<SessionFile>,
}

impl Saver {
    /// `on_failure` hears of the first failure in each series of failed saves.
    pub fn spawn(mut file: SessionFile, on_failure: impl Fn(&SessionError) + Send + 'static) -> Self {
        let (latest, waiting) = crossbeam_channel::bounded::<Session>(1);
        let (stop, stopped) = crossbeam_channel::bounded::<()>(0);
        let outdated = waiting.clone();
        let thread = thread::spawn(move || {
            let mut failing = false;
            for session in waiting {
                let start = Instant::now();
                let result = file.save(&session);
                if let (Err(error), false) = (&result, failing) {
                    on_failure(error);
                }
                failing = result.is_err();
                let _ = stopped.recv_timeout((start.elapsed() * REST_FACTOR).min(LONGEST_REST));
            }
            file
        });
        Self { latest, outdated, stop, thread }
    }

    /// Queues a session in place of any that is still waiting.
    pub fn submit(&mut self, session: Session) {
        let _ = self.outdated.try_recv();
        let _ = self.latest.try_send(session);
    }

    /// Drops what is waiting and returns the file, still locked, for a last save that the caller
    /// can check.
    pub fn stop(self) -> SessionFile {
        let _ = self.outdated.try_recv();
        drop((self.latest, self.stop));
        self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
