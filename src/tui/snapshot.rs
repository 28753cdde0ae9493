//! The study as it is at one moment, for a job to save or export.

use super::runs::LiveRun;
use crate::session::Spool;
use crate::study::Study;

#[derive(Clone)]
pub struct Snapshot {
    /// Its long logs are thinned.
    pub study: Study,
    /// One for each of its runs.
    spools: Vec<Spool>,
}

impl Snapshot {
    pub fn new<'a>(mut study: Study, runs: impl IntoIterator<Item = &'a LiveRun>) -> Self {
        let spools;
        (study.session.runs, spools) =
            runs.into_iter().map(|run| (run.saved.clone(), run.spool.clone())).unzip();
        Self { study, spools }
    }

    /// Reads the whole logs back from the disk.
    pub fn restore_logs(&mut self) -> std::io::Result<&Study> {
        for (run, spool) in self.study.session.runs.iter_mut().zip(self.spools.drain(..)) {
            spool.restore(&mut run.log)?;
        }
        Ok(&self.study)
    }
}
