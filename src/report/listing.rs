//! The tables of an export, for callers that want one without its file.

use std::io::{self, Write};

use super::inference::InferencePart;
use super::part::Part;
use super::{Format, InferenceReport, Report, stability, sweep};
use crate::session::Session;

type Fill<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + 'a>;

/// A file that is yet to be written.
pub struct Listed<'a> {
    pub file_name: String,
    pub fill: Fill<'a>,
}

impl<'a> Listed<'a> {
    fn new(file_name: impl Into<String>, fill: impl Fn(&mut dyn Write) -> io::Result<()> + 'a) -> Self {
        Self { file_name: file_name.into(), fill: Box::new(fill) }
    }
}

pub fn tables<'a>(report: &'a Report<'a>) -> Vec<Listed<'a>> {
    let parts = Part::of(report, &[Format::Precision, Format::Edges, Format::Log]);
    let listed =
        |part: Part<'a>| Listed::new(part.file_name(report.classes), move |out| part.write(out, report));
    parts.into_iter().map(listed).collect()
}

pub fn findings_tables<'a>(report: &'a InferenceReport) -> Vec<Listed<'a>> {
    let listed = |part: InferencePart| Listed::new(part.file_name(), move |out| part.write(out, report));
    InferencePart::list(&[]).into_iter().map(listed).collect()
}

/// Those of a session's sweep and stability analysis, which need no estimate.
pub fn unfinished_tables(session: &Session) -> Vec<Listed<'_>> {
    let cells = session.sweep.iter().map(|found| Listed::new(sweep::FILE, |out| sweep::write(out, found)));
    let frequencies = session.stability.iter().map(|found| {
        Listed::new(stability::FILE, |out| stability::write(out, &session.classes, &session.variables, found))
    });
    cells.chain(frequencies).collect()
}
