//! What an export is to write, and where.

use crate::report::{self, Format, Report};
use crate::session::{Run, Session};
use crate::text::counted;
use crate::tui::notice::Notice;
use crate::tui::runs::RunId;
use crate::tui::wording::{AsKeys, worded};

#[derive(Clone, Copy, PartialEq)]
pub enum ExportField {
    Folder,
    Format(Format),
}

#[derive(Clone)]
pub struct Export {
    pub(super) run: RunId,
    pub(super) folder: std::path::PathBuf,
    pub(super) formats: Vec<Format>,
}

impl Export {
    pub fn write(&self, session: &Session, run: &Run) -> Notice {
        let Some(report) = Report::of_run(session, run, &AsKeys) else {
            return Notice::warning("This run has no estimate to export.");
        };
        match report::write(&report, &self.formats, &self.folder, &session.spec.paths()) {
            Ok(files) => {
                let exported = format!("Exported {}", counted(files.len(), "file"));
                match report::leftovers_warning(&self.folder, &files) {
                    Some(leftovers) => Notice::warning(format!("{exported}; {leftovers}")),
                    None => Notice::info(format!("{exported} to {}", self.folder.display())),
                }
            }
            Err(error) => Notice::error(worded(error)),
        }
    }

    pub fn would_replace(&self) -> bool {
        self.folder.read_dir().is_ok_and(|mut entries| entries.next().is_some())
    }
}
