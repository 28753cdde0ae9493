//! What an export is to write, and where.

use itertools::Itertools;

use crate::advice::Setting;
use crate::study::{self, Format};
use crate::text::counted;
use crate::tui::notice::Notice;
use crate::tui::runs::RunId;
use crate::tui::snapshot::Snapshot;
use crate::tui::wording::{AsKeys, worded};

#[derive(Clone, Copy, PartialEq)]
pub enum ExportField {
    Folder,
    Format(Format),
    Figures,
    Look(Setting),
}

#[derive(Clone)]
pub struct Export {
    pub(super) run: Option<RunId>,
    pub(super) files: study::Export,
}

impl Export {
    /// The snapshot holds the run, if there is one, and no other.
    pub fn write(&self, mut snapshot: Snapshot) -> Notice {
        let study = match snapshot.restore_logs() {
            Ok(study) => study,
            Err(error) => return Notice::error(format!("The log's temporary file cannot be read: {error}")),
        };
        let report = study.session.runs.first().and_then(|run| study.report(run, &AsKeys));
        let exported = match (report, study.inference_report(&AsKeys)) {
            (None, Some(tested)) => study.export_findings(&tested, &self.files),
            (report, _) => study.export(report.as_ref(), &self.files),
        };
        match exported {
            Ok(exported) => {
                let done = format!("Exported {}", counted(exported.files.len(), "file"));
                let warnings = exported.warnings.iter().map(|warning| warning.worded(&AsKeys));
                match warnings.chain(exported.leftovers).join("; ").as_str() {
                    "" => Notice::info(format!("{done} to {}", self.files.folder.display())),
                    warnings => Notice::warning(format!("{done}; {warnings}")),
                }
            }
            Err(error) => Notice::error(worded(error)),
        }
    }

    pub fn would_replace(&self) -> bool {
        self.files.folder.read_dir().is_ok_and(|mut entries| entries.next().is_some())
    }
}
