//! Hands a report to the user: the files of `--out`, then the summary.

use std::path::{Path, PathBuf};

use super::output::OutputFlags;
use super::{CliError, Outcome, console};
use crate::fit::Status;
use crate::model::Model;
use crate::report::{self, Report};
use crate::session::Session;
use crate::text::listed;

const FILES_LISTED: usize = 12;

/// Call before long work, so that a bad `--out` does not waste it.
pub fn prepare(
    flags: &OutputFlags,
    classes: &[String],
    model: &Model,
    inputs: &[PathBuf],
) -> Result<(), CliError> {
    if let Some(folder) = &flags.out {
        report::check_folder(classes, model, &flags.formats(), folder, inputs)?;
    }
    Ok(())
}

pub fn deliver(report: &Report, flags: &OutputFlags, inputs: &[PathBuf]) -> Result<Outcome, CliError> {
    let written = match &flags.out {
        Some(folder) => Some((folder, report::write(report, &flags.formats(), folder, inputs)?)),
        None => None,
    };
    if flags.json {
        console::print_json(&report::summary_json(report))?;
    } else {
        console::print(report::overview_text(report))?;
    }
    if let Some((folder, paths)) = written {
        announce_export(folder, &paths);
    }
    let outcome = Outcome::of(report.summary.status);
    if outcome != Outcome::Done {
        console::warn(format_args!("{}: {}", report.summary.status.name(), report::verdict(report)));
    }
    Ok(outcome)
}

/// For a sweep or a stability analysis without an estimate: its tables, and the summary only with `--json`.
pub fn deliver_unfinished(
    session: &Session,
    status: Status,
    flags: &OutputFlags,
    inputs: &[PathBuf],
) -> Result<(), CliError> {
    if let Some(folder) = &flags.out {
        announce_export(folder, &report::write_unfinished(session, folder, inputs)?);
    }
    if flags.json {
        console::print_json(&report::unfinished_json(session, status))?;
    }
    Ok(())
}

fn announce_export(folder: &Path, paths: &[PathBuf]) {
    announce(folder, paths);
    if let Some(leftovers) = report::leftovers_warning(folder, paths) {
        console::warn(leftovers);
    }
}

pub fn announce(folder: &Path, paths: &[PathBuf]) {
    let names = paths.iter().filter_map(|path| path.file_name()).map(|name| name.to_string_lossy());
    console::note(format_args!("Wrote to {}: {}", folder.display(), listed(names, FILES_LISTED)));
}
