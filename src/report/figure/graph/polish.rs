//! Tidies a layout at its printed size: one node at a time takes the best of a few nearby places, and its name
//! the best side.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Spring;
use super::nodes::{Node, SIDES};
use crate::report::figure::draw::{Point, Rect, Segment};

const SWEEPS: usize = 14;
const PLACES_TRIED: usize = 7;

// What each flaw costs. Those of an edge are for a heavy one.
const OVERLAP: f64 = 30.0;
const CROWDING: f64 = 0.45;
const NAME_NEAR_ANOTHER: f64 = 1.2;
const EDGE_UNDER_NODE: f64 = 3.0;
const EDGE_UNDER_NAME: f64 = 1.0;
const CROSSING: f64 = 0.35;
const LENGTH: f64 = 0.25;
const STRAYING: f64 = 0.5;

/// Names and markers that are closer than this seem to belong together.
const CLEAR: f64 = 3.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Freedom {
    Everything,
    Names,
}

/// Returns the cost of the flaws that remain.
pub fn polish(nodes: &mut [Node], springs: &[Spring], frame: Rect, freedom: Freedom, seed: u64) -> f64 {
    let mut scene = Scene::new(nodes, springs, frame);
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let sweeps = if freedom == Freedom::Everything { SWEEPS } else { 0 };
    let shrinking = (0..sweeps).map(|sweep| 0.8 * (1.0 - sweep as f64 / sweeps as f64).powf(1.5));
    // The last sweeps move only names.
    for reach in shrinking.chain([0.0; 2]) {
        for (index, node) in nodes.iter_mut().enumerate() {
            scene.improve(index, node, reach * scene.spacing, &mut random);
        }
    }
    (0..nodes.len()).map(|index| scene.cost(&scene.around(index, 0.0), &scene.spots[index])).sum()
}

/// The space that a node takes.
#[derive(Clone, Copy)]
struct Spot {
    at: Point,
    radius: f64,
    marker: Rect,
    /// Absent if the name is inside the marker.
    name: Option<Rect>,
    whole: Rect,
}

impl Spot {
    fn of(node: &Node, at: Point, side: usize) -> Self {
        let (marker, name) = (node.marker_rect(at), node.name_rect(at, side));
        let whole = name.map_or(marker, |name| Rect {
            left: name.left.min(marker.left),
            top: name.top.min(marker.top),
            right: name.right.max(marker.right),
            bottom: name.bottom.max(marker.bottom),
        });
        Self { at, radius: node.radius, marker, name, whole }
    }

    fn cost_beside(&self, other: &Self, spacing: f64) -> f64 {
        let distance = (self.at - other.at).length();
        let mut cost = CROWDING * ((spacing / distance.max(0.1 * spacing)).powi(2) - 1.0).max(0.0);
        if self.whole.gap(&other.whole) < CLEAR {
            let nearness = |gap: f64, weight: f64| match gap < 0.0 {
                true => OVERLAP * (1.0 - gap / 4.0),
                false => weight * (1.0 - gap / CLEAR).max(0.0),
            };
            cost += nearness(self.marker.gap(&other.marker), 1.0);
            for (name, marker) in [(self.name, other.marker), (other.name, self.marker)] {
                cost += name.map_or(0.0, |name| nearness(name.gap(&marker), 2.0 * NAME_NEAR_ANOTHER));
            }
            cost += self.name.zip(other.name).map_or(0.0, |(a, b)| nearness(a.gap(&b), NAME_NEAR_ANOTHER));
        }
        cost
    }

    /// For an edge between two other nodes.
    fn cost_over(&self, edge: &Segment) -> f64 {
        if !edge.meets(&self.whole.grown(CLEAR)) {
            return 0.0;
        }
        let gap = edge.distance(self.at) - self.radius;
        EDGE_UNDER_NODE * (1.0 - gap / CLEAR).clamp(0.0, 1.3) + self.cost_of_name_over(edge)
    }

    fn cost_of_name_over(&self, edge: &Segment) -> f64 {
        if self.name.is_some_and(|name| edge.meets(&name)) { EDGE_UNDER_NAME } else { 0.0 }
    }
}

struct Scene {
    spots: Vec<Spot>,
    homes: Vec<Point>,
    /// The visible springs, with a strength of 1 for a heavy one.
    edges: Vec<Spring>,
    frame: Rect,
    /// The distance between neighbours if the nodes were spread evenly.
    spacing: f64,
}

#[derive(Clone, Copy)]
struct Line {
    segment: Segment,
    bounds: Rect,
    weight: f64,
}

/// All that a short move of one node can touch.
struct Surroundings {
    home: Point,
    spots: Vec<Spot>,
    lines: Vec<Line>,
    spokes: Vec<Spoke>,
}

/// An edge of the moving node, and what lies along it.
struct Spoke {
    to: Point,
    weight: f64,
    spots: Vec<Spot>,
    lines: Vec<Line>,
}

impl Scene {
    fn new(nodes: &[Node], springs: &[Spring], frame: Rect) -> Self {
        let visible = springs.iter().filter(|spring| spring.visible);
        // The heaviest few should not make all the others count for nothing.
        let strengths = visible.clone().map(|spring| spring.strength).sorted_by(f64::total_cmp).collect_vec();
        let heavy = strengths.get(strengths.len() * 9 / 10).copied().unwrap_or(1.0);
        Self {
            spots: nodes.iter().map(|node| Spot::of(node, node.at, node.side)).collect(),
            homes: nodes.iter().map(|node| node.at).collect(),
            edges: visible
                .map(|spring| Spring { strength: (spring.strength / heavy).min(2.5), ..*spring })
                .collect(),
            frame,
            spacing: 0.9 * (frame.width() * frame.height() / nodes.len().max(1) as f64).sqrt(),
        }
    }

    fn improve(&mut self, index: usize, node: &mut Node, reach: f64, random: &mut ChaCha8Rng) {
        let is_covered = |other: &Spot| other.cost_beside(&self.spots[index], self.spacing) >= OVERLAP;
        // A node that overlaps one besides itself looks further and longer, however late it is.
        let is_stuck = reach > 0.0 && self.spots.iter().filter(|other| is_covered(other)).count() > 1;
        let (reach, tries) = if is_stuck { (self.spacing, 5 * PLACES_TRIED) } else { (reach, PLACES_TRIED) };
        let around = self.around(index, reach + node.name_size.x);
        let mut least = self.cost(&around, &self.spots[index]);
        let start = node.at;
        for attempt in 0..if reach > 0.0 { tries } else { 0 } {
            let mut step = || reach * random.random_range(-1.0..=1.0);
            let at = start + Point::new(step(), step());
            let side = if attempt % 3 == 2 { random.random_range(0..SIDES.len()) } else { node.side };
            let cost = self.cost(&around, &Spot::of(node, at, side));
            if cost < least {
                (least, node.at, node.side) = (cost, at, side);
            }
        }
        if self.spots[index].name.is_some() {
            // Of sides that are as good, the earlier read better.
            let cost =
                |side: usize| self.own_cost(&around, &Spot::of(node, node.at, side)) + 0.02 * side as f64;
            node.side = (0..SIDES.len()).map(cost).position_min_by(f64::total_cmp).unwrap_or(0);
        }
        self.spots[index] = Spot::of(node, node.at, node.side);
    }

    fn around(&self, index: usize, reach: f64) -> Surroundings {
        let spot = &self.spots[index];
        let line = |&Spring { ends: [a, b], strength, .. }: &Spring| {
            let segment = Segment { from: self.spots[a].at, to: self.spots[b].at };
            Line { segment, bounds: segment.bounds(), weight: strength }
        };
        let (own, others): (Vec<&Spring>, Vec<_>) =
            self.edges.iter().partition(|edge| edge.ends.contains(&index));
        let lines = others.into_iter().map(line).collect_vec();
        let lines_in = |zone: Rect| lines.iter().filter(|line| line.bounds.meets(&zone)).copied().collect();
        let spots_in = |zone: Rect, except: usize| {
            let others =
                self.spots.iter().enumerate().filter(|&(other, _)| other != index && other != except);
            others.map(|(_, spot)| spot).filter(|spot| spot.whole.meets(&zone)).copied().collect()
        };
        let spoke = |edge: &Spring| {
            let other = edge.ends[0] + edge.ends[1] - index;
            let zone = line(edge).bounds.grown(0.5 * reach.min(self.spacing) + CLEAR);
            Spoke {
                to: self.spots[other].at,
                weight: edge.strength,
                spots: spots_in(zone, other),
                lines: lines_in(zone),
            }
        };
        Surroundings {
            home: self.homes[index],
            spots: spots_in(spot.whole.grown(reach + self.spacing), index),
            lines: lines_in(spot.whole.grown(reach + CLEAR)),
            spokes: own.into_iter().map(spoke).collect(),
        }
    }

    /// The part of the cost that depends on the side of the name.
    fn own_cost(&self, around: &Surroundings, spot: &Spot) -> f64 {
        let excess = spot.whole.excess(&self.frame);
        let mut cost = if excess > 0.0 { OVERLAP * (1.0 + excess / 4.0) } else { 0.0 };
        for other in &around.spots {
            cost += spot.cost_beside(other, self.spacing);
        }
        for line in &around.lines {
            cost += line.weight * spot.cost_over(&line.segment);
        }
        for spoke in &around.spokes {
            cost += spoke.weight * spot.cost_of_name_over(&Segment { from: spot.at, to: spoke.to });
        }
        cost
    }

    fn cost(&self, around: &Surroundings, spot: &Spot) -> f64 {
        let relative = |apart: Point| apart.length() / self.spacing;
        let mut cost = self.own_cost(around, spot) + STRAYING * relative(spot.at - around.home).powi(2);
        for spoke in &around.spokes {
            let segment = Segment { from: spot.at, to: spoke.to };
            let mut flaws = LENGTH * relative(spot.at - spoke.to).powi(2);
            for other in &spoke.spots {
                flaws += other.cost_over(&segment);
            }
            for line in spoke.lines.iter().filter(|line| line.segment.crosses(&segment)) {
                flaws += CROSSING * line.weight;
            }
            cost += spoke.weight * flaws;
        }
        cost
    }
}
