//! Hands results to the user: the files of `--out`, then the summary.

use std::path::{Path, PathBuf};

use super::output::OutputFlags;
use super::{CliError, Outcome, console};
use crate::fit::Status;
use crate::flags::AsFlags;
use crate::model::Model;
use crate::report::{overview_text, summary_json, unfinished_json, verdict};
use crate::study::{NewFolders, Report, Run, Stored, Study};
use crate::text::listed;

const FILES_LISTED: usize = 12;

/// Call before long work, so that a bad `--out` does not waste it.
pub fn prepare(study: &Study, model: &Model, flags: &OutputFlags) -> Result<NewFolders, CliError> {
    Ok(flags.export().map_or(Ok(NewFolders::default()), |export| study.check_export(model, &export))?)
}

pub fn deliver(study: &Study, run: &Run, flags: &OutputFlags) -> Result<Outcome, CliError> {
    let report = study.report(run, &AsFlags).ok_or_else(|| {
        CliError::input(format_args!("the run {:?} has no estimate; choose another with --run", run.name))
    })?;
    export_around(study, Some(&report), flags, || match flags.json {
        true => console::print_json(&summary_json(&report)),
        false => console::print(overview_text(&report)),
    })?;
    let outcome = Outcome::of(report.summary.status);
    if outcome != Outcome::Done {
        console::warn(format_args!("{}: {}", report.summary.status.name(), verdict(&report)));
    }
    Ok(outcome)
}

/// For analyses without an estimate: their tables, and the summary only with `--json`.
pub fn deliver_unfinished(study: &Study, status: Status, flags: &OutputFlags) -> Result<(), CliError> {
    export_around(study, None, flags, || match flags.json {
        true => console::print_json(&unfinished_json(&study.session, status, &AsFlags)),
        false => Ok(()),
    })
}

/// The same, and how far the analysis has come. A finished shard is a success.
pub fn deliver_units<A: Stored>(
    study: &Study,
    status: Status,
    flags: &OutputFlags,
) -> Result<Outcome, CliError> {
    let analysis = study.analysis::<A>()?;
    deliver_unfinished(study, status, flags)?;
    if !flags.json {
        let (progress, unit) = (analysis.progress(1), A::UNIT);
        let share = analysis.shard().map(|shard| format!("Shard {shard}: ")).unwrap_or_default();
        console::print(format_args!("{share}{} of {} {unit}s are finished.", progress.done, progress.total))?;
    }
    Ok(if analysis.is_finished() && !analysis.is_whole() { Outcome::Done } else { Outcome::NotConverged })
}

/// The files are written before the summary is printed, and listed after it.
fn export_around(
    study: &Study,
    report: Option<&Report>,
    flags: &OutputFlags,
    print: impl FnOnce() -> Result<(), CliError>,
) -> Result<(), CliError> {
    let Some(export) = flags.export() else {
        return print();
    };
    let exported = study.export(report, &export)?;
    print()?;
    announce(&export.folder, &exported.files);
    exported.leftovers.into_iter().for_each(console::warn);
    Ok(())
}

pub fn announce(folder: &Path, paths: &[PathBuf]) {
    let names = paths.iter().filter_map(|path| path.file_name()).map(|name| name.to_string_lossy());
    console::note(format_args!("Wrote to {}: {}", folder.display(), listed(names, FILES_LISTED)));
}
