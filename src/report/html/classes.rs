//! The classes under the names and in the order that were chosen for display.

use crate::analysis::Findings;
use crate::report::InferenceReport;
use crate::report::markup::escaped;
use crate::session::Session;

/// In the data's order.
pub fn names(session: &Session) -> Vec<String> {
    session.classes.iter().map(|class| session.figures.shown_name(class).to_owned()).collect()
}

pub fn renamed_findings(report: &InferenceReport) -> Findings {
    Findings { classes: names(report.session), ..report.findings.clone() }
}

/// A table's column for each class.
#[derive(Default)]
pub struct Columns {
    /// Their places in the data.
    pub classes: Vec<usize>,
    /// As HTML.
    pub titles: Vec<String>,
}

impl Columns {
    /// A table has none if there would be more than `most`.
    pub fn of(session: &Session, most: usize) -> Self {
        if session.classes.len() > most {
            return Self::default();
        }
        let (classes, names) = (session.figures.order(&session.classes), names(session));
        Self { titles: classes.iter().map(|&class| escaped(&names[class])).collect(), classes }
    }

    pub fn cells(&self, of_class: impl Fn(usize) -> String) -> String {
        self.classes.iter().copied().map(of_class).collect()
    }
}
