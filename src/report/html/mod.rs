//! `report.html`: one file with its figures as inline SVG, without scripts or outside resources.
//!
//! Every figure and table is bounded, so the file stays small however large the estimate is.

mod chart;
mod convergence;
mod drawing;
mod heat_map;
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
use page::{Section, figure};

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let edges = edge_table(report.estimate, EdgeFilter::All);
    let sections: Vec<Section> = [
        drawing::section(report, &edges),
        Some(patterns::section(report)),
        tables::edges(report, &edges),
        tables::hubs(report),
        sectors::section(report),
        report.sweep.map(heat_map::section),
        report.stability.and_then(|stability| tables::stability(report, stability)),
        tables::recovery(report),
        Some(convergence::section(report)),
        Some(repeat(report)),
    ]
    .into_iter()
    .flatten()
    .collect();
    page::write(out, &escaped(report.title), &heading(report), &sections)
}

fn heading(report: &Report) -> String {
    let status = report.summary.status;
    let tone = if status == Status::Converged { "good" } else { "bad" };
    let facts: String = facts(report)
        .iter()
        .map(|fact| format!("<dt>{}</dt><dd>{}</dd>", fact.label, escaped(&fact.text)))
        .collect();
    format!(
        r#"<p class="verdict {tone}"><b>{}</b> {}</p><dl>{facts}</dl>"#,
        status.name(),
        escaped(&verdict(report))
    )
}

fn repeat(report: &Report) -> Section {
    let commands = [
        ("The fit", Some(report.commands.fit(report.model, report.settings))),
        ("The sweep", report.sweep.map(|sweep| report.commands.sweep(sweep))),
        ("The stability analysis", report.stability.map(|stability| report.commands.stability(stability))),
    ];
    let shown = |(work, command): (&str, Option<String>)| {
        Some(figure(work, &format!("<pre>{}</pre>", escaped(&command?))))
    };
    Section {
        title: "Repeat".into(),
        lead: format!("How to get these results again, with cmggm {}.", env!("CARGO_PKG_VERSION")),
        body: commands.into_iter().filter_map(shown).collect(),
    }
}
