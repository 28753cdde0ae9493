//! Finding a session's data again, and making sure that it is the same data.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::Session;
use crate::advice::{Explain, Message};
use crate::data::{self, DataError, DataSpec, Dataset, LoadProgress, Source};

/// Why a session's work cannot go on. Its results can still be shown and exported.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message documents it")]
pub enum ReattachError {
    #[error("the session's data file {} is missing", .0.display())]
    Missing(PathBuf),
    #[error("the session's data came from standard input or from memory, and cannot be read again")]
    StandardInput,
    #[error("the data in {0} is not the data that the session was made from")]
    Changed(String),
    #[error("the session reads {expected} data files, so it has no place for {}", .extra.display())]
    TooManyFiles { expected: usize, extra: PathBuf },
    #[error(transparent)]
    Data(#[from] DataError),
}

impl Explain for ReattachError {
    fn message(&self) -> Message {
        match self {
            Self::Data(error) => error.message(),
            other => other.to_string().into(),
        }
    }
}

impl Session {
    /// Reads the session's data. The spec that comes with it says where it was found: store it in
    /// the session.
    ///
    /// `places` are where the user says that moved data is: folders that hold the files under
    /// their old names, or the files themselves.
    pub fn reattach(
        &self,
        places: &[PathBuf],
        progress: &LoadProgress,
    ) -> Result<(DataSpec, Dataset), ReattachError> {
        let spec = relocate(&self.spec, places)?;
        if spec.reads_standard_input() && !places.iter().any(|place| is_standard_input(place)) {
            return Err(ReattachError::StandardInput);
        }
        // The session has its own copy of these two.
        let needed = DataSpec { annotate: None, truth: None, ..spec.clone() };
        if let Some(missing) = needed.paths().into_iter().find(|path| !path.exists()) {
            return Err(ReattachError::Missing(missing));
        }
        let mut dataset = data::load(&needed, progress)?;
        let covariances = &dataset.covariances;
        let same_shape = covariances.samples() == self.samples && covariances.variables() == self.variables;
        if dataset.fingerprint != self.fingerprint || !same_shape {
            return Err(ReattachError::Changed(match &needed.source {
                Source::Demo => "this version's demo".into(),
                Source::Files(files) => files.iter().map(|file| file.display()).join(", "),
            }));
        }
        dataset.annotation = self.annotation.clone();
        dataset.truth = self.truth.clone();
        Ok((spec, dataset))
    }
}

fn relocate(spec: &DataSpec, places: &[PathBuf]) -> Result<DataSpec, ReattachError> {
    let (folders, files): (Vec<PathBuf>, Vec<PathBuf>) =
        places.iter().cloned().partition(|place| place.is_dir());
    let names = spec.paths().iter().map(|path| path.file_name().map(ToOwned::to_owned)).collect_vec();
    let is_unique =
        |path: &Path| names.iter().filter(|name| name.as_deref() == path.file_name()).count() == 1;

    let mut unmatched = files.clone();
    let mut spec = spec.map_paths(|old| {
        let Some(name) = old.file_name().filter(|_| is_unique(old)) else {
            return old.into();
        };
        if let Some(index) = unmatched.iter().position(|file| file.file_name() == Some(name)) {
            return unmatched.remove(index);
        }
        // Files that went missing together are probably still together.
        let beside = files.iter().filter(|_| !old.exists()).map(|file| file.with_file_name(name));
        let candidates = folders.iter().map(|folder| folder.join(name)).chain(beside);
        candidates.into_iter().find(|path| path.exists()).unwrap_or_else(|| old.into())
    });

    // Renamed files stand in for the data files in order: for all of them, or for the lost ones.
    let data_files = match &mut spec.source {
        Source::Demo => &mut [][..],
        Source::Files(paths) => paths,
    };
    let expected = data_files.len();
    let replace_all = unmatched.len() >= expected;
    let mut unmatched = unmatched.into_iter();
    let open_places = data_files.iter_mut().filter(|path| replace_all || !path.exists());
    for (path, file) in open_places.zip(&mut unmatched) {
        *path = file;
    }
    match unmatched.next() {
        Some(extra) => Err(ReattachError::TooManyFiles { expected, extra }),
        None => Ok(spec),
    }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}
