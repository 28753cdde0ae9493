//! Hands results to the user: the files of `--out`, then the summary.

use std::path::{Path, PathBuf};

use super::output::OutputFlags;
use super::{CliError, Outcome, console};
use crate::fit::Status;
use crate::flags::AsFlags;
use crate::model::Model;
use crate::report::{findings_json, findings_text, overview_text, summary_json, unfinished_json, verdict};
use crate::study::{Export, Exported, InferenceReport, NewFolders, Run, Stored, Study, StudyError};
use crate::text::{counted, listed};

const FILES_LISTED: usize = 12;

/// Call before long work, so that a bad `--out` does not waste it.
pub fn prepare(study: &Study, model: &Model, flags: &OutputFlags) -> Result<NewFolders, CliError> {
    Ok(flags.export().map_or(Ok(NewFolders::default()), |export| study.check_export(model, &export))?)
}

/// The same for an inference.
pub fn prepare_findings(study: &Study, flags: &OutputFlags) -> Result<NewFolders, CliError> {
    Ok(flags.export().map_or(Ok(NewFolders::default()), |export| study.check_findings_export(&export))?)
}

pub fn deliver_findings(
    study: &Study,
    report: &InferenceReport,
    flags: &OutputFlags,
) -> Result<Outcome, CliError> {
    export_around(
        |export| study.export_findings(report, export),
        flags,
        || match flags.json {
            true => console::print_json(&findings_json(report)),
            false => console::print(findings_text(report.findings)),
        },
    )?;
    let skipped = listed(
        flags.named_formats().filter(|&format| !InferenceReport::has(format)).map(|format| format.name()),
        FILES_LISTED,
    );
    if !skipped.is_empty() {
        console::warn(format_args!(
            "--format {skipped} needs a fit's precision matrices; `cmggm fit` writes them"
        ));
    }
    report.cautions().into_iter().for_each(console::warn);
    Ok(Outcome::Done)
}

pub fn deliver(study: &Study, run: &Run, flags: &OutputFlags) -> Result<Outcome, CliError> {
    let report = study.report(run, &AsFlags).ok_or_else(|| {
        CliError::input(format_args!("the run {:?} has no estimate; choose another with --run", run.name))
    })?;
    export_around(
        |export| study.export(Some(&report), export),
        flags,
        || match flags.json {
            true => console::print_json(&summary_json(&report)),
            false => console::print(overview_text(&report)),
        },
    )?;
    let outcome = Outcome::of(report.summary.status);
    if outcome != Outcome::Done {
        console::warn(format_args!("{}: {}", report.summary.status.name(), verdict(&report)));
    }
    Ok(outcome)
}

/// For analyses without an estimate: their tables, and the summary only with `--json`.
pub fn deliver_unfinished(study: &Study, status: Status, flags: &OutputFlags) -> Result<(), CliError> {
    export_around(
        |export| study.export(None, export),
        flags,
        || match flags.json {
            true => console::print_json(&unfinished_json(&study.session, status, &AsFlags)),
            false => Ok(()),
        },
    )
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
        let progress = analysis.progress(1);
        let share = analysis.shard().map(|shard| format!("Shard {shard}: ")).unwrap_or_default();
        console::print(format_args!(
            "{share}{} of {} are finished.",
            progress.done,
            counted(progress.total, A::UNIT)
        ))?;
    }
    Ok(if analysis.is_finished() && !analysis.is_whole() { Outcome::Done } else { Outcome::NotConverged })
}

/// The files are written before the summary is printed, and listed after it.
fn export_around(
    write: impl FnOnce(&Export) -> Result<Exported, StudyError>,
    flags: &OutputFlags,
    print: impl FnOnce() -> Result<(), CliError>,
) -> Result<(), CliError> {
    let Some(export) = flags.export() else {
        return print();
    };
    let exported = write(&export)?;
    print()?;
    announce(&export.folder, &exported.files);
    exported.warnings.iter().for_each(|warning| console::warn(warning.worded(&AsFlags)));
    exported.leftovers.into_iter().for_each(console::warn);
    Ok(())
}

pub fn announce(folder: &Path, paths: &[PathBuf]) {
    let names = paths.iter().filter_map(|path| path.file_name()).map(|name| name.to_string_lossy());
    console::note(format_args!("Wrote to {}: {}", folder.display(), listed(names, FILES_LISTED)));
}
