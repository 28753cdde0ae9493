//! What is saved and what is still to be. Tasks for the disk run one at a time, in order, off the interface thread.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::arrival::Departure;
use super::disk::{Destination, Disk, Files, Saved};
use crate::session::StateFolder;
use crate::study::{SessionError, StudyError};
use crate::tui::jobs::{Job, JobHandle, JobQueue};
use crate::tui::notice::Notice;
use crate::tui::screen_id::ScreenId;
use crate::tui::snapshot::Snapshot;
use crate::tui::workspace::{Revision, Workspace};

/// After a save that nobody asked for, the next waits this many times as long as it took.
const REST_FACTOR: u32 = 5;
const LONGEST_REST: Duration = Duration::from_secs(2);
const REST_STEP: Duration = Duration::from_millis(10);

pub enum StorageEvent {
    Saved {
        destination: Destination,
        revision: Revision,
        result: Result<Saved, StudyError>,
        then: Option<Departure>,
    },
    /// The file just opened cannot be saved to.
    Unclaimed(SessionError),
    Recent(Vec<PathBuf>),
}

enum Task {
    Save(Destination, Option<Departure>),
    Switch(Files),
}

pub struct Storage {
    /// Where Ctrl-S saves.
    pub path: Option<PathBuf>,
    /// Automatic saves are failing, and the user has been told.
    pub failing: bool,
    disk: Arc<Mutex<Disk>>,
    tasks: VecDeque<Task>,
    working: Option<JobHandle>,
    /// The revision that `working` writes, if the user asked for it.
    writing: Option<Revision>,
    /// The workspace's revision when the session was opened.
    opened: Revision,
    /// The revision in the session's own file; `None` for recovered work.
    saved: Option<Revision>,
    /// The last revision that any save has tried to write.
    attempted: Revision,
}

impl Storage {
    pub fn new(state_folder: Option<StateFolder>) -> Self {
        Self {
            path: None,
            failing: false,
            disk: Arc::new(Mutex::new(Disk::new(state_folder))),
            tasks: VecDeque::new(),
            working: None,
            writing: None,
            opened: Revision::default(),
            saved: Some(Revision::default()),
            attempted: Revision::default(),
        }
    }

    pub fn is_unsaved(&self, revision: Revision) -> bool {
        self.saved != Some(revision)
    }

    fn is_edited(&self, revision: Revision) -> bool {
        self.saved.is_none_or(|saved| saved.edits != revision.edits)
    }

    pub fn wants_autosave(&self, revision: Revision) -> bool {
        self.is_unsaved(revision) && self.attempted != revision
    }

    /// Whether a save that the user asked for is about to hold this revision.
    pub fn is_saving(&self, revision: Revision) -> bool {
        let asked_for =
            |task: &Task| matches!(task, Task::Save(destination, _) if !destination.is_automatic());
        let is_writing =
            self.writing == Some(revision) && self.working.as_ref().is_some_and(JobHandle::is_running);
        is_writing || self.tasks.iter().any(asked_for)
    }

    pub fn save(&mut self, destination: Destination, then: Option<Departure>) {
        if !destination.is_automatic() {
            self.working.iter().for_each(JobHandle::interrupt);
        } else if self.is_queued(&destination) {
            return;
        }
        self.tasks.push_back(Task::Save(destination, then));
    }

    pub fn autosave(&mut self) {
        self.save(Destination::Autosave, None);
    }

    pub fn save_progress(&mut self) {
        self.save(Destination::Progress, None);
    }

    fn is_queued(&self, wanted: &Destination) -> bool {
        self.tasks.iter().any(|task| matches!(task, Task::Save(destination, _) if destination == wanted))
    }

    /// Lets go of the last session's files in favour of those of the one at `revision`.
    pub fn switch(&mut self, files: Files, revision: Revision) {
        self.path = files.own.as_ref().map(|own| own.path().to_owned()).or(files.recovered_for.clone());
        self.saved = files.autosave.is_none().then_some(revision);
        (self.opened, self.attempted, self.failing) = (revision, revision, false);
        self.tasks = [Task::Switch(files)].into();
    }

    /// False for a save that belongs to an earlier session.
    pub fn concerns_open_session(&self, revision: Revision) -> bool {
        revision.edits >= self.opened.edits
    }

    pub fn mark_saved(&mut self, path: &Path, revision: Revision) {
        self.path = Some(path.to_owned());
        (self.saved, self.failing) = (Some(revision), false);
    }

    pub fn mark_units_saved(&mut self, revision: Revision) {
        self.saved.iter_mut().for_each(|saved| saved.units = revision.units);
        self.failing = false;
    }

    /// Starts the next task, if the last is over. A save writes the session as it is now.
    pub fn attend(&mut self, workspace: &Workspace, screen: ScreenId, jobs: &mut JobQueue) {
        if self.working.as_ref().is_some_and(JobHandle::is_running) {
            return;
        }
        let disk = self.disk.clone();
        self.writing = None;
        self.working = match self.tasks.pop_front() {
            None => None,
            Some(Task::Switch(files)) => Some(jobs.push(move |job| {
                with_disk(&disk, |disk| {
                    if let Err(error) = disk.switch(files) {
                        job.send(StorageEvent::Unclaimed(error));
                    }
                    report_own_file(disk, job);
                })
            })),
            Some(Task::Save(destination, then)) => workspace.snapshot(screen).map(|snapshot| {
                let revision = workspace.revision();
                let is_edited = self.is_edited(revision);
                self.attempted = revision;
                self.writing = (!destination.is_automatic()).then_some(revision);
                jobs.push(move |job| {
                    let (began, automatic) = (Instant::now(), destination.is_automatic());
                    with_disk(&disk, |disk| {
                        let result = disk.save(&destination, snapshot, is_edited);
                        job.send(StorageEvent::Saved { destination, revision, result, then });
                        if !automatic {
                            report_own_file(disk, job);
                        }
                    });
                    if automatic {
                        rest((began.elapsed() * REST_FACTOR).min(LONGEST_REST), job);
                    }
                })
            }),
        };
    }

    /// Waits for a save under way, then keeps `unsaved` for recovery or discards the autosave.
    pub fn close(&mut self, unsaved: Option<Snapshot>) -> Option<String> {
        let asked_for = self.path.clone().map(Destination::File).filter(|own| self.is_queued(own));
        let mut disk = self.disk.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(Task::Switch(files)) = self.tasks.pop_front() {
            let _ = disk.switch(files);
        }
        let keep = |mut snapshot: Snapshot| {
            // A thinned log is better than none.
            let _ = snapshot.restore_logs();
            if self.is_queued(&Destination::Progress) {
                let _ = disk.save(&Destination::Progress, snapshot.clone(), true);
            }
            let own = asked_for.and_then(|own| disk.save(&own, snapshot.clone(), true).ok());
            own.map_or_else(|| disk.save(&Destination::Autosave, snapshot, true), Ok)
        };
        let farewell = match unsaved.map(keep) {
            None => {
                disk.discard_autosave();
                None
            }
            Some(Ok(Saved::Autosave(path, _))) => {
                Some(format!("unsaved work is kept in {}; run cmggm-tui to recover it", path.display()))
            }
            Some(Ok(Saved::Own(path))) => Some(format!("saved {}", path.display())),
            Some(Ok(_)) => Some("unsaved work could not be kept: set CMGGM_STATE_DIR to a folder".to_owned()),
            Some(Err(error)) => Some(format!("unsaved work could not be kept: {error}")),
        };
        disk.close();
        farewell
    }
}

fn report_own_file(disk: &Disk, job: &Job) {
    disk.lock_warning().into_iter().for_each(|warning| job.send(Notice::warning(warning)));
    if let Some(recent) = disk.remember_own() {
        job.send(StorageEvent::Recent(recent));
    }
}

fn with_disk(disk: &Mutex<Disk>, work: impl FnOnce(&mut Disk)) {
    let mut disk = disk.lock().unwrap_or_else(PoisonError::into_inner);
    if !disk.is_closed() {
        work(&mut disk);
    }
}

fn rest(duration: Duration, job: &Job) {
    let end = Instant::now() + duration;
    while Instant::now() < end && !job.should_stop() {
        std::thread::sleep(REST_STEP);
    }
}
