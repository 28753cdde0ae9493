//! `report.html`: one file with its figures as inline SVG, without scripts or outside resources.
//!
//! Every figure and table is bounded, so the file stays small however large the estimate is.

mod classes;
mod figures;
mod frame;
mod inference;
mod page;
mod tables;

use std::io::{self, Write};

use super::markup::escaped;
use super::overview::{facts, verdict};
use super::{EdgeFilter, FigureKind, Figures, Report, edge_table};
use crate::fit::Status;
use frame::{fact_list, repeat};
pub use inference::write as write_inference;
use page::Section;

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let session = report.session;
    let (options, names) = (session.figures.untitled(), classes::names(session));
    let figures = Figures::new(session, Some(report), &options);
    let report = &Report { classes: &names, ..report.clone() };

    let edges = edge_table(report.estimate, EdgeFilter::All);
    let by_group = report.annotation.map(|annotation| format!("By {}", annotation.title));
    // Tested differences lead the report, and a fit's untested ones follow its networks.
    let (tested, untested) = match &report.inference {
        Some(found) => (inference::sections(found, &figures), Vec::new()),
        None => (Vec::new(), figures::comparisons(&figures)),
    };
    let rest = [
        tables::edges(report, &edges),
        tables::hubs(report),
        tables::factors(report),
        by_group.and_then(|title| figures::section(&figures, FigureKind::Annotation, &title)),
        sweep(report, &figures),
        report.stability.and_then(|stability| tables::stability(report, stability)),
        tables::recovery(report),
        figures::section(&figures, FigureKind::Convergence, "Convergence"),
        Some(repeat(commands(report))),
    ];
    let sections = [tested, figures::networks(&figures), untested].into_iter().flatten();
    let sections: Vec<Section> = sections.chain(rest.into_iter().flatten()).collect();
    page::write(out, &frame::title(session), &heading(report), &sections)
}

fn heading(report: &Report) -> String {
    let status = report.summary.status;
    let tone = if status == Status::Converged { "good" } else { "bad" };
    let opening = report.inference.as_ref().map(inference::opening).unwrap_or_default();
    let (facts, notes) = (fact_list(&facts(report)), frame::notes(report.notes, report.wording));
    let (status, verdict) = (status.name(), escaped(&verdict(report)));
    format!(r#"{opening}<p class="verdict {tone}"><b>{status}</b> {verdict}</p>{facts}{notes}"#)
}

fn sweep(report: &Report, figures: &Figures) -> Option<Section> {
    let mut section = figures::section(figures, FigureKind::Sweep, "Sweep")?;
    let warning = report.sweep?.border_warning();
    section.lead.extend(warning.map(|warning| format!(" <b>Note:</b> {}.", escaped(&warning))));
    Some(section)
}

fn commands(report: &Report) -> [(&'static str, Option<String>); 4] {
    [
        ("The inference", report.inference.map(|found| found.command())),
        ("The fit", Some(report.commands.fit(report.model, report.settings))),
        ("The sweep", report.sweep.map(|sweep| report.commands.sweep(sweep))),
        ("The stability analysis", report.stability.map(|stability| report.commands.stability(stability))),
    ]
}
