//! The tables of edges, hubs, stability and recovery.

use itertools::Itertools;

use super::classes::Columns;
use super::page::{Section, cell, figure, side_by_side, table};
use crate::analysis::Stability;
use crate::model::Pair;
use crate::report::figure::of_sign;
use crate::report::markup::escaped;
use crate::report::overview::{keep_most_different, or_dash, percent, untested};
use crate::report::{EdgeFilter, EdgeRow, Report, network};
use crate::text::{counted, significant};

const MOST_EDGES: usize = 15;
const MOST_HUBS: usize = 10;
const MOST_FACTORS: usize = 8;
const NOT_MEASURED: &str = "n/a";
/// With more classes the tables drop their column per class.
const MOST_CLASS_COLUMNS: usize = 24;

/// `edges` come strongest first.
pub fn edges(report: &Report, edges: &[EdgeRow]) -> Option<Section> {
    let scale = edges.first()?.strongest.abs();
    let mut different = edges.to_vec();
    keep_most_different(&mut different);
    let tables = [("Strongest", edges), ("Most different between the classes, untested", &different)]
        .into_iter()
        .filter(|(_, edges)| !edges.is_empty())
        .map(|(caption, edges)| figure(caption, &edge_table(report, edges, scale)));
    let lacking =
        if report.estimate.presence().has_gaps() { ", and n/a one that lacks a variable" } else { "" };
    let caution = if different.is_empty() { String::new() } else { escaped(&untested(report)) };
    Some(Section {
        title: "Edges".into(),
        lead: format!(
            "Partial correlations; a dot marks a class without the edge{lacking}. Spread is the largest minus the smallest, or 0 for a tied edge. {caution}"
        ),
        body: side_by_side(if report.classes.len() <= 3 { 480 } else { 1000 }, tables),
    })
}

fn edge_table(report: &Report, edges: &[EdgeRow], scale: f64) -> String {
    let columns = Columns::of(report.session, MOST_CLASS_COLUMNS);
    let shaded = |value: f64| {
        if value == 0.0 {
            return cell("·");
        }
        format!(
            r#"<td style="background:{}">{value:.3}</td>"#,
            of_sign(value).tint(0.05 + 0.45 * value.abs() / scale)
        )
    };
    let rows = edges.iter().take(MOST_EDGES).filter_map(|row| {
        let edge = report.estimate.edge(row.row, row.col)?;
        let mut cells = pair_cell(report, row.row, row.col);
        cells += &columns.cells(|class| match edge.is_measured(class) {
            true => shaded(report.estimate.partial_correlation(&edge, class)),
            false => cell(NOT_MEASURED),
        });
        cells.extend(columns.classes.is_empty().then(|| shaded(row.strongest)));
        Some(cells + &cell(format_args!("{:.3}", row.spread)) + &cell(row.kind.name()))
    });
    let values =
        if columns.classes.is_empty() { vec!["strongest".to_owned()] } else { columns.titles.clone() };
    table([vec!["pair".into()], values, vec!["spread".into(), "kind".into()]].concat(), rows)
}

pub fn hubs(report: &Report) -> Option<Section> {
    let hubs = network::hubs(report.estimate, EdgeFilter::All);
    hubs.first().filter(|hub| hub.degree > 0)?;
    let columns = Columns::of(report.session, MOST_CLASS_COLUMNS);
    let rows = hubs.iter().take(MOST_HUBS).filter(|hub| hub.degree > 0).map(|hub| {
        let label = report.label_of(hub.variable).map(|label| format!(" ({label})")).unwrap_or_default();
        let by_class =
            columns.cells(|class| match report.estimate.presence().measures(class, hub.variable) {
                true => cell(hub.degree_by_class[class]),
                false => cell(NOT_MEASURED),
            });
        cell(escaped(&format!("{}{label}", report.variables[hub.variable]))) + &by_class + &cell(hub.degree)
    });
    Some(Section {
        title: "Hubs".into(),
        lead: "The variables with the most neighbours.".into(),
        body: table(
            [vec!["variable".into()], columns.titles.clone(), vec!["any class".into()]].concat(),
            rows,
        ),
    })
}

pub fn factors(report: &Report) -> Option<Section> {
    report.estimate.ranks().find(|&rank| rank > 0)?;
    let titles = ["factor", "share", "largest loadings"].map(String::from).into_iter();
    let titles = titles.chain(report.annotation.map(|annotation| escaped(&annotation.title))).collect_vec();
    let of_class = |(class, name): (usize, &String)| {
        let factors = report.hidden_factors(class);
        let rows = factors.iter().zip(1..).take(MOST_FACTORS).map(|(factor, number): (_, usize)| {
            let labels = report.annotation.map(|_| cell(escaped(&factor.labels_text()))).unwrap_or_default();
            cell(number)
                + &cell(percent(Some(factor.share)))
                + &cell(escaped(&factor.variables_text()))
                + &labels
        });
        figure(
            &format!("{}: {}", escaped(name), counted(factors.len(), "factor")),
            &table(titles.clone(), rows),
        )
    };
    Some(Section {
        title: "Hidden factors".into(),
        lead: "What links many variables at once; the networks are those given these factors. The share is a factor's part of the trace of L, and a label's part of that factor's squared loadings.".into(),
        body: report.classes.iter().enumerate().take(MOST_CLASS_COLUMNS).map(of_class).collect(),
    })
}

pub fn stability(report: &Report, stability: &Stability) -> Option<Section> {
    let mean = |frequencies: &[f64]| frequencies.iter().sum::<f64>() / frequencies.len() as f64;
    let strength = |pair: Pair| {
        report
            .estimate
            .edge(pair.row, pair.col)
            .map_or(0.0, |edge| EdgeRow::of(report.estimate, &edge).strongest.abs())
    };
    let columns = Columns::of(report.session, MOST_CLASS_COLUMNS);
    let steadiest = stability.edges().k_largest_by(MOST_EDGES, |(a, of_a), (b, of_b)| {
        mean(of_a).total_cmp(&mean(of_b)).then_with(|| strength(*a).total_cmp(&strength(*b)))
    });
    let rows = steadiest.map(|(pair, frequencies)| {
        let shown = columns.classes.iter().map(|&class| frequencies[class]).chain([mean(&frequencies)]);
        pair_cell(report, pair.row, pair.col)
            + &String::from_iter(shown.map(|frequency| cell(percent(Some(frequency)))))
    });
    let (mu1, mu2) = (significant(stability.model.mu1, 6), significant(stability.model.mu2, 6));
    (!stability.selections.is_empty()).then(|| Section {
        title: "Stability".into(),
        lead: format!(
            "The edges most often selected in {} at μ₁ {mu1} and μ₂ {mu2}.",
            counted(stability.counted(), "subsample")
        ),
        body: table([vec!["pair".into()], columns.titles.clone(), vec!["mean".into()]].concat(), rows),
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

fn pair_cell(report: &Report, row: usize, col: usize) -> String {
    cell(escaped(&report.pair_name(row, col)))
}
