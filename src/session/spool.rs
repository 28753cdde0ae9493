//! The whole of a long log, on disk, so that memory need hold only a sample of it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;

use super::schema;
use crate::fit::Record;

/// This many records at each end of a log are always in memory. A shorter log never touches the disk.
const ENDS: usize = 1000;
/// The most that thinning leaves between the ends, besides the last record of each phase of each block.
const MIDDLE: usize = 1500;
/// Bounds the text that is in memory while records are written or read.
const RECORDS_PER_LINE: usize = 256;

/// The records of a log after its first [`ENDS`], in a temporary file. Copies share the file but not
/// what they add to it.
#[derive(Clone, Debug, Default)]
pub struct Spool {
    file: Option<Arc<Mutex<File>>>,
    /// The bytes of the file that belong to this copy.
    extents: Vec<Range<u64>>,
    len: usize,
    /// The newest records, from the first that the disk refused.
    unwritten: usize,
    /// How many records thinning has taken out of memory.
    thinned: usize,
    /// The length of the log in memory when it was last thinned.
    left: usize,
}

impl Spool {
    /// Takes the records that are being added to the log. This touches the disk.
    pub fn append(&mut self, records: &[Record]) {
        let later = records.get(ENDS.saturating_sub(self.len)..).unwrap_or_default();
        self.len += records.len();
        for line in later.chunks(RECORDS_PER_LINE) {
            if self.unwritten > 0 || self.write(line).is_err() {
                self.unwritten += line.len();
            }
        }
    }

    fn write(&mut self, records: &[Record]) -> io::Result<()> {
        let line = schema::encode_log(records).map_err(io::Error::other)? + "\n";
        let file = match &mut self.file {
            Some(file) => file,
            vacant => vacant.insert(Arc::new(Mutex::new(tempfile::tempfile()?))),
        };
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        let start = file.seek(SeekFrom::End(0))?;
        file.write_all(line.as_bytes())?;
        let end = start + line.len() as u64;
        match self.extents.last_mut() {
            Some(last) if last.end == start => last.end = end,
            _ => self.extents.push(start..end),
        }
        Ok(())
    }

    /// Takes over the records of a copy that has gone on from this one.
    pub fn follow(&mut self, ahead: Self) {
        *self = Self { thinned: self.thinned, left: self.left, ..ahead };
    }

    /// How many records are only on disk.
    pub fn thinned(&self) -> usize {
        self.thinned
    }

    /// Thins the middle of the log evenly, if it has grown long and the disk has it all. Says whether it did.
    pub fn thin(&mut self, log: &mut Vec<Record>) -> bool {
        if self.unwritten > 0 || log.len() <= self.left.max(2 * ENDS) + 2 * MIDDLE {
            return false;
        }
        let middle = ENDS..log.len() - ENDS;
        let on_grid =
            |stride: &u64| log[middle.clone()].iter().filter(|at| at.iteration % stride == 0).count();
        let stride =
            (1..64).map(|power| 1 << power).find(|stride| on_grid(stride) <= MIDDLE).unwrap_or(u64::MAX);
        let stages =
            log.iter().enumerate().map(|(at, record)| ((record.block, record.step.phase.name()), at));
        let lasts = stages.into_grouping_map().max();
        let mut positions = 0..;
        log.retain(|record| {
            let at = positions.next().unwrap_or_default();
            let is_last = lasts[&(record.block, record.step.phase.name())] == at;
            !middle.contains(&at) || is_last || record.iteration % stride == 0
        });
        log.shrink_to_fit();
        (self.thinned, self.left) = (self.len - log.len(), log.len());
        true
    }

    /// Puts back what was thinned out of the log. This touches the disk.
    pub fn restore(&self, log: &mut Vec<Record>) -> io::Result<()> {
        let Some(file) = self.file.as_ref().filter(|_| self.thinned > 0) else {
            return Ok(());
        };
        let mut whole = Vec::with_capacity(self.len);
        whole.extend(&log[..ENDS]);
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        for extent in &self.extents {
            file.seek(SeekFrom::Start(extent.start))?;
            for line in BufReader::new((&*file).take(extent.end - extent.start)).lines() {
                whole.extend(schema::decode_log(&line?).map_err(io::Error::other)?);
            }
        }
        whole.extend(&log[log.len() - self.unwritten..]);
        *log = whole;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::Counts;
    use crate::solver::{Detail, Phase, Step};

    /// Three blocks that take turns, of which the last ends early.
    fn long_log() -> Vec<Record> {
        let steps = (1..=4001).cartesian_product(0..3).filter(|&(step, block)| block < 2 || step <= 1333);
        let record = |(iteration, block): (u64, usize)| {
            let residual = 1.0 / iteration as f64;
            let detail =
                Detail::Admm { primal: residual, dual: f64::INFINITY, gap: 0.0, sigma: 1.0, eta: None };
            let step = Step { phase: Phase::Main, residual, detail, certificate: None };
            Record { block, iteration, totals: Counts::default(), seconds: 0.5, step }
        };
        steps.map(record).collect()
    }

    #[test]
    fn memory_stays_bounded_and_the_whole_log_comes_back() {
        let (whole, mut spool, mut log) = (long_log(), Spool::default(), Vec::new());
        for records in whole.chunks(700) {
            // A solver that is cancelled has written records that never arrive.
            spool.clone().append(&records[..5]);
            spool.append(records);
            log.extend(records);
            spool.thin(&mut log);
            assert!(log.len() <= 2 * ENDS + 3 * MIDDLE + 3, "{}", log.len());
        }
        assert_eq!(log.iter().rfind(|record| record.block == 2).unwrap().iteration, 1333);
        assert_eq!(log.len() + spool.thinned(), whole.len());
        spool.restore(&mut log).unwrap();
        assert!(log == whole);
    }

    #[test]
    fn what_the_disk_refuses_stays_in_memory() {
        let (whole, mut spool) = (long_log(), Spool::default());
        let (first, rest) = whole.split_at(5100);
        let mut log = first.to_vec();
        spool.append(first);
        assert!(spool.thin(&mut log));
        let read_only = File::open(std::env::current_exe().unwrap()).unwrap();
        let file = spool.file.replace(Arc::new(Mutex::new(read_only)));
        spool.append(rest);
        log.extend(rest);
        assert!(!spool.thin(&mut log));
        Spool { file, ..spool }.restore(&mut log).unwrap();
        assert!(log == whole);
    }
}
