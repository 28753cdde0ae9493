//! `network.graphml`: one undirected graph of all classes, with an attribute per class on each edge.

use std::fmt::Display;
use std::io::{self, Write};

use super::markup::escaped;
use super::stability::frequencies;
use super::table::Exact;
use super::{EdgeFilter, EdgeRow, Report, hubs};

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let graph = |out: &mut dyn Write| {
        data(out, "status", report.summary.status.name())?;
        writeln!(out)?;
        write_nodes(out, report)?;
        write_edges(out, report)
    };
    document(out, |out| write_keys(out, report), graph)
}

pub fn document(
    out: &mut dyn Write,
    keys: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    graph: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    keys(out)?;
    write!(out, r#"<graph id="cmggm" edgedefault="undirected">"#)?;
    graph(out)?;
    writeln!(out, "</graph>\n</graphml>")
}

pub fn key(out: &mut dyn Write, owner: &str, id: &str, name: &str, kind: &str) -> io::Result<()> {
    writeln!(out, r#"<key id="{id}" for="{owner}" attr.name="{}" attr.type="{kind}"/>"#, escaped(name))
}

fn write_keys(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    for (owner, name, kind) in [
        ("graph", "status", "string"),
        // Cytoscape and igraph show `name`; Gephi shows `label`.
        ("node", "name", "string"),
        ("node", "label", "string"),
        ("node", "block", "int"),
        ("node", "degree", "int"),
        ("edge", "weight", "double"),
        ("edge", "strongest", "double"),
        ("edge", "spread", "double"),
        ("edge", "kind", "string"),
        ("edge", "classes", "int"),
    ] {
        key(out, owner, name, name, kind)?;
    }
    if report.annotation.is_some() {
        key(out, "node", "annotation", "annotation", "string")?;
    }
    for (class, name) in report.classes.iter().enumerate() {
        key(out, "edge", &format!("partial{class}"), &format!("partial_correlation_{name}"), "double")?;
        if report.own_stability().is_some() {
            key(out, "edge", &format!("frequency{class}"), &format!("frequency_{name}"), "double")?;
        }
    }
    Ok(())
}

fn write_nodes(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut nodes = hubs(report.estimate, EdgeFilter::All);
    nodes.sort_unstable_by_key(|node| node.variable);
    for node in nodes {
        let name = escaped(&report.variables[node.variable]);
        write!(out, r#"<node id="n{}">"#, node.variable)?;
        data(out, "name", &name)?;
        data(out, "label", &name)?;
        data(out, "block", report.estimate.partition().block_of(node.variable) + 1)?;
        data(out, "degree", node.degree)?;
        if let Some(label) = report.label_of(node.variable) {
            data(out, "annotation", escaped(label))?;
        }
        writeln!(out, "</node>")?;
    }
    Ok(())
}

fn write_edges(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let stability = report.own_stability();
    for edge in report.estimate.edges() {
        let figures = EdgeRow::of(report.estimate, &edge);
        write!(out, r#"<edge source="n{}" target="n{}">"#, edge.row, edge.col)?;
        // Layout and community algorithms need weights that are positive.
        data(out, "weight", Exact(figures.strongest.abs()))?;
        data(out, "strongest", Exact(figures.strongest))?;
        data(out, "spread", Exact(figures.spread))?;
        data(out, "kind", figures.kind.name())?;
        data(out, "classes", figures.classes)?;
        for class in (0..report.classes.len()).filter(|&class| edge.is_measured(class)) {
            data(
                out,
                format_args!("partial{class}"),
                Exact(report.estimate.partial_correlation(&edge, class)),
            )?;
        }
        if let Some(stability) = stability {
            for (class, frequency) in frequencies(stability, edge.row, edge.col, report.classes.len())
                .into_iter()
                .enumerate()
                .filter(|&(class, _)| edge.is_measured(class))
            {
                data(out, format_args!("frequency{class}"), Exact(frequency))?;
            }
        }
        writeln!(out, "</edge>")?;
    }
    Ok(())
}

pub fn data(out: &mut dyn Write, key: impl Display, value: impl Display) -> io::Result<()> {
    write!(out, r#"<data key="{key}">{value}</data>"#)
}
