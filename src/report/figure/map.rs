//! Some of the variables, placed in a frame.

use std::collections::HashMap;

use itertools::Itertools;

use super::draw::{Canvas, Curve, Key, Point, Rect, Segment};
use super::graph::{Lettering, Node, Spring, Standing, arrange, arrange_at};
use super::subject::{NOT_MEASURED, Subject};
use crate::model::Pair;
use crate::text::counted;

/// Beyond this many edges for each node, keeping the weaker ones clear costs time and gains nothing.
const TENDED_PER_NODE: usize = 2;
const ALWAYS_TENDED: usize = 40;

/// A pair that pulls its variables together, and how hard.
pub struct Tie {
    pub pair: Pair,
    pub strength: f64,
}

/// Where the variables are, in any unit.
pub type Places = HashMap<usize, Point>;

pub struct Map {
    /// Rising.
    pub variables: Vec<usize>,
    pub nodes: Vec<Node>,
    pub lettering: Lettering,
    frame: Rect,
}

impl Map {
    /// Keeps the variables at `places`, if they are given.
    pub fn new(
        subject: &Subject,
        mut variables: Vec<usize>,
        ties: impl Iterator<Item = Tie>,
        frame: Rect,
        places: Option<&Places>,
        seed: u64,
    ) -> Self {
        variables.sort_unstable();
        let names = subject.names(&variables);
        let lettering = Lettering::new(&names, frame);
        let mut map = Self {
            nodes: names.iter().map(|name| lettering.node(name)).collect(),
            variables,
            lettering,
            frame,
        };
        let tended = ALWAYS_TENDED + TENDED_PER_NODE * names.len();
        let spring = |(rank, Tie { pair, strength })| Spring {
            ends: [pair.row, pair.col].map(|end| map.node_of(end)),
            strength,
            visible: rank < tended,
        };
        let springs =
            ties.sorted_by(|a, b| b.strength.total_cmp(&a.strength)).enumerate().map(spring).collect_vec();
        match places {
            Some(places) => {
                let points = map.variables.iter().map(|variable| places[variable]).collect();
                arrange_at(&mut map.nodes, points, &springs, frame, seed);
            }
            None => arrange(&mut map.nodes, &springs, frame, seed),
        }
        map
    }

    fn node_of(&self, variable: usize) -> usize {
        self.variables.binary_search(&variable).expect("a tie joins two variables of the map")
    }

    pub fn places(&self) -> Places {
        self.variables.iter().copied().zip(self.nodes.iter().map(|node| node.at)).collect()
    }

    pub fn segment(&self, pair: Pair) -> Segment {
        Segment { from: self.nodes[self.node_of(pair.row)].at, to: self.nodes[self.node_of(pair.col)].at }
    }

    /// The straightest line between a pair that does not seem to end at some other variable.
    pub fn route(&self, pair: Pair) -> Curve {
        let cost = |curve: &Curve| {
            let pieces = curve.pieces();
            let passing = |(variable, node): (&usize, &Node)| {
                let distance = pieces.iter().map(|piece| piece.distance(node.at)).fold(f64::MAX, f64::min);
                let on_name =
                    node.name_space().is_some_and(|name| pieces.iter().any(|piece| piece.meets(&name)));
                let on_marker = (1.0 - (distance - 1.2 * node.radius) / 4.0).clamp(0.0, 1.5);
                0.4 * f64::from(on_name)
                    + if [pair.row, pair.col].contains(variable) { 0.0 } else { on_marker }
            };
            let outside: f64 = pieces.iter().map(|piece| piece.bounds().excess(&self.frame)).sum();
            self.variables.iter().zip(&self.nodes).map(passing).sum::<f64>()
                + outside
                + 3.0 * curve.bend.abs()
        };
        let bends = (-6..=6).map(|step| Curve { chord: self.segment(pair), bend: 0.035 * f64::from(step) });
        let costed = bends.map(|curve| (cost(&curve), curve));
        costed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are bends to try").1
    }

    pub fn draw_nodes(&self, canvas: &mut Canvas, subject: &Subject, standing: impl Fn(usize) -> Standing) {
        for (&variable, node) in self.variables.iter().zip(&self.nodes) {
            let name = subject.variables[variable].as_str();
            let hint = [name]
                .into_iter()
                .chain(subject.groups.label_of(variable))
                .chain((standing(variable) == Standing::Unmeasured).then_some(NOT_MEASURED))
                .join(", ");
            canvas.hinted(&hint, |canvas| {
                node.draw(canvas, subject.groups.marker_of(variable), standing(variable))
            });
        }
    }

    pub fn group_keys(&self, subject: &Subject) -> Vec<Key> {
        let groups = subject.groups.among(&self.variables).into_iter();
        groups.map(|(marker, label)| Key::marker(self.lettering.fitted(marker), label)).collect()
    }

    pub fn missing_names(&self) -> Option<String> {
        let missing = self.nodes.iter().filter(|node| node.lines.is_empty()).count();
        (missing > 0).then(|| format!("There is no room for {}.", counted(missing, "name")))
    }
}
