//! Writing an export into a folder: each file whole or not at all, and never over an input.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

use itertools::Itertools;

use super::inference::{InferencePart, InferenceReport};
use super::listing::{Listed, unfinished_tables};
use super::part::Part;
use super::{FigureError, FigureKind, Figures, Format, Report, blocks, pictures};
use crate::advice::{Explain, Message};
use crate::files::{NewFolders, is_same_file, write_atomically};
use crate::model::{Model, Partition};
use crate::session::Session;
use crate::text::listed;

/// Why results could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message documents it")]
pub enum ReportError {
    #[error("{} is an input of this run, and the results would replace it; write them elsewhere", .0.display())]
    ReplacesInput(PathBuf),
    #[error("{} is a file; the results need a folder", .0.display())]
    NotAFolder(PathBuf),
    #[error("cannot write to {}: {source}", path.display())]
    Write { path: PathBuf, source: io::Error },
    #[error(transparent)]
    Figure(#[from] FigureError),
}

impl Explain for ReportError {
    fn message(&self) -> Message {
        match self {
            Self::Figure(error) => error.message(),
            Self::ReplacesInput(_) | Self::NotAFolder(_) | Self::Write { .. } => self.to_string().into(),
        }
    }
}

/// Writes the report's files and returns their paths. `inputs` are the files that must survive.
pub fn write(
    report: &Report,
    formats: &[Format],
    folder: &Path,
    inputs: &[PathBuf],
) -> Result<Vec<PathBuf>, ReportError> {
    let parts = Part::of(report, formats);
    let (_made, paths) =
        destinations(parts.iter().map(|part| part.file_name(report.classes)), folder, inputs)?;
    for (part, path) in parts.iter().zip(&paths) {
        write_atomically(path, |out| part.write(out, report)).map_err(failure_at(path))?;
    }
    Ok(paths)
}

/// Adds the paths of the figures' files to `written`, and returns the warnings about them.
pub fn write_figures(
    figures: &Figures,
    wanted: &[FigureKind],
    formats: &[Format],
    folder: &Path,
    written: &mut Vec<PathBuf>,
) -> Result<Vec<Message>, ReportError> {
    pictures::draw(figures, wanted, formats, |name, bytes| {
        let path = folder.join(name);
        write_atomically(&path, |out| out.write_all(bytes)).map_err(failure_at(&path))?;
        written.push(path);
        Ok(())
    })
}

/// Creates the folder, and makes sure that [`write_figures`] will replace no input.
pub fn check_figures(
    wanted: &[FigureKind],
    formats: &[Format],
    folder: &Path,
    inputs: &[PathBuf],
) -> Result<NewFolders, ReportError> {
    Ok(destinations(pictures::file_names(wanted, formats), folder, inputs)?.0)
}

/// Says which files of an earlier export lie beside those just `written`, if any do.
pub fn leftovers_warning(folder: &Path, written: &[PathBuf]) -> Option<String> {
    let names = fs::read_dir(folder).ok()?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let stale = names.filter(|name| Part::is_file_name(name) && !written.contains(&folder.join(name)));
    let stale = listed(stale.sorted(), 4);
    (!stale.is_empty())
        .then(|| format!("{} still holds files of an earlier export: {stale}", folder.display()))
}

/// Creates the folder and meets now, before a long solve, the errors that [`write`] would meet after it.
pub fn check_folder(
    classes: &[String],
    model: &Model,
    is_union: bool,
    formats: &[Format],
    folder: &Path,
    inputs: &[PathBuf],
) -> Result<NewFolders, ReportError> {
    let parts = Part::list(formats, classes.len(), model, is_union);
    check_names(parts.iter().map(|part| part.file_name(classes)), folder, inputs)
}

/// The same for [`write_findings`].
pub fn check_findings_folder(
    formats: &[Format],
    folder: &Path,
    inputs: &[PathBuf],
) -> Result<NewFolders, ReportError> {
    check_names(InferencePart::list(formats).into_iter().map(InferencePart::file_name), folder, inputs)
}

fn check_names(
    names: impl IntoIterator<Item = impl AsRef<Path>>,
    folder: &Path,
    inputs: &[PathBuf],
) -> Result<NewFolders, ReportError> {
    let (made, _) = destinations(names, folder, inputs)?;
    tempfile::tempfile_in(folder).map(|_| made).map_err(failure_at(folder))
}

/// Writes the files of an inference that stands alone.
pub fn write_findings(
    report: &InferenceReport,
    formats: &[Format],
    folder: &Path,
    inputs: &[PathBuf],
) -> Result<Vec<PathBuf>, ReportError> {
    let _made = check_findings_folder(formats, folder, inputs)?;
    let write =
        |part: InferencePart| write_one(part.file_name(), folder, inputs, |out| part.write(out, report));
    InferencePart::list(formats).into_iter().map(write).collect()
}

/// Writes the tables of a session's sweep and stability analysis, which need no estimate.
pub fn write_unfinished(
    session: &Session,
    folder: &Path,
    inputs: &[PathBuf],
) -> Result<Vec<PathBuf>, ReportError> {
    let write = |table: Listed| write_one(&table.file_name, folder, inputs, table.fill);
    unfinished_tables(session).into_iter().map(write).collect()
}

/// Writes `blocks.csv` alone, for a screening without a fit.
pub fn write_blocks(
    variables: &[String],
    partition: &Partition,
    folder: &Path,
    inputs: &[PathBuf],
) -> Result<PathBuf, ReportError> {
    write_one("blocks.csv", folder, inputs, |out| blocks::write(out, variables, partition))
}

fn write_one(
    name: &str,
    folder: &Path,
    inputs: &[PathBuf],
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<PathBuf, ReportError> {
    let (_made, mut paths) = destinations([name], folder, inputs)?;
    let path = paths.remove(0);
    write_atomically(&path, fill).map_err(failure_at(&path))?;
    Ok(path)
}

fn destinations(
    names: impl IntoIterator<Item = impl AsRef<Path>>,
    folder: &Path,
    inputs: &[PathBuf],
) -> Result<(NewFolders, Vec<PathBuf>), ReportError> {
    if folder.is_file() {
        return Err(ReportError::NotAFolder(folder.to_owned()));
    }
    // First, because a path through `..` may only lead to an input once the folder exists.
    let made = NewFolders::make(folder).map_err(failure_at(folder))?;
    let paths: Vec<_> = names.into_iter().map(|name| folder.join(name)).collect();
    paths.iter().try_for_each(|path| spare_inputs(path, inputs))?;
    Ok((made, paths))
}

/// Fails if `path` is one of `inputs` under any name.
pub fn spare_inputs(path: &Path, inputs: &[PathBuf]) -> Result<(), ReportError> {
    match inputs.iter().any(|input| is_same_file(path, input)) {
        true => Err(ReportError::ReplacesInput(path.to_owned())),
        false => Ok(()),
    }
}

fn failure_at(path: &Path) -> impl Fn(io::Error) -> ReportError {
    move |source| ReportError::Write { path: path.to_owned(), source }
}
