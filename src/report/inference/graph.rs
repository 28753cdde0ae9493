//! `tested.graphml`: the edges that the data supports, and the pairs that differ.

use std::io::{self, Write};

use super::InferenceReport;
use crate::report::graphml::{data, document, key};
use crate::report::markup::escaped;
use crate::report::table::Exact;

pub fn write(out: &mut dyn Write, report: &InferenceReport) -> io::Result<()> {
    document(
        out,
        |out| write_keys(out, report),
        |out| write_nodes(out, report).and_then(|()| write_edges(out, report)),
    )
}

fn write_keys(out: &mut dyn Write, report: &InferenceReport) -> io::Result<()> {
    for (owner, name, kind) in [
        ("node", "name", "string"),
        ("node", "label", "string"),
        ("node", "annotation", "string"),
        ("node", "strength_differs", "boolean"),
        ("edge", "weight", "double"),
        ("edge", "range", "double"),
        ("edge", "q", "double"),
        ("edge", "differs", "boolean"),
    ] {
        key(out, owner, name, name, kind)?;
    }
    for (class, name) in report.findings.classes.iter().enumerate() {
        key(out, "node", &format!("strength{class}"), &format!("strength_{name}"), "double")?;
        key(out, "edge", &format!("partial{class}"), &format!("partial_correlation_{name}"), "double")?;
        key(out, "edge", &format!("has{class}"), &format!("edge_{name}"), "boolean")?;
    }
    Ok(())
}

fn write_nodes(
    out: &mut dyn Write,
    &InferenceReport { findings, session, .. }: &InferenceReport,
) -> io::Result<()> {
    let centralities: Vec<_> =
        (0..findings.classes.len()).map(|class| findings.centralities(class)).collect();
    for (variable, name) in findings.variables.iter().enumerate() {
        write!(out, r#"<node id="n{variable}">"#)?;
        data(out, "name", escaped(name))?;
        data(out, "label", escaped(name))?;
        if let Some(annotation) = &session.annotation
            && let Some(label) = annotation.of_variable[variable]
        {
            data(out, "annotation", escaped(&annotation.labels[label]))?;
        }
        data(out, "strength_differs", findings.strength_differs(variable))?;
        for (class, of_class) in
            centralities.iter().enumerate().filter(|&(class, _)| findings.presence.measures(class, variable))
        {
            data(out, format_args!("strength{class}"), Exact(of_class[variable].strength))?;
        }
        writeln!(out, "</node>")?;
    }
    Ok(())
}

fn write_edges(out: &mut dyn Write, report: &InferenceReport) -> io::Result<()> {
    for tested in &report.findings.pairs {
        write!(out, r#"<edge source="n{}" target="n{}">"#, tested.pair.row, tested.pair.col)?;
        data(out, "weight", Exact(tested.strongest().abs()))?;
        data(out, "range", Exact(tested.range()))?;
        if let Some(test) = tested.difference {
            data(out, "q", Exact(test.q))?;
        }
        data(out, "differs", tested.differs())?;
        for (class, link) in tested.classes.iter().enumerate().filter(|(_, link)| link.is_measured()) {
            data(out, format_args!("partial{class}"), Exact(link.partial_correlation))?;
            data(out, format_args!("has{class}"), link.is_edge)?;
        }
        writeln!(out, "</edge>")?;
    }
    Ok(())
}
