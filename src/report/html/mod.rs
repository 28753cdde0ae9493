//! `report.html`: one file with its figures as inline SVG, without scripts or outside resources.
//!
//! Every figure and table is bounded, so the file stays small however large the estimate is.

mod chart;
mod convergence;
mod drawing;
mod frame;
mod heat_map;
mod inference;
mod layout;
mod page;
mod paint;
mod patterns;
mod sectors;
mod tables;

use std::io::{self, Write};

use super::markup::escaped;
use super::overview::{facts, verdict};
use super::{EdgeFilter, Report, edge_table};
use crate::fit::Status;
use frame::{fact_list, repeat};
pub use inference::write as write_inference;
use page::Section;

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let edges = edge_table(report.estimate, EdgeFilter::All);
    let tested = report.inference.iter().flat_map(inference::sections);
    let fitted = [
        drawing::section(report, &edges),
        Some(patterns::section(report)),
        tables::edges(report, &edges),
        tables::hubs(report),
        sectors::section(report),
        report.sweep.map(heat_map::section),
        report.stability.and_then(|stability| tables::stability(report, stability)),
        tables::recovery(report),
        Some(convergence::section(report)),
        Some(repeat(commands(report))),
    ];
    let sections: Vec<Section> = tested.chain(fitted.into_iter().flatten()).collect();
    page::write(out, &escaped(report.title), &heading(report), &sections)
}

fn heading(report: &Report) -> String {
    let status = report.summary.status;
    let tone = if status == Status::Converged { "good" } else { "bad" };
    let (opening, facts) =
        (report.inference.as_ref().map(inference::opening).unwrap_or_default(), fact_list(&facts(report)));
    format!(
        r#"{opening}<p class="verdict {tone}"><b>{}</b> {}</p>{facts}"#,
        status.name(),
        escaped(&verdict(report))
    )
}

fn commands(report: &Report) -> [(&'static str, Option<String>); 4] {
    [
        ("The inference", report.inference.map(|found| found.command())),
        ("The fit", Some(report.commands.fit(report.model, report.settings))),
        ("The sweep", report.sweep.map(|sweep| report.commands.sweep(sweep))),
        ("The stability analysis", report.stability.map(|stability| report.commands.stability(stability))),
    ]
}
