//! The tables of edges, hubs and recovery.

use super::page::{Section, cell, figure, side_by_side, table};
use super::paint::of_sign;
use crate::report::markup::escaped;
use crate::report::overview::{keep_most_different, or_dash};
use crate::report::{EdgeFilter, EdgeRow, Report, network};

const MOST_EDGES: usize = 15;
const MOST_HUBS: usize = 10;
/// With more classes the tables drop their column per class.
const MOST_CLASS_COLUMNS: usize = 24;

/// `edges` come strongest first.
pub fn edges(report: &Report, edges: &[EdgeRow]) -> Option<Section> {
    let scale = edges.first()?.strongest.abs();
    let mut different = edges.to_vec();
    keep_most_different(&mut different);
    let tables = [("Strongest", edges), ("Most different between the classes", &different)]
        .into_iter()
        .filter(|(_, edges)| !edges.is_empty())
        .map(|(caption, edges)| figure(caption, &edge_table(report, edges, scale)));
    Some(Section {
        title: "Edges".into(),
        lead: "Partial correlations; a dot marks a class without the edge. Spread is the largest minus the smallest.".into(),
        body: side_by_side(if report.classes.len() <= 3 { 480 } else { 1000 }, tables),
    })
}

fn edge_table(report: &Report, edges: &[EdgeRow], scale: f64) -> String {
    let classes = class_columns(report);
    let shaded = |value: f64| {
        if value == 0.0 {
            return cell("·");
        }
        format!(r#"<td style="background:{}">{value:.3}</td>"#, of_sign(value).tint(0.05 + 0.45 * value.abs() / scale))
    };
    let rows = edges.iter().take(MOST_EDGES).filter_map(|row| {
        let edge = report.estimate.edge(row.row, row.col)?;
        let mut cells = cell(escaped(&format!("{} – {}", report.variables[row.row], report.variables[row.col])));
        cells.extend((0..classes.len()).map(|class| shaded(report.estimate.partial_correlation(&edge, class))));
        cells.extend(classes.is_empty().then(|| shaded(row.strongest)));
        Some(cells + &cell(format_args!("{:.3}", row.spread)) + &cell(row.kind.name()))
    });
    let values = if classes.is_empty() { vec!["strongest".to_owned()] } else { classes.clone() };
    table([vec!["pair".into()], values, vec!["spread".into(), "kind".into()]].concat(), rows)
}

pub fn hubs(report: &Report) -> Option<Section> {
    let hubs = network::hubs(report.estimate, EdgeFilter::All);
    hubs.first().filter(|hub| hub.degree > 0)?;
    let classes = class_columns(report);
    let rows = hubs.iter().take(MOST_HUBS).filter(|hub| hub.degree > 0).map(|hub| {
        let label = report.label_of(hub.variable).map(|label| format!(" ({label})")).unwrap_or_default();
        let by_class: String = hub.degree_by_class.iter().take(classes.len()).map(cell).collect();
        cell(escaped(&format!("{}{label}", report.variables[hub.variable]))) + &by_class + &cell(hub.degree)
    });
    Some(Section {
        title: "Hubs".into(),
        lead: "The variables with the most neighbours.".into(),
        body: table([vec!["variable".into()], classes.clone(), vec!["any class".into()]].concat(), rows),
    })
}

pub fn recovery(report: &Report) -> Option<Section> {
    let rows = report.recovery()?.figures().map(|(name, value)| cell(name) + &cell(or_dash(value)));
    Some(Section {
        title: "Recovery".into(),
        lead: "The estimate against the known truth. A differential edge is one whose value is not the same in every class.".into(),
        body: side_by_side(400, [table(["figure".into(), "value".into()], rows)]),
    })
}

fn class_columns(report: &Report) -> Vec<String> {
    if report.classes.len() > MOST_CLASS_COLUMNS {
        return Vec::new();
    }
    report.classes.iter().map(|class| escaped(class)).collect()
}
