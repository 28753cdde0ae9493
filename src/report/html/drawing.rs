//! A drawing of the network's strongest edges.

use std::collections::HashMap;

use itertools::Itertools;

use super::layout::{Link, Point, place};
use super::page::{Section, legend, legend_key, svg};
use super::paint::{CATEGORIES, Colour, INK, NEUTRAL, category, of_sign, shortened};
use crate::report::markup::escaped;
use crate::report::{EdgeKind, EdgeRow, Report};
use crate::text::counted;

const WIDTH: f64 = 1030.0;
const MARGIN: Point = [70.0, 26.0];
/// More nodes, or more edges for each, would only make a tangle.
const MOST_NODES: usize = 200;
const EDGES_PER_NODE: usize = 2;
const ALWAYS_LEGIBLE: usize = 60;
const LABEL_LENGTH: usize = 18;
/// The room that one character of a label takes.
const CHARACTER: Point = [7.2, 12.0];

struct Node {
    variable: usize,
    degree: usize,
    at: Point,
}

impl Node {
    fn radius(&self) -> f64 {
        (2.8 + 1.1 * (self.degree as f64).sqrt()).min(10.0)
    }
}

/// `edges` come strongest first.
pub fn section(report: &Report, edges: &[EdgeRow]) -> Option<Section> {
    let strongest = edges.first()?.strongest.abs();
    let (mut nodes, links) =
        choose(edges, (EDGES_PER_NODE * report.variables.len().min(MOST_NODES)).max(ALWAYS_LEGIBLE));
    let height = (80.0 * (nodes.len() as f64).sqrt()).clamp(220.0, 700.0).round();
    let extent = [(1.6 * height).min(WIDTH - 2.0 * MARGIN[0]), height - 2.0 * MARGIN[1]];
    let points = place(nodes.len(), &links);
    for (node, [x, y]) in nodes.iter_mut().zip(points) {
        node.at = [WIDTH / 2.0 + (x - 0.5) * extent[0], MARGIN[1] + y * extent[1]];
    }

    let mut shapes = String::new();
    for (edge, &Link { ends: [a, b], .. }) in edges.iter().zip(&links).rev() {
        let ([x1, y1], [x2, y2]) = (nodes[a].at, nodes[b].at);
        let in_every_class = matches!(edge.kind, EdgeKind::Tied | EdgeKind::Shared);
        shapes += &format!(
            r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" {}><title>{}: {:+.3}, in {}</title></path>"#,
            stroke(of_sign(edge.strongest), 0.6 + 3.4 * edge.strongest.abs() / strongest, in_every_class),
            escaped(&report.pair_name(edge.row, edge.col)),
            edge.strongest,
            counted(edge.classes, "class"),
        );
    }
    shapes.extend(nodes.iter().map(|node| circle(report, node)));
    shapes += &labels(report, &nodes);

    let shown = match links.len() {
        all if all == edges.len() => "Every edge of any class".to_owned(),
        some => format!("The {some} strongest of {} edges", edges.len()),
    };
    Some(Section {
        title: "Network".into(),
        lead: format!(
            "{shown}. A line's width is its largest partial correlation; hover over a line or a dot for its name."
        ),
        body: svg(WIDTH, height, "The network", &shapes) + &keys(report),
    })
}

/// The ends of as many of the first edges as fit, and those edges as links between them.
fn choose(edges: &[EdgeRow], most_edges: usize) -> (Vec<Node>, Vec<Link>) {
    let (mut nodes, mut links, mut node_of) = (Vec::new(), Vec::new(), HashMap::new());
    for edge in edges.iter().take(most_edges) {
        if nodes.len() >= MOST_NODES {
            break;
        }
        let ends = [edge.row, edge.col].map(|variable| {
            let node = *node_of.entry(variable).or_insert_with(|| {
                nodes.push(Node { variable, degree: 0, at: Point::default() });
                nodes.len() - 1
            });
            nodes[node].degree += 1;
            node
        });
        links.push(Link { ends, strength: edge.strongest.abs() });
    }
    (nodes, links)
}

fn stroke(colour: Colour, width: f64, solid: bool) -> String {
    let dashes = if solid { "" } else { r#" stroke-dasharray="4 3""# };
    format!(r#"stroke="{colour}" stroke-opacity=".5" stroke-width="{width:.1}"{dashes}"#)
}

fn circle(report: &Report, node: &Node) -> String {
    let colour = report
        .annotation
        .map_or(INK.tint(0.8), |annotation| annotation.of_variable[node.variable].map_or(NEUTRAL, category));
    let title = [report.variables[node.variable].as_str()]
        .into_iter()
        .chain(report.label_of(node.variable))
        .join(", ");
    let [x, y] = node.at;
    format!(
        r##"<circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="{colour}" stroke="#fff"><title>{}</title></circle>"##,
        node.radius(),
        escaped(&title)
    )
}

/// Names above their nodes, best connected first, leaving out any that would cover an earlier one.
fn labels(report: &Report, nodes: &[Node]) -> String {
    let mut taken: Vec<(Point, f64)> = Vec::new();
    let mut shapes = String::new();
    for node in nodes.iter().sorted_by_key(|node| std::cmp::Reverse(node.degree)) {
        let name = shortened(&report.variables[node.variable], LABEL_LENGTH);
        let half_width = CHARACTER[0] * name.chars().count() as f64 / 2.0;
        let [x, y] = [node.at[0], node.at[1] - node.radius() - 3.0];
        let covers = |&([other_x, other_y], other_half): &(Point, f64)| {
            (x - other_x).abs() < half_width + other_half && (y - other_y).abs() < CHARACTER[1]
        };
        if !taken.iter().any(covers) {
            taken.push(([x, y], half_width));
            shapes += &format!(
                r#"<text class="name" x="{x:.1}" y="{y:.1}" text-anchor="middle">{}</text>"#,
                escaped(&name)
            );
        }
    }
    shapes
}

fn keys(report: &Report) -> String {
    let line = |colour, solid, text| {
        legend_key(&format!(r#"<path d="M0 6H24" {}/>"#, stroke(colour, 2.5, solid)), text)
    };
    let mut lines = vec![line(of_sign(1.0), true, "positive"), line(of_sign(-1.0), true, "negative")];
    if report.classes.len() > 1 {
        lines.extend([line(INK, true, "in every class"), line(INK, false, "in some classes")]);
    }
    let labels = report.annotation.iter().flat_map(|annotation| &annotation.labels).take(CATEGORIES.len());
    let dots = labels.enumerate().map(|(index, label)| {
        legend_key(&format!(r#"<circle cx="18" cy="6" r="5" fill="{}"/>"#, category(index)), &escaped(label))
    });
    legend(lines) + &legend(dots)
}
